"""What a search costs, counted without running it."""

from __future__ import annotations

from dataclasses import replace
from numbers import Real
from typing import Any

from .. import theory
from ..analysis.results.inspection import Assumptions, Estimate
from ..analysis.results.record import problem_record
from ..circuits.experiments import Amplification
from ..circuits.program import Block
from ..errors import InputError
from ..gates.cost import other_non_cliffords, toffolis
from ..logic.formula import Formula
from ..logic.network import FALSE, TRUE
from ..oracles.disclosure import rewriting_of, synthesis_notes
from ..problems.counts import remaining_logic, required_counts, with_counts
from ..problems.problem import Problem, items_of, stated_share
from ..support.messages import plural, shorten
from ..support.options import option
from ..support.progress import progress
from ..support.validation import check_kind, check_range
from .error_correction import THRESHOLD, Iteration, fault_tolerant

MAX_COUNTED_ITERATIONS = 2**500
MAX_CORES = 10**30
DEFAULTS = {"cycle_time": 400e-9, "failure_budget": 0.01, "max_depth": None, "classical_rate": 1e9, "cores": 1}
BOUNDS = {
    "error_rate": (1e-30, 0.0099),
    "cycle_time": (1e-12, 1e3),
    "failure_budget": (1e-30, 0.99),
    "classical_rate": (1e-6, 1e30),
}


@progress("Counting gates")
def estimate(
    problem: Problem,
    *,
    num_solutions: int | None = None,
    iterations: int | None = None,
    synthesis: str | None = None,
    error_rate: float | None = None,
    cycle_time: float | None = None,
    failure_budget: float | None = None,
    max_depth: int | None = None,
    classical_rate: float | None = None,
    cores: int | None = None,
) -> Estimate:
    """Count a search's qubits, gates and depth, without simulating or unrolling it.

    Args:
        problem: What to search for.
        num_solutions: M, if you know it. An unknown number is taken as one.
        iterations: By default the best number.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.
        error_rate: Of a physical gate. It adds ``fault_tolerant``: an error-corrected machine, and its race with a
            classical search. The other options below need it.
        cycle_time: The seconds for one cycle of the code; by default 4e-7.
        failure_budget: The chance that errors may spoil a run; by default 0.01.
        max_depth: The deepest circuit that a machine may run; by default any. A deeper search is shared out.
        classical_rate: The inputs that one classical core checks in a second; by default 1e9.
        cores: Of the classical computer; by default 1.

    Returns:
        The sizes of one oracle call and of the whole search, with kickback and full connectivity.

    Raises:
        InputError: An option is wrong, or the oracle does not fit the problem's ``max_qubits``.

    Example:
        >>> estimate(Problem.from_marked([5], qubits=20)).iterations
        804
        >>> estimate(Problem.from_marked([5], qubits=20), error_rate=1e-3).fault_tolerant.code_distance
        19
    """
    check_kind(problem, Problem)
    options = {
        "error_rate": error_rate,
        "cycle_time": cycle_time,
        "failure_budget": failure_budget,
        "max_depth": max_depth,
        "classical_rate": classical_rate,
        "cores": cores,
    }
    assumed = _assumptions({name: value for name, value in options.items() if value is not None})
    options |= {"num_solutions": num_solutions, "iterations": iterations}
    problem = problem.with_synthesis(synthesis)
    stated_share(problem, num_solutions)
    solutions = num_solutions or problem.num_solutions
    if iterations is not None:
        iterations = check_range(option("iterations"), iterations, 0, MAX_COUNTED_ITERATIONS)
    iterations, success = theory.precise_search(int(solutions or 1), items_of(problem), iterations)
    search = Amplification(problem, iterations, kickback=True)
    program = search.program()
    _start, step = program.blocks
    oracle_call, _diffusion = step.parts
    counted = Estimate(
        num_search_qubits=problem.num_search_qubits,
        iterations=iterations,
        num_solutions=solutions,
        ideal_probability=success,
        circuit=search.size(),
        toffolis=iterations * toffolis(step.gates),
        oracle=replace(program, blocks=[Block([oracle_call])]).size(),
        oracle_toffolis=toffolis(oracle_call.gates),
        problem=problem_record(problem),
        notes=tuple(synthesis_notes(problem, rewriting_of(problem, program.logic))),
        options={name: value for name, value in options.items() if value is not None},
    )
    return _with_error_correction(counted, problem, step, assumed) if assumed else counted


def _assumptions(given: dict[str, Any]) -> Assumptions | None:
    if not given:
        return None
    if "error_rate" not in given:
        raise InputError(f"{option(next(iter(given)))} needs {option('error_rate')}, such as 0.001.")
    values: dict[str, Any] = DEFAULTS | given
    for name, (low, high) in BOUNDS.items():
        value = values[name]
        if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
            is_hopeless = name == "error_rate" and isinstance(value, Real) and float(value) > high
            reason = f" From {THRESHOLD} up, the code adds more errors than it corrects." if is_hopeless else ""
            raise InputError(f"{option(name)} must be from {low:g} to {high:g}, not {shorten(repr(value))}.{reason}")
        values[name] = float(value)
    values["cores"] = check_range(option("cores"), values["cores"], 1, MAX_CORES)
    if values["max_depth"] is not None:
        values["max_depth"] = check_range(option("max_depth"), values["max_depth"], 1, MAX_COUNTED_ITERATIONS)
    return Assumptions(**values)


def _with_error_correction(counted: Estimate, problem: Problem, step: Block, assumed: Assumptions) -> Estimate:
    notes = list(counted.notes)
    solutions = int(counted.num_solutions or 1)
    candidates = _classical_candidates(problem)
    if solutions > candidates:
        raise InputError(f"{option('num_solutions')} is {solutions:,}, but only {candidates:,} inputs are allowed.")
    if candidates < problem.num_candidates:
        notes.append(
            "The classical search tries only inputs with the required number of ones. The quantum one is counted from "
            "the uniform superposition; from their Dicke state it would take fewer iterations."
        )
    others = other_non_cliffords(step.gates)
    if others:
        notes.append(
            f"An iteration also has {plural(others, 'T gate or rotation', 'T gates or rotations')}. Each is timed as "
            "one Toffoli, though a rotation by any other angle takes dozens of T gates."
        )
    depth = counted.circuit.depth // counted.iterations if counted.iterations else counted.oracle.depth
    qubits = max(counted.circuit.qubits, counted.oracle.qubits)
    found = fault_tolerant(
        Iteration(qubits=qubits, toffolis=max(1, toffolis(step.gates) + others), depth=max(1, depth)),
        assumed,
        iterations=counted.iterations,
        best=theory.precise_search(solutions, items_of(problem))[0],
        bits=problem.num_search_qubits,
        candidates=candidates,
        solutions=solutions,
    )
    return replace(counted, fault_tolerant=found, notes=tuple(notes))


def _classical_candidates(problem: Problem) -> int:
    """Return how many inputs a classical search would have to consider: those within the ranges and the counts."""
    narrowed = with_counts(problem, required_counts(problem.statement))
    if isinstance(problem.statement.logic, Formula) and not problem.statement.marked:
        output = remaining_logic(narrowed.statement).output
        if output in (FALSE, TRUE):
            outcome = "Every allowed input is a solution" if output == TRUE else "No input is a solution"
            raise InputError(f"{outcome}, so there is no search to time. Leave {option('error_rate')} out.")
    return narrowed.num_candidates
