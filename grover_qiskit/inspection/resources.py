"""What a search costs, counted without running it."""

from __future__ import annotations

import math

from .. import theory
from ..algorithms.grover import stated_share
from ..analysis.results.inspection_results import Estimate
from ..analysis.results.record import problem_record
from ..circuits.experiments import Amplification
from ..circuits.program import Program
from ..circuits.steps import mark_solutions
from ..gates.cost import toffolis
from ..oracles.choice import oracle_of
from ..problems.problem import Problem, items_of
from ..validation import check_range


def estimate(problem: Problem, *, num_solutions: int | None = None, iterations: int | None = None) -> Estimate:
    """Count a search's qubits, gates and depth, without simulating or unrolling it.

    Where the number of solutions is unknown, the iterations are those for one.
    """
    share = stated_share(problem, num_solutions) or 1 / items_of(problem)
    iterations = (
        theory.best_iterations(share) if iterations is None else check_range("iterations", iterations, 0, 2**500)
    )
    oracle, whole = oracle_of(problem), Amplification(problem, iterations)
    call = mark_solutions(oracle, math.pi, oracle.width)
    return Estimate(
        num_search_qubits=problem.num_search_qubits,
        iterations=iterations,
        num_solutions=num_solutions or problem.num_solutions,
        ideal_probability=theory.success_probability(share, iterations),
        circuit=whole.size(),
        toffolis=sum(toffolis(gates) * repeats for gates, repeats in whole.program().blocks),
        oracle=Program([(call, 1)], range(problem.num_search_qubits)).size(),
        oracle_toffolis=toffolis(call),
        problem=problem_record(problem),
    )
