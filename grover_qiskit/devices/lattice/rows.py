"""A reflection as a table that annealing can vary: one row for each two-input AND, in the order of computing.

The predicate ``(x0 XOR x1) AND x2 AND NOT x3`` has two rows. The last row of a table is never computed onto a qubit:
it is the middle of the reflection, a CZ between its two operands.

    name  first operand  second operand
    0     x2             NOT x3
    1     x0 XOR x1      row 0

The operands are the logic. The other fields are free choices, which change only how many gates the row takes.

Under blind synthesis, an operand may also hold *data* bits: those of the constant looked for, or a literal's sign. They
take no qubits. The table is routed without their values, which ``with_data`` fills in at the end as negations.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from ...logic.rewriting.forms import AndGraph

ROW = np.dtype(
    [
        ("name", np.int64),  # the bit that stands for this AND in other rows' operands
        ("group", np.int64),  # the rows of one wide AND, which may exchange operands
        ("target", np.int64),  # the qubit that receives it
        ("ports", np.int64),  # which of the target's neighbours become its ports, as ``router._port`` decodes it
        ("basis", np.int64),  # what goes to the first port: one of the three choices below
        ("fused", np.int64),  # compute it together with the next row, if that alone reads it
        ("switch", np.int64),  # a place in the list of ``data_sums``: where that XOR is 1, this AND gives 0
        ("is_off", np.int64),  # set only once the data are known
        # Each of its two operands is the XOR of these:
        ("inputs", np.int64, 2),  # a mask of search bits, and perhaps ONE
        ("ands", np.int64, 2),  # a mask of other rows' names
        ("data", np.int64, 2),  # a place in the list of ``data_sums``; 0 for none
    ],
    align=True,
)
FIRST_OPERAND, SECOND_OPERAND, OPERANDS_EQUAL = range(3)
"""a AND b = a AND (a == b), so any two of those three values will do as the operands."""

TOP_GROUP = 0  # the AND of all the conditions
ONE = 1 << 62  # in a mask of inputs or of qubits: the constant 1
MAX_SIGNALS = 62  # inputs and ANDs together


class Operand(NamedTuple):
    inputs: int = 0
    ands: int = 0
    data: int = 0


def data_sums(graph: AndGraph, num_bits: int) -> list[int]:
    """Return the XORs of data bits that the graph's forms hold, as masks. The first is the empty one."""
    return sorted({0, *(_data_in(form, graph, num_bits) for form in graph.forms)})


def _data_in(form: int, graph: AndGraph, num_bits: int) -> int:
    """From its lowest bit up, a form's mask holds the constant 1, the search bits, the data bits and the ANDs."""
    without_ands = form % 2**graph.first_and
    return without_ands >> (1 + num_bits)


def fits(graph: AndGraph, num_bits: int) -> bool:
    """Tell whether there is anything to route, and whether a set of its signals is still one machine word."""
    if not graph.conjuncts or min(graph.conjuncts) <= 1:  # a constant
        return False
    with suppress(OverflowError):  # a row's mask of other rows
        return num_bits + len(rows_of(graph, num_bits)) <= MAX_SIGNALS
    return False


def rows_of(graph: AndGraph, num_bits: int) -> np.ndarray:
    """Return the rows, depth first so that each value is used soon after it is made. Targets are still to be chosen.

    The graph's inputs beyond the first ``num_bits`` are data.
    """
    rows: list[np.ndarray] = []
    names: dict[int, int] = {}
    groups = count(TOP_GROUP + 1)
    sums = data_sums(graph, num_bits)

    def factors(form: int) -> list[int]:
        if graph.is_private_and(form):
            return [factor for operand in graph.operands(form.bit_length() - 1) for factor in factors(operand)]
        return [form]

    def operand_of(form: int) -> Operand:
        inputs = (form >> 1) % 2**num_bits | (ONE if form & 1 else 0)
        ands = 0
        for signal in graph.ands_in(form):
            if signal not in names:
                wide = [factor for part in graph.operands(signal) for factor in factors(part)]
                names[signal] = switched_product(wide).ands
            ands |= names[signal]
        return Operand(inputs, ands, sums.index(_data_in(form, graph, num_bits)))

    def switched_product(forms: list[int]) -> Operand:
        """A factor that says "this bit of data is 0" needs no qubit: it turns one of the other ANDs off."""
        forms.sort(key=lambda form: (form >> 1) % 2**num_bits)  # ANDs of the same bits can then share their ports
        switches = [form for form in forms if form == _data_in(form, graph, num_bits) << num_bits + 1 | 1]
        if not switches or len(forms) < 3:
            return product(forms, next(groups))
        forms.remove(switches[0])
        result = product(forms, next(groups))
        rows[-1]["switch"] = sums.index(_data_in(switches[0], graph, num_bits))
        return result

    def product(forms: list[int], group: int) -> Operand:
        if len(forms) == 1:
            return operand_of(forms[0])
        half = len(forms) // 2
        return add_row(product(forms[:half], group), product(forms[half:], group), group)

    def add_row(first: Operand, second: Operand, group: int) -> Operand:
        row = np.zeros((), ROW)
        row["name"], row["group"], row["fused"] = len(rows), group, True
        row["inputs"], row["ands"], row["data"] = zip(first, second)
        rows.append(row)
        return Operand(ands=1 << len(rows) - 1)

    whole = product(list(graph.conjuncts), TOP_GROUP)
    if len(graph.conjuncts) == 1:
        add_row(whole, Operand(inputs=ONE), TOP_GROUP)
    return np.array(rows, ROW)


def with_data(rows: np.ndarray, sums: Sequence[int], data: Sequence[bool]) -> np.ndarray:
    """Return the rows with each operand negated where its data bits add up to 1, and so for the switches."""
    set_bits = sum(1 << place for place, bit in enumerate(data) if bit)
    negations = np.array([ONE * ((mask & set_bits).bit_count() % 2) for mask in sums])
    revealed = rows.copy()
    revealed["inputs"] ^= negations[rows["data"]]
    revealed["is_off"] = negations[rows["switch"]] != 0
    return revealed


def all_zeros(num_bits: int) -> AndGraph:
    """Return the predicate of the diffuser's reflection."""
    return AndGraph(num_bits, [], [2 << bit | 1 for bit in range(num_bits)])


def with_control(graph: AndGraph, num_bits: int) -> AndGraph:
    """Return the graph with one more input after the search bits, which must be 1 as well."""
    control = 2 << num_bits

    def moved_up(form: int) -> int:
        return form % control | form // control * 2 * control

    ands = [(moved_up(a), moved_up(b)) for a, b in graph.ands]
    return AndGraph(graph.num_inputs + 1, ands, [*map(moved_up, graph.conjuncts), control], graph.negated)
