"""A family of models, as its result files describe it."""

from dataclasses import dataclass, fields
from typing import Any, Iterable, Mapping

from .defaults import OBSERVABLE_TABLE, PARAMETER_TABLE
from .table import Row

ROD_NAME = "morphorod"
BASES = ("clamped", "pinned", "free")  # by their numbers in results


@dataclass(frozen=True)
class Parameter:
    name: str
    default: float
    drive: bool = False  # whether it unsettles the steady state as it grows
    unit: str = ""
    label: str = ""
    symbol: str = ""  # in TeX


@dataclass(frozen=True)
class Observable:
    name: str
    description: str = ""
    # "mean" gives tables the column NAME; "extent", NAME_min and NAME_max.
    summary: str = "mean"


@dataclass(frozen=True)
class Family:
    """Parameters and observables by name, in the program's order."""

    name: str
    parameters: Mapping[str, Parameter]
    observables: Mapping[str, Observable]

    @property
    def is_rod(self) -> bool:
        return self.name == ROD_NAME

    @property
    def defaults(self) -> Row:
        return {name: each.default for name, each in self.parameters.items()}

    @property
    def drives(self) -> list[str]:
        return [name for name, each in self.parameters.items() if each.drive]

    @property
    def main_parameter(self) -> str:
        """The one that searches run along unless they are told otherwise."""
        return [*self.drives, *self.parameters][0]

    def observed(self, summary: str) -> list[str]:
        """The observables that tables sum up in this way."""
        return [name for name, each in self.observables.items()
                if each.summary == summary]


def described(name: str, parameters: Iterable[Row],
              observables: Iterable[Row]) -> Family:
    """The family of a file's tables. The rod's are completed if older."""
    is_rod = name == ROD_NAME
    return Family(
        name, _by_name(Parameter, [*parameters, *PARAMETER_TABLE * is_rod]),
        _by_name(Observable, [*observables, *OBSERVABLE_TABLE * is_rod]))


def _by_name(kind: Any, rows: Iterable[Row]) -> dict[str, Any]:
    """The first row of each name, without columns that are unknown here."""
    known = [field.name for field in fields(kind)]
    entries: dict[str, Any] = {}
    for row in rows:
        entries.setdefault(row["name"], kind(
            **{column: row[column] for column in known if column in row}))
    return entries


ROD = described(ROD_NAME, [], [])
