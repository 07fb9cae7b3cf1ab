"""The straight rod's eigenvalues and modes."""

from typing import Sequence

import numpy as np

from ..results import PARAMETERS, Result
from ..table import Row, Table
from . import labels, style
from .choice import Choice, NothingToDraw
from .style import Axes, Figure

PLANES = ("xz", "yz")
MOST_POINTS = 6
MOST_MODES = 4  # of each plane, for a single point


def shapes(results: Sequence[Result], choice: Choice) -> Figure:
    """The first modes of one point, or the leading modes of several."""
    points, note = style.thinned(
        [(result, point) for result in results for _, point
         in choice.rows(result, "eigenvalues").split(PARAMETERS)], MOST_POINTS)
    rows = [(result, row) for result, point in points for row in point]
    if not rows:
        raise NothingToDraw("eigenvalue")
    captions = labels.distinctions([row for _, row in rows])
    count = 1 if any(captions) else MOST_MODES
    # A round rod's planes are alike.
    planes = PLANES[:1 if all(row["eta"] == 1 for _, row in rows) else 2]
    shown = [(result, row, caption) for plane in planes
             for (result, row), caption in zip(rows, captions)
             if row["plane"] == plane and row["index"] < count]
    columns = sum(row["plane"] == planes[0] for _, row, _ in shown)
    figure, panels = style.new_panels(len(shown), 1.5, 2.9, columns)
    for axes, (result, row, caption) in zip(panels, shown):
        _draw_mode(axes, result, row)
        value = rf"$\omega = {row['growth']:.3g} + {row['frequency']:.3g}\,i$"
        lines = [*caption.split(",  "), value]
        axes.set_title("\n".join(lines).strip(), fontsize=8)
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("arclength $s$")
        else:
            axes.tick_params(labelleft=False)
    style.add_legend(figure)
    labels.add_title(figure, results, choice, note=note)
    return figure


def _draw_mode(axes: Axes, result: Result, row: Row) -> None:
    axes.set(xlim=(-1.15, 1.15), ylim=(0, 1.02),
             xlabel=f"displacement in ${row['plane'][0]}$")
    if not row["mode"]:
        axes.text(0, 0.5, "accumulation\npoint: no mode", ha="center")
        return
    arclength = result.array(f"modes/{row['mode']}/arclength")
    mode = result.complex_array(f"modes/{row['mode']}/displacement")
    axes.fill_betweenx(arclength, -abs(mode), abs(mode), color="0.9",
                       label="envelope")
    axes.plot(mode.real, arclength, color=style.BLUE, label="real part")
    axes.plot(mode.imag, arclength, "--", color=style.VERMILION,
              label="imaginary part")


def _eigenvalues(result: Result, choice: Choice, plane: str) -> Table:
    if result.command == "stability":
        return choice.rows(result, "eigenvalues").where(plane=plane)
    rows = choice.rows(result, "map")
    return Table({name: rows[f"{plane}_{name}"]
                  for name in ("growth", "frequency")})


def spectrum(results: Sequence[Result], choice: Choice) -> Figure:
    figure, (axes,) = style.new_panels(1, 3.6, 3.6)
    for plane, marker in zip(PLANES, "ox"):
        for result in results:
            rows = _eigenvalues(result, choice, plane)
            axes.plot(np.tile(rows["growth"], 2),
                      np.outer([1, -1], rows["frequency"]).ravel(), marker,
                      color=style.MOTION_COLOURS[plane], markersize=6,
                      label=labels.name_of(plane), rasterized=len(rows) > 999)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlabel=labels.name_of("growth"),
             ylabel=labels.name_of("frequency"))
    style.add_legend(figure)
    labels.add_title(figure, results, choice)
    return figure


def growth(results: Sequence[Result], choice: Choice) -> Figure:
    """Each plane's leading eigenvalue along one parameter."""
    x = choice.abscissa(choice.free_axes(results[0]) or [choice.x or "chi"])
    others = [name for name in PARAMETERS if name != x]
    lines = [line for result in results
             for line in choice.rows(result, result.command).split(others)]
    if not lines:
        raise NothingToDraw("eigenvalue")
    lines, note = style.thinned(lines, style.MOST_LINES)
    figure = style.new_figure(5.4, 4.4)
    upper, lower = figure.subplots(2, sharex=True)
    for index, caption in enumerate(labels.distinctions(
            [key for key, _ in lines])):
        rows = lines[index][1].take(np.argsort(lines[index][1][x]))
        for plane, dashes in zip(PLANES, style.DASHES):
            look = {"linestyle": dashes, "marker": "." * (len(rows) < 30),
                    "label": f"{labels.name_of(plane)}  {caption}".strip(),
                    "color": style.cycled(style.COLOURS, index) if caption
                    else style.MOTION_COLOURS[plane]}
            upper.plot(rows[x], rows[f"{plane}_growth"], **look)
            lower.plot(rows[x], rows[f"{plane}_frequency"], **look)
    upper.axhline(0, color="black", linewidth=0.6)
    upper.set_ylabel(labels.name_of("growth"))
    lower.set_ylabel(labels.name_of("frequency"))
    labels.set_parameter_axis(lower, "x", x, results[0])
    labels.add_field_axis(upper, "x", x, results[0])
    style.add_legend(figure)
    labels.add_title(figure, results, choice, note=note)
    return figure
