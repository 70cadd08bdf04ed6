"""Bit slicing in compiled code, for many inputs: all the gates run on 4,096 inputs while those are in the cache."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiled import inline, kernel
from ..lanes import aligned_rows, load, store
from .gate import Gate

WORD_BITS = 6  # the lowest six input bits count within a word
ROW_BITS = 12  # and the next six along a row
ZERO, ONE, VARIES = range(3)  # a qubit along a row; the higher inputs are constant there, and so is much else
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


def run(code: Code, first_input: int, count: int, given: np.ndarray = COUNTING) -> tuple[np.ndarray, bool]:
    """Return the outputs' rows of words for so many inputs, and whether every other qubit came back clean.

    ``first_input`` and ``count`` are multiples of 4,096. ``given`` has a row for each input qubit.
    """
    rows = aligned_rows(code.width + code.num_inputs + 2, np.uint64)
    numbers = np.arange(2**ROW_BITS)
    for bit in range(min(ROW_BITS, code.num_inputs)):
        rows[code.width + bit] = np.packbits(numbers >> bit & 1 == 1, bitorder="little").view(np.uint64)
    outputs = np.empty((len(code.outputs), count >> WORD_BITS), np.uint64)
    kinds = np.zeros(code.width, np.int8)
    _run(code, rows, kinds, first_input >> ROW_BITS, count >> ROW_BITS, np.ascontiguousarray(given), outputs)
    return outputs, not rows[-1].any()


@kernel
def _run(
    code: Code, rows: np.ndarray, kinds: np.ndarray, first: int, count: int, given: np.ndarray, outputs: np.ndarray
) -> None:
    """``rows`` has the qubits, a copy of the inputs, a row of zeros, and one that collects what is left dirty."""
    dirt = len(rows) - 1
    varying = code.num_inputs if len(given) else min(code.num_inputs, ROW_BITS)
    for part in range(count):
        for qubit in range(code.width):
            kinds[qubit] = _start_kind(qubit, varying, code.num_inputs, first + part)
        for bit in range(varying):
            if len(given):
                store(rows, code.width + bit, load(given, bit * count + part))
            store(rows, bit, load(rows, code.width + bit))
        _apply(code.steps, rows, kinds)
        for number in range(len(code.outputs)):
            store(outputs, number * count + part, _read(rows, code.outputs[number], kinds[code.outputs[number]]))
        dirty = load(rows, dirt)
        for qubit in code.clean:
            start = _start_kind(qubit, varying, code.num_inputs, first + part)
            if start == VARIES or kinds[qubit] != start:
                dirty = dirty | _read(rows, qubit, kinds[qubit]) ^ _read(rows, code.width + qubit, start)
        store(rows, dirt, dirty)


@inline
def _start_kind(qubit: int, varying: int, num_inputs: int, high_bits: int) -> int:
    if qubit < varying:
        return VARIES
    return high_bits >> qubit - ROW_BITS & 1 if qubit < num_inputs else ZERO


@inline
def _read(rows: np.ndarray, row: int, kind: int) -> Any:
    value = load(rows, row if kind == VARIES else len(rows) - 2)
    return ~value if kind == ONE else value


@inline
def _apply(steps: np.ndarray, rows: np.ndarray, kinds: np.ndarray) -> None:
    end = 0
    while end < len(steps):
        target = steps[end]
        first_one = end + 3
        first_zero = first_one + steps[end + 1]
        end = first_zero + steps[end + 2]
        never = False
        varies = False
        for place in range(first_one, end):
            kind = kinds[steps[place]]
            never |= kind == (ZERO if place < first_zero else ONE)
            varies |= kind == VARIES
        if never:
            continue
        if not varies and kinds[target] != VARIES:
            kinds[target] ^= 1
            continue
        holds = ~load(rows, len(rows) - 2)
        for place in range(first_one, first_zero):
            if kinds[steps[place]] == VARIES:
                holds = holds & load(rows, steps[place])
        for place in range(first_zero, end):
            if kinds[steps[place]] == VARIES:
                holds = holds & ~load(rows, steps[place])
        store(rows, target, _read(rows, target, kinds[target]) ^ holds)
        kinds[target] = VARIES
