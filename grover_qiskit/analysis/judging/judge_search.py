"""From the samples of a search to its result: checking every string, and comparing with chance."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ... import theory
from ...backends.interface import Sample
from ...circuits.plan import Plan
from ...messages import plural
from ...problems.problem import Problem
from ..results.record import problem_record
from ..results.search_result import Postselected, Rung, SearchResult, Verdict
from ..statistics.intervals import species_estimate, wilson_interval
from ..statistics.mitigation import mitigated_success
from .tallies import backend_notes, hits, job_ids, merged, queries, rungs_of, solution, tally

RELIABLE_HITS = 20
SIGNIFICANCE = 0.05


def search_result(
    problem: Problem, samples: Sequence[Sample], backend: str, settings: Mapping[str, Any]
) -> SearchResult:
    """``settings`` holds the seed, the caller's options, and optionally a miss probability and notes."""
    options, items = settings["options"], 2**problem.num_search_qubits
    pooled, candidates = merged(samples), problem.num_candidates
    rungs, seen = rungs_of(problem, pooled), tally(problem, pooled)
    rung, best = max(zip(rungs, pooled), key=lambda pair: pair[0].hits / pair[0].shots)
    interval = wilson_interval(rung.hits, rung.shots)

    stated, is_rounds = options.get("num_solutions") or problem.num_solutions or 0, options.get("strategy") == "bbht"
    is_refuted = bool(options.get("num_solutions")) and not is_rounds and _refutes(rung, best.plan, len(seen), stated)
    is_known = stated and not is_refuted
    estimated = None if is_known or not seen else min(candidates, _estimated_solutions(seen, rungs[0], items))
    number = min(candidates, max(stated if is_known else estimated or 0, len(seen)))
    if is_rounds:  # they are one attempt that stops at a hit, which counts if chance would rarely have got there
        guesses, spent, level = len(samples), queries(samples) + len(samples) - 1, SIGNIFICANCE
    else:  # with no iteration the circuit is a guess, however lucky its shots
        guesses, spent, level = 1, rung.iterations, interval[0] * (rung.iterations > 0)
    guess, classical = (theory.classical_probability(candidates, number, tries) for tries in (guesses - 1, spent))
    notes = backend_notes(backend) + list(settings.get("notes", ()))
    if is_refuted:
        notes.append(f"The samples do not fit the stated {plural(stated, 'solution')}. `grover count` estimates them.")
    elif stated and not is_rounds:
        notes += _hints(options, rung.iterations, stated / items)
    if options.get("mitigate") and not best.plan.readout_errors:
        notes.append("This backend has no readout error to mitigate.")

    return SearchResult(
        backend=backend,
        num_search_qubits=problem.num_search_qubits,
        num_candidates=candidates,
        iterations=rung.iterations,
        shots=rung.shots,
        counts=best.counts,
        solutions=tuple(solution(problem, bits, seen[bits]) for bits in sorted(seen, key=lambda b: (-seen[b], b))),
        success_probability=rung.hits / rung.shots,
        success_interval=interval,
        ideal_probability=None if is_refuted else best.plan.ideal,
        predicted_probability=best.plan.predicted,
        guess_probability=number / candidates if number else None,
        classical_probability=classical if number else None,
        verdict=_verdict(level, guess, classical) if seen else "none found",
        num_solutions=stated or None,
        estimated_solutions=estimated,
        miss_probability=settings.get("miss_probability") if not seen or options.get("all") else None,
        oracle_queries=queries(samples),
        circuit=best.plan.size,
        schedule=best.plan.schedule,
        device_qubits=tuple(best.plan.qubits),
        postselected=_postselected(problem, best),
        mitigated_probability=_mitigated(best, list(seen)) if options.get("mitigate") else None,
        rungs=rungs,
        job_ids=job_ids(samples),
        problem=problem_record(problem),
        options=dict(options),
        seed=settings["seed"],
        notes=tuple(notes),
    )


def _refutes(rung: Rung, plan: Plan, found: int, stated: int) -> bool:
    """Tell whether more solutions were found than stated or, without noise, the success is far from the ideal."""
    if found > stated or plan.ideal is None or plan.fidelity is not None:
        return found > stated
    expected = plan.ideal * rung.shots
    return abs(rung.hits - expected) > 3 + 5 * math.sqrt(max(0.0, expected * (1 - plan.ideal)))


def _hints(options: Mapping[str, Any], iterations: int, share: float) -> list[str]:
    best = theory.best_iterations(share)
    if {"preparation", "phases"} & set(options):
        return []
    if options.get("iterations", 0) > best:
        return [f"That overshoots: success first peaks at {plural(best, 'iteration')}, then rises and falls."]
    is_dense = iterations == best == 0 and share < 1
    return ["At least half of the inputs are solutions, so no iteration helps; --strategy exact does."] * is_dense


def _estimated_solutions(seen: Counter[str], first: Rung, items: int) -> int:
    from_repeats = species_estimate(seen.values())
    if from_repeats > 2 * len(seen) and first.iterations == 0 and first.hits >= RELIABLE_HITS:
        return max(len(seen), items * first.hits // first.shots)  # too many to see twice, but common
    return from_repeats


def _verdict(level: float, guess: float, classical: float) -> Verdict:
    if level > classical:
        return "beats classical search"
    return "beats guessing only" if level > guess else "no better than guessing"


def _postselected(problem: Problem, sample: Sample) -> Postselected | None:
    if not sample.clean_counts:
        return None
    good, kept = hits(problem, sample.clean_counts), sum(sample.clean_counts.values())
    return Postselected(good / kept, wilson_interval(good, kept), kept / sample.shots)


def _mitigated(sample: Sample, solutions: list[str]) -> float | None:
    errors = sample.plan.readout_errors
    return mitigated_success(sample.counts, solutions, errors) if errors and solutions else None
