"""A search that starts among its candidates, so that its oracle need not check their ranges or their counts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from qiskit import QuantumCircuit

from ..gates.gate import Gate, on_each, z
from ..gates.to_qiskit import append_gates
from ..logic.formula import Formula
from ..logic.network import Network
from ..problems.counts import remaining_logic
from ..problems.memo import once_per_problem
from ..problems.problem import Problem, items_of
from ..problems.variables import without_range_checks
from .experiments import Amplification


def _turn(qubit: int, angle: float) -> Gate:
    return Gate("u", (qubit,), (angle, 0.0, 0.0))


def _turn_if(control: int, qubit: int, angle: float) -> list[Gate]:
    """Turn a qubit that is 0 by RY(angle) where the control is 1. As a reflection, that takes one CZ."""
    return [_turn(qubit, -angle / 2), z(control, qubit), _turn(qubit, angle / 2)]


def uniform_below(limit: int, first: int) -> list[Gate]:
    """|0> -> the sum over x < limit of |x> / sqrt(limit), on the qubits from ``first`` on.

    Each 1 in the limit stands for a block of values: those that agree with it above that place, and have a 0 there.
    First the block is chosen, from the top down. Then the bits below its place are set free.
    """
    places = [place for place in range(limit.bit_length()) if limit >> place & 1]
    gates = on_each("h", range(first, first + places[0]))
    above = None
    for place in reversed(places[1:]):
        angle = 2 * math.acos(math.sqrt(2**place / (limit % 2 ** (place + 1))))
        gates += [_turn(first + place, angle)] if above is None else _turn_if(above, first + place, angle)
        above = first + place
    for lower, place in pairwise(places):
        invert = Gate("x", (first + place,))
        freed = [gate for bit in range(lower, place) for gate in _turn_if(first + place, first + bit, math.pi / 2)]
        gates += [invert, *freed, invert]
    return gates


def dicke_state(qubits: Sequence[int], ones: int) -> list[Gate]:
    """|0> -> the sum of all the strings with so many ones, each with the amplitude 1 / sqrt(their number).

    The ones start at the end. Where j of them are among the first n qubits, the last of those n keeps its 1 with chance
    j / n, and otherwise hands it to the place just before the others. Then the same is done for n - 1. For one 1:

        0 0 1  ->  sqrt(2/3) 0 1 0 + sqrt(1/3) 0 0 1  ->  (1 0 0 + 0 1 0 + 0 0 1) / sqrt(3)

    This is the circuit of Baertschi and Eidenbenz, "Deterministic preparation of Dicke states" (arXiv:1904.07358).
    """
    if 2 * ones > len(qubits):
        return [*dicke_state(qubits, len(qubits) - ones), *on_each("x", qubits)]
    gates = on_each("x", qubits[-ones:])
    for n in range(len(qubits), 1, -1):
        fewest = max(1, ones - (len(qubits) - n))  # the later qubits cannot have kept more than one each
        for j in range(fewest, min(ones, n - 1) + 1):
            last, first_one, free = qubits[n - 1], qubits[n - j], qubits[n - j - 1]
            angle = 2 * math.acos(math.sqrt(j / n))
            is_untouched = j == ones  # so it is 0
            if is_untouched and j == fewest:  # the j ones are surely there, if the last one is
                turn = _turn_if(last, free, angle)
            else:
                turn = _turn_if_both(last, first_one, free, angle)
            take = Gate("x", (free, last))
            gates += [*turn, take] if is_untouched else [take, *turn, take]
    return gates


def _turn_if_both(a: int, b: int, qubit: int, angle: float) -> list[Gate]:
    """Turn a qubit by RY(angle) where a and b, which may be one qubit, are 1. A CZ reverses the turns after it."""
    controls = [a, a] if a == b else [a, b, a, b]
    part = angle / len(controls)
    return [gate for place, one in enumerate(controls) for gate in (_turn(qubit, part * (-1) ** place), z(one, qubit))]


def start_gates(problem: Problem) -> list[Gate]:
    """|0> -> the uniform superposition of the problem's candidates."""
    counts = problem.statement.counts or ()
    counted = {qubit for count in counts for qubit in count.qubits}
    gates = []
    first = 0
    for variable in problem.statement.variables:
        gates += [gate for gate in uniform_below(variable.num_values, first) if counted.isdisjoint(gate.qubits)]
        first += variable.width
    return [*gates, *(gate for count in counts for gate in dicke_state(*count))]


@once_per_problem
def _narrowed(problem: Problem) -> tuple[Problem, QuantumCircuit]:
    statement = problem.statement

    def build(network: Network) -> int:
        assert statement.build is not None
        return without_range_checks(network, statement.build(network), statement.variables)

    has_shape = statement.build and not statement.counts
    unchecked = replace(statement, logic=remaining_logic(statement), build=build if has_shape else None)
    return Problem(unchecked), append_gates(QuantumCircuit(problem.num_search_qubits), start_gates(problem))


def started_inside(experiment: Amplification) -> Amplification | None:
    """Return the same search with a start that is uniform over the candidates; None if all strings are candidates."""
    problem = experiment.problem
    if problem.num_candidates == items_of(problem) or not isinstance(problem.statement.logic, Formula):
        return None
    unchecked, preparation = _narrowed(problem)
    share = experiment.share and min(1.0, experiment.share * (items_of(problem) / problem.num_candidates))
    return replace(
        experiment, problem=unchecked, preparation=preparation, share=share, guess=experiment.share, whole=problem
    )
