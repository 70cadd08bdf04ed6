"""A reflection as a table of numbers that annealing can vary: one row for each AND, in the order of computing.

The last row is the middle of the reflection: a CZ between its two operands.
"""

from __future__ import annotations

from itertools import count

import numpy as np

from ...logic.rewriting.forms import AndGraph, signals_of

# The columns.
NAME = 0  # the bit that stands for this AND in other rows' operands
GROUP = 1  # the rows of one wide AND, which may exchange operands
SITE = 2  # the qubit that receives it
PORTS = 3  # which of the site's neighbours its operands are brought to
BASIS = 4  # what goes to the first port: one operand, the other, or NOT their XOR
FUSED = 5  # compute it together with the next row, if that alone reads it
OPERANDS = 6  # each is two masks: of the inputs in its XOR, and of the ANDs
COLUMNS = 10

ONE = 1 << 62  # in a mask of inputs or of qubits: the constant 1
MAX_SIGNALS = 62  # inputs and ANDs together

Operand = tuple[int, int]


def genes_of(graph: AndGraph) -> np.ndarray:
    """Return the rows, depth first so that each value is used soon after it is made. Sites are still to be chosen."""
    rows: list[list[int]] = []
    names: dict[int, int] = {}
    groups = count()

    def factors(form: int) -> list[int]:
        signal = form.bit_length() - 1
        if form.bit_count() == 1 and signal >= graph.first_and and graph.readers[signal] == 1:
            return [factor for operand in graph.operands(signal) for factor in factors(operand)]
        return [form]

    def operand_of(form: int) -> Operand:
        inputs = ONE if form & 1 else 0
        ands = 0
        for signal in signals_of(form):
            if signal < graph.first_and:
                inputs |= 1 << signal - 1
                continue
            if signal not in names:
                _, names[signal] = product([f for part in graph.operands(signal) for f in factors(part)], next(groups))
            ands |= names[signal]
        return inputs, ands

    def product(forms: list[int], group: int) -> Operand:
        if len(forms) == 1:
            return operand_of(forms[0])
        half = len(forms) // 2
        return add_row(product(forms[:half], group), product(forms[half:], group), group)

    def add_row(first: Operand, second: Operand, group: int) -> Operand:
        rows.append([len(rows), group, 0, 0, 0, 0, *first, *second])
        return 0, 1 << len(rows) - 1

    whole = product(list(graph.conjuncts), next(groups))
    if len(graph.conjuncts) == 1:
        add_row(whole, (ONE, 0), next(groups))
    return np.array(rows, np.int64)


def all_zeros(num_bits: int) -> AndGraph:
    """Return the predicate of the diffuser's reflection."""
    return AndGraph(num_bits, [], [2 << bit | 1 for bit in range(num_bits)])
