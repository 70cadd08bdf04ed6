"""Running gates on many basis states at once: a qubit is a row of bits, one bit for each input."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial, reduce
from operator import and_, is_
from typing import TypeVar

import numpy as np

from ..logic.evaluate import input_bits
from ..support.processes import map_on_processes
from ..support.progress import progress
from .gate import Gate

BLOCK_BITS = 19  # 64 kB a row: small enough for the cache, long enough to hide the interpreter
CHUNK_SECONDS = 0.2
PARALLEL_SECONDS = 2.5  # starting the other processes takes about one
T = TypeVar("T")

Row = np.ndarray | bool
"""Packed bits, or one value when the qubit is the same for every input."""


@dataclass(frozen=True)
class Batch:
    """Basis states, and the row of each search qubit across them."""

    inputs: Sequence[int]
    rows: Sequence[Row]

    def filled(self, row: Row) -> np.ndarray:
        """Return a row as packed bytes, with the padding at its end cleared."""
        size = len(self.inputs)
        if isinstance(row, bool):
            packed = np.full((size + 7) // 8, 255 if row else 0, dtype=np.uint8)
        else:
            packed = row.view(np.uint8)[: (size + 7) // 8]
        if size % 8:
            packed = packed.copy()
            packed[-1] &= (1 << size % 8) - 1
        return packed

    def unpacked(self, row: Row) -> np.ndarray:
        return np.unpackbits(self.filled(row), count=len(self.inputs), bitorder="little").view(bool)

    def first_difference(self, row: Row, expected: Row) -> int | None:
        """Return an input on which two rows differ, if there is one."""
        if row is expected:
            return None
        different = row if expected is False else _xor(row, expected)
        if different is False or not self.filled(different).any():
            return None
        return self.inputs[int(self.unpacked(different).argmax())]


def batch_of(inputs: Sequence[int], num_bits: int) -> Batch:
    bits = np.pad(input_bits(inputs, num_bits), ((0, 0), (0, -len(inputs) % 64)))
    return Batch(inputs, list(np.packbits(bits, axis=1, bitorder="little").view(np.uint64)))


@cache
def _counting_rows(num_bits: int) -> list[np.ndarray]:
    np.empty(2**24, dtype=np.uint8)  # freeing one large array stops glibc from returning every row to the system
    words = np.arange(max(1, 2**num_bits // 64), dtype=np.uint64)
    within = [sum(1 << i for i in range(64) if i >> bit & 1) for bit in range(min(num_bits, 6))]
    rows = [np.full(len(words), pattern, dtype=np.uint64) for pattern in within]
    return rows + [-(words >> np.uint64(bit) & np.uint64(1)) for bit in range(num_bits - 6)]


def block(num_bits: int, number: int) -> Batch:
    """Return the given block of consecutive inputs. Its high qubits are constant, and cost nothing."""
    low = min(num_bits, BLOCK_BITS)
    high = [bool(number >> bit & 1) for bit in range(num_bits - low)]
    return Batch(range(number << low, (number + 1) << low), [*_counting_rows(low), *high])


def all_blocks(num_bits: int) -> Iterator[Batch]:
    for number in range(_block_count(num_bits)):
        yield block(num_bits, number)


def _block_count(num_bits: int) -> int:
    return int(2 ** max(0, num_bits - BLOCK_BITS))


def over_all_inputs(num_bits: int, work: Callable[[Batch], T], label: str) -> Iterator[T]:
    """Yield ``work(block)`` for every block in order. Work that proves long moves to all cores."""
    count = _block_count(num_bits)
    started = time.monotonic()
    with progress(label, count) as advance:
        for done, batch in enumerate(all_blocks(num_bits), start=1):
            yield work(batch)
            advance()
            spent = time.monotonic() - started
            if spent > CHUNK_SECONDS and spent / done * (count - done) > PARALLEL_SECONDS:
                break
        else:
            return
        # Processes, because threads would queue for the interpreter. Each chunk is as long as the work so far.
        chunks = (range(first, min(first + done, count)) for first in range(done, count, done))
        for results in map_on_processes(partial(_on_blocks, work, num_bits), chunks):
            yield from results
            advance(len(results))


def _on_blocks(work: Callable[[Batch], T], num_bits: int, numbers: range) -> list[T]:
    return [work(block(num_bits, number)) for number in numbers]


def _xor(a: Row, b: Row) -> Row:
    if isinstance(a, bool) and isinstance(b, bool):
        return a != b
    if isinstance(a, bool):
        return _xor(b, a)
    if isinstance(b, bool):
        return ~a if b else a
    return a ^ b


def _and(a: Row, b: Row) -> Row:
    if isinstance(a, bool):
        return b if a else False
    if isinstance(b, bool):
        return a if b else False
    return a & b


def run(gates: Iterable[Gate], rows: Sequence[Row], width: int) -> tuple[list[Row], list[Row]]:
    """Apply X and phase gates, starting the qubits beyond the rows at 0.

    Return every qubit's row, and the three bits of each input's phase in eighths of a turn. The phases
    of relative-phase gates are left out; ``classical_form`` spells them out where they matter.
    """
    start = [*rows, *[False] * (width - len(rows))]
    arrays = [None if isinstance(row, bool) else row for row in start]
    flipped = [row is True for row in start]  # X only toggles this, and leaves the array alone
    complements: list[np.ndarray | None] = [None] * width
    origins: list[list[np.ndarray]] = [[]] * width  # the rows whose AND a qubit holds, if that is all it holds
    phase: list[Row] = [False] * 3

    def read(qubit: int) -> np.ndarray | None:
        array = arrays[qubit]
        if array is None or not flipped[qubit]:
            return array
        if complements[qubit] is None:
            complements[qubit] = ~array
        return complements[qubit]

    for name, qubits, angle in gates:
        if len(qubits) == 1 and name == "x":
            flipped[qubits[0]] ^= True
            continue
        controls = qubits if name == "p" else qubits[:-1]
        for qubit in controls:
            if arrays[qubit] is None and not flipped[qubit]:
                break
        else:
            factors = [array for array in map(read, controls) if array is not None]
            if name == "p":
                _add_phase(phase, reduce(and_, factors) if factors else True, round(angle * 4 / math.pi))
                continue
            target = qubits[-1]
            held = arrays[target]
            if not factors:
                flipped[target] ^= True
            elif held is None:
                arrays[target] = reduce(and_, factors)
                complements[target] = None
                origins[target] = factors
            elif len(origins[target]) == len(factors) and all(map(is_, origins[target], factors)):
                arrays[target] = None  # rows are never changed in place, so the same factors cancel exactly
            else:
                arrays[target] = held ^ reduce(and_, factors)
                complements[target] = None
                origins[target] = []
    final = [read(qubit) for qubit in range(width)]
    return [is_one if row is None else row for row, is_one in zip(final, flipped)], phase


def _add_phase(phase: list[Row], where: Row, eighths: int) -> None:
    for start in range(3):
        carry = where if eighths >> start & 1 else False
        for place in range(start, 3):
            bit = phase[place]
            phase[place] = _xor(bit, carry)
            carry = _and(bit, carry)


def first_disturbed(batch: Batch, rows: Sequence[Row], *, skip: int | None = None) -> tuple[int, int] | None:
    """Return an input and a qubit that did not come back as it started, if there are any."""
    for qubit, row in enumerate(rows):
        expected = batch.rows[qubit] if qubit < len(batch.rows) else False
        witness = None if qubit == skip else batch.first_difference(row, expected)
        if witness is not None:
            return witness, qubit
    return None
