"""A sweep's points on an IBM device: one job, which a rerun finds in the journal instead of paying again."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..algorithms.grover import with_iterations
from ..analysis.results.sweep import SweepPoint, SweepResult
from ..backends.ibm.journal import Job
from ..backends.interface import Request, Sample
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..errors import InputError
from ..problems.problem import stated_share
from ..support.options import option
from .points import PointTask, from_sample, problem_of


@dataclass(frozen=True, kw_only=True)
class SweepRequest(Request):
    algorithm: str = "sweep"
    tasks: Sequence[PointTask]

    def stored_settings(self) -> dict[str, Any]:
        """Each problem is written once, and the tasks refer to it by number."""
        problems = list(dict.fromkeys(task.problem for task in self.tasks))
        number_of = {problem: number for number, problem in enumerate(problems)}
        tasks = [{**asdict(task), "problem": number_of[task.problem]} for task in self.tasks]
        return {"problems": problems, "tasks": tasks}

    @staticmethod
    def from_stored(settings: Mapping[str, Any]) -> SweepRequest:
        problems = settings["problems"]
        return SweepRequest(
            tasks=[PointTask(**{**task, "problem": problems[task["problem"]]}) for task in settings["tasks"]]
        )


def judge_sweep(request: SweepRequest, samples: Sequence[Sample], backend: str) -> SweepResult:
    points = tuple(from_sample(task, sample, backend) for task, sample in zip(request.tasks, samples))
    return SweepResult(points=points, computed=len(points))


def on_hardware(tasks: list[PointTask], backend: BackendLike, spent: float) -> Generator[SweepPoint, None, float]:
    """Yield the points, and return the QPU seconds that the sweep has spent so far."""
    from ..backends.ibm.hardware import Detached, HardwareBackend
    from ..backends.ibm.retrieval import recall

    experiments = {task.key: _experiment(task) for task in tasks}
    leaves_early = isinstance(backend, HardwareBackend) and backend.stop_after is not None
    paid = recall(list(experiments), wait=not leaves_early)
    if isinstance(paid, Job):
        raise Detached(paid)
    for task in tasks:
        if task.key in paid:
            yield from_sample(task, *paid[task.key])
    fresh = [task for task in tasks if task.key not in paid]
    if not fresh:
        return spent
    device = backend if isinstance(backend, HardwareBackend) else HardwareBackend(backend)
    device.spent = spent
    device.settle(experiments[fresh[-1].key])
    batch = [device.prepare(experiments[task.key]) for task in fresh]
    request = SweepRequest(tasks=fresh, keys=[task.key for task in fresh])
    samples = device.run(batch, shots=fresh[0].shots, rng=np.random.default_rng(), request=request)
    yield from judge_sweep(request, samples, device.name).points
    return device.spent


def _experiment(task: PointTask) -> Amplification:
    problem = problem_of(task.problem)
    share = stated_share(problem, task.num_solutions)
    if share is None and task.iterations is None:
        raise InputError(
            f"On hardware a sweep needs {option('iterations')} or {option('num_solutions')}: "
            "one circuit for each point."
        )
    return with_iterations(Amplification(problem, iterations=0, share=share), task.iterations)
