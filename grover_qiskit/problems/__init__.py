"""What to search for: named variables, a predicate on them, and one reader for each kind of input."""

import copyreg

from .function import Function
from .problem import Problem
from .storage import pickled

__all__ = ["Function", "Problem"]

copyreg.pickle(Problem, pickled)  # here, because the storage needs the class
