"""From the samples of a search to its result: checking every string, and comparing with chance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .. import theory
from ..backends.base import Sample
from ..problems.problem import Problem
from .records import problem_record
from .results import Postselected, Rung, SearchResult, Solution, Verdict
from .statistics import mitigated_success, species_estimate, wilson_interval

RELIABLE_HITS = 20
SIGNIFICANCE = 0.05


def solutions_among(problem: Problem, strings: Iterable[str]) -> list[str]:
    """Return the strings that meet the predicate. Each is evaluated once, however often it is asked about."""
    known: dict[str, bool] = problem._cache.setdefault("checked", {})
    for bits in (strings := list(strings)):
        if bits not in known:
            known[bits] = bool(problem._check(int(bits, 2)))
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
    pooled = merged(samples)
    rungs, seen = rungs_of(problem, pooled), tally(problem, pooled)
    rung, best = max(zip(rungs, pooled), key=lambda pair: pair[0].hits / pair[0].shots)
    interval = wilson_interval(rung.hits, rung.shots)

    stated = options.get("num_solutions") or problem.num_solutions
    estimated = None if stated or not seen else _estimated_solutions(seen, rungs[0], items)
    number = max(stated or estimated or 0, len(seen))
    if options.get("strategy") == "bbht":
        # Its rounds are one attempt that stops at a hit, which counts if chance would rarely have got there.
        guesses, spent, level = len(samples), queries(samples) + len(samples) - 1, SIGNIFICANCE
    else:
        guesses, spent, level = 1, rung.iterations, interval[0]
    guess, classical = (theory.classical_probability(items, number, tries) for tries in (guesses - 1, spent))
    notes = backend_notes(backend) + list(settings.get("notes", ()))
    if stated and len(seen) > stated:
        notes.append(f"{len(seen)} solutions turned up, more than the {stated} stated, so the iterations were off.")

    return SearchResult(
        backend=backend,
        num_search_qubits=problem.num_search_qubits,
        iterations=rung.iterations,
        shots=rung.shots,
        counts=best.counts,
        solutions=tuple(solution(problem, bits, seen[bits]) for bits in sorted(seen, key=lambda b: (-seen[b], b))),
        success_probability=rung.hits / rung.shots,
        success_interval=interval,
        ideal_probability=best.plan.ideal,
        predicted_probability=best.plan.predicted,
        guess_probability=number / items if number else None,
        classical_probability=classical if number else None,
        verdict=_verdict(level, guess, classical) if seen else "none found",
        num_solutions=stated,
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


def _estimated_solutions(seen: Counter[str], first: Rung, items: int) -> int:
    from_repeats = min(items, species_estimate(seen.values()))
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
