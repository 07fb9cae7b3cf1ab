"""Rods with other bases, loads and imperfections, against themselves."""

import math
from dataclasses import dataclass, replace

from .linear import same_chi
from .program import Run
from .rod import OTHER_PLANE, Rod, rounded
from .trial import TIGHTER, TOLERANCE, Trial, near

CHANCE = 0.3  # that each option is not at its default
FARTHEST_ONSET = 100
# Cycles are sought this many times as far out as the first onset.
BEYOND_ONSET = (1.05, 1.3)
# Of a simulation's period and power, after so many periods from a cycle.
SIMULATED, PERIODS = 30 * TOLERANCE, 40


@dataclass(frozen=True)
class Variant(Rod):
    base: str = "clamped"
    weight: float = 0
    distributed: float = 0
    natural_x: float = 0
    natural_y: float = 0
    natural_twist: float = 0
    tilt: float = 0
    azimuth: float = 0
    spin_drag: float = 0

    @staticmethod
    def of(rod: Rod) -> "Variant":
        dice = rod.dice("variant")

        def maybe(largest: float) -> float:
            value = rounded(dice.uniform(-largest, largest), 3)
            return value if dice.random() < CHANCE else 0

        base = dice.choice(["clamped", "pinned", "free"])
        variant = Variant(
            **vars(rod), base=base, weight=maybe(5), distributed=maybe(10),
            natural_x=maybe(1), natural_y=maybe(1), natural_twist=maybe(1),
            tilt=maybe(30), azimuth=dice.choice([0, 90, 35]),
            spin_drag=1 if base != "clamped" else dice.choice([0, 1]))
        if base == "clamped" or variant.weight:
            return variant
        # Such a rod would have no distinct steady state.
        return replace(variant, natural_x=0, natural_y=0)

    def exchanged(self) -> "Variant":
        """Its mirror image in the plane x = y, where B1 is the other one."""
        return replace(
            self, slenderness=self.slenderness / self.eta, eta=1 / self.eta,
            xi=self.xi / self.eta**2, weight=self.weight / self.eta**2,
            distributed=self.distributed / self.eta**2,
            natural_x=self.natural_y, natural_y=self.natural_x,
            natural_twist=-self.natural_twist, azimuth=90 - self.azimuth)

    def options(self) -> str:
        return " ".join([super().options(), *(
            f"--{name.replace('_', '-')} {value}"
            for name, value in vars(self).items()
            if name not in Rod.__dataclass_fields__ and value)])


def check_onsets(trial: Trial, rod: Variant) -> Run:
    eta = rod.eta
    first = trial.ask("onset", f"--chi 1:{FARTHEST_ONSET}", rod)
    second = trial.ask("onset", f"--chi {1 / eta}:{FARTHEST_ONSET / eta}",
                       rod.exchanged())
    points, images = (
        sorted(run["points"] + run["further_points"], key=lambda p: p["chi"])
        for run in (first, second))
    trial.expect(
        all(any(same_chi(point, image, eta) for image in images)
            for point in points)
        and all(any(same_chi(point, image, eta) for point in points)
                for image in images),
        "the Hopf points change with the axes", first, second)
    return first


def check_first_onset(trial: Trial, rod: Variant, onsets: Run) -> None:
    point = onsets["points"][0]
    growths = []
    for side in (-1, 1):
        chi = point["chi"] * (1 + side * 1e-3)
        run = trial.ask("stability", f"--chi {chi} --modes 8", rod)
        modes = [mode for plane in OTHER_PLANE if plane
                 for mode in run["planes"][plane]["eigenvalues"]]
        growths.append(min(modes, key=lambda mode: math.hypot(
            mode["growth"], mode["frequency"] - point["frequency"]))["growth"])
    trial.expect(growths[0] * growths[1] < 0,
                 f"the growth is {growths} around the onset", onsets, run)


def check_cycle(trial: Trial, rod: Variant, chi: float) -> None:
    cycle = trial.ask("cycle", f"--chi {chi} -o variant.h5 --force", rod,
                      may_refuse=True)
    if cycle.status != 0:
        trial.undecided()
        return
    tighter = trial.ask("cycle", f"--from variant.h5 {TIGHTER}", rod, cycle)
    trial.expect(all(near(cycle[name], tighter[name], 2 * TOLERANCE)
                     for name in ("period", "power"))
                 and cycle["stable"] == tighter["stable"],
                 "the cycle changes with the tolerance", cycle, tighter)
    if not cycle["stable"]:
        return
    run = trial.ask("simulate", "--from variant.h5 --amplitude 0 --until "
                    f"{PERIODS * cycle['period']}", rod, cycle)
    if run["period"] is None:
        trial.undecided()
        return
    trial.expect(
        all(near(cycle[name], run[name], SIMULATED)
            for name in ("period", "power"))
        and all(math.isclose(math.hypot(*cycle[name]), math.hypot(*run[name]),
                             rel_tol=1e-2, abs_tol=1e-3)
                for name in ("velocity", "force")),
        "a simulation leaves the stable cycle", cycle, run)


def check_variant(trial: Trial) -> None:
    rod = Variant.of(trial.rod)
    onsets = check_onsets(trial, rod)
    if not onsets["points"]:
        return
    trial.attempt(lambda: check_first_onset(trial, rod, onsets))
    share = rod.dice("beyond onset").uniform(*BEYOND_ONSET)
    check_cycle(trial, rod, rounded(share * onsets["points"][0]["chi"]))
