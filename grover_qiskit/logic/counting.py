"""Noticing, while a network is built, the tests that say "exactly k of these input bits are 1".

Only how the test was stated is looked at: a plain sum of distinct input bits, compared with a constant by ``==``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Count(NamedTuple):
    qubits: tuple[int, ...]
    ones: int


class Counting:
    def __init__(self, inputs: Sequence[int]) -> None:
        self.tests: dict[Count, int] = {}  # the literal of each
        # For the bits of a number that counts inputs, the qubits of those inputs.
        self._counted: dict[tuple[int, ...], frozenset[int]] = {(): frozenset()}
        self._counted.update({(literal,): frozenset([qubit]) for qubit, literal in enumerate(inputs)})

    def note_sum(self, parts: Sequence[Sequence[int]], total: Sequence[int]) -> None:
        """Each argument is the bits of a number that is not negative."""
        counted = [self._counted.get(tuple(bits)) for bits in parts]
        qubits = [qubit for part in counted for qubit in part or ()]
        if None not in counted and len(set(qubits)) == len(qubits):
            self._counted[tuple(total)] = frozenset(qubits)

    def note_test(self, total: Sequence[int], value: int, is_equal: int) -> None:
        qubits = self._counted.get(tuple(total), ())
        if 0 < value < len(qubits):
            self.tests[Count(tuple(sorted(qubits)), value)] = is_equal
