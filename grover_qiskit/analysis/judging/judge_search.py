"""From the samples of a search to its result: checking every string, and comparing with chance."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ... import theory
from ...backends.interface import Sample
from ...devices.fitter import Plan
from ...errors import plural
from ...problems.problem import Problem
from ..results.record import problem_record
from ..results.search_result import Postselected, Rung, SearchResult, Solution, Verdict
from ..statistics.intervals import mitigated_success, species_estimate, wilson_interval

RELIABLE_HITS = 20
SIGNIFICANCE = 0.05


def solutions_among(problem: Problem, strings: Iterable[str]) -> list[str]:
    """Return the strings that meet the predicate. Each is evaluated once, however often it is asked about."""
    known: dict[str, bool] = problem._cache.setdefault("checked", {})
    strings = list(strings)
    new = [bits for bits in strings if bits not in known]
    inputs = [int(bits, 2) for bits in new]
    known.update(zip(new, problem._check_many(inputs) if problem._check_many and new else map(problem._check, inputs)))
    return [bits for bits in strings if known[bits]]


def hits(problem: Problem, counts: Mapping[str, int]) -> int:
    return sum(counts[bits] for bits in solutions_among(problem, counts))


def tally(problem: Problem, samples: Iterable[Sample]) -> Counter[str]:
    """Return how often each solution was seen."""
    seen: Counter[str] = Counter()
    for sample in samples:
        seen.update({bits: sample.counts[bits] for bits in solutions_among(problem, sample.counts)})
    return seen


def solution(problem: Problem, bits: str, count: int) -> Solution:
    return Solution(bits, count, problem.decode(bits), problem._record(int(bits, 2)) if problem._record else None)


def queries(samples: Iterable[Sample]) -> int:
    return sum(sample.plan.iterations * sample.shots for sample in samples)


def job_ids(samples: Iterable[Sample]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sample.job_id for sample in samples if sample.job_id))


def backend_notes(backend: str) -> list[str]:
    if backend == "subspace":
        return ["Classical simulation: the oracle circuit ran on every input, and the exact state was sampled."]
    return ["Simulated from calibration data; expect a real device to do worse."] * backend.startswith("fake_")


def merged(samples: Sequence[Sample]) -> list[Sample]:
    """Pool the samples that share a number of iterations."""
    pooled = []
    for iterations in sorted({sample.plan.iterations for sample in samples}):
        group = [sample for sample in samples if sample.plan.iterations == iterations]
        counts, clean = Counter[str](), Counter[str]()
        for sample in group:
            counts.update(sample.counts)
            clean.update(sample.clean_counts or {})
        was_checked = group[0].clean_counts is not None
        pooled.append(Sample(group[0].plan, dict(sorted(counts.items())), dict(clean) if was_checked else None))
    return pooled


def rungs_of(problem: Problem, samples: Sequence[Sample]) -> tuple[Rung, ...]:
    return tuple(
        Rung(sample.plan.iterations, sample.shots, hits(problem, sample.counts), sample.plan.predicted)
        for sample in samples
    )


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
