"""What the user chooses to see of a result."""

from dataclasses import dataclass, field
from typing import Mapping, Optional, Sequence

import numpy as np

from ..errors import InputError
from ..family import Family
from ..results import Result
from ..table import Table, matches


class NothingToDraw(InputError):
    """The result is sound but empty; the figure then says so."""

    def __init__(self, what: str) -> None:
        super().__init__(f"The result holds no {what}.")


@dataclass(frozen=True)
class Choice:
    """The options of `morphorod plot` that have the same names."""

    x: Optional[str] = None
    y: Sequence[str] = ()
    at: Mapping[str, float] = field(default_factory=dict)
    orbit: Optional[str] = None
    title: Optional[str] = None
    colour: Optional[str] = None

    def check(self, result: Result) -> None:
        """Refuses a parameter or a value that the result does not have."""
        known = result.family.parameters
        for name in [*self.at, *([self.x] if self.x else [])]:
            if name not in known:
                raise InputError(f"{result.path.name} has no parameter "
                                 f"'{name}'; it has {', '.join(known)}")
        for name, value in self.at.items():
            if name in result.continued:
                raise InputError(f"--at cannot fix {name}, which is an "
                                 "interval here; --orbit picks an orbit")
            values = result.axes.get(name, np.array([result.inputs[name]]))
            if not matches(values, value).any():
                nearest = values[abs(values - value).argmin()]
                raise InputError(f"{result.path.name} has no {name} = "
                                 f"{value:g}; the nearest is {nearest:.7g}")

    def rows(self, result: Result, table: str) -> Table:
        return result.table(table).where(**self.at)

    def free_axes(self, result: Result) -> list[str]:
        """The grids and lists that still vary, longest first."""
        names = [name for name, values in result.axes.items()
                 if name not in self.at and len(set(values)) > 1]
        return sorted(names, key=lambda name: -len(result.axes[name]))

    def abscissa(self, varied: Sequence[str]) -> str:
        """One of the parameters that vary; the first unless chosen."""
        return _one_of(varied, self.x or varied[0])

    def swept(self, result: Result) -> str:
        """The grid or list on the horizontal axis, if need be of one point."""
        return self.abscissa(self.free_axes(result)
                             or [self.x or result.family.main_parameter])

    def plane(self, family: Family, varied: Sequence[str]) -> tuple[str, str]:
        """Two of the parameters that vary; the drive runs upwards."""
        if len(varied) < 2:
            raise InputError("this figure needs two parameters that vary")
        others = [name for name in varied if name != self.x]
        drives = [name for name in others if name in family.drives]
        usual = drives[0] if drives else others[0 if self.x else 1]
        y = _one_of(others, ",".join(self.y) or usual)
        return self.abscissa([name for name in varied if name != y]), y


def _one_of(names: Sequence[str], name: str) -> str:
    if name not in names:
        raise InputError(f"that axis can show {', '.join(names)}, not {name}")
    return name
