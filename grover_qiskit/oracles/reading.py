"""The user's own oracle as a formula, so that a device can compile it like any other."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..gates.to_logic import FollowedOracle, followed
from ..logic.evaluate import evaluate
from ..logic.formula import Formula
from ..logic.network import Network
from ..problems.imported.checks import phase_gates
from ..problems.marked import is_among
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..problems.statement import OwnOracle
from .choice import oracle_of

MAX_COMPARED_BITS = 20


@once_per_problem
def followed_oracle(problem: Problem) -> FollowedOracle | None:
    own = problem.statement.logic
    assert isinstance(own, OwnOracle)
    bits = problem.num_search_qubits
    found = followed(phase_gates(own, bits), bits, bits + own.num_work)
    return found if found and (found.is_restored or bits <= MAX_COMPARED_BITS) else None


def with_logic_read(problem: Problem) -> Problem:
    """Return the same problem as a formula, if it is a user's oracle that may be read and can be."""
    statement = problem.statement
    if not isinstance(statement.logic, OwnOracle) or statement.synthesis in ("literal", "enumerated"):
        return problem
    return _as_formula(problem) or problem


@once_per_problem
def _as_formula(problem: Problem) -> Problem | None:
    found = followed_oracle(problem)
    if found is None or not _agrees(problem, found.logic):
        return None
    statement = problem.statement
    assert isinstance(statement.logic, OwnOracle)
    logic = found.logic
    strings = _listed_strings(logic)
    if strings:  # it is then compiled just as if they had been typed
        network = Network(problem.num_search_qubits)
        logic = Formula(network, is_among(strings, network))
    read = Problem(replace(statement, logic=logic, marked=strings, read_from=statement.logic))
    try:
        oracle_of(read)
    except InputError:  # our gates need more qubits than the user allows
        return None
    return read


def _agrees(problem: Problem, logic: Formula) -> bool:
    """A second proof, for few bits. Nothing is compiled from it."""
    if problem.num_search_qubits > MAX_COMPARED_BITS:
        return True
    inputs = np.arange(2**problem.num_search_qubits)
    return np.array_equal(evaluate(logic.network, logic.output, inputs), problem.statement.screen(inputs))


def _listed_strings(logic: Formula) -> tuple[int, ...]:
    """Return the strings, if the oracle has one multi-controlled gate on all search bits for each and nothing else."""
    network = logic.network
    kind, operands, _ = network.nodes[logic.output >> 1]
    strings: set[int] = set()
    for term in operands if kind == "xor" and not logic.output & 1 else [logic.output]:
        factors = network.conjuncts(term)
        if [literal & ~1 for literal in factors] != network.inputs:
            return ()
        strings ^= {sum(1 << place for place, literal in enumerate(factors) if not literal & 1)}
    return tuple(sorted(strings))
