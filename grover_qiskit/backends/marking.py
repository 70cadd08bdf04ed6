"""Which inputs an oracle circuit marks, found by running it on every one of them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..errors import BackendError
from ..gates import bitslice
from ..oracles.choice import oracle_of
from ..problems.memo import once_per_problem
from ..problems.oracle_marks import marker
from ..problems.problem import Problem

KEPT_BITS = 30  # up to here every block's marks are kept (128 MB); beyond, only lists of a few marks are
KEPT_MARKS = 2**24
BITS_PER_POSITION = 64


def _oracle_runner(problem: Problem) -> Callable[[bitslice.Batch], np.ndarray]:
    """Return a function that runs the oracle on a batch, checks that it is clean, and packs its marks."""
    oracle = oracle_of(problem)
    if oracle.own:
        marks = marker(oracle.own, problem.num_search_qubits)
        return lambda batch: np.packbits(marks(batch), bitorder="little")
    gates = oracle.flip(oracle.width)

    def run(batch: bitslice.Batch) -> np.ndarray:
        rows, _ = bitslice.run(gates, batch.rows, oracle.width + 1)
        if fault := bitslice.first_disturbed(batch, rows, skip=oracle.width):
            raise BackendError(f"The oracle leaves qubit {fault[1]} dirty on input {fault[0]}. Please report this.")
        return batch.filled(rows[-1])

    return run


def _set_bits(packed: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """Return the positions of the set bits with the given ranks."""
    words = np.pad(packed, (0, -len(packed) % 8)).view(np.uint64)
    passed = np.cumsum(np.bitwise_count(words), dtype=np.int64)
    word = np.searchsorted(passed, ranks, side="right")
    inside = np.unpackbits(words[word].view(np.uint8), bitorder="little").reshape(-1, 64).cumsum(axis=1, dtype=np.int8)
    wanted = ranks - passed[word] + inside[:, -1]
    return 64 * word + (inside > wanted[:, None]).argmax(axis=1)


class Marking:
    """The marked inputs, block by block, in bounded memory."""

    def __init__(self, problem: Problem) -> None:
        self.bits = problem.num_search_qubits
        self.block_size = 2 ** min(self.bits, bitslice.BLOCK_BITS)
        self._run = _oracle_runner(problem)
        counts, self._kept = zip(*bitslice.over_all_inputs(self.bits, self._survey, "Running the oracle"))
        self.counts = np.array(counts, dtype=np.int64)
        self.total = int(self.counts.sum())

    def _survey(self, batch: bitslice.Batch) -> tuple[int, np.ndarray | None]:
        packed = self._run(batch)
        count = int(np.bitwise_count(packed.view(np.uint64) if len(packed) % 8 == 0 else packed).sum())
        if count == 0:
            return count, np.zeros(0, dtype=np.int64)
        list_is_smaller = count * BITS_PER_POSITION < self.block_size
        if list_is_smaller and count * 2**self.bits <= KEPT_MARKS * self.block_size:
            return count, _set_bits(packed, np.arange(count))
        return count, packed if self.bits <= KEPT_BITS else None

    def packed(self, number: int) -> np.ndarray:
        kept = self._kept[number]
        if kept is None:
            return self._run(bitslice.block(self.bits, number))
        if kept.dtype == np.uint8:
            return kept
        packed = np.zeros((self.block_size + 7) // 8, dtype=np.uint8)
        np.bitwise_or.at(packed, kept // 8, (1 << kept % 8).astype(np.uint8))
        return packed

    def mask(self) -> np.ndarray:
        packed = np.concatenate([self.packed(number) for number in range(len(self.counts))])
        return np.unpackbits(packed, count=2**self.bits, bitorder="little").view(bool)

    def draw(self, marked: bool, count: int, rng: np.random.Generator) -> dict[int, int]:
        """Draw uniformly among the marked inputs, or among the others, and count the draws."""
        sizes = self.counts if marked else self.block_size - self.counts
        passed = np.cumsum(sizes)
        drawn = dict[int, int]()
        ranks, times = np.unique(rng.integers(max(1, passed[-1]), size=count), return_counts=True)
        blocks = np.searchsorted(passed, ranks, side="right")
        for number in map(int, np.unique(blocks)):
            here = slice(*np.searchsorted(blocks, [number, number + 1]))
            inside = ranks[here] - (passed[number] - sizes[number])
            if sizes[number] < self.block_size:
                inside = _set_bits(self.packed(number) if marked else ~self.packed(number), inside)
            drawn.update(zip((inside + number * self.block_size).tolist(), times[here].tolist()))
        return drawn


@once_per_problem
def marking_of(problem: Problem) -> Marking:
    """Return the problem's marks, running its oracle only the first time that they are asked for."""
    return Marking(problem)
