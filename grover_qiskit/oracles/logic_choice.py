"""The logic from which a problem's oracle is compiled: as stated, rewritten, or made from its answers."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..logic.formula import Formula
from ..logic.rewriting.blind import for_any_data
from ..logic.rewriting.forms import AndGraph, graph_of, network_of
from ..logic.rewriting.listed import logic_of_list
from ..logic.rewriting.lookups import has_lookups, without_small_lookups
from ..logic.rewriting.optimising import is_small, optimised, variations
from ..logic.rewriting.tables import table_graphs, with_short_test
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..support.options import option
from ..support.progress import progress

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
        raise InputError(
            f"{option('synthesis', 'enumerated')} tries every input, so takes at most {MAX_ENUMERATED_BITS} bits."
        )
    found: list[int] = []
    with progress("Enumerating", 2**bits) as advance:
        for first in range(0, 2**bits, INPUTS_AT_ONCE):
            inputs = np.arange(first, min(first + INPUTS_AT_ONCE, 2**bits))
            found += inputs[problem.statement.screen(inputs)].tolist()
            if len(found) > MAX_ENUMERATED_SOLUTIONS:
                raise InputError(
                    f"{option('synthesis', 'enumerated')} marks at most {MAX_ENUMERATED_SOLUTIONS:,} solutions."
                )
            advance(len(inputs))
    return found


@once_per_problem
def stated_logic(problem: Problem) -> Formula | None:
    """Return the logic before any rewriting; None for the user's own oracle."""
    if problem.statement.synthesis == "enumerated":
        return Formula(*logic_of_list(enumerated_solutions(problem), problem.num_search_qubits))
    shape = problem.statement.shape if problem.statement.synthesis == "blind" else None
    if shape and _is_one_string(shape):  # a marked string is compiled blind already, and in fewer gates
        return shape.with_data_built_in()
    if shape:
        return shape
    return problem.statement.logic if isinstance(problem.statement.logic, Formula) else None


def _is_one_string(shape: Formula) -> bool:
    """Tell whether the shape compares each search bit with one bit of data, and does nothing else."""
    network = shape.network
    conditions = [network.nodes[literal >> 1] for literal in network.conjuncts(shape.output)]
    searched = network.inputs[: shape.num_search_bits]
    data = network.inputs[shape.num_search_bits :]
    if any(kind != "xor" or len(operands) != 2 or operands[1] not in data for kind, operands, _ in conditions):
        return False
    return sorted(operands[0] for _, operands, _ in conditions) == searched


@once_per_problem
def rewritten_logic(problem: Problem) -> Formula | None:
    """Return None where the logic is to stay as it is, or rewriting saves no AND."""
    stated = stated_logic(problem)
    if stated is None or is_kept_as_stated(problem) or problem.statement.marked:
        return None
    network, output = without_small_lookups(stated.network, stated.output)
    lost_a_lookup = has_lookups(stated.network, stated.output) and not has_lookups(network, output)
    if stated.data and is_small(network, output):
        network, output = network_of(_blind_graphs(problem)[0])
    elif not stated.data and problem.statement.is_table:
        network, output = with_short_test(stated.network, stated.output)
    elif not stated.data:
        network, output = optimised(network, output)
        if lost_a_lookup and is_small(network, output):  # a lookup's polynomials are a poor start
            network, output = network_of(min([graph_of(network, output), *_from_the_shape(problem)], key=_rough_gates))
    if not lost_a_lookup and network.count_ands(output) >= stated.network.count_ands(stated.output):
        return None
    return Formula(network, output, stated.data)


def is_kept_as_stated(problem: Problem) -> bool:
    stated = stated_logic(problem)
    synthesis = problem.statement.synthesis
    return synthesis == "literal" or (synthesis == "blind" and not (stated and stated.data))


@once_per_problem
def _blind_graphs(problem: Problem) -> list[AndGraph]:
    shape = problem.statement.shape
    if shape is None:
        return []
    network, output = without_small_lookups(shape.network, shape.output)
    return for_any_data(graph_of(network, output), shape.num_search_bits) if is_small(network, output) else []


def graphs_for_lattice(problem: Problem) -> list[AndGraph]:
    """Return a few forms of the predicate for a device to choose among; none if it is too large.

    Under ``blind`` their inputs are those of the shape: the search bits, and then the data.
    """
    logic = stated_logic(problem)
    marked = problem.statement.marked
    if logic is None or len(marked) > MAX_LISTED_STRINGS:
        return []
    if logic.data:
        return _blind_graphs(problem)
    if is_kept_as_stated(problem):
        return [graph_of(logic.network, logic.output)] if is_small(logic.network, logic.output) else []
    if marked:  # a list is its own structure
        logic = Formula(*logic_of_list(marked, problem.num_search_qubits))

    if problem.statement.is_table and problem.statement.synthesis == "optimised":
        graphs = table_graphs(logic.network, logic.output)
    else:
        graphs = list(variations(*without_small_lookups(logic.network, logic.output), VARIATIONS))
    if problem.statement.synthesis == "optimised" and not marked:
        graphs += _from_the_shape(problem)
    distinct = {(*graph.ands, *graph.conjuncts): graph for graph in graphs}
    best = sorted(distinct.values(), key=_rough_gates)[:KEPT_VARIATIONS]
    return [graph for graph in best if _rough_gates(graph) <= NEARLY_AS_GOOD * _rough_gates(best[0])]


def _rough_gates(graph: AndGraph) -> int:
    return GATES_PER_AND * graph.count_ands + graph.count_xors


def _from_the_shape(problem: Problem) -> list[AndGraph]:
    """Return the best blind form with its data built in and rewritten, so that ``optimised`` loses nothing to it."""
    try:
        shape = problem.statement.shape
    except InputError:  # a few expressions can be built only with their constants known
        return []
    if shape is None or not _blind_graphs(problem):
        return []
    logic = Formula(*network_of(_blind_graphs(problem)[0]), shape.data).with_data_built_in()
    rewrites = [] if problem.statement.is_table else variations(logic.network, logic.output, 2)
    return [graph_of(logic.network, logic.output), *rewrites]
