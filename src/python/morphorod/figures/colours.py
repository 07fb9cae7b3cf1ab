"""One measure of the motions as colours over a plane of parameters."""

from typing import Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from ..results import Result
from ..table import Array, Table
from . import grid, labels, measures, planes
from .choice import Choice, NothingToDraw
from .sheet import Sheet
from .style import Axes


def draw(results: Sequence[Result], choice: Choice, sheet: Sheet) -> None:
    family = results[0].family
    name = choice.colour or [*family.observed("mean"), "period"][0]

    def values_of(rows: Table) -> Array:
        return measures.values(rows, name)[0] if len(rows) else np.empty(0)

    values = np.concatenate([
        values_of(choice.rows(result, planes.TABLES[result.command]))
        for result in planes.grids_among(results)])
    if not np.isfinite(values).any():
        raise NothingToDraw(labels.name_of(name))
    scale = Normalize(np.nanmin(values), np.nanmax(values))

    def paint(axes: Axes, result: Result, rows: Table,
              plane: tuple[str, str]) -> None:
        grid.paint(axes, result, rows, plane, values_of(rows), whole=True,
                   norm=scale, cmap="viridis")

    planes.draw(results, choice, sheet, paint, whole=True)
    sheet.figure.colorbar(ScalarMappable(scale, "viridis"), ax=sheet.axes,
                          label=labels.summed_up(family, name))
    gaps = [planes.key(planes.MISSING, "no result")]
    sheet.legend(planes.missing_keys(results)
                 or gaps * bool(np.isnan(values).any()))
