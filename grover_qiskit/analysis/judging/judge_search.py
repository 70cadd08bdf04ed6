"""From the samples of a search to its result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ... import theory
from ...backends.interface import Sample
from ...circuits.plan import Plan
from ...messages import plural
from ...problems.problem import Problem, items_of
from ..results.record import problem_record
from ..results.search_result import Postselected, SearchResult
from ..statistics.intervals import wilson_interval
from ..statistics.mitigation import mitigated_success
from .chance import Comparison, compare_with_chance
from .requests import SearchRequest
from .tallies import backend_notes, hits, job_ids, pooled_by_iterations, rung_of, solution, tally, total_queries


def judge_search(request: SearchRequest, samples: Sequence[Sample], backend: str) -> SearchResult:
    """Check every sampled string, take the iteration count that did best, and compare it with chance."""
    problem = request.problem
    options = request.options
    pooled = pooled_by_iterations(samples)
    seen = tally(problem, pooled)
    best = max(pooled, key=lambda sample: hits(problem, sample.counts) / sample.shots)
    best_hits = hits(problem, best.counts)
    chance = compare_with_chance(request, pooled, best)
    most_frequent_first = sorted(seen, key=lambda bits: (-seen[bits], bits))
    is_counted = options.queries_are_known
    return SearchResult(
        backend=backend,
        num_search_qubits=problem.num_search_qubits,
        num_candidates=problem.num_candidates,
        iterations=best.plan.iterations if is_counted else None,
        shots=best.shots,
        counts=best.counts,
        solutions=tuple(solution(problem, bits, seen[bits]) for bits in most_frequent_first),
        success_probability=best_hits / best.shots,
        success_interval=wilson_interval(best_hits, best.shots),
        ideal_probability=None if chance.is_refuted else best.plan.ideal,
        predicted_probability=best.plan.predicted,
        guess_probability=chance.guess_probability,
        classical_probability=chance.classical_probability,
        verdict=chance.verdict,
        num_solutions=options.num_solutions or problem.num_solutions,
        estimated_solutions=chance.estimated_solutions,
        miss_probability=request.miss_probability if options.all or not seen else None,
        oracle_queries=total_queries(samples) if is_counted else None,
        circuit=best.plan.size,
        schedule=best.plan.schedule,
        device_qubits=tuple(best.plan.qubits),
        postselected=_postselected(problem, best) if options.circuit is None else None,
        mitigated_probability=_mitigated(best, list(seen)) if options.mitigate else None,
        rungs=tuple(rung_of(problem, sample) for sample in pooled) if is_counted else (),
        job_ids=job_ids(samples),
        problem=problem_record(problem),
        options=options.to_json(),
        seed=request.seed,
        notes=(*backend_notes(backend), *request.notes, *_advice(request, best.plan, chance)),
    )


def _advice(request: SearchRequest, plan: Plan, chance: Comparison) -> Iterator[str]:
    options = request.options
    stated = options.num_solutions or request.problem.num_solutions
    if stated and chance.is_refuted:
        yield f"The samples do not fit the stated {plural(stated, 'solution')}. `grover count` estimates them."
    elif stated and options.has_textbook_steps and not options.runs_in_rounds:
        share = stated / items_of(request.problem)
        peak = theory.best_iterations(share)
        if (options.iterations or 0) > peak:
            yield f"That overshoots: success first peaks at {plural(peak, 'iteration')}, then rises and falls."
        elif plan.iterations == peak == 0 and share < 1:
            yield "At least half of the inputs are solutions, so no iteration helps; --strategy exact does."
    if options.mitigate and not plan.readout_errors:
        yield "This backend has no readout error to mitigate."


def _postselected(problem: Problem, sample: Sample) -> Postselected | None:
    if not sample.clean_counts:
        return None
    good = hits(problem, sample.clean_counts)
    kept = sum(sample.clean_counts.values())
    return Postselected(good / kept, wilson_interval(good, kept), kept / sample.shots)


def _mitigated(sample: Sample, solutions: list[str]) -> float | None:
    errors = sample.plan.readout_errors
    return mitigated_success(sample.counts, solutions, errors) if errors and solutions else None
