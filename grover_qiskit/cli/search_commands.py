"""Commands on one search problem."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import grover_qiskit as gq

from . import terminal
from .hardware_options import HardwareOptions
from .options import (
    Account,
    AvoidQubits,
    BackendName,
    Decoupling,
    Fractional,
    Instance,
    Iterations,
    Json,
    Kickback,
    NumSolutions,
    Rzz,
    Seed,
    Shots,
    option,
    qubit_list,
)
from .output import Output, Pictures, emit
from .problem_options import ProblemOptions
from .search_flags import SearchFlags

TRACED_ROWS = 41


def run(
    problem: ProblemOptions,
    hardware: HardwareOptions,
    output: Output,
    pictures: Pictures,
    flags: SearchFlags,
    backend: BackendName = "auto",
    shots: Shots = 1024,
    trace: Annotated[bool, option("Print the amplitudes of each iteration.")] = False,
    seed: Seed = None,
) -> int:
    """Search, and check every answer."""
    built = (replace(problem, search_qubits=None) if flags.circuit else problem).build()
    call = flags.call_on(built, problem.search_qubits)
    if trace:
        flags.check_traceable(built)
    result = hardware.call(partial(call, shots=shots, seed=seed), backend)
    stages = gq.trace(built, result.iterations).stages if trace and isinstance(result, gq.SearchResult) else ()
    status = output.deliver(result, {"trace": [asdict(stage) for stage in stages]} if stages else None, pictures)
    if stages and not output.json:
        _show_trace(stages)
    return status


def _show_trace(stages: Any) -> None:
    rows = []
    for stage in stages:
        amplitudes = [f"{value:+.4f}" for value in (stage.solution_amplitude, stage.other_amplitude, stage.mean)]
        rows.append([str(stage.iteration), stage.step, *amplitudes, f"{stage.success_probability:.4f}"])
    if len(rows) > TRACED_ROWS:
        half = TRACED_ROWS // 2
        rows = [*rows[: half + 1], ["...", "--json has them all"], *rows[-half:]]
    print("\nAmplitudes in the textbook search, without noise:")
    terminal.table(["iteration", "step", "each solution", "each other", "mean", "success"], rows)


def compile(
    problem: ProblemOptions,
    backend: BackendName = "aer",
    iterations: Iterations = None,
    num_solutions: NumSolutions = None,
    kickback: Kickback = False,
    fractional: Fractional = False,
    rzz: Rzz = False,
    decoupling: Decoupling = False,
    avoid_qubits: AvoidQubits = None,
    out: Annotated[Path | None, option("Save the circuit (.qpy or .qasm).", metavar="FILE")] = None,
    json: Json = False,
    instance: Instance = None,
    account: Account = None,
    seed: Annotated[int | None, option("Accepted, but compiling is repeatable without it.", metavar="N")] = None,
) -> int:
    """Write the device circuit, and submit nothing."""
    from ..analysis.results.compilation import circuit_format

    if out is not None:
        circuit_format(out)
    device = HardwareOptions(instance=instance, account=account).backend(backend)
    compiled = gq.compile_search(
        problem.build(),
        device,
        iterations=iterations,
        num_solutions=num_solutions,
        kickback=kickback,
        fractional=fractional,
        rzz=rzz,
        decoupling=decoupling,
        avoid_qubits=qubit_list(avoid_qubits),
    )
    if out is not None:
        compiled.save(out)
    return emit(compiled, as_json=json)


def verify(problem: ProblemOptions, output: Output, seed: Seed = None) -> int:
    """Check the oracle circuit against the predicate on every input."""
    return output.deliver(gq.verify(problem.build(), seed=seed))


def estimate(
    problem: ProblemOptions, output: Output, iterations: Iterations = None, num_solutions: NumSolutions = None
) -> int:
    """Count qubits, gates and iterations without simulating."""
    return output.deliver(gq.estimate(problem.build(), iterations=iterations, num_solutions=num_solutions))
