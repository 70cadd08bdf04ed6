"""Which inputs an oracle circuit marks, found by running it on every one of them."""

from __future__ import annotations

from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from ..gates import bitslice
from ..gates.cost import CircuitSize, depth_of, two_qubit_gates
from ..logic.formula import Formula
from ..oracles.choice import oracle_of, shortest_oracle
from ..oracles.oracle import Oracle
from ..oracles.stages import test_stage, value_stage
from ..problems.imported.checks import Marker, marker
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..problems.statement import ValueStatement
from .permutations import Permutation

KEPT_BITS = 30  # up to here every block's marks are kept (128 MB); beyond, only lists of a few marks are
KEPT_MARKS = 2**24
BITS_PER_POSITION = 64
LABEL = "Running the oracle"
MAX_KEPT_VALUE_BYTES = 2**29

_values: WeakKeyDictionary[ValueStatement, tuple[np.ndarray, CircuitSize]] = WeakKeyDictionary()


def is_run_in_stages(problem: Problem) -> bool:
    stages = problem.statement.stages
    if stages is None or problem.statement.max_qubits is not None or problem.statement.synthesis == "blind":
        return False
    return (1 + len(stages.function.word.bits)) << problem.num_search_qubits <= 8 * MAX_KEPT_VALUE_BYTES


def values_of(function: ValueStatement, bits: int) -> tuple[np.ndarray, CircuitSize]:
    """Return what U_f writes for every input, by block, qubit and word; and that circuit's size."""
    if function not in _values:
        gates, width, outputs = value_stage(function)
        blocks = Permutation(gates, width, bits, outputs).on_all_blocks(lambda rows: rows, "Computing the function")
        size = CircuitSize(width, two_qubit_gates(gates), depth_of([(gates, 1)], width))
        _values[function] = (np.array(list(blocks)), size)
    return _values[function]


def _whole_oracle(problem: Problem) -> Oracle:
    return shortest_oracle(problem) if problem.num_search_qubits > bitslice.BLOCK_BITS else oracle_of(problem)


def logic_run(problem: Problem) -> Formula | None:
    """Return the logic whose circuit is run to find the marks. Stages keep it was stated."""
    logic = problem.statement.logic
    if not isinstance(logic, Formula):
        return None
    return logic if is_run_in_stages(problem) else _whole_oracle(problem).logic


def _circuit_of(problem: Problem) -> Permutation:
    bits = problem.num_search_qubits
    stages = problem.statement.stages
    if stages and is_run_in_stages(problem):
        gates, width, outputs = test_stage(stages)
        return Permutation(gates, width, bits, outputs, given=values_of(stages.function, bits)[0])
    oracle = _whole_oracle(problem)
    return Permutation(oracle.flip(oracle.width), oracle.width + 1, bits, [oracle.width])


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
        own = None if problem.statement.stages else oracle_of(problem).own
        if own:  # it may have phases, and gates that leave the basis
            marks = marker(own, self.bits)
            self._run = lambda number: np.packbits(marks(bitslice.block(self.bits, number)), bitorder="little")
            found = bitslice.over_all_inputs(self.bits, partial(self._survey_own, marks), LABEL)
        else:
            circuit = _circuit_of(problem)
            self._run = lambda number: self._bytes_of(circuit.on_block(number))
            found = circuit.on_all_blocks(lambda rows: self._survey(self._bytes_of(rows)), LABEL)
        counts, self._kept = zip(*found)
        self.counts = np.array(counts, dtype=np.int64)
        self.total = int(self.counts.sum())

    def _bytes_of(self, rows: np.ndarray) -> np.ndarray:
        return rows[0].view(np.uint8)[: (self.block_size + 7) // 8]

    def _survey_own(self, marks: Marker, batch: bitslice.Batch) -> tuple[int, np.ndarray | None]:
        return self._survey(np.packbits(marks(batch), bitorder="little"))

    def _survey(self, packed: np.ndarray) -> tuple[int, np.ndarray | None]:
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
            return self._run(number)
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
