"""From the samples of the benchmark to its result."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from statistics import fmean
from typing import Any, NamedTuple

from ... import theory
from ...backends.interface import Request, Sample
from ...circuits.plan import Plan
from ...devices.calibration import DEFAULT_SETTINGS
from ...devices.prediction.expectation import expected_interval, has_collapsed, loss_ratio
from ...problems.problem import Problem
from ...problems.storage import load_problem
from ..results.benchmark import (
    SWITCHES,
    VARIANTS,
    BenchmarkCircuit,
    BenchmarkComparison,
    BenchmarkResult,
    BenchmarkRow,
)
from ..statistics.intervals import RISK, difference_interval, proportion_interval
from .search import collapse_advice
from .tallies import backend_notes, hits, job_fields, measured_readout, total_queries


@dataclass(frozen=True, kw_only=True)
class BenchmarkRequest(Request):
    """The job of an earlier release has only the fields that have no default."""

    algorithm: str = "benchmark"
    circuits: Sequence[tuple[str, str]]  # each one's variant and marked string
    options: Mapping[str, Any]
    seed: int
    compiled_at: str
    calibration: Mapping[str, Any]
    circuits_qpy: str
    other_circuits_qpy: str = ""
    compared: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by variant: where it differs from ours
    blind: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by variant: the problem, and its M

    def stored_settings(self) -> dict[str, Any]:
        inherited = {one.name for one in fields(Request)}
        return {one.name: getattr(self, one.name) for one in fields(self) if one.name not in inherited}

    @staticmethod
    def from_stored(settings: Mapping[str, Any]) -> BenchmarkRequest:
        return BenchmarkRequest(**settings)


class _Run(NamedTuple):
    """One circuit, and what it returned."""

    position: int
    variant: str
    marked: str
    sample: Sample
    hits: int
    blind: Problem | None
    num_solutions: int

    @property
    def bits(self) -> int:
        return self.blind.num_search_qubits if self.blind else len(self.marked)


def judge_benchmark(request: BenchmarkRequest, samples: Sequence[Sample], backend: str) -> BenchmarkResult:
    runs = list(_runs(request, samples))
    main = [run for run in runs if run.variant in VARIANTS]
    others = [run for run in runs if run.variant not in VARIANTS]
    rows = _rows(main)
    largest = {
        variant: max(
            (row.num_search_qubits for row in rows if row.variant == variant and row.beats_classical), default=None
        )
        for variant in VARIANTS
    }
    ours = {run.bits: run.sample for run in main if run.variant == "decoupled"}
    collapsed = [
        ours[row.num_search_qubits]
        for row in rows
        if row.variant == "decoupled" and has_collapsed(ours[row.num_search_qubits].plan, row.success_interval)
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
        circuits=tuple(map(_circuit, main)),
        calibration=request.calibration,
        circuits_qpy=request.circuits_qpy,
        comparisons=tuple(_comparisons(runs, request.compared)),
        other_rows=_rows(others),
        other_circuits=tuple(map(_circuit, others)),
        other_circuits_qpy=request.other_circuits_qpy,
        measured_readout=measured_readout(samples),
        oracle_queries=total_queries(samples),
        seed=request.seed,
        notes=(*backend_notes(backend, samples), *advice),
        **job_fields(samples),
    )


def _runs(request: BenchmarkRequest, samples: Sequence[Sample]) -> Iterator[_Run]:
    problems = {variant: load_problem(entry["problem"]) for variant, entry in request.blind.items()}
    for position, ((variant, marked), sample) in enumerate(zip(request.circuits, samples)):
        if variant in problems:
            found = hits(problems[variant], sample.counts)
            yield _Run(position, variant, marked, sample, found, problems[variant], request.blind[variant]["solutions"])
        else:
            yield _Run(position, variant, marked, sample, sample.counts.get(marked, 0), None, 1)


def _circuit(run: _Run) -> BenchmarkCircuit:
    plan = run.sample.plan
    return BenchmarkCircuit(
        variant=run.variant,
        marked=run.marked,
        iterations=plan.iterations,
        schedule=plan.schedule,
        size=plan.size,
        seconds=plan.seconds,
        device_qubits=tuple(plan.qubits),
        hits=run.hits,
        counts=run.sample.counts,
        position=run.position,
    )


def _mean(values: Sequence[float | None]) -> float | None:
    return None if None in values else fmean(value or 0.0 for value in values)


def _rows(runs: Sequence[_Run]) -> tuple[BenchmarkRow, ...]:
    groups: dict[tuple[int, str], list[_Run]] = defaultdict(list)
    for run in runs:
        groups[run.bits, run.variant].append(run)
    return tuple(_row(groups[key], len(groups)) for key in sorted(groups))


def _row(group: Sequence[_Run], comparisons: int) -> BenchmarkRow:
    first = group[0]
    plans = [run.sample.plan for run in group]  # the tutorial's differ from string to string
    plan = replace(plans[0], fidelity=_mean([plan.fidelity for plan in plans]))
    found = sum(run.hits for run in group)
    shots = sum(run.sample.shots for run in group)
    interval = proportion_interval(found, shots, choices=comparisons)
    classical = theory.classical_probability(2**first.bits, first.num_solutions, plan.iterations)
    return BenchmarkRow(
        variant=first.variant,
        num_search_qubits=first.bits,
        iterations=plan.iterations,
        two_qubit_gates=round(fmean(plan.size.two_qubit_gates for plan in plans)),
        shots=shots,
        hits=found,
        success_probability=found / shots,
        success_interval=interval,
        classical_probability=classical,
        beats_classical=interval[0] > classical,
        ideal_probability=plan.ideal,
        predicted_probability=_mean([plan.predicted for plan in plans]),
        field_probability=_mean([plan.field_predicted for plan in plans]),
        expected_interval=expected_interval(plan),
        loss_ratio=loss_ratio(plan, found / shots) if interval[0] > first.num_solutions / 2**first.bits else None,
        qedc_score=_mean([None if run.blind else _qedc_score(run) for run in group]),
        problem=first.blind.description if first.blind else None,
    )


def has_textbook_schedule(plan: Plan, bits: int) -> bool:
    """Whether a search for one string makes the textbook's iterations. Partial diffusers would change its ideal."""
    share = 2.0**-bits
    is_whole = math.isclose(plan.ideal or 0, theory.success_probability(share, plan.iterations))
    return is_whole and plan.iterations == theory.best_iterations(share)


