"""Minimum finding and collision finding: searches whose predicate depends on what was found before."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from ..analysis.results.family_results import MinimumResult
from ..backends.registry import BackendLike
from ..errors import OverBudget
from ..problems.function import Function
from ..randomness import random_inputs
from ..validation import check_probability
from .runner import Runner
from .value_search import any_allowed_input, find_solutions, shown_value, workload_of


def minimum(
    function: Function,
    *,
    maximize: bool = False,
    confidence: float = 0.99,
    backend: BackendLike = "auto",
    seed: int | None = None,
) -> MinimumResult:
    """Find where a function is least (Durr and Hoyer, 1996), in O(sqrt N) queries.

    Search for anything below the best value so far, until a search finds nothing. About ln N searches
    are expected, and they share the allowed chance of a miss.
    """
    risk = 1 - check_probability("confidence", confidence)
    anything, bits = any_allowed_input(function), function.num_search_qubits
    runner = Runner(backend, seed, workload_of(anything))
    sign, notes, history, best = -1 if maximize else 1, [], [], None

    def value_at(index: int) -> int:
        value = function._compute(index)
        assert value is not None
        return value

    def improves(value: Any, bound: int) -> Any:
        return value > bound if maximize else value < bound

    try:
        (guess,) = random_inputs(runner.rng, bits, 1)
        miss = risk / (2 + bits * math.log(2))
        found = [guess] if anything.is_solution(guess) else find_solutions(runner, anything, miss)
        while found:
            best = min(found, key=lambda index: sign * value_at(index))
            history.append(shown_value(function, value_at(best)))
            description = f"{function.description}, {'above' if maximize else 'below'} {history[-1]}"
            found = find_solutions(runner, function._where(partial(improves, bound=value_at(best)), description), miss)
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early, so a better value may exist. {error}")
    if runner.is_noisy:
        notes.append("Noise can hide a better value, so no confidence is claimed.")
    return MinimumResult(
        value=history[-1] if history else None,
        values=None if best is None else function.decode(best),
        bits=None if best is None else format(best, f"0{bits}b"),
        record=function._record(best) if function._record and best is not None else None,
        maximize=maximize,
        confidence=None if notes else confidence,
        history=tuple(history),
        num_search_qubits=bits,
        function=function.description,
        **runner.report(notes),
    )
