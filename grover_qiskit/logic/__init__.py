"""Boolean networks, integer words on top of them, and reversible gate lists.

The public names are the helpers for functions given to ``Problem.from_function``. Each works on
symbolic words and on plain integers alike.
"""

from .helpers import all_different, lookup, one_of, where

__all__ = ["all_different", "lookup", "one_of", "where"]
