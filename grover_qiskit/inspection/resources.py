"""What a search costs, counted without running it."""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..analysis.results.inspection import Estimate
from ..analysis.results.record import problem_record
from ..circuits.experiments import Amplification
from ..circuits.program import Block
from ..gates.cost import toffolis
from ..oracles.disclosure import rewriting_of, synthesis_notes
from ..problems.problem import Problem, items_of, stated_share
from ..support.options import option
from ..support.progress import progress
from ..support.validation import check_kind, check_range

MAX_COUNTED_ITERATIONS = 2**500


@progress("Counting gates")
def estimate(
    problem: Problem, *, num_solutions: int | None = None, iterations: int | None = None, synthesis: str | None = None
) -> Estimate:
    """Count a search's qubits, gates and depth, without simulating or unrolling it.

    Args:
        problem: What to search for.
        num_solutions: M, if you know it. An unknown number is taken as one.
        iterations: By default the best number.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.

    Returns:
        The sizes of one oracle call and of the whole search, with kickback and full connectivity.

    Raises:
        InputError: An option is wrong, or the oracle does not fit the problem's ``max_qubits``.

    Example:
        >>> estimate(Problem.from_marked([5], qubits=20)).iterations
        804
    """
    check_kind(problem, Problem)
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
    return Estimate(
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
    )
