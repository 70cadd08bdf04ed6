"""Commands for the other algorithms of the Grover family."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

import grover_qiskit as gq

from .hardware_options import HardwareOptions
from .options import BackendName, Confidence, MaxQueries, Seed, Shots, option
from .output import Output, Pictures
from .problem_options import FunctionOptions, ProblemOptions


def count(
    problem: ProblemOptions,
    hardware: HardwareOptions,
    output: Output,
    method: Annotated[str, option("likelihood, or phase for phase estimation.", metavar="NAME")] = "likelihood",
    precision: Annotated[int | None, option("Counting qubits; each one halves the interval.", metavar="T")] = None,
    preparation: Annotated[
        Path | None, option("Estimate this circuit's chance of a solution instead.", metavar="FILE")
    ] = None,
    backend: BackendName = "auto",
    shots: Shots = 1024,
    seed: Seed = None,
) -> int:
    """Estimate the number of solutions, with an interval."""
    call = partial(
        gq.count, problem.build(), preparation=preparation, method=method, precision=precision, shots=shots, seed=seed
    )
    return output.deliver(hardware.call(call, backend))


def minimum(
    function: FunctionOptions,
    hardware: HardwareOptions,
    output: Output,
    pictures: Pictures,
    maximize: Annotated[bool, option("Find the greatest value, as cuts and some models do anyway.")] = False,
    confidence: Confidence = 0.99,
    backend: BackendName = "auto",
    seed: Seed = None,
) -> int:
    """Find the least value of an expression, a column or a model."""
    call = partial(gq.minimum, function.build(), maximize=maximize, confidence=confidence, seed=seed)
    return output.deliver(hardware.call(call, backend), pictures=pictures)


def collide(
    function: FunctionOptions,
    hardware: HardwareOptions,
    output: Output,
    confidence: Confidence = 0.99,
    backend: BackendName = "auto",
    seed: Seed = None,
) -> int:
    """Find two inputs with one value."""
    call = partial(gq.collide, function.build(), confidence=confidence, seed=seed)
    return output.deliver(hardware.call(call, backend))


def classical(
    problem: ProblemOptions,
    output: Output,
    method: Annotated[str, option("exhaustive or random.", metavar="NAME")] = "exhaustive",
    max_queries: MaxQueries = None,
    seed: Seed = None,
) -> int:
    """Search classically, and count the queries."""
    return output.deliver(gq.classical_search(problem.build(), method=method, max_queries=max_queries, seed=seed))