def _qedc_score(run: _Run) -> float | None:
    """(F - F_uniform) / (1 - F_uniform), within 0 and 1, as in QED-C's application-oriented benchmarks.

    F is the Hellinger fidelity, (sum of sqrt(p q))^2, with the distribution after the textbook's iterations.
    """
    plan = run.sample.plan
    if not has_textbook_schedule(plan, run.bits):
        return None
    assert plan.ideal is not None
    others = 2**run.bits - 1
    each_other = max(0.0, 1 - plan.ideal) / others
    overlap = sum(
        math.sqrt(count / run.sample.shots * (plan.ideal if bits == run.marked else each_other))
        for bits, count in run.sample.counts.items()
    )
    of_noise = (math.sqrt(plan.ideal) + others * math.sqrt(each_other)) ** 2 / 2**run.bits
    return min(1.0, max(0.0, (overlap**2 - of_noise) / (1 - of_noise)))


def _comparisons(runs: Sequence[_Run], compared: Mapping[str, Sequence[str]]) -> Iterator[BenchmarkComparison]:
    by_name = {(run.variant, run.marked): run for run in runs}
    switches = [
        (option, is_on, variant)
        for option, variants in SWITCHES.items()
        for is_on, variant in variants.items()
        if compared.get(variant)
    ]
    for option, is_on, variant in switches:
        switched, ours = ([by_name[name, marked] for marked in compared[variant]] for name in (variant, "decoupled"))
        on, off = (switched, ours) if is_on else (ours, switched)
        yield _comparison(option, on, off, RISK / len(switches))


def _comparison(option: str, on: Sequence[_Run], off: Sequence[_Run], risk: float) -> BenchmarkComparison:
    tallies_on, tallies_off = ([(run.hits, run.sample.shots) for run in runs] for runs in (on, off))
    low, high = difference_interval(tallies_on, tallies_off, risk)
    hoped_on, hoped_off = (_mean([run.sample.plan.field_predicted for run in runs]) for runs in (on, off))
    is_clear = low > 0 or high < 0
    return BenchmarkComparison(
        option=option,
        pairs=len(on),
        success_with=fmean(run.hits / run.sample.shots for run in on),
        success_without=fmean(run.hits / run.sample.shots for run in off),
        difference_interval=(low, high),
        exceeds_shot_noise=is_clear,
        recommended=low > 0 if is_clear else getattr(DEFAULT_SETTINGS, option),
        predicted_difference=None if hoped_on is None or hoped_off is None else hoped_on - hoped_off,
        seconds_with=fmean(run.sample.plan.seconds or 0.0 for run in on),
        seconds_without=fmean(run.sample.plan.seconds or 0.0 for run in off),
    )
