"""Setting a search beside guessing, and beside a classical search with as many queries."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ... import theory
from ...backends.interface import Sample
from ...circuits.plan import Plan
from ...problems.problem import items_of
from ..results.search_result import Rung, Verdict
from ..statistics.intervals import species_estimate, wilson_interval
from .requests import SearchRequest
from .tallies import rung_of, tally, total_queries

RELIABLE_HITS = 20
SIGNIFICANCE = 0.05
REFUTING_SIGMAS = 5
REFUTING_HITS = 3


@dataclass(frozen=True)
class Comparison:
    verdict: Verdict
    guess_probability: float | None
    classical_probability: float | None
    estimated_solutions: int | None
    is_refuted: bool  # the samples contradict the stated number of solutions


def compare_with_chance(request: SearchRequest, pooled: Sequence[Sample], best: Sample) -> Comparison:
    problem = request.problem
    options = request.options
    seen = tally(problem, pooled)
    rung = rung_of(problem, best)
    is_refuted = False
    if options.num_solutions and not options.runs_in_rounds:
        is_refuted = len(seen) > options.num_solutions or _is_far_from_ideal(rung, best.plan)

    number = None if is_refuted else options.num_solutions or problem.num_solutions
    estimated = None
    if number is None and seen:
        estimated = min(
            problem.num_candidates, _estimated_solutions(seen, rung_of(problem, pooled[0]), items_of(problem))
        )
    number = min(problem.num_candidates, max(number or estimated or 0, len(seen)))
    if number == 0:
        return Comparison("none found", None, None, None, is_refuted)

    if options.runs_in_rounds:  # the hit counts if chance would rarely have got there
        rounds = sum(sample.shots for sample in pooled)
        level = SIGNIFICANCE
        guess = theory.classical_probability(problem.num_candidates, number, rounds - 1)
        classical = theory.classical_probability(problem.num_candidates, number, total_queries(pooled) + rounds - 1)
    else:
        level, _ = wilson_interval(rung.hits, rung.shots)
        if rung.iterations == 0 and options.circuit is None:  # that circuit is a guess, however lucky its shots
            level = 0.0
        guess = number / problem.num_candidates
        classical = theory.classical_probability(problem.num_candidates, number, rung.iterations)

    verdict: Verdict = "no better than guessing"
    if not seen:
        verdict = "none found"
    elif level > classical and options.queries_are_known:
        verdict = "beats classical search"
    elif level > guess:
        verdict = "beats guessing only"
    shown_classical = classical if options.queries_are_known else None
    return Comparison(verdict, number / problem.num_candidates, shown_classical, estimated, is_refuted)


def _is_far_from_ideal(rung: Rung, plan: Plan) -> bool:
    if plan.ideal is None or plan.fidelity is not None:
        return False
    expected = plan.ideal * rung.shots
    sigma = math.sqrt(max(0.0, expected * (1 - plan.ideal)))
    return abs(rung.hits - expected) > REFUTING_HITS + REFUTING_SIGMAS * sigma


def _estimated_solutions(seen: Counter[str], first: Rung, items: int) -> int:
    from_repeats = species_estimate(seen.values())
    if from_repeats > 2 * len(seen) and first.iterations == 0 and first.hits >= RELIABLE_HITS:
        return max(len(seen), items * first.hits // first.shots)  # too many to see twice, but common
    return from_repeats
