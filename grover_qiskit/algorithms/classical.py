"""Classical baselines on the same predicate, counted in queries."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..analysis.judging.tallies import solution
from ..analysis.results.family_results import ClassicalResult
from ..analysis.results.record import problem_record
from ..analysis.results.search_result import Solution
from ..errors import InputError
from ..logic.evaluate import evaluate
from ..problems.problem import Formula, Problem, items_of
from ..progress import progress
from ..randomness import chosen_seed
from ..validation import check_range

MAX_BITS = 36
BATCH = 2**15


def _batch_test(problem: Problem) -> Callable[[Any], np.ndarray]:
    logic = problem._logic
    check = partial(evaluate, logic.network, logic.output) if isinstance(logic, Formula) else problem._check_many
    assert check is not None
    return check


def classical_search(
    problem: Problem, *, method: str = "exhaustive", max_queries: int | None = None, seed: int | None = None
) -> ClassicalResult:
    """Try inputs until one is a solution: in order (``"exhaustive"``), or drawn at random (``"random"``).

    Random draws stop after ``max_queries``, by default 5N, which misses a solution less than 1% of the time.
    """
    items, bits, seed = items_of(problem), problem.num_search_qubits, chosen_seed(seed)
    if method not in ("exhaustive", "random"):
        raise InputError(f"The classical methods are exhaustive and random, not {method!r}.")
    if bits > (MAX_BITS if max_queries is None else 62):
        raise InputError(f"{bits} bits are too many to try: the limit is {MAX_BITS}, or 62 with --max-queries.")
    budget = 5 * items if max_queries is None else check_range("max_queries", max_queries, 1, 2**62)
    budget = min(budget, items) if method == "exhaustive" else budget
    test, rng, spent = _batch_test(problem), np.random.default_rng(seed), 0
    found: tuple[Solution, ...] = ()
    with progress("Searching classically", budget) as advance:
        while spent < budget and not found:
            size = min(BATCH, budget - spent)
            inputs = np.arange(spent, spent + size) if method == "exhaustive" else rng.integers(items, size=size)
            first = next((int(i) for i in np.flatnonzero(test(inputs)) if problem.is_solution(inputs[i])), None)
            spent += size if first is None else first + 1
            found = () if first is None else (solution(problem, format(inputs[first], f"0{bits}b"), 1),)
            advance(size)
    return ClassicalResult(
        method=method,
        solutions=found,
        oracle_queries=spent,
        num_search_qubits=bits,
        seed=seed,
        problem=problem_record(problem),
    )
