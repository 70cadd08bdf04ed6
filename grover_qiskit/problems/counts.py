"""Problems that require exactly k of n bits to be 1. Their candidates are only the inputs that meet those counts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..logic.counting import Count
from ..logic.formula import Formula
from ..logic.network import TRUE
from .memo import once_per_problem
from .problem import Problem
from .statement import Statement
from .variables import nth_candidates, padded_qubits, random_candidates, total_width, without_range_checks

MAX_NUMPY_BITS = 62


def required_counts(statement: Statement) -> tuple[Count, ...]:
    """Return counts that every solution must meet, and that share no qubit. The most telling are preferred."""
    if not isinstance(statement.logic, Formula):
        return ()
    network = statement.logic.network
    conditions = set(network.conjuncts(statement.logic.output))
    required = [count for count, test in network.counting.tests.items() if conditions >= set(network.conjuncts(test))]
    taken = padded_qubits(statement.variables)
    chosen = []
    for count in sorted(required, key=lambda count: math.comb(len(count.qubits), count.ones) / 2 ** len(count.qubits)):
        if taken.isdisjoint(count.qubits):
            taken.update(count.qubits)
            chosen.append(count)
    return tuple(chosen)


def with_counts(problem: Problem, counts: Sequence[Count]) -> Problem:
    return Problem(replace(problem.statement, counts=tuple(counts)))


def among_counted(problem: Problem) -> Problem:
    """Return the problem with its counts, if anything is left to search for among the inputs that meet them."""
    return _among_counted(problem) or problem


@once_per_problem
def _among_counted(problem: Problem) -> Problem | None:
    statement = problem.statement
    if statement.counts is not None or statement.synthesis != "optimised":  # under `blind`, k is data
        return None
    counted = with_counts(problem, required_counts(statement))
    return counted if counted.statement.counts and remaining_logic(counted.statement).output != TRUE else None


def remaining_logic(statement: Statement) -> Formula:
    """Return the logic without the tests that every candidate passes: those of its ranges and its counts."""
    assert isinstance(statement.logic, Formula)
    network = statement.logic.network
    output = without_range_checks(network, statement.logic.output, statement.variables)
    met = {test for count in statement.counts or () for test in network.conjuncts(network.counting.tests[count])}
    return Formula(network, network.all_of(set(network.conjuncts(output)) - met) if met else output)


def drawn_candidates(problem: Problem, rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw inputs uniformly among the problem's candidates."""
    variables = problem.statement.variables
    if total_width(variables) <= MAX_NUMPY_BITS:
        ranks = rng.integers(math.prod(variable.num_values for variable in variables), size=size)
        inputs = nth_candidates(variables, ranks)
    else:
        inputs = np.array(random_candidates(variables, rng, size), dtype=object)
    for qubits, ones in problem.statement.counts or ():
        to_place = np.full(size, ones)
        for number, qubit in enumerate(qubits):
            is_one = rng.integers(len(qubits) - number, size=size) < to_place
            to_place -= is_one
            inputs = inputs & ~(1 << qubit) | is_one.astype(inputs.dtype) << qubit
    return inputs
