"""Checking every sampled string against the predicate, and adding the samples up."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypedDict

from ...backends.interface import Sample
from ...problems.memo import once_per_problem
from ...problems.problem import Problem
from ...support.messages import probability
from ...support.options import option
from ..results.search import Rung, Solution


@once_per_problem
def _checked_strings(problem: Problem) -> dict[str, bool]:
    return {}


def solutions_among(problem: Problem, strings: Collection[str]) -> list[str]:
    """Return the strings that meet the predicate. Each is evaluated once, however often it is asked about."""
    known = _checked_strings(problem)
    new = [bits for bits in strings if bits not in known]
    inputs = [int(bits, 2) for bits in new]
    statement = problem.statement
    if new and statement.check_many:
        known.update(zip(new, statement.check_many(inputs)))
    else:
        known.update(zip(new, map(statement.check, inputs)))
    return [bits for bits in strings if known[bits]]


def hits(problem: Problem, counts: Mapping[str, int]) -> int:
    """Return how many shots were solutions."""
    return sum(counts[bits] for bits in solutions_among(problem, counts))


def tally(problem: Problem, samples: Iterable[Sample]) -> Counter[str]:
    """Return how often each solution was seen."""
    seen: Counter[str] = Counter()
    for sample in samples:
        seen.update({bits: sample.counts[bits] for bits in solutions_among(problem, sample.counts)})
    return seen


def solution(problem: Problem, bits: str, count: int) -> Solution:
    record_of = problem.statement.record
    return Solution(bits, count, problem.decode(bits), record_of(int(bits, 2)) if record_of else None)


def total_queries(samples: Iterable[Sample]) -> int:
    return sum(sample.plan.iterations * sample.shots for sample in samples)


def job_ids(samples: Iterable[Sample]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sample.job_id for sample in samples if sample.job_id))


class JobFields(TypedDict):
    job_ids: tuple[str, ...]
    charged_qpu_seconds: float | None
    charged_resource_units: float | None


def job_fields(samples: Sequence[Sample]) -> JobFields:
    """Return the IBM jobs and their charge. A total is unknown while any of its parts is."""
    charges = {sample.job_id: sample.charge for sample in samples if sample.job_id}

    def total(parts: Sequence[float | None]) -> float | None:
        return None if not parts or None in parts else sum(part or 0 for part in parts)

    return JobFields(
        job_ids=job_ids(samples),
        charged_qpu_seconds=total([charge.qpu_seconds for charge in charges.values()]),
        charged_resource_units=total([charge.resource_units for charge in charges.values()]),
    )


def backend_notes(backend: str, samples: Sequence[Sample]) -> list[str]:
    if backend == "subspace" and any(sample.plan.is_fourier for sample in samples):
        return ["Classical simulation: the circuit ran on the live basis states, and was Fourier transformed exactly."]
    if backend == "subspace":
        return ["Classical simulation: the oracle circuit ran on every input, and the exact state was sampled."]
    if any(sample.plan.device_options.get("noise") == "field" for sample in samples):
        field = "Simulated with the field model: the calibration's errors times 1.3, and slow frequency errors."
        approximated = (
            "A stabilizer simulator ran it. There, the phase that a frequency error builds up between two pulses "
            "becomes a random Z error, so that the phases of different waits do not add up."
        )
        return [field, approximated] if any(sample.plan.is_stabilizer for sample in samples) else [field]
    if backend.startswith("fake_"):
        return ["Simulated from calibration data; expect a real device to do worse."]
    return [*_misreading_notes(samples), *_calibration_notes(samples)]


def _calibration_notes(samples: Sequence[Sample]) -> list[str]:
    """Say so where the predictions are not those that were shown before the queue, or could not be renewed."""
    plans = [sample.plan for sample in samples if sample.plan.usage and sample.plan.fidelity is not None]
    if any(plan.calibrated_at is None for plan in plans):
        return ["The calibration of the run's time could not be read, so the predictions use that before its queue."]
    changed = [plan for plan in plans if not math.isclose(plan.fidelity or 0, plan.fidelity_when_sent or 0)]
    if not changed:
        return []
    plan = min(changed, key=lambda plan: (plan.fidelity or 0) - (plan.fidelity_when_sent or 0))
    effect = (
        f"The predicted share of shots without an error went from {probability(plan.fidelity_when_sent)} to "
        f"{probability(plan.fidelity)}."
    )
    return [
        f"The device was calibrated again at {plan.calibrated_at}, and the run is judged by that calibration. "
        + (effect if plan.fidelity else "It lists a qubit or a coupler of the circuit as broken.")
    ]


def measured_readout(samples: Sequence[Sample]) -> dict[str, tuple[float, float]] | None:
    """Return each qubit's two readout errors as a result holds them, from the latest job that measured it."""
    flips = {qubit: pair for sample in samples if sample.readout for qubit, pair in sample.readout.flips.items()}
    return {str(qubit): flips[qubit] for qubit in sorted(flips)} or None


def _misreading_notes(samples: Sequence[Sample]) -> list[str]:
    readouts = {sample.job_id: sample.readout for sample in samples if sample.readout}
    faulty = {qubit: readout for readout in readouts.values() for qubit in readout.misreading}
    notes = []
    for qubit, readout in faulty.items():
        rise, fall = readout.flips[qubit]
        mistake, chance = ("read 0 as 1", rise) if rise > fall else ("read 1 as 0", fall)
        if samples[0].plan.device_options.get("twirling"):  # which mixes the two directions
            mistake, chance = "was wrong", (rise + fall) / 2
        notes.append(
            f"Qubit {qubit} misread: in the same job it {mistake} with chance {probability(chance)}, "
            f"where its calibration listed {probability(readout.listed[qubit])}."
        )
    if faulty:
        avoided = {*faulty, *samples[0].plan.device_options.get("avoid_qubits", ())}
        notes[-1] += f" Run it again with {option('avoid_qubits', sorted(avoided))}."
    return notes


def pooled_by_iterations(samples: Sequence[Sample]) -> list[Sample]:
    """Add up the samples that share a number of iterations, fewest iterations first."""
    pooled = []
    for iterations in sorted({sample.plan.iterations for sample in samples}):
        group = [sample for sample in samples if sample.plan.iterations == iterations]
        counts: Counter[str] = Counter()
        clean: Counter[str] = Counter()
        for sample in group:
            counts.update(sample.counts)
            clean.update(sample.clean_counts or {})
        work_was_read = group[0].clean_counts is not None
        pooled.append(
            replace(group[0], counts=dict(sorted(counts.items())), clean_counts=dict(clean) if work_was_read else None)
        )
    return pooled


def rung_of(problem: Problem, sample: Sample) -> Rung:
    return Rung(sample.plan.iterations, sample.shots, hits(problem, sample.counts), sample.plan.predicted)
