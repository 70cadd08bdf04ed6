"""Setting a search beside guessing, and beside a classical search with as many queries."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ... import theory
from ...backends.interface import Sample
from ...problems.problem import Problem, items_of
from ...support.messages import plural
from ..results.search import BaselineMethod, Rung
from ..statistics.intervals import Interval, proportion_interval
from ..statistics.verdicts import Verdict, verdict_of
from .baselines import Baseline, baseline_rng, guessing_rate, preparation_rate
from .requests import SearchRequest
from .tallies import hits, rung_of, tally, total_queries

STATED_TOLERANCE = 0.01  # a start probability may be rounded by this share of itself
REFUTING_RISK = 1e-6
LOWEST = 0  # the ends of an interval
HIGHEST = 1


@dataclass(frozen=True)
class Comparison:
    verdict: Verdict
    guess_probability: float | None = None
    guess_method: BaselineMethod | None = None
    classical_probability: float | None = None
    num_solutions: int | None = None  # as measured
    refutation: str | None = None  # why the stated number of solutions or start probability cannot be right


def success_interval(request: SearchRequest, best: Rung, rungs_run: int) -> Interval:
    """Allow for the best rung having been picked, and for shots that went on until there were enough hits."""
    is_adaptive = request.options.all or request.options.runs_in_rounds
    choices = max(request.rungs_planned, rungs_run)
    return proportion_interval(best.hits, best.shots, choices=choices, adaptive=is_adaptive)


def compare_with_chance(request: SearchRequest, pooled: Sequence[Sample], best: Sample, backend: str) -> Comparison:
    problem = request.problem
    options = request.options
    seen = tally(problem, pooled)
    if not (seen or problem.num_solutions or options.num_solutions or options.start_probability):
        return Comparison("none found")
    rng = baseline_rng(request.seed)
    uniform = guessing_rate(problem, backend, rng)
    start = preparation_rate(problem, request.preparation, backend, rng) if options.preparation else uniform
    number = max(len(seen), _solutions(problem, uniform.estimate))
    refutation = _refute_count(request, uniform, len(seen)) or _refute_start(request, start, best)
    if start is None:
        return Comparison("inconclusive" if seen else "none found", num_solutions=number, refutation=refutation)

    if options.runs_in_rounds:  # all the rounds are one attempt, with one check each
        tries = sum(sample.shots for sample in pooled)
        queries = total_queries(pooled)
        success = proportion_interval(int(bool(seen)), 1)
    else:
        tries = 1
        queries = best.plan.iterations
        success = success_interval(request, rung_of(problem, best), len(pooled))

    def by_chance(draws: int, end: int) -> float:
        """Return the success of so many draws: distinct inputs or, if that does better, samples of A."""
        solutions = max(len(seen), _solutions(problem, uniform.interval[end]))
        distinct = theory.classical_probability(problem.num_candidates, solutions, draws - 1)
        return max(distinct, _any_of(draws, start.interval[end])) if options.preparation else distinct

    guessing = (by_chance(tries, LOWEST), by_chance(tries, HIGHEST))
    classical = by_chance(queries + tries, HIGHEST) if options.queries_are_known else None
    verdict: Verdict
    if not seen:
        verdict = "none found"
    elif queries == 0:  # that is guessing, however lucky or well informed
        verdict = "no better than guessing"
    else:
        verdict = verdict_of(success, guessing, classical)
    return Comparison(verdict, start.highest, start.method, classical, number, refutation)


def _solutions(problem: Problem, share: float) -> int:
    return problem.num_solutions or round(Fraction(share) * problem.num_candidates)


def _any_of(draws: int, chance: float) -> float:
    return 1.0 if chance >= 1 else -math.expm1(draws * math.log1p(-chance))


def _refute_count(request: SearchRequest, uniform: Baseline, found: int) -> str | None:
    stated = request.options.num_solutions
    low, high = (_solutions(request.problem, share) for share in uniform.interval)
    low = max(low, found)
    if stated is None or low <= stated <= high:
        return None
    measured = f"{low:,}" if low >= high else f"{low:,} to {high:,}"
    return f"The facts do not fit the stated {plural(stated, 'solution')}: a {uniform.method} gives {measured}."


def _refute_start(request: SearchRequest, start: Baseline | None, best: Sample) -> str | None:
    stated = request.options.start_probability
    if stated is None:
        return None
    measured = None
    if start is not None:
        # Without a preparation the start covers the padding too.
        scale = 1 if request.options.preparation else request.problem.num_candidates / items_of(request.problem)
        low, high = (scale * end for end in start.interval)
        if not low * (1 - STATED_TOLERANCE) <= stated <= high * (1 + STATED_TOLERANCE):
            measured = f"measured classically, it is {scale * start.estimate:.3g}"
    if _is_far_from_ideal(request.problem, best):
        refutation = f"The samples refute the stated start probability of {stated:g}"
        return f"{refutation}; {measured}." if measured else f"{refutation}."
    return measured and f"The stated start probability of {stated:g} is wrong: {measured}."


def _is_far_from_ideal(problem: Problem, sample: Sample) -> bool:
    if sample.plan.ideal is None or sample.is_noisy:
        return False
    low, high = proportion_interval(hits(problem, sample.counts), sample.shots, risk=REFUTING_RISK)
    return not low <= sample.plan.ideal <= high
