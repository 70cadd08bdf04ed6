"""What to search for: named variables, a predicate on them, and one reader for each kind of input."""

from .function import Function
from .problem import Problem

__all__ = ["Function", "Problem"]
