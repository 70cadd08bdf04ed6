"""Commands that make tables and pages."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

import grover_qiskit as gq

from ..errors import InputError
from .hardware_options import HardwareOptions, JobOptions
from .options import Json, NumSolutions, Plot, Seed, Shots, items, option, whole_number
from .output import Output, Pictures, check_plot
from .problem_options import ProblemOptions
from .terminal import say

MOST_DEFAULT_WORKERS = 8


def _numbers(text: str, flag: str) -> Iterable[int]:
    """Read ``0:10`` (inclusive), ``0:10:2`` or ``1,2,4``."""
    ranges = []
    for part in text.split(","):
        match [whole_number(number, flag) for number in part.replace("..", ":").split(":")]:
            case [only]:
                ranges.append(range(only, only + 1))
            case [first, last] if first <= last:
                ranges.append(range(first, last + 1))
            case [first, last, step] if first <= last and step >= 1:
                ranges.append(range(first, last + 1, step))
            case _:
                raise InputError(f"{flag} takes FIRST:LAST or FIRST:LAST:STEP, rising, and not {part!r}.")
    return chain(*ranges)


def sweep(
    problem: ProblemOptions,
    hardware: HardwareOptions,
    iterations: Annotated[str | None, option("0:10 (inclusive), 0:10:2 or 1,2,4.", metavar="RANGE")] = None,
    sample: Annotated[int | None, option("Mark this many random strings of each size.", metavar="S")] = None,
    backend: Annotated[list[str] | None, option("One or several; auto by default.", metavar="NAMES")] = None,
    shots: Shots = 1024,
    num_solutions: NumSolutions = None,
    workers: Annotated[
        int | None, option("Local processes; by default up to 8 if any point is noisy.", metavar="N")
    ] = None,
    scheduler: Annotated[str | None, option("A Dask scheduler to use instead.", metavar="ADDRESS")] = None,
    seed: Seed = None,
    out: Annotated[Path | None, option("One row a point; a rerun adds what is missing.", metavar="FILE.csv")] = None,
    plot: Plot = None,
    json: Json = False,
) -> int:
    """Run many searches as one table. --marked all with --qubits 3:5 marks each string of those sizes."""
    check_plot(plot)
    names = items(backend) or ["auto"]
    backends = [hardware.backend(str(name)) for name in names]
    marks_each_string = items(problem.marked) == ["all"] or (not problem.is_given and problem.qubits)
    if workers is None:
        is_noisy = any(str(name).startswith("fake_") for name in names)
        workers = min(MOST_DEFAULT_WORKERS, os.cpu_count() or 1) if is_noisy else 1
    call = partial(
        gq.sweep,
        None if marks_each_string else problem.build(),
        qubits=_numbers(problem.qubits, "--qubits") if marks_each_string and problem.qubits else None,
        sample=sample,
        iterations=None if iterations is None else _numbers(iterations, "--iterations"),
        shots=shots,
        num_solutions=num_solutions,
        workers=workers,
        scheduler=scheduler,
        seed=seed,
        out=out,
    )
    result = hardware.call(call, backends[0] if len(backends) == 1 else backends)
    return Output(json=json).deliver(result, pictures=Pictures(plot=plot))


def benchmark(
    hardware: JobOptions,
    output: Output,
    pictures: Pictures,
    backend: Annotated[str, option("ibm_NAME, least_busy, best, or fake_NAME to rehearse.", metavar="NAME")] = "",
    qubits: Annotated[str, option("The sizes of search.", metavar="RANGE")] = "3:8",
    strings: Annotated[int, option("Random marked strings of each size.", metavar="S")] = 4,
    shots: Annotated[
        int | None, option("For each circuit; by default 1,024, or what the cap allows.", metavar="N")
    ] = None,
    seed: Seed = None,
) -> int:
    """Find the largest search at which a device beats a classical one, and its best options, in one job."""
    if not backend:
        raise InputError("Give a device with --backend, such as ibm_kingston, or fake_kingston to rehearse.")
    call = partial(gq.benchmark, qubits=_numbers(qubits, "--qubits"), strings=strings, shots=shots, seed=seed)
    return output.deliver(hardware.call(call, backend), pictures=pictures)


def report(
    result: Annotated[Path, typer.Argument(metavar="RESULT.json", help="Saved by grover run --out.")],
    out: Annotated[Path | None, option("By default, the result's name with .html.", metavar="FILE.html")] = None,
) -> int:
    """Make one self-contained page from a saved search."""
    loaded = gq.SearchResult.load(result)
    page = out or result.with_name(f"{result.name.removesuffix('.json')}.html")
    loaded.report(page)
    say(f"Wrote {page}.")
    return 0
