"""From the samples of the benchmark to its result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from ... import theory
from ...backends.interface import Request, Sample
from ...devices.prediction.expectation import expected_interval, has_collapsed, loss_ratio
from ..results.benchmark import VARIANTS, BenchmarkCircuit, BenchmarkResult, BenchmarkRow
from ..statistics.intervals import proportion_interval
from .search import collapse_advice
from .tallies import backend_notes, job_fields, total_queries

_STORED = ("circuits", "options", "seed", "compiled_at", "calibration", "circuits_qpy")


@dataclass(frozen=True, kw_only=True)
class BenchmarkRequest(Request):
    algorithm: str = "benchmark"
    circuits: Sequence[tuple[str, str]]  # each one's variant and marked string
    options: Mapping[str, Any]
    seed: int
    compiled_at: str
    calibration: Mapping[str, Any]
    circuits_qpy: str

    def stored_settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _STORED}

    @staticmethod
    def from_stored(settings: Mapping[str, Any]) -> BenchmarkRequest:
        return BenchmarkRequest(**{name: settings[name] for name in _STORED})


def judge_benchmark(request: BenchmarkRequest, samples: Sequence[Sample], backend: str) -> BenchmarkResult:
    groups: dict[tuple[int, str], list[tuple[str, Sample]]] = defaultdict(list)
    for (variant, marked), sample in zip(request.circuits, samples):
        groups[len(marked), variant].append((marked, sample))
    order = sorted(groups, key=lambda key: (key[0], list(VARIANTS).index(key[1])))
    rows = tuple(_row(variant, groups[bits, variant], len(groups)) for bits, variant in order)
    largest = {
        variant: max(
            (row.num_search_qubits for row in rows if row.variant == variant and row.beats_classical), default=None
        )
        for variant in VARIANTS
    }
    firsts = [groups[key][0][1] for key in order]
    collapsed = [
        sample
        for row, sample in zip(rows, firsts)
        if row.variant == "decoupled" and has_collapsed(sample.plan, row.success_interval)
    ]
    advice = list(map(collapse_advice, collapsed[:1]))  # the smallest that collapsed says most
    return BenchmarkResult(
        backend=backend,
        simulated=not any(sample.job_id for sample in samples),
        largest_better_than_classical=largest,
        rows=rows,
        shots=samples[0].shots,
        options=request.options,
        compiled_at=request.compiled_at,
        circuits=tuple(_circuit(*names, sample) for names, sample in zip(request.circuits, samples)),
        calibration=request.calibration,
        circuits_qpy=request.circuits_qpy,
        oracle_queries=total_queries(samples),
        seed=request.seed,
        notes=(*backend_notes(backend, samples), *advice),
        **job_fields(samples),
    )


def _circuit(variant: str, marked: str, sample: Sample) -> BenchmarkCircuit:
    plan = sample.plan
    return BenchmarkCircuit(
        variant=variant,
        marked=marked,
        iterations=plan.iterations,
        schedule=plan.schedule,
        size=plan.size,
        seconds=plan.seconds,
        device_qubits=tuple(plan.qubits),
        hits=sample.counts.get(marked, 0),
        counts=sample.counts,
    )


def _mean(values: Sequence[float | None]) -> float | None:
    return None if None in values else fmean(value or 0.0 for value in values)


def _row(variant: str, group: Sequence[tuple[str, Sample]], comparisons: int) -> BenchmarkRow:
    bits = len(group[0][0])
    plans = [sample.plan for _, sample in group]  # the tutorial's differ from string to string
    plan = replace(plans[0], fidelity=_mean([plan.fidelity for plan in plans]))
    hits = sum(sample.counts.get(marked, 0) for marked, sample in group)
    shots = sum(sample.shots for _, sample in group)
    interval = proportion_interval(hits, shots, choices=comparisons)
    classical = theory.classical_probability(2**bits, 1, plan.iterations)
    return BenchmarkRow(
        variant=variant,
        num_search_qubits=bits,
        iterations=plan.iterations,
        two_qubit_gates=round(fmean(plan.size.two_qubit_gates for plan in plans)),
        shots=shots,
        hits=hits,
        success_probability=hits / shots,
        success_interval=interval,
        classical_probability=classical,
        beats_classical=interval[0] > classical,
        ideal_probability=plan.ideal,
        predicted_probability=_mean([plan.predicted for plan in plans]),
        field_probability=_mean([plan.field_predicted for plan in plans]),
        expected_interval=expected_interval(plan),
        loss_ratio=loss_ratio(plan, hits / shots) if interval[0] > 2**-bits else None,
    )
