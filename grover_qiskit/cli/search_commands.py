"""Commands on one search problem."""

from __future__ import annotations

import inspect
import math
import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import grover_qiskit as gq

from ..errors import InputError
from . import terminal
from .hardware_options import HardwareOptions
from .options import (
    Account,
    BackendName,
    Confidence,
    Instance,
    Iterations,
    Json,
    Kickback,
    MaxQueries,
    NumSolutions,
    Seed,
    Shots,
    items,
    option,
)
from .output import Output, Pictures, emit
from .problem_options import ProblemOptions

TRACED_ROWS = 41
_AMPLIFY = "Amplitude amplification"


def run(
    problem: ProblemOptions,
    hardware: HardwareOptions,
    output: Output,
    pictures: Pictures,
    backend: BackendName = "auto",
    shots: Shots = 1024,
    iterations: Iterations = None,
    num_solutions: NumSolutions = None,
    strategy: Annotated[str, option("grover, exact, fixed-point or bbht.", metavar="NAME")] = "grover",
    min_solutions: Annotated[int | None, option("For fixed-point: at least this many.", metavar="M")] = None,
    max_queries: MaxQueries = None,
    all: Annotated[bool, option("Keep searching until all solutions are found.")] = False,
    confidence: Confidence = 0.99,
    kickback: Kickback = False,
    mitigate: Annotated[bool, option("Also report the success with readout error undone.")] = False,
    trace: Annotated[bool, option("Print the amplitudes of each iteration.")] = False,
    seed: Seed = None,
    preparation: Annotated[Path | None, option("The circuit A, in OpenQASM.", metavar="FILE", panel=_AMPLIFY)] = None,
    phases: Annotated[list[str] | None, option("Of S_f and S_0, in radians.", metavar="A,B", panel=_AMPLIFY)] = None,
    start_probability: Annotated[float | None, option("A's chance of a solution.", metavar="P", panel=_AMPLIFY)] = None,
) -> int:
    """Search, and check every answer."""
    built = problem.build()
    chosen = {
        "iterations": iterations,
        "num_solutions": num_solutions,
        "strategy": None if strategy == "grover" else strategy,
        "min_solutions": min_solutions,
        "max_queries": max_queries,
        "confidence": None if confidence == 0.99 else confidence,
        "kickback": kickback or None,
        "mitigate": mitigate or None,
        "preparation": preparation and _read_preparation(preparation),
        "phases": phases and _angles(phases),
        "start_probability": start_probability,
    }
    options = {name: value for name, value in chosen.items() if value is not None}
    algorithm = _algorithm(options, all)
    if trace:
        _check_traceable(built, options)
    result = hardware.call(algorithm, built, backend=backend, shots=shots, seed=seed, **options)
    stages = gq.trace(built, result.iterations).stages if trace and isinstance(result, gq.SearchResult) else ()
    status = output.deliver(result, {"trace": [asdict(stage) for stage in stages]} if stages else None)
    if stages and not output.json:
        _show_trace(stages)
    pictures.save(result)
    return status


def _algorithm(options: dict[str, Any], find_all: bool) -> Any:
    """Return the function that the options ask for, refusing those that it does not take."""
    general = [name for name in ("preparation", "phases", "start_probability") if name in options]
    algorithm: Any = gq.find_all if find_all else gq.amplify if general else gq.search
    if stray := [name for name in options if name not in inspect.signature(algorithm).parameters]:
        flags = (f"--{name.replace('_', '-')}" for name in (stray[0], "all" if find_all else general[0]))
        raise InputError("{} does not go with {}.".format(*flags))
    return algorithm


def _read_preparation(path: Path) -> Any:
    from ..problems.parsing.circuit_files import read_qasm

    return read_qasm(path)


def _angles(phases: list[str]) -> tuple[float, ...]:
    def angle(text: str) -> float:
        if multiple := re.fullmatch(r"(-?)([\d.]*)\*?pi(?:/([\d.]+))?", text):
            return float(multiple[1] + (multiple[2] or "1")) * math.pi / float(multiple[3] or 1)
        return float(text)

    try:
        return tuple(angle(str(item)) for item in items(phases))
    except (ValueError, ZeroDivisionError):
        raise InputError("--phases takes two angles in radians, such as 1.57,pi/2.") from None


def _check_traceable(problem: gq.Problem, options: dict[str, Any]) -> None:
    from ..analysis.tracing import check_traceable

    check_traceable(problem, options.get("iterations"))
    if {"preparation", "phases"} & set(options) or options.get("strategy") in ("exact", "fixed-point"):
        raise InputError("--trace follows the textbook search, whose amplitudes are real: no other phases or start.")


def _show_trace(stages: Any) -> None:
    rows = [
        [
            str(s.iteration),
            s.step,
            *(f"{a:+.4f}" for a in (s.solution_amplitude, s.other_amplitude, s.mean)),
            f"{s.success_probability:.4f}",
        ]
        for s in stages
    ]
    if len(rows) > TRACED_ROWS:
        rows[TRACED_ROWS // 2 + 1 : -(TRACED_ROWS // 2)] = [["...", "--json has them all"]]
    print("\nAmplitudes in the textbook search, without noise:")
    terminal.table(["iteration", "step", "each solution", "each other", "mean", "success"], rows)


def compile(
    problem: ProblemOptions,
    backend: BackendName = "aer",
    iterations: Iterations = None,
    num_solutions: NumSolutions = None,
    kickback: Kickback = False,
    out: Annotated[Path | None, option("Save the circuit (.qpy or .qasm).", metavar="FILE")] = None,
    json: Json = False,
    instance: Instance = None,
    account: Account = None,
    seed: Annotated[int | None, option("Accepted, but compiling is repeatable without it.", metavar="N")] = None,
) -> int:
    """Write the device circuit, and submit nothing."""
    from ..analysis.results.compiled_search import circuit_format

    if out is not None:
        circuit_format(out)
    device = HardwareOptions(instance=instance, account=account).backend(backend)
    compiled = gq.compile_search(
        problem.build(), device, iterations=iterations, num_solutions=num_solutions, kickback=kickback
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
