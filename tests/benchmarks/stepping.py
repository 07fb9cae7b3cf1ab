"""The paper's way to the threshold: simulate the 3D motion and lower chi.

Near a supercritical pitchfork the aspect ratio A of the tip's path follows
dA/dt = growth A - c A^3. A run stops as soon as A has nearly vanished or has
stopped falling, without waiting for the motion to settle.
"""

import math
from dataclasses import dataclass
from pathlib import Path

from timing import Bench, BenchmarkError

START_CHI = 100.0
CHI_STEP = 1.5  # as in the paper's figure of the tip's paths
BRACKET = 0.1
SHORTEST_LEG = 10.0  # time between two looks at A: about 15 periods
LONGEST_RUN = 5000.0
VANISHED = 0.05  # of A at START_CHI
STEADY = 1e-3  # relative fall of A in unit time


@dataclass(frozen=True)
class State:
    """The end of a simulation."""

    file: str
    motion: str
    aspect_ratio: float


@dataclass
class Stepping:
    bench: Bench
    folder: Path
    seconds: float = 0
    runs: int = 0
    simulated: float = 0

    def bracket(self) -> tuple[float, float]:
        """Values of chi where the 3D motion dies and survives."""
        state = self._start()
        floor = VANISHED * state.aspect_ratio
        lower, upper = -math.inf, START_CHI
        while upper - lower > BRACKET:
            chi = max(upper - CHI_STEP, (lower + upper) / 2)
            if survivor := self._survivor(state, chi, floor):
                upper, state = chi, survivor
            else:
                lower = chi
        return lower, upper

    def _simulate(self, start: State | None, chi: float, leg: float) -> State:
        self.runs += 1
        file = f"run{self.runs}.h5"
        origin = f"--from {start.file}" if start else ""
        command = f"simulate {origin} --chi {chi} --until {leg} -o {file}"
        seconds, result = self.bench.morphorod(command, self.folder)
        self.seconds += seconds
        self.simulated += leg
        return State(file, result["motion"], result["aspect_ratio"])

    def _start(self) -> State:
        state = None
        for leg in _legs():
            state = self._simulate(state, START_CHI, leg)
            if state.motion == "3d_cycle":
                return state
        raise BenchmarkError(f"no 3D cycle appeared at chi = {START_CHI}")

    def _survivor(
        self, state: State, chi: float, floor: float
    ) -> State | None:
        """The 3D motion at chi, or None if it dies."""
        for leg in _legs():
            before, state = state, self._simulate(state, chi, leg)
            if state.aspect_ratio < floor:
                return None
            fall = math.log(before.aspect_ratio / state.aspect_ratio) / leg
            if fall < STEADY:
                return state
        raise BenchmarkError(f"the motion at chi = {chi} stayed undecided")


def _legs() -> list[float]:
    """Durations that grow with the run, so that restarts cost little."""
    legs: list[float] = []
    while sum(legs) < LONGEST_RUN:
        legs.append(max(SHORTEST_LEG, round(sum(legs) / 4)))
    return legs
