"""Which figures there are, and which of them suits each command.

A new figure needs an entry in KINDS. A command whose results get another
figure than the first that lists it also needs an entry in DEFAULTS.
"""

from typing import Callable, NamedTuple, Sequence

from ..errors import InputError
from ..results import Result
from . import (attractors, colours, curves, diagram, fields, hysteresis, maps,
               modes, multipliers, phases, rod, sections, series)
from .choice import Choice
from .sheet import Sheet


class Kind(NamedTuple):
    draw: Callable[[Sequence[Result], Choice, Sheet], None]
    commands: tuple[str, ...]  # whose results it draws
    summary: str
    overlays: tuple[str, ...] = ()  # whose results may follow the first
    rod_only: bool = False
    ramp_only: bool = False

    def shows(self, result: Result, as_overlay: bool = False) -> bool:
        return (result.command in self.commands + self.overlays * as_overlay
                and (result.family.is_rod or not self.rod_only)
                and (result.is_ramp or not self.ramp_only))


GRIDS = ("map", "stability")
CURVES = ("onset", "threshold", "follow")
ORBITS = ("cycle", "branch", "threshold", "attractors")
MOTIONS = (*ORBITS, "simulate")
KINDS = {
    "diagram": Kind(diagram.branches, ("branch",), "a bifurcation diagram"),
    "curves": Kind(curves.draw, CURVES,
                   "neutral, threshold and bifurcation curves or points"),
    "hysteresis": Kind(hysteresis.draw, ("threshold",),
                       "the motions as a drive rises and falls",
                       ramp_only=True),
    "phases": Kind(phases.draw, ("attractors",),
                   "the stable motions over a plane", CURVES),
    "attractors": Kind(attractors.draw, ("attractors",),
                       "the stable motions at a point or along a line"),
    "sweep": Kind(diagram.sweep, ("cycle", "simulate"),
                  "measures of the motions over a grid"),
    "colours": Kind(colours.draw, ("cycle", "simulate"),
                    "one measure of the motions over a plane", CURVES),
    "multipliers": Kind(multipliers.draw, ORBITS,
                        "Floquet multipliers and the unit circle"),
    "map": Kind(maps.classes, GRIDS, "the classes of stability", CURVES),
    "frequency": Kind(maps.frequency, GRIDS,
                      "the frequency of what grows, over a plane", CURVES),
    "growth": Kind(modes.growth, GRIDS,
                   "the leading eigenvalues along one parameter"),
    "spectrum": Kind(modes.spectrum, GRIDS, "eigenvalues in their plane"),
    "modes": Kind(modes.shapes, ("stability",), "the shapes of the modes"),
    "series": Kind(series.draw, ("simulate",), "a simulation against time"),
    "section": Kind(sections.draw, ("simulate",),
                    "a Poincare section, beside the power spectrum"),
    "tones": Kind(sections.spectrum, ("simulate",),
                  "the power spectrum alone"),
    "fields": Kind(fields.draw, MOTIONS, "each field over space and time"),
    "rod": Kind(rod.draw, MOTIONS, "the rod in 3D, with its envelope",
                rod_only=True),
    "tip": Kind(series.tip_paths, MOTIONS, "the tip's path in three views",
                rod_only=True),
    "animation": Kind(rod.draw, MOTIONS, "the moving rod, as a GIF",
                      rod_only=True),
}


def _for_map(result: Result, choice: Choice) -> str:
    return ("spectrum", "growth", "map")[min(len(choice.free_axes(result)), 2)]


def _for_stability(result: Result, choice: Choice) -> str:
    sizes = [len(result.axes[name]) for name in choice.free_axes(result)]
    has_modes = result.family.is_rod or any(
        f"modes/{name}/arclength" in result
        for name in result.members("modes")[:1])
    few = len(sizes) < 2 and sum(sizes) <= modes.MOST_POINTS
    return "modes" if few and has_modes else _for_map(result, choice)


def _for_one_solution(result: Result) -> str:
    if result.family.is_rod:
        return "rod"
    has_shapes = any(f"{group}/{name}/shapes" in result
                     for group in ("orbits", "states")
                     for name in result.members(group))
    return "fields" if has_shapes else "multipliers"


def _for_cycle(result: Result, choice: Choice) -> str:
    return "sweep" if choice.free_axes(result) else _for_one_solution(result)


def _for_simulate(result: Result, choice: Choice) -> str:
    if choice.free_axes(result) and not choice.orbit:
        return "sweep"
    irregular = any(sections.is_irregular(row)
                    for row in choice.rows(result, "simulations")
                    if choice.orbit in (None, row["run"]))
    return "section" if irregular and not choice.y else "series"


def _for_threshold(result: Result, choice: Choice) -> str:
    single = result.is_ramp and not choice.free_axes(result)
    return "hysteresis" if single else "curves"


def _for_attractors(result: Result, choice: Choice) -> str:
    return "phases" if len(choice.free_axes(result)) > 1 else "attractors"


DEFAULTS: dict[str, Callable[[Result, Choice], str]] = {
    "map": _for_map, "stability": _for_stability, "cycle": _for_cycle,
    "simulate": _for_simulate, "threshold": _for_threshold,
    "attractors": _for_attractors}


def fitting_kinds(result: Result) -> list[str]:
    return [name for name, kind in KINDS.items() if kind.shows(result)]


def default_kind(result: Result, choice: Choice) -> str:
    """The figure that suits a result, given what is left to vary."""
    if choice.colour:
        return "colours"
    if choice.orbit and result.command in ORBITS:
        return _for_one_solution(result)
    if result.command in DEFAULTS:
        return DEFAULTS[result.command](result, choice)
    if not fitting_kinds(result):
        raise InputError(f"no figure shows a result of {result.command}")
    return fitting_kinds(result)[0]


def checked_kind(name: str, results: Sequence[Result], choice: Choice) -> Kind:
    """The figure of that name, if it can show these results."""
    if name not in KINDS:
        raise InputError(f"there is no figure '{name}'; there are "
                         + ", ".join(KINDS))
    family = results[0].family.name
    for index, result in enumerate(results):
        if result.family.name != family:
            raise InputError(f"{result.path.name} is a result of "
                             f"{result.family.name}, not of {family}")
        choice.check(result)
        if not KINDS[name].shows(result, as_overlay=index > 0):
            raise InputError(
                f"the figure '{name}' cannot show {result.path.name}, a "
                f"result of {family} {result.command}, which has: "
                + (", ".join(fitting_kinds(result)) or "none"))
    return KINDS[name]
