"""A search that starts inside the variables' ranges, so that its oracle need not check them."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

from qiskit import QuantumCircuit

from ..gates.gate import Gate, on_each, z
from ..gates.to_qiskit import append_gates
from ..logic.formula import Formula
from ..logic.network import Network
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


def inside_ranges(experiment: Amplification) -> Amplification | None:
    """Return the same search with a start that is uniform over the valid values; None if all values are valid."""
    problem = experiment.problem
    statement = problem.statement
    if problem.num_candidates == items_of(problem) or not isinstance(statement.logic, Formula):
        return None
    preparation = QuantumCircuit(problem.num_search_qubits)
    first = 0
    for variable in statement.variables:
        append_gates(preparation, uniform_below(variable.num_values, first))
        first += variable.width
    network = statement.logic.network
    logic = Formula(network, without_range_checks(network, statement.logic.output, statement.variables))

    def build(network: Network) -> int:
        assert statement.build is not None
        return without_range_checks(network, statement.build(network), statement.variables)

    unchecked = Problem(replace(statement, logic=logic, build=build if statement.build else None, stages=None))
    return Amplification(unchecked, experiment.iterations, preparation=preparation, kickback=experiment.kickback)
