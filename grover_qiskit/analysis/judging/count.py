"""From the samples of a count to its result."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...backends.interface import Sample
from ...problems.problem import items_of
from ..results.family import CountResult
from ..results.record import problem_record
from ..results.search import Rung
from ..statistics.likelihood import AngleFit, Trials, fit_readings, fit_rungs, possible_fidelities
from .baselines import baseline_rng, guessing_rate
from .requests import CountRequest
from .tallies import backend_notes, job_fields, rung_of, tally, total_queries


def judge_count(request: CountRequest, samples: Sequence[Sample], backend: str) -> CountResult:
    problem = request.problem
    items = items_of(problem)
    rungs: tuple[Rung, ...] = ()
    peak = None
    if request.method == "phase":
        fit, peak_angle = fit_readings(samples[0].counts, _fidelities(samples[0], iterations=1))
        peak = math.sin(peak_angle) ** 2
        seen = 0
    else:
        rungs = tuple(rung_of(problem, sample) for sample in samples)
        fit = _fit_ladder(request, rungs, samples, backend)
        seen = len(tally(problem, samples))

    shares = np.sin(fit.angles) ** 2
    if request.has_preparation:
        probability, (low, high) = fit.best_and_interval(shares)
    else:  # only whole numbers of solutions are possible
        nearest = np.array([np.floor(shares * items), np.ceil(shares * items)])
        probability, (low, high) = fit.best_and_interval(np.unique(nearest.clip(seen, problem.num_candidates)) / items)
        peak = None if peak is None else peak * items
    notes = backend_notes(backend, samples)
    if samples[0].is_noisy:
        notes.append("The strength of the noise was fitted too, so the interval is only as good as that simple model.")
    return CountResult(
        estimate=None if request.has_preparation else round(probability * items),
        interval=None if request.has_preparation else (round(low * items), round(high * items)),
        probability=probability,
        probability_interval=(low, high),
        method=request.method,
        peak=peak,
        rungs=rungs,
        num_search_qubits=problem.num_search_qubits,
        shots=samples[0].shots,
        circuit=samples[-1].plan.size,
        backend=backend,
        oracle_queries=total_queries(samples),
        **job_fields(samples),
        problem=problem_record(problem),
        seed=request.seed,
        notes=tuple(notes),
    )


def _fidelities(sample: Sample, iterations: float) -> np.ndarray:
    return possible_fidelities(iterations, sample.plan.fidelity, is_noisy=sample.is_noisy)


def _fit_ladder(request: CountRequest, rungs: Sequence[Rung], samples: Sequence[Sample], backend: str) -> AngleFit:
    trials = [Trials(rung.iterations, rung.shots, rung.hits) for rung in rungs]
    if not (request.has_preparation and samples[0].is_noisy):
        return fit_rungs(trials, [_fidelities(sample, sample.plan.iterations) for sample in samples])
    # Noise leads to random strings, not to A's; and A itself is about half an iteration's worth of gates.
    problem = request.problem
    floor = (
        guessing_rate(problem, backend, baseline_rng(request.seed)).estimate
        * problem.num_candidates
        / items_of(problem)
    )
    return fit_rungs(trials, [_fidelities(sample, sample.plan.iterations + 0.5) for sample in samples], floor)
