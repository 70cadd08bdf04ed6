"""Planning a sweep, and computing the points that its file does not have yet."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import islice, product
from typing import Any, Unpack, cast

import numpy as np

from ..algorithms.grover import MAX_ITERATIONS
from ..analysis.results.sweep import SweepPoint, SweepResult
from ..backends.fitted import FittedBackend
from ..backends.ibm.journal import Journal
from ..backends.ibm.options import IBM, settings_of
from ..backends.interface import check_shots
from ..backends.options import DeviceOptions, adjusted, stated
from ..backends.registry import BackendLike, is_ibm
from ..backends.snapshot import snapshot
from ..devices.settings import DeviceSettings
from ..errors import InputError
from ..problems.problem import Problem, stated_share
from ..problems.storage import WORDING, dump_problem
from ..problems.variables import MAX_SEARCH_BITS
from ..support.files import PathLike
from ..support.messages import warn
from ..support.options import option
from ..support.processes import map_on_processes
from ..support.progress import progress
from ..support.randomness import chosen_seed, random_inputs
from ..support.validation import check_kind, check_range
from .paid_points import on_hardware
from .points import COMPILER, FIRST_COMPILER, FORMATS, PointTask, compute, label_of, upgraded
from .sweep_file import open_sweep_file
from .workers import on_cluster

MAX_POINTS = 100_000


MAX_WORKERS = 1024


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
    **device: Unpack[DeviceOptions],
) -> SweepResult:
    """Run a search for every combination of problem, iteration count and backend.

    Args:
        problems: One or several.
        qubits: Instead of ``problems``, mark each string of these sizes in turn.
        sample: Mark only this many random strings of each size.
        iterations: Textbook iteration counts. By default each point chooses as ``search`` does.
        backend: One or several names, or ``IBM`` options.
        shots: For each circuit.
        num_solutions: M, if you know it.
        out: A CSV file that gets a row as each point finishes. Points already in it are not run again.
        workers: Local processes for the simulated points.
        scheduler: The address of a Dask scheduler to use instead.
        seed: Makes the simulated points repeatable, on any workers. By default that of ``out``.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        One point for each combination.

    Raises:
        InputError: An option is wrong, or ``out`` is some other file.
        BackendError: A backend or a worker failed. Running it again resumes from ``out``.

    Example:
        >>> result = sweep(Problem.from_marked(["011"]), iterations=range(4))
        >>> [round(point.ideal, 3) for point in result.points]
        [0.125, 0.781, 0.945, 0.33]
    """
    shots = check_shots(shots)
    workers = check_range(option("workers"), workers, 1, MAX_WORKERS)
    listed = backend if isinstance(backend, list | tuple) else [backend]
    backends = _labelled(listed, stated(device))
    counts = [None] if iterations is None else _numbers(option("iterations"), iterations, 0, MAX_ITERATIONS)
    if (problems is None) == (qubits is None) or (sample is not None and qubits is None):
        raise InputError(
            "A sweep takes either a problem, "
            f"or {option('qubits')} (with an optional {option('sample')}) for marked strings."
        )
    with nullcontext() if out is None else open_sweep_file(out) as sweep_file:
        done = dict(sweep_file.points) if sweep_file else {}
        if seed is None and sweep_file:
            seed = sweep_file.seed
        seed = chosen_seed(seed)
        if qubits is not None:
            problems = _marked(qubits, sample, seed)
        elif isinstance(problems, Problem):
            problems = [problems]
        stored = [_stored(problem, num_solutions) for problem in _limited(problems or (), len(counts) * len(backends))]
        tasks: dict[str, PointTask] = {}
        for label, one in backends.items():
            wanted = [
                PointTask(problem, label, count, shots, num_solutions, seed)
                for problem, count in product(stored, counts)
            ]
            tasks |= {task.key: task for task in _of_one_compiler(wanted, done, is_paid=is_ibm(one))}
        if sweep_file:
            done |= {key: upgraded(done[key], task) for key, task in tasks.items() if key in done}
            sweep_file.rewrite(done)
        missing = [task for key, task in tasks.items() if key not in done]
        with progress("Sweeping", len(missing)) as advance:
            for point in _compute(missing, backends, workers, scheduler):
                done[point.key] = point
                if sweep_file:
                    sweep_file.add(point)
                advance()
    return SweepResult(points=tuple(done[key] for key in tasks), computed=len(missing))


def _labelled(backends: Sequence[Any], options: dict[str, Any]) -> dict[str, Any]:
    """Return the backends by the labels of their rows. The options apply to those that are devices."""
    labelled: dict[str, Any] = {}
    for backend in backends:
        if is_ibm(backend):
            device: Any = adjusted(backend, **options)
            if isinstance(device, FittedBackend):
                labelled[label_of(cast(Any, device).options.name, device.settings)] = device
            else:
                chosen = device if isinstance(device, IBM) else IBM(getattr(device, "name", device).lower())
                labelled[label_of(chosen.name, settings_of(chosen))] = device
        elif not isinstance(backend, str):
            raise InputError("A sweep takes backends by name, or as IBM(...), so that workers can open them too.")
        elif backend.lower().startswith("fake_"):
            snapshot(backend.lower())  # a misspelt name stops the sweep before its first point
            labelled[label_of(backend.lower(), DeviceSettings(**options))] = backend
        else:
            labelled[backend.lower()] = backend
    if not any(label.startswith("fake_") or is_ibm(backend) for label, backend in labelled.items()):
        adjusted("auto", **options)  # refuses those that need a device
    return labelled


def _of_one_compiler(tasks: list[PointTask], done: Collection[str], *, is_paid: bool) -> list[PointTask]:
    """An earlier release sent other circuits, so a device's points are either all its rows or none of them."""
    if not is_paid and not tasks[0].backend.startswith("fake_"):
        return tasks
    current = [replace(task, compiler=COMPILER) for task in tasks]
    for compiler in range(COMPILER - 1, FIRST_COMPILER - 1, -1):
        as_then = [task.under(compiler) for task in current]
        known = set(done)
        if is_paid:
            known.update(Journal().locate([task.key for task in as_then]))
        if all(task.key in known for task in as_then):
            return as_then
        earlier = sum(task.key in known for task in as_then)
        if earlier and not any(task.key in done for task in current):
            cause = f"An earlier release ran {earlier:,} of the points on {tasks[0].backend}, with other circuits"
            if is_paid:
                raise InputError(
                    f"{cause}, so they cannot be added to. To pay for all anew, give another {option('seed')}."
                )
            warn(f"{cause}. They are run again; the old rows stay, with a format below {FORMATS[compiler + 1]}.")
    return current


