"""The words and symbols in figures."""

import re
import textwrap
from functools import lru_cache
from typing import Any, Mapping, Optional, Sequence

from matplotlib.mathtext import MathTextParser

from ..family import BASES, Family
from ..results import Result
from .choice import Choice
from .sheet import Sheet
from .style import Axes, is_geometric

NAMES = {
    "frequency": "angular frequency", "growth": "growth rate",
    "xz": "$x$–$z$", "yz": "$y$–$z$", "3d": "3D", "3d_cycle": "3D cycle",
    "hopf": "Hopf",
}
# Shorter than the descriptions of the rod's observables.
ROD_QUANTITIES = {
    "power": "power", "aspect_ratio": "aspect ratio of the tip's path",
    "reach_x": "tip's largest $|x|$", "reach_y": "tip's largest $|y|$",
    "tip_x": "tip's $x$", "tip_y": "tip's $y$", "tip_z": "tip's $z$",
    **{f"velocity_{side}": f"mean velocity along ${side}$" for side in "xyz"},
    **{f"force_{side}": f"mean force on the\nfluid along ${side}$"
       for side in "xyz"},
    "efficiency": "Lighthill's efficiency",
    "base_force": "largest force\non the base",
    "base_moment": "largest moment\non the base",
}
SEPARATOR = ",  "
PARAMETERS_PER_LINE = 6
LETTERS_BESIDE_A_PANEL = 22
STATUS_NOTES = {"complete": "", "failed": "some points failed",
                "partial": "one part of a run"}


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() or letter == "\n"
                   else "\ufffd" for letter in text)


def plain(text: str) -> str:
    """Text that matplotlib shows as it is, and never reads as a formula."""
    return printable(text).replace("$", r"\$")


def name_of(word: str) -> str:
    """A motion, plane, type or common column as a reader would say it."""
    return NAMES.get(word) or plain(word.replace("_", " "))


def quantity(family: Family, name: str) -> str:
    """A parameter, observable or column, for an axis."""
    if name in family.parameters:
        parameter = family.parameters[name]
        unit = re.sub(r"\^(-?\d+)", r"$^{\1}$", plain(parameter.unit))
        words = f"{plain(parameter.label)} ${symbol(family, name)}$".strip()
        return f"{words} ({unit})" if unit else words
    if family.is_rod and name in ROD_QUANTITIES:
        return ROD_QUANTITIES[name]
    if name in family.observables and family.observables[name].description:
        return textwrap.fill(plain(family.observables[name].description),
                             LETTERS_BESIDE_A_PANEL)
    return name_of(name)


def summed_up(family: Family, name: str) -> str:
    """The same for a table's column, which may be a mean over time."""
    text = quantity(family, name)
    if name not in family.observed("mean"):
        return text
    return f"mean {text}" if family.is_rod else f"{text}\n(time average)"


def branch_name(branch: str, steady: bool) -> str:
    """What the solutions on a branch are."""
    own = {"straight": "straight rod", "steady": "steady states",
           "periodic": "cycles"}
    return own.get(branch) or (
        f"{name_of(branch)} {'steady states' if steady else 'cycles'}")


def motion_name(motion: str) -> str:
    """A lasting motion, as `attractors` and a ramp call it."""
    plane = motion.removesuffix("_not_periodic")
    if plane != motion:
        return f"{name_of(plane)}, not periodic".removeprefix(", ")
    return name_of(motion) + " cycle" * (motion in ("xz", "yz", "3d"))


def position(family: Family) -> str:
    return "arclength $s$" if family.is_rod else "position"


def symbol(family: Family, name: str) -> str:
    """A parameter in TeX; its name if it has no symbol that can be set."""
    given = family.parameters[name].symbol
    if given and _can_be_set(given):
        return given
    escaped = name.replace("_", r"\_")
    return escaped if len(name) == 1 else rf"\mathrm{{{escaped}}}"


@lru_cache(maxsize=None)
def _can_be_set(formula: str) -> bool:
    try:
        MathTextParser("path").parse(f"${formula}$")
    except ValueError:
        return False
    return True


def describe(family: Family, values: Mapping[str, Any]) -> str:
    """The parameters among `values`, as formulas."""
    return SEPARATOR.join(
        f"{BASES[round(values[name])]} base"
        if name == "base" and family.is_rod
        else f"${symbol(family, name)} = {_number(values[name])}$"
        for name in family.parameters if name in values)


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.6g}".partition("e")
    return digits + (rf"\times 10^{{{int(exponent)}}}" if exponent else "")


def shared(family: Family,
           rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The parameters on which all rows agree."""
    return {name: rows[0][name] for name in family.parameters
            if name in rows[0]
            and all(row.get(name) == rows[0][name] for row in rows)}


def distinctions(family: Family,
                 rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """For each row, the parameters that set it apart."""
    common = shared(family, rows)
    return [describe(family, {name: row[name] for name in row
                              if name not in common}) for row in rows]


def fixed(result: Result, choice: Choice) -> dict[str, Any]:
    """The parameters with one value in what is chosen of a result."""
    single = {name: values[0] for name, values in result.axes.items()
              if len(set(values)) == 1}
    return {**result.fixed_parameters, **single, **choice.at}


def add_title(sheet: Sheet, results: Sequence[Result], choice: Choice,
              rows: Optional[Sequence[Mapping[str, Any]]] = None,
              note: str = "") -> None:
    """The user's title or the fixed parameters, and what the figure lacks."""
    family = results[0].family
    values = shared(
        family, rows or [fixed(result, choice) for result in results])
    # What is off, and is so by default, goes without saying.
    terms = [describe(family, {name: value}) for name, value in values.items()
             if value != 0 or family.parameters[name].default != 0]
    lines = [SEPARATOR.join(terms[first:first + PARAMETERS_PER_LINE])
             for first in range(0, len(terms), PARAMETERS_PER_LINE)]
    notes = {note, *(STATUS_NOTES.get(result.status, "unfinished run")
                     for result in results)} - {""}
    own = choice.title and "\n".join(map(plain, choice.title.splitlines()))
    sheet.title(own, "\n".join(lines),
                f"({', '.join(sorted(notes))})" if notes else "")


def set_parameter_axis(axes: Axes, side: str, name: str,
                       result: Result) -> None:
    """Labels and scales the axis `side`, "x" or "y", for a parameter."""
    axes.set(**{f"{side}label": quantity(result.family, name)})
    if name in result.axes and is_geometric(result.axes[name]):
        axes.set(**{f"{side}scale": "log"})


def add_field_axis(axes: Axes, side: str, name: str, result: Result) -> None:
    """Opposite to chi, the field in V/m, if the case had laboratory terms."""
    rod = result.laboratory
    if name != "chi" or not {"length", "sensitivity"} <= rod.keys():
        return
    unit = 1 / (rod["length"] * rod["sensitivity"])
    functions = (lambda chi: chi * unit, lambda field: field / unit)
    if side == "x":
        axes.secondary_xaxis("top", functions=functions).set_xlabel("V/m")
    else:
        axes.secondary_yaxis("right", functions=functions).set_ylabel("V/m")
