"""Finds the orbits, runs and steady states that a figure is to show."""

from dataclasses import dataclass
from typing import Sequence

import numpy as np

from ..family import BASES
from ..results import Result
from ..shapes import Shapes
from ..table import Array, Row, Table
from . import labels
from .choice import Choice, NothingToDraw
from .style import MOST_LINES, thinned

TABLES = {"cycle": "cycles", "simulate": "simulations", "branch": "points",
          "threshold": "points", "attractors": "attractors"}
UNSETTLED_SHARE = 0.25  # of a run that did not become periodic
PERIODS_OF_A_SWIMMER = 5  # enough to see its path


@dataclass(frozen=True)
class Motion:
    """A stored orbit, run or state, with its attributes and its row."""

    result: Result
    name: str
    row: Row

    @property
    def is_run(self) -> bool:
        return self.result.command == "simulate"

    def series(self) -> Table:
        return self.result.table(f"runs/{self.name}/series")

    @property
    def base(self) -> str:
        is_rod = self.result.family.is_rod
        return BASES[round(self.row.get("base", 0)) if is_rod else 0]

    def shapes(self) -> Shapes:
        """One period of an orbit; of a run, its settled or its last part."""
        if f"runs/{self.name}/orbit/shapes" in self.result:
            return self._periods(self.result.shapes(f"{self.name}/orbit"))
        if self.is_run and f"runs/{self.name}/shapes" not in self.result:
            raise NothingToDraw("shapes of the rod")
        shapes = self.result.shapes(self.name)
        return (shapes.frames(_late(shapes.time)) if self.is_run
                else self._periods(shapes))

    def _periods(self, shapes: Shapes) -> Shapes:
        if self.base != "free" or shapes.time.size < 2:
            return shapes
        return shapes.repeated(PERIODS_OF_A_SWIMMER)

    def tip_path(self) -> Array:
        """Over the span of `shapes`, as finely as it is stored."""
        if (not self.is_run or self.base != "clamped"
                or f"runs/{self.name}/orbit/shapes" in self.result):
            return self.shapes().tip
        series = self.series()
        series = series.take(_late(series["time"]))
        return np.stack([series[f"tip_{side}"] for side in "xyz"], axis=1)


def _late(times: Array) -> Array:
    return np.asarray(times >= times.max(initial=0) * (1 - UNSETTLED_SHARE))


def _stored_name(row: Row) -> str:
    return str(row.get("run") or row.get("orbit") or row.get("state", ""))


def chosen_motions(results: Sequence[Result], choice: Choice,
                   most: int = MOST_LINES) -> tuple[list[Motion], str]:
    """The named one, or the cycles, located points or runs, `thinned`."""
    found = []
    for result in results:
        rows = {_stored_name(row): row for row in choice.rows(
            result, TABLES[result.command]) if _stored_name(row)}
        names = [choice.orbit] if choice.orbit else [
            name for name, row in rows.items()
            if row.get("type") != "hopf" and row.get("converged", True)]
        found += [(result, name, rows.get(name, {})) for name in names]
    if not found:
        raise NothingToDraw("cycle or simulation")
    found, note = thinned(found, most)
    return [Motion(result, name,
                   {**result.attributes(result.place_of(name)), **row})
            for result, name, row in found], note


def captions(motions: Sequence[Motion]) -> list[str]:
    """For each motion, its kind and the parameters that set it apart."""
    differences = labels.distinctions(motions[0].result.family,
                                      [motion.row for motion in motions])
    return [labels.SEPARATOR.join(filter(None, [
        labels.name_of(motion.row.get("motion", "")),
        labels.name_of(motion.row.get("type", "")), difference]))
        for motion, difference in zip(motions, differences)]
