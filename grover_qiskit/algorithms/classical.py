"""Classical baselines on the same predicate, counted in queries."""

from __future__ import annotations

import numpy as np

from ..analysis.judging.tallies import solution
from ..analysis.results.family import ClassicalResult
from ..analysis.results.record import problem_record
from ..analysis.results.search import Solution
from ..errors import InputError
from ..problems.problem import Problem
from ..problems.variables import nth_candidates
from ..support.options import option
from ..support.progress import progress
from ..support.randomness import chosen_seed
from ..support.validation import check_kind, check_range

MAX_BITS = 36
MAX_BITS_WITH_BUDGET = 62
BATCH = 2**15
RANDOM_PASSES = 5  # 5N draws miss a lone solution with chance exp(-5), under 1%


def classical_search(
    problem: Problem, *, method: str = "exhaustive", max_queries: int | None = None, seed: int | None = None
) -> ClassicalResult:
    """Try inputs until one is a solution: about N / M queries, where Grover (1996) needs sqrt(N / M).

    Only inputs within the variables' ranges are tried.

    Args:
        problem: What to search for.
        method: ``"exhaustive"`` tries them in order, and ``"random"`` draws them at random.
        max_queries: Give up after this many. Random draws stop at 5N by default.
        seed: Makes the random draws repeatable.

    Returns:
        The first solution, if any, and the queries that it took.

    Raises:
        InputError: An option is wrong, or there are too many inputs.

    Example:
        >>> classical_search(Problem.from_marked(["110"])).oracle_queries
        7
    """
    check_kind(problem, Problem)
    candidates = problem.num_candidates
    bits = problem.num_search_qubits
    seed = chosen_seed(seed)
    if method not in ("exhaustive", "random"):
        raise InputError(f"The classical methods are exhaustive and random, not {method!r}.")
    if bits > (MAX_BITS if max_queries is None else MAX_BITS_WITH_BUDGET):
        raise InputError(
            f"{bits} bits are too many to try: the limit is {MAX_BITS}, "
            f"or {MAX_BITS_WITH_BUDGET} with {option('max_queries')}."
        )
    budget = RANDOM_PASSES * candidates
    if max_queries is not None:
        budget = check_range(option("max_queries"), max_queries, 1, 2**MAX_BITS_WITH_BUDGET)
    if method == "exhaustive":
        budget = min(budget, candidates)

    rng = np.random.default_rng(seed)
    solutions: tuple[Solution, ...] = ()
    spent = 0
    with progress("Searching classically", budget) as advance:
        while spent < budget and not solutions:
            size = min(BATCH, budget - spent)
            ranks = np.arange(spent, spent + size) if method == "exhaustive" else rng.integers(candidates, size=size)
            inputs = nth_candidates(problem.statement.variables, ranks)
            position = _first_solution(problem, inputs)
            if position is None:
                spent += size
            else:
                spent += position + 1
                solutions = (solution(problem, format(inputs[position], f"0{bits}b"), 1),)
            advance(size)
    return ClassicalResult(
        method=method,
        solutions=solutions,
        oracle_queries=spent,
        num_search_qubits=bits,
        seed=seed,
        problem=problem_record(problem),
    )


def _first_solution(problem: Problem, inputs: np.ndarray) -> int | None:
    """Screen a batch on the logic network, and confirm against the predicate as stated."""
    for position in np.flatnonzero(problem.statement.screen(inputs)):
        if problem.is_solution(inputs[position]):
            return int(position)
    return None
