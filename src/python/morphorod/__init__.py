"""Reads morphorod's result files; `morphorod.figures` draws them."""

from .errors import InputError
from .results import PARAMETERS, Result, load
from .shapes import Shapes
from .table import Table

__all__ = ["PARAMETERS", "InputError", "Result", "Shapes", "Table", "load"]
