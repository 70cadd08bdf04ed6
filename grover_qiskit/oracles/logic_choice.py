"""The logic from which a problem's oracle is compiled: as stated, rewritten, or made from its answers."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..logic.rewriting.forms import AndGraph, graph_of
from ..logic.rewriting.listed import logic_of_list
from ..logic.rewriting.optimising import is_small, optimised, variations
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..problems.statement import Formula
from ..progress import progress

MAX_ENUMERATED_BITS = 24
MAX_ENUMERATED_SOLUTIONS = 4096
INPUTS_AT_ONCE = 2**16
MAX_LISTED_STRINGS = 64
VARIATIONS = 6
KEPT_VARIATIONS = 4
GATES_PER_AND = 4  # on a lattice, where an XOR takes about one
NEARLY_AS_GOOD = 1.3


@once_per_problem
def enumerated_solutions(problem: Problem) -> list[int]:
    """Solve the problem classically. Only the synthesis ``enumerated`` may call this."""
    bits = problem.num_search_qubits
    if problem.statement.marked:
        return list(problem.statement.marked)
    if bits > MAX_ENUMERATED_BITS:
        raise InputError(f"--synthesis enumerated tries every input, so takes at most {MAX_ENUMERATED_BITS} bits.")
    found: list[int] = []
    with progress("Enumerating", 2**bits) as advance:
        for first in range(0, 2**bits, INPUTS_AT_ONCE):
            inputs = np.arange(first, min(first + INPUTS_AT_ONCE, 2**bits))
            found += inputs[problem.statement.screen(inputs)].tolist()
            if len(found) > MAX_ENUMERATED_SOLUTIONS:
                raise InputError(f"--synthesis enumerated marks at most {MAX_ENUMERATED_SOLUTIONS:,} solutions.")
            advance(len(inputs))
    return found


@once_per_problem
def stated_logic(problem: Problem) -> Formula | None:
    """Return the logic before any rewriting; None for the user's own oracle."""
    if problem.statement.synthesis == "enumerated":
        return Formula(*logic_of_list(enumerated_solutions(problem), problem.num_search_qubits))
    return problem.statement.logic if isinstance(problem.statement.logic, Formula) else None


@once_per_problem
def rewritten_logic(problem: Problem) -> Formula | None:
    """Return None where the logic is to stay as it is, or rewriting saves no AND."""
    stated = stated_logic(problem)
    statement = problem.statement
    if stated is None or statement.synthesis == "literal" or statement.marked:
        return None
    network, output = optimised(stated.network, stated.output)
    if network.count_ands(output) >= stated.network.count_ands(stated.output):
        return None
    return Formula(network, output)


def graphs_for_lattice(problem: Problem) -> list[AndGraph]:
    """Return a few forms of the predicate for a device to choose among; none if it is too large, or a table."""
    logic = stated_logic(problem)
    marked = problem.statement.marked
    if logic is None or len(marked) > MAX_LISTED_STRINGS:
        return []
    if problem.statement.synthesis == "literal":
        return [graph_of(logic.network, logic.output)] if is_small(logic.network, logic.output) else []
    if marked:  # a list is its own structure
        logic = Formula(*logic_of_list(marked, problem.num_search_qubits))

    def rough_gates(graph: AndGraph) -> int:
        return GATES_PER_AND * graph.count_ands + graph.count_xors

    distinct = {(*graph.ands, *graph.conjuncts): graph for graph in variations(logic.network, logic.output, VARIATIONS)}
    best = sorted(distinct.values(), key=rough_gates)[:KEPT_VARIATIONS]
    return [graph for graph in best if rough_gates(graph) <= NEARLY_AS_GOOD * rough_gates(best[0])]
