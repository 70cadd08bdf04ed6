"""The strategies that ``search`` offers. A new one is a file beside this one, and a line here.

A strategy is a function ``(problem, options, backend, seed) -> SearchResult``; ``exact.py`` is the shortest.
Functions are named as text so that the command line can list them without loading Qiskit.
"""

from __future__ import annotations

from typing import NamedTuple


class Strategy(NamedTuple):
    function: str  # as module:function
    takes: tuple[str, ...] = ()  # among iterations, min_solutions, max_queries and confidence


STRATEGIES = {
    "grover": Strategy("grover:grover_search", takes=("iterations",)),
    "exact": Strategy("exact:exact_search"),
    "fixed-point": Strategy("fixed_point:fixed_point_search", takes=("min_solutions", "confidence")),
    "bbht": Strategy("bbht:bbht_search", takes=("max_queries", "confidence")),
}
