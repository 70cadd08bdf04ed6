"""Searching for a short circuit for a controlled permutation of a few qubits.

The permutation is a table with an input and an output in each row. Gates are applied to the table until each row's two
sides are equal. There are three kinds of step, each an X gate with some controls:

    on the inputs    the circuit starts with this gate, under the control
    on the outputs   the circuit ends with it, under the control
    on both          it starts and ends with it, and needs no control, since the two cancel where the control is 0

A swap is three steps: a CNOT on both sides, and then the opposite CNOT on one. That gives the usual controlled swap.

A beam search keeps the tables whose gates so far, and whose remaining differences, are least. A column of the table is
one 64-bit number, with a bit for each row. Values that have no row may go anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ..gates.cost import two_qubit_gates
from ..gates.gate import Gate, on_each

MAX_QUBITS = 5
MAX_CONTROLS = 3
MAX_STEPS = 24
BEAM = 300
WEIGHTS = (12, 24, 60)  # in CNOTs, of the square root of a column's differences; each gets a search
INPUTS, OUTPUTS = range(2)


class Step(NamedTuple):
    sides: tuple[int, ...]
    controls: tuple[tuple[int, bool], ...]  # each with the value that it must have
    target: int

    def gates(self, control: int, register: Sequence[int]) -> list[Gate]:
        qubits = [register[qubit] for qubit, _ in self.controls]
        zeros = on_each("x", (register[qubit] for qubit, value in self.controls if not value))
        needed = [control] if len(self.sides) == 1 else []
        return [*zeros, Gate("x", (*needed, *qubits, register[self.target])), *zeros]


def controlled_permutation(
    table: tuple[tuple[int, int], ...], control: int, register: Sequence[int]
) -> list[Gate] | None:
    """|1, x> -> |1, y> for each row (x, y), and |0, x> stays. Return None if no circuit was found."""
    steps = _best_steps(table, len(register)) if len(register) <= MAX_QUBITS else None
    if steps is None:
        return None
    opening = [step for step in steps if INPUTS in step.sides]
    closing = [step for step in reversed(steps) if OUTPUTS in step.sides]
    return [gate for step in (*opening, *closing) for gate in step.gates(control, register)]


@cache
def _all_steps(width: int) -> tuple[list[Step], np.ndarray]:
    """Return them with their costs. A step on both sides counts once: its twin often cancels, or comes last."""
    steps = [
        Step(sides, tuple(zip(qubits, values)), target)
        for target in range(width)
        for count in range(MAX_CONTROLS + 1)
        for qubits in combinations(sorted(set(range(width)) - {target}), count)
        for values in product((True, False), repeat=count)
        for sides in ((INPUTS,), (OUTPUTS,), (INPUTS, OUTPUTS))
        if count or len(sides) == 1
    ]
    return steps, np.array([two_qubit_gates(step.gates(width, range(width))) for step in steps])


@cache
def _best_steps(table: tuple[tuple[int, int], ...], width: int) -> list[Step] | None:
    found = filter(None, (_beam_search(table, width, weight) for weight in WEIGHTS))
    return min(found, key=lambda result: result[0], default=(0, None))[1]


def _beam_search(table: Sequence[tuple[int, int]], width: int, weight: float) -> tuple[int, list[Step]] | None:
    """Return the cost and the steps of the best circuit that was met."""
    steps, costs = _all_steps(width)
    targets = np.array([step.target for step in steps])
    columns = [
        [sum((row[side] >> qubit & 1) << number for number, row in enumerate(table)) for qubit in range(width)]
        for side in (INPUTS, OUTPUTS)
    ]
    tables = np.array([columns], np.uint64)  # by entry of the beam, side and qubit
    spent = np.zeros(1, int)
    paths = np.zeros((1, 0), int)
    best = None
    seen = {tables[0].tobytes()}
    for _ in range(MAX_STEPS):
        differences = tables[:, INPUTS] ^ tables[:, OUTPUTS]
        for entry in np.flatnonzero(~differences.any(axis=1)):
            if best is None or spent[entry] < best[0]:
                best = (int(spent[entry]), [steps[number] for number in paths[entry]])
        flips = _flips(tables, width, len(table))
        distances = _distance(differences)
        changed = _distance(differences[:, targets] ^ flips[:, INPUTS] ^ flips[:, OUTPUTS])
        totals = spent[:, None] + costs
        promise = totals + weight * (distances.sum(axis=1)[:, None] - distances[:, targets] + changed)
        promise[totals >= (best[0] if best else np.inf)] = np.inf
        kept: list[tuple[np.ndarray, int, list[int]]] = []
        for entry, number in zip(*np.divmod(_least(promise.ravel(), 4 * BEAM), len(steps))):
            following = tables[entry].copy()
            following[:, targets[number]] ^= flips[entry, :, number]
            if following.tobytes() not in seen and len(kept) < BEAM:
                seen.add(following.tobytes())
                kept.append((following, totals[entry, number], [*paths[entry], number]))
        if not kept:
            break
        tables, spent, paths = map(np.array, zip(*kept))
    return best


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """Return the places of the least finite values, in rising order."""
    bound = np.partition(values, count)[count] if count < len(values) else np.inf
    places = np.flatnonzero((values <= bound) & np.isfinite(values))
    return places[np.argsort(values[places], kind="stable")][:count]


def _distance(differences: np.ndarray) -> np.ndarray:
    """The root favours tables whose differences lie in few columns."""
    return np.sqrt(np.bitwise_count(differences), dtype=float)


@cache
def _literals_of_steps(width: int) -> np.ndarray:
    """For each side and step, places in the list: the columns, the negated columns, all ones, all zeros."""
    ones, zeros = 2 * width, 2 * width + 1
    places = np.full((2, len(_all_steps(width)[0]), MAX_CONTROLS), zeros)
    for number, step in enumerate(_all_steps(width)[0]):
        literals = [qubit if value else width + qubit for qubit, value in step.controls]
        places[list(step.sides), number] = [*literals, *[ones] * (MAX_CONTROLS - len(literals))]
    return places


def _flips(tables: np.ndarray, width: int, rows: int) -> np.ndarray:
    """Return the rows in which each step flips its target: by entry of the beam, side and step."""
    ones = np.full((len(tables), 2, 1), 2**rows - 1, np.uint64)
    literals = np.concatenate([tables, tables ^ ones, ones, ones ^ ones], axis=2)
    places = _literals_of_steps(width)
    return np.stack([np.bitwise_and.reduce(literals[:, side, places[side].T], axis=1) for side in range(2)], axis=1)
