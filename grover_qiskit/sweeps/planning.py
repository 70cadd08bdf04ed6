"""Planning a sweep, and computing the points that its file does not have yet."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import islice, product
from typing import Any

import numpy as np

from ..algorithms.grover import MAX_ITERATIONS, planned, stated_share
from ..analysis.results.sweep_result import SweepPoint, SweepResult
from ..backends.ibm.job_options import IBM
from ..backends.ibm.journal import Job
from ..backends.interface import Request, check_shots
from ..backends.registry import BackendLike, is_ibm, open_backend
from ..backends.snapshot import snapshot
from ..circuits.experiments import Amplification
from ..errors import InputError
from ..files.writing import PathLike
from ..problems.problem import Problem, dump_problem
from ..problems.variables import MAX_SEARCH_BITS
from ..progress import progress
from ..randomness import chosen_seed, random_inputs
from ..validation import check_kind, check_range
from .points import PointTask, compute, from_sample, journal_settings, problem_of
from .sweep_file import open_sweep_file
from .workers import on_cluster, on_processes

MAX_POINTS = 100_000


def sweep(
    problems: Problem | Iterable[Problem] | None = None,
    *,
    qubits: int | Iterable[int] | None = None,
    sample: int | None = None,
    iterations: int | Iterable[int] | None = None,
    backend: BackendLike | Sequence[BackendLike] = "auto",
    shots: int = 1024,
    num_solutions: int | None = None,
    out: PathLike | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    seed: int | None = None,
) -> SweepResult:
    """Run a search for every combination of problem, iteration count and backend.

    Args:
        qubits: Instead of ``problems``, mark each string of these sizes in turn, or a ``sample`` of them.
        iterations: Textbook iteration counts. By default each point chooses as ``search`` does.
        backend: One or several names, or ``IBM`` options.
        out: A CSV file that gets a row as each point finishes. Points already in it are not run again,
            and its seed is used unless one is given.
        workers: Local processes for the simulated points. With more than one, a script needs the usual
            ``if __name__ == "__main__"`` guard.
        scheduler: The address of a Dask scheduler to use instead.
    """
    shots, workers = check_shots(shots), check_range("workers", workers, 1, 1024)
    backends = {_name(one): one for one in (backend if isinstance(backend, list | tuple) else [backend])}
    counts = [None] if iterations is None else _numbers("iterations", iterations, 0, MAX_ITERATIONS)
    if (problems is None) == (qubits is None) or (sample is not None and qubits is None):
        raise InputError("A sweep takes either a problem, or --qubits (with an optional --sample) for marked strings.")
    with nullcontext() if out is None else open_sweep_file(out) as sweep_file:
        done = dict(sweep_file.points) if sweep_file else {}
        if seed is None and sweep_file:
            # A file without rows may still have jobs in the journal, which only the same seed finds again.
            seed = next(reversed(done.values())).seed if done else sweep_file.default_seed
        seed = chosen_seed(seed)
        if qubits is not None:
            problems = _marked(qubits, sample, seed)
        chosen = [problems] if isinstance(problems, Problem) else problems
        stored = [_stored(problem, num_solutions) for problem in _limited(chosen or (), len(counts) * len(backends))]
        tasks = {
            (task := PointTask(p, b, k, shots, num_solutions, seed)).key: task
            for b, p, k in product(backends, stored, counts)
        }
        missing = [task for key, task in tasks.items() if key not in done]
        with progress("Sweeping", len(missing)) as advance:
            for point in _compute(missing, backends, workers, scheduler):
                done[point.key] = point
                if sweep_file:
                    sweep_file.add(point)
                advance()
    return SweepResult(points=tuple(done[key] for key in tasks), computed=len(missing))


def _name(backend: Any) -> str:
    if isinstance(backend, str):
        if not is_ibm(backend) and backend.lower().startswith("fake_"):
            snapshot(backend.lower())  # a misspelt name stops the sweep before its first point
        return backend.lower()
    if not is_ibm(backend):
        raise InputError("A sweep takes backends by name, or as IBM(...), so that workers can open them too.")
    options = getattr(backend, "options", backend)
    options = options if isinstance(options, IBM) else IBM(backend.name)
    # Error suppression changes the counts, so it is part of a point's identity.
    return options.name + "+twirling" * options.twirling + "+no-decoupling" * (not options.decoupling)


def _limited(values: Iterable[Any], times: int = 1) -> list[Any]:
    listed = list(islice(values, MAX_POINTS // max(1, times) + 1))
    if not listed or not times:
        raise InputError("The sweep has no points.")
    if len(listed) * times > MAX_POINTS:
        raise InputError(f"The sweep has more than {MAX_POINTS:,} points. Take a --sample, or narrower ranges.")
    return listed


def _numbers(name: str, values: int | Iterable[int], low: int, high: int) -> list[Any]:
    return [
        check_range(name, value, low, high) for value in _limited(values if isinstance(values, Iterable) else [values])
    ]


def _marked(qubits: int | Iterable[int], sample: int | None, seed: int) -> list[Problem]:
    def strings(size: int) -> Iterable[int]:
        if sample is None or check_range("sample", sample, 1, MAX_POINTS) >= 2**size:
            return range(2**size)
        rng, drawn = np.random.default_rng([seed, size]), dict[int, None]()
        while len(drawn) < sample:
            drawn.update(dict.fromkeys(random_inputs(rng, size, 1)))
        return drawn

    pairs = _limited(
        (size, value) for size in _numbers("qubits", qubits, 1, MAX_SEARCH_BITS) for value in strings(size)
    )
    return [Problem.from_marked([value], qubits=size) for size, value in pairs]


def _stored(problem: Problem, num_solutions: int | None) -> str:
    check_kind(problem, Problem)
    stated_share(problem, num_solutions)
    stored = dump_problem(problem)
    del stored["description"]  # its wording may change, and a point's key must not
    return json.dumps(stored)


def _compute(
    tasks: list[PointTask], backends: dict[str, Any], workers: int, scheduler: str | None
) -> Iterator[SweepPoint]:
    simulated = [task for task in tasks if not is_ibm(backends[task.backend])]
    if simulated and scheduler:
        yield from on_cluster(simulated, scheduler)
    elif len(simulated) > 1 and workers > 1:
        yield from on_processes(simulated, min(workers, len(simulated)))
    else:
        yield from map(compute, simulated)
    spent = 0.0
    for name, backend in backends.items():
        if is_ibm(backend) and (remote := [task for task in tasks if task.backend == name]):
            spent = yield from _on_hardware(remote, backend, spent)


def _on_hardware(tasks: list[PointTask], backend: BackendLike, spent: float) -> Generator[SweepPoint, None, float]:
    """Send the points as one job, and return the QPU seconds spent by the sweep so far."""
    from ..backends.ibm.hardware import Detached
    from ..backends.ibm.retrieval import recall

    experiments = {}
    for task in tasks:
        problem = problem_of(task.problem)
        base = Amplification(problem, 0, kickback=False, share=stated_share(problem, task.num_solutions))
        if (experiment := planned(base, task.iterations)) is None:
            raise InputError("On hardware a sweep needs --iterations or --num-solutions: one circuit for each point.")
        experiments[task.key] = experiment
    paid = recall([task.key for task in tasks], wait=not getattr(backend, "stop_after", None))
    if isinstance(paid, Job):
        raise Detached(paid)
    yield from (from_sample(task, *paid[task.key]) for task in tasks if task.key in paid)
    if not (fresh := [task for task in tasks if task.key not in paid]):
        return spent
    keys = [task.key for task in fresh]
    device: Any = open_backend(backend, experiments[keys[0]])
    device.spent = spent
    executable = [device.prepare(experiments[key]) for key in keys]
    request = Request("sweep", None, journal_settings(fresh), keys)
    samples = device.run(executable, shots=fresh[0].shots, rng=np.random.default_rng(), request=request)
    yield from (from_sample(task, one, device.name) for task, one in zip(fresh, samples))
    return float(device.spent)