def _limited(values: Iterable[Any], times: int = 1) -> list[Any]:
    listed = list(islice(values, MAX_POINTS // max(1, times) + 1))
    if not listed or not times:
        raise InputError("The sweep has no points.")
    if len(listed) * times > MAX_POINTS:
        raise InputError(
            f"The sweep has more than {MAX_POINTS:,} points. Take a {option('sample')}, or narrower ranges."
        )
    return listed


def _numbers(name: str, values: int | Iterable[int], low: int, high: int) -> list[Any]:
    listed = _limited(values) if isinstance(values, Iterable) else [values]
    return [check_range(name, value, low, high) for value in listed]


def _marked(qubits: int | Iterable[int], sample: int | None, seed: int) -> list[Problem]:
    def strings(size: int) -> Iterable[int]:
        if sample is None or check_range(option("sample"), sample, 1, MAX_POINTS) >= 2**size:
            return range(2**size)
        rng = np.random.default_rng([seed, size])
        drawn = dict[int, None]()
        while len(drawn) < sample:
            drawn.update(dict.fromkeys(random_inputs(rng, size, 1)))
        return drawn

    pairs = _limited(
        (size, value) for size in _numbers(option("qubits"), qubits, 1, MAX_SEARCH_BITS) for value in strings(size)
    )
    return [Problem.from_marked([value], qubits=size) for size, value in pairs]


def _stored(problem: Problem, num_solutions: int | None) -> str:
    check_kind(problem, Problem)
    stated_share(problem, num_solutions)
    stored = dump_problem(problem)
    # The wording may change, and a point's key must not.
    return json.dumps({key: value for key, value in stored.items() if key not in WORDING})


def _compute(
    tasks: list[PointTask], backends: dict[str, Any], workers: int, scheduler: str | None
) -> Iterator[SweepPoint]:
    simulated = [task for task in tasks if not is_ibm(backends[task.backend])]
    if simulated and scheduler:
        yield from on_cluster(simulated, scheduler)
    elif len(simulated) > 1 and workers > 1:
        yield from map_on_processes(compute, simulated, workers=min(workers, len(simulated)), in_order=False)
    else:
        yield from map(compute, simulated)
    spent = 0.0
    for name, backend in backends.items():
        remote = [task for task in tasks if task.backend == name]
        if remote and is_ibm(backend):
            spent = yield from on_hardware(remote, backend, spent)
