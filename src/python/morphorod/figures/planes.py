"""Panels of painted grids over two parameters, with curves laid over."""

from typing import Any, Callable, Sequence

from matplotlib.patches import Patch

from ..errors import InputError
from ..results import Result
from ..table import Row, Table
from . import curves, grid, labels, style
from .choice import Choice
from .sheet import Sheet
from .style import Axes

MISSING = "#AAAAAA"
# The table with one row for each point of a grid.
TABLES = {"map": "map", "stability": "stability", "attractors": "points",
          "cycle": "cycles", "simulate": "simulations"}

Painter = Callable[[Axes, Result, Table, tuple[str, str]], None]


def grids_among(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if result.command in TABLES]


def key(colour: str, label: str, **look: Any) -> Any:
    """A cell in the legend."""
    return Patch(facecolor=colour, edgecolor="0.4", linewidth=0.4,
                 label=label, **look)


def missing_keys(results: Sequence[Result]) -> list[Any]:
    if all(result.status == "complete" for result in grids_among(results)):
        return []
    return [Patch(facecolor=MISSING, label="not computed")]


def draw(results: Sequence[Result], choice: Choice, sheet: Sheet,
         paint: Painter, whole: bool = False) -> list[Table]:
    """Returns the rows that it had painted. Border cells may be `whole`."""
    grids = grids_among(results)
    family = grids[0].family
    plane = choice.plane(family, choice.free_axes(grids[0]))
    contents, note = style.thinned(_gather(grids, choice, plane),
                                   sheet.room(style.MOST_PANELS))
    size = (4.4, 3.6) if len(contents) == 1 else (2.7, 2.5)
    panels = sheet.panels(len(contents), *size, facecolor=MISSING)
    values = [each for each, _ in contents]
    for axes, caption, (_, parts) in zip(
            panels, labels.distinctions(family, values), contents):
        for result, rows in parts:
            paint(axes, result, rows, plane)
        grid.set_plane(axes, [result for result, _ in parts], plane, whole)
        axes.set_title(caption)
    for result in results:
        if result not in grids:
            curves.lay_over(panels, values, result, plane)
    labels.add_title(sheet, results, choice, values, note)
    return [rows for _, parts in contents for _, rows in parts if len(rows)]


def _gather(grids: Sequence[Result], choice: Choice, plane: tuple[str, str],
            ) -> list[tuple[Row, list[tuple[Result, Table]]]]:
    """For each value of the other parameters, the rows of each result."""
    panels: dict[tuple[Any, ...], list[tuple[Result, Table]]] = {}
    for result in grids:
        if not set(plane) <= result.axes.keys():
            raise InputError(f"{result.path.name} is not a grid over "
                             f"{plane[0]} and {plane[1]}")
        others = [name for name in choice.free_axes(result)
                  if name not in plane]
        rows = choice.rows(result, TABLES[result.command])
        for own, part in rows.split(others) or [({}, rows)]:
            values = {**labels.fixed(result, choice), **own}
            panels.setdefault(tuple(sorted(
                item for item in values.items() if item[0] not in plane)),
                []).append((result, part))
    return [(dict(values), parts) for values, parts in panels.items()]
