"""From the samples of a count to its result."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...backends.interface import Sample
from ...problems.problem import items_of
from ..results.family_results import CountResult
from ..results.record import problem_record
from ..results.search_result import Rung
from ..statistics.likelihood import DROP, from_readings, from_rungs
from .requests import CountRequest
from .tallies import backend_notes, job_ids, rung_of, tally, total_queries


def judge_count(request: CountRequest, samples: Sequence[Sample], backend: str) -> CountResult:
    problem = request.problem
    items = items_of(problem)
    method = request.method
    peak = None
    rungs: tuple[Rung, ...]
    if method == "phase":
        rungs = ()
        least = 0
        thetas, likelihood, top = from_readings(samples[0].counts, samples[0].plan.fidelity)
        peak = items * math.sin(top) ** 2
    else:
        rungs = tuple(rung_of(problem, sample) for sample in samples)
        least = len(tally(problem, samples))
        thetas, likelihood = from_rungs(rungs, [sample.plan.fidelity for sample in samples])
    counts = items * np.sin(thetas) ** 2
    candidates = np.unique(np.clip([np.floor(counts), np.ceil(counts)], least, items))
    scores = likelihood(np.arcsin(np.sqrt(candidates / items)))
    plausible = candidates[scores >= scores.max() - DROP]
    return CountResult(
        estimate=int(candidates[scores.argmax()]),
        interval=(int(plausible[0]), int(plausible[-1])),
        method=method,
        peak=peak,
        rungs=rungs,
        num_search_qubits=problem.num_search_qubits,
        shots=samples[0].shots,
        circuit=samples[-1].plan.size,
        backend=backend,
        oracle_queries=total_queries(samples),
        job_ids=job_ids(samples),
        problem=problem_record(problem),
        seed=request.seed,
        notes=tuple(backend_notes(backend)),
    )
