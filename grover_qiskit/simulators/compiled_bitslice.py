"""Bit slicing in compiled code, for many inputs: all the gates run on 4,096 inputs while those are in the cache."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..gates.gate import Gate
from ..support.compiled import helper, kernel
from ..support.lanes import aligned_rows, load, store

WORD_BITS = 6
ROW_BITS = 12  # the lowest inputs count along a row
GROUP_BITS = 17  # within a group of rows the higher inputs are constant, and so is much else
ZERO, ONE, VARIES = range(3)  # what a qubit holds within a group
ONES, ZEROS, HEADER = 1, 2, 3  # in a step of ``Code``, after its target: the two counts, and then the controls
COUNTING = np.zeros((0, 0), np.uint64)  # in place of given rows: the inputs are 0, 1, 2, ...


class Code(NamedTuple):
    """X gates with controls, each as: its target, how many controls must be 1 and how many 0, and then those."""

    steps: np.ndarray
    width: int
    num_inputs: int
    outputs: np.ndarray
    clean: np.ndarray  # the other qubits, which must come back as they started


def encoded(gates: Iterable[Gate], width: int, num_inputs: int, outputs: Sequence[int]) -> Code:
    """The phases of relative-phase gates are left out, as in ``bitslice.run``."""
    steps: list[int] = []
    flipped = [False] * width  # a plain X only toggles this
    for _, qubits, _ in gates:
        if len(qubits) == 1:
            flipped[qubits[0]] ^= True
            continue
        ones = [qubit for qubit in qubits[:-1] if not flipped[qubit]]
        zeros = [qubit for qubit in qubits[:-1] if flipped[qubit]]
        steps += (qubits[-1], len(ones), len(zeros), *ones, *zeros)
    for qubit in np.flatnonzero(flipped).tolist():
        steps += (qubit, 0, 0)
    clean = np.setdiff1d(np.arange(width), outputs)
    return Code(np.array(steps, np.int32), width, num_inputs, np.array(outputs, np.int64), clean)


@cache
def _counting_rows() -> np.ndarray:
    bits = np.arange(2**ROW_BITS) >> np.arange(ROW_BITS)[:, None] & 1
    return np.packbits(bits == 1, axis=1, bitorder="little").view(np.uint64)


def run(code: Code, first_input: int, count: int, given: np.ndarray = COUNTING) -> tuple[np.ndarray, bool]:
    """Return the outputs' rows of words for so many inputs, and whether every other qubit came back clean.

    ``count`` is a power of two from 4,096, which divides ``first_input``. ``given`` has a row for each input qubit.
    """
    rows = aligned_rows(code.width + code.num_inputs + 2, np.uint64)
    counted = min(ROW_BITS, code.num_inputs)
    rows[code.width : code.width + counted] = _counting_rows()[:counted]
    outputs = np.empty((len(code.outputs), count >> WORD_BITS), np.uint64)
    room = (np.zeros(code.width, np.int64), np.empty(len(code.steps) + 6 * code.width, np.int32))
    is_clean = _run(code, rows, room, first_input >> ROW_BITS, count >> ROW_BITS, np.ascontiguousarray(given), outputs)
    return outputs, is_clean and not rows[-1].any()


@kernel
def _run(
    code: Code, rows: np.ndarray, room: tuple, first: int, count: int, given: np.ndarray, outputs: np.ndarray
) -> bool:
    """``rows`` has the qubits, a copy of the inputs, a row of zeros, and one that collects what is left dirty."""
    kinds, steps = room
    zeros = len(rows) - 2
    dirt = len(rows) - 1
    varying = code.num_inputs if len(given) else min(code.num_inputs, GROUP_BITS)
    length = 0
    for part in range(count):
        if part == 0 or (varying < code.num_inputs and part % 2 ** (GROUP_BITS - ROW_BITS) == 0):
            length = _without_constants(code, kinds, steps, varying, first + part)
            if length < 0:
                return False
        for bit in range(varying):
            if len(given):
                store(rows, code.width + bit, load(given, bit * count + part))
            elif bit >= ROW_BITS:
                is_one = first + part >> bit - ROW_BITS & 1
                store(rows, code.width + bit, ~load(rows, zeros) if is_one else load(rows, zeros))
            store(rows, bit, load(rows, code.width + bit))
        _apply(steps, length, rows)
        for number in range(len(code.outputs)):
            store(outputs, number * count + part, load(rows, code.outputs[number]))
            store(rows, code.outputs[number], load(rows, zeros))
        dirty = load(rows, dirt)
        for qubit in code.clean:
            if qubit < varying:
                dirty = dirty | load(rows, qubit) ^ load(rows, code.width + qubit)
            elif kinds[qubit] == VARIES:
                dirty = dirty | load(rows, qubit)
        store(rows, dirt, dirty)
    return True


@helper
def _apply(steps: np.ndarray, length: int, rows: np.ndarray) -> None:
    end = 0
    while end < length:
        target = steps[end]
        first_one = end + HEADER
        first_zero = first_one + steps[end + ONES]
        end = first_zero + steps[end + ZEROS]
        held = load(rows, target)
        holds = ~(held ^ held)
        for control in steps[first_one:first_zero]:
            holds = holds & load(rows, control)
        for control in steps[first_zero:end]:
            holds = holds & ~load(rows, control)
        store(rows, target, held ^ holds)


@helper
def _flip_row(steps: np.ndarray, length: int, qubit: int) -> int:
    steps[length], steps[length + ONES], steps[length + ZEROS] = qubit, 0, 0
    return length + HEADER


@helper
def _without_constants(code: Code, kinds: np.ndarray, steps: np.ndarray, varying: int, high_bits: int) -> int:
    """Run the gates on the qubits that are constant here, and write down what is left for the rows.

    A constant qubit's row is zeros before and after. Return the length, or -1 if a constant qubit ends dirty.
    """
    for qubit in range(code.width):
        kinds[qubit] = VARIES if qubit < varying else _start(code, qubit, high_bits)
    length = 0
    end = 0
    while end < len(code.steps):
        target = code.steps[end]
        first_one = end + HEADER
        first_zero = first_one + code.steps[end + ONES]
        end = first_zero + code.steps[end + ZEROS]
        never = False
        ones = zeros = 0
        for place in range(first_one, end):
            kind = kinds[code.steps[place]]
            never |= kind == (ZERO if place < first_zero else ONE)
            ones += kind == VARIES and place < first_zero
            zeros += kind == VARIES and place >= first_zero
        if never:
            continue
        if not ones + zeros and kinds[target] != VARIES:
            kinds[target] ^= 1
            continue
        if kinds[target] == ONE:
            length = _flip_row(steps, length, target)
        kinds[target] = VARIES
        steps[length], steps[length + ONES], steps[length + ZEROS] = target, ones, zeros
        length += HEADER
        for control in code.steps[first_one:end]:
            if kinds[control] == VARIES:
                steps[length] = control
                length += 1
    for qubit in code.outputs:
        if kinds[qubit] == ONE:
            length = _flip_row(steps, length, qubit)
    for qubit in code.clean:
        start = ZERO if qubit < varying else _start(code, qubit, high_bits)
        if kinds[qubit] == VARIES and start == ONE:
            length = _flip_row(steps, length, qubit)
        elif kinds[qubit] not in (VARIES, start):
            return -1
    return length


@helper
def _start(code: Code, qubit: int, high_bits: int) -> int:
    return high_bits >> qubit - ROW_BITS & 1 if qubit < code.num_inputs else ZERO
