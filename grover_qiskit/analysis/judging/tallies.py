"""Checking every sampled string against the predicate, and adding the samples up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from ...backends.interface import Sample
from ...problems.problem import Problem
from ..results.search_result import Rung, Solution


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
