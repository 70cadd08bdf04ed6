"""Fixed-point search (Yoder, Low and Chuang, "Fixed-point quantum search with an optimal number of queries", 2014).

With its own pair of phases for each of l steps, the chance of failure becomes a Chebyshev polynomial of degree
2l + 1 in the share of solutions. That stays below 1 - confidence for every share from a floor upwards, so the
search cannot overshoot. ``theory`` has the formulas for l and for the phases.
"""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..errors import InputError
from ..problems.problem import Problem, items_of, stated_share
from ..support.options import option
from ..support.validation import check_range
from .grover import run_and_judge

MAX_PHASES = 2_000_000


def fixed_point_search(
    problem: Problem, options: SearchOptions, backend: BackendLike, seed: int | None
) -> SearchResult:
    assert options.confidence is not None
    items = items_of(problem)
    floor = (
        1 if options.min_solutions is None else check_range(option("min_solutions"), options.min_solutions, 1, items)
    )
    base = Amplification(
        problem, iterations=0, kickback=options.kickback, share=stated_share(problem, options.num_solutions)
    )
    return run_and_judge(with_fixed_point_phases(base, floor / items, options.confidence), options, backend, seed)


def with_fixed_point_phases(base: Amplification, least_share: float, success: float) -> Amplification:
    iterations = theory.fixed_point_iterations(least_share, success)
    if iterations > MAX_PHASES:
        raise InputError(f"Fixed-point search would need {iterations:,} phases; the limit is {MAX_PHASES:,}.")
    if iterations == 0:
        return base
    return replace(base, iterations=iterations, phases=tuple(theory.fixed_point_phases(iterations, success)))
