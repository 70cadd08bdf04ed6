"""Commands on one search problem."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import grover_qiskit as gq

from ..errors import InputError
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
    large_count,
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


def _machine_option(text: str, metavar: str) -> Any:
    return option(text, metavar=metavar, panel="Error correction")


@dataclass(frozen=True)
class MachineOptions:
    error_rate: Annotated[float | None, _machine_option("Add a machine with this physical error rate.", "P")] = None
    cycle_time: Annotated[float | None, _machine_option("Of the code, in seconds; 4e-7 by default.", "S")] = None
    failure_budget: Annotated[float | None, _machine_option("The chance that a run may fail; 0.01.", "P")] = None
    max_depth: Annotated[str | None, _machine_option("Of one run, such as 2^40; no limit by default.", "D")] = None
    classical_rate: Annotated[float | None, _machine_option("Inputs that a core checks a second; 1e9.", "R")] = None
    cores: Annotated[str | None, _machine_option("Of the classical computer; 1 by default.", "N")] = None

    def as_arguments(self) -> dict[str, Any]:
        counts = {name: large_count(name, getattr(self, name)) for name in ("max_depth", "cores")}
        return asdict(self) | counts


def estimate(
    problem: ProblemOptions,
    machine: MachineOptions,
    output: Output,
    pictures: Pictures,
    iterations: Iterations = None,
    num_solutions: NumSolutions = None,
) -> int:
    """Count qubits, gates and time without simulating."""
    if machine.error_rate is None and (pictures.plot or pictures.report):
        raise InputError("A plot or a report of an estimate shows times, so it needs --error-rate, such as 0.001.")
    arguments = machine.as_arguments()
    result = gq.estimate(problem.build(), iterations=iterations, num_solutions=num_solutions, **arguments)
    return output.deliver(result, pictures=pictures)
