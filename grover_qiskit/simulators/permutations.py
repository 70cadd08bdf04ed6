"""Running a circuit of controlled X gates on every input, by whichever engine is quicker.

NumPy's (``gates.bitslice``) starts at once, and can follow phases. The compiled one must first be loaded, and is then
several times as quick: see "Internals" in ``docs/benchmarks.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..errors import BackendError
from ..gates import bitslice
from ..gates.gate import Gate
from ..support.processes import map_on_threads
from ..support.progress import progress

Outcome = TypeVar("Outcome")

LEAST_COMPILED_BITS = 12
LEAST_COMPILED_WORK = 2**33  # gates times inputs; with less, NumPy is done before the compiled code has loaded
BLOCKS_PER_TASK = 8
TASK_WORK = 2**34


class Permutation:
    """A circuit that writes onto its outputs, and must return every other qubit as it was.

    Its inputs are all the numbers of ``num_bits`` bits or, for each of those, the values that another circuit wrote.
    """

    def __init__(
        self, gates: Sequence[Gate], width: int, num_bits: int, outputs: Sequence[int], given: np.ndarray | None = None
    ) -> None:
        self.gates = gates
        self.width = width
        self.num_bits = num_bits
        self.outputs = outputs
        self.given = given  # by block, qubit and word
        self.block_size = 2 ** min(num_bits, bitslice.BLOCK_BITS)
        self.blocks = 2**num_bits // self.block_size
        self._is_compiled = num_bits >= LEAST_COMPILED_BITS and len(gates) << num_bits >= LEAST_COMPILED_WORK

    def on_block(self, number: int) -> np.ndarray:
        """Return a row of words for each output."""
        given = None if self.given is None else self.given[number]
        if self._is_compiled:
            rows, is_clean = self._compiled(number, given)
        else:
            batch = bitslice.block(self.num_bits, number)
            batch = batch if given is None else bitslice.Batch(batch.inputs, list(given))
            final, _ = bitslice.run(self.gates, batch.rows, self.width)
            restored = [False if qubit in self.outputs else row for qubit, row in enumerate(final)]
            is_clean = bitslice.first_disturbed(batch, restored) is None
            rows = np.zeros((len(self.outputs), max(1, self.block_size // 64)), np.uint64)
            for row, qubit in zip(rows, self.outputs):
                packed = batch.filled(final[qubit])
                row.view(np.uint8)[: len(packed)] = packed
        if not is_clean:
            raise BackendError("The oracle leaves a work qubit dirty. Please report this.")
        return rows

    @cached_property
    def _compiled(self) -> Callable[[int, np.ndarray | None], tuple[np.ndarray, bool]]:
        from .compiled_bitslice import COUNTING, encoded, run

        code = encoded(
            self.gates, self.width, self.num_bits if self.given is None else self.given.shape[1], self.outputs
        )
        size = self.block_size
        return lambda number, given: run(code, number * size, size, COUNTING if given is None else given)

    def on_all_blocks(self, use: Callable[[np.ndarray], Outcome], label: str) -> Iterator[Outcome]:
        """Yield ``use(rows)`` for every block in order."""
        each = max(1, min(BLOCKS_PER_TASK, TASK_WORK // (self.block_size * (len(self.gates) + 1))))

        def task(first: int) -> list[Outcome]:
            return [use(self.on_block(number)) for number in range(first, min(first + each, self.blocks))]

        firsts = range(0, self.blocks, each)
        with progress(label, self.blocks) as advance:
            for outcomes in map_on_threads(task, firsts) if self._is_compiled else map(task, firsts):
                yield from outcomes
                advance(len(outcomes))
