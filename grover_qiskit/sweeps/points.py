"""One point of a sweep: what identifies it, and how it is computed on any process."""

from __future__ import annotations

import hashlib
import json
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from .. import theory
from ..algorithms import runner
from ..algorithms.search import search
from ..analysis.judging.baselines import baseline_rng, guessing_rate
from ..analysis.judging.requests import SearchRequest
from ..analysis.judging.search import judge_search
from ..analysis.results.search import SearchOptions, SearchResult
from ..analysis.results.sweep import SweepPoint
from ..analysis.statistics.intervals import proportion_interval
from ..backends.interface import Backend, Sample
from ..backends.registry import BackendLike
from ..backends.snapshot import SnapshotBackend, snapshot_target
from ..devices.settings import DeviceSettings
from ..errors import GroverWarning
from ..problems.counts import with_counts
from ..problems.problem import Problem, items_of, stated_share
from ..problems.storage import load_problem

_AVOID = "avoid-"

FIRST_COMPILER = 1
COMPILER = 4  # counts up whenever a release changes what a device is sent

FORMATS = {1: 2, 2: 3, 3: 4, 4: 5}  # of a device's row, by its compiler
NOISELESS_FORMAT = 3
RESTATED_FORMAT = FORMATS[FIRST_COMPILER]  # today's statistics, on the first compiler's circuits
FORMAT = FORMATS[COMPILER]


def label_of(name: str, settings: DeviceSettings) -> str:
    marks = {
        "twirling": settings.twirling,
        "no-decoupling": not settings.decoupling,
        "no-fractional": not settings.fractional,
        "rzz": settings.rzz,
        "field": settings.noise == "field",
        _AVOID + "-".join(map(str, settings.avoid_qubits)): bool(settings.avoid_qubits),
    }
    return "+".join([name, *(mark for mark, applies in marks.items() if applies)])


def read_label(label: str) -> tuple[str, DeviceSettings]:
    name, *marks = label.split("+")
    avoided = [mark.removeprefix(_AVOID).split("-") for mark in marks if mark.startswith(_AVOID)]
    return name, DeviceSettings(
        twirling="twirling" in marks,
        decoupling="no-decoupling" not in marks,
        fractional="no-fractional" not in marks,
        rzz="rzz" in marks,
        noise="field" if "field" in marks else "calibration",
        avoid_qubits=tuple(int(qubit) for qubits in avoided for qubit in qubits),
    )


@dataclass(frozen=True)
class PointTask:
    """Plain values only, so that it can travel to a worker and into the journal."""

    problem: str  # as JSON
    backend: str
    iterations: int | None
    shots: int
    num_solutions: int | None
    seed: int  # the sweep's
    compiler: int = FIRST_COMPILER  # which is also right for a backend that needs none

    @cached_property
    def key(self) -> str:
        """Names the point in files that outlive this version, so its recipe is part of the format."""
        parts = [self.problem, self.backend, self.iterations, self.shots, self.num_solutions, self.seed]
        if self.compiler != FIRST_COMPILER:
            parts.append(self.compiler)
        return "k" + hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]

    def under(self, compiler: int) -> PointTask:
        """Return the task as that compiler named it. The third left the circuit for one marked string as it was."""
        is_unchanged = compiler == 3 and len(json.loads(self.problem).get("marked", ())) == 1
        return replace(self, compiler=2 if is_unchanged else compiler)

    @property
    def own_seed(self) -> int:
        """Independent of every other point's, and of where and when the point is computed."""
        return int(self.key[1:], 16)


@lru_cache(maxsize=4)
def problem_of(stored: str) -> Problem:
    """A sweep's rows are compared with each other and with older ones, so they all start from every bit string."""
    return with_counts(load_problem(json.loads(stored)), ())


@lru_cache(maxsize=8)
def _snapshot(label: str, thread: int) -> Backend:
    """A backend remembers its compilations, so each thread keeps its own."""
    name, settings = read_label(label)
    return SnapshotBackend(name, snapshot_target(name), settings)


@contextmanager
def _quietly() -> Iterator[None]:
    """A row holds its own forecast, and a sweep is meant to reach the noise, so points announce neither."""
    runner.log.disabled = True
    try:
        with warnings.catch_warnings(action="ignore", category=GroverWarning):
            yield
    finally:
        runner.log.disabled = False


def compute(task: PointTask) -> SweepPoint:
    backend: BackendLike = task.backend
    if task.backend.startswith("fake_"):
        backend = _snapshot(task.backend, threading.get_ident())
    with _quietly():
        result = search(
            problem_of(task.problem),
            backend=backend,
            shots=task.shots,
            iterations=task.iterations,
            num_solutions=task.num_solutions,
            seed=task.own_seed,
        )
    return _point(task, result)


def from_sample(task: PointTask, sample: Sample, backend: str) -> SweepPoint:
    options = SearchOptions(shots=task.shots, num_solutions=task.num_solutions)
    request = SearchRequest(problem=problem_of(task.problem), options=options, seed=task.seed)
    return _point(task, judge_search(request, [sample], backend))


def _point(task: PointTask, result: SearchResult) -> SweepPoint:
    assert result.iterations is not None
    is_device = bool(result.job_ids) or task.backend.startswith("fake_")
    return SweepPoint(
        format=FORMATS[task.compiler] if is_device else NOISELESS_FORMAT,
        backend=label_of(result.backend, read_label(task.backend)[1]),
        problem=" ".join(result.problem["description"].split()),
        qubits=result.num_search_qubits,
        iterations=result.iterations,
        shots=result.shots,
        seed=task.seed,
        hits=round(result.success_probability * result.shots),
        success=_rounded(result.success_probability),
        low=_rounded(result.success_interval[0]),
        high=_rounded(result.success_interval[1]),
        ideal=_rounded(result.ideal_probability),
        predicted=_rounded(result.predicted_probability),
        guess=_rounded(result.guess_probability),
        two_qubit_gates=result.circuit.two_qubit_gates,
        job_id=next(iter(result.job_ids), None),
        key=task.key,
    )


def _rounded(value: float | None) -> Any:
    return None if value is None else float(f"{value:.8g}")


def upgraded(point: SweepPoint, task: PointTask) -> SweepPoint:
    """Restate a row of format 1 from its hits. If it would read the same today, it is returned as it is.

    Format 1 counted the padding in ``guess``, which it estimated from the samples, and its interval did not allow
    for few hits or for a ladder's best rung.
    """
    if point.format >= RESTATED_FORMAT:
        return point
    problem = problem_of(task.problem)
    rungs = 1
    if task.iterations is None and stated_share(problem, task.num_solutions) is None:
        rungs = len(theory.ladder(theory.best_iterations(1 / items_of(problem))))
    low, high = proportion_interval(point.hits, point.shots, choices=rungs)
    guess = point.guess and guessing_rate(problem, point.backend, baseline_rng(task.own_seed)).highest
    restated = replace(point, low=_rounded(low), high=_rounded(high), guess=_rounded(guess))
    return point if restated == point else replace(restated, format=RESTATED_FORMAT)
