"""The tip's motion: against time, and as paths in space."""

from typing import Sequence

import numpy as np

from ..results import Result
from . import labels, style
from .choice import Choice
from .motions import captions, chosen_motions
from .style import Figure

SERIES = {"tip_x": "tip's $x$", "tip_y": "tip's $y$", "tip_z": "tip's $z$",
          "power": "power", "field": "field"}


def draw(results: Sequence[Result], choice: Choice) -> Figure:
    motions, note = chosen_motions(results, choice)
    tables = [motion.series() for motion in motions]
    varies = any(len(np.unique(table["field"])) > 1 for table in tables)
    names = choice.y or [name for name in SERIES if varies or name != "field"]
    figure = style.new_figure(6, max(3, 1 + 1.1 * len(names)))
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names):
        for index, caption in enumerate(captions(motions)):
            axes.plot(tables[index]["time"], tables[index][name],
                      color=style.cycled(style.COLOURS, index), linewidth=0.7,
                      label=caption)
        axes.set_ylabel(SERIES.get(name, labels.name_of(name)))
        axes.margins(x=0)
    panels[-1].set_xlabel("time $t$")
    figure.align_ylabels()
    style.add_legend(figure)
    labels.add_title(figure, results, choice, [m.row for m in motions], note)
    return figure


def tip_paths(results: Sequence[Result], choice: Choice) -> Figure:
    """Seen along z, y and x, each to scale."""
    motions, note = chosen_motions(results, choice)
    figure, panels = style.new_panels(3, 2.3, 2.4)
    paths = [motion.tip_path() for motion in motions]
    for axes, sides in zip(panels, ([0, 1], [0, 2], [1, 2])):
        for index, caption in enumerate(captions(motions)):
            axes.plot(*paths[index][:, sides].T, label=caption, linewidth=1.1,
                      color=style.cycled(style.COLOURS, index),
                      linestyle=style.cycled(style.DASHES, index))
        axes.set(xlabel=f"${'xyz'[sides[0]]}$", ylabel=f"${'xyz'[sides[1]]}$")
        axes.set_aspect("equal", adjustable="datalim")
        axes.locator_params(nbins=4)
    style.add_legend(figure)
    labels.add_title(figure, results, choice, [m.row for m in motions], note)
    return figure
