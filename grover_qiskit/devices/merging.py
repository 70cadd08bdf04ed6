"""Joining oracle calls and diffusers into a search, and merging the CZ gates that meet where two of them touch.

Two CZs on one pair, with one-qubit gates A and B between them, are fewer if B keeps its qubit's Z axis:

- none, if A does so too;
- one, if A is like H: the pair is then a controlled half turn.

X gates change neither condition, so the same gates merge whichever string is marked. Nothing merges across a gate that
a formula's data decide, since that may be more than an X.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..gates.matrices import IDENTITY, H, Matrix, Z, adjoint, is_balanced, is_flip, keeps_basis, times
from .ops import Blocks, Op

MAX_MERGED_QUBITS = 3  # fair play: no chain of merges reaches further into an oracle call
S: Matrix = (1, 0, 0, 1j)


class _Step(NamedTuple):
    """A CZ, with the one-qubit gates that come before it."""

    qubits: tuple[int, ...]
    before: dict[int, Matrix]
    with_data: set[int]  # the qubits for which those gates depend on the data


def merged(ops: Iterable[Op]) -> list[Op]:
    """Return ops with exactly the same product, and no more CZs."""
    merger = _Merger()
    for op in ops:
        merger.add(op)
    return merger.ops()


class _Merger:
    def __init__(self) -> None:
        self.steps: list[_Step | None] = []
        self.history: dict[int, list[int]] = defaultdict(list)  # each qubit's steps
        self.pending: dict[int, Matrix] = defaultdict(lambda: IDENTITY)  # the gates since its last step
        self.reach: dict[int, set[int]] = {}  # the qubits of the merges that have uncovered its last step
        self.phases: list[Op] = []
        self.with_data: set[int] = set()  # the qubits whose pending gates depend on the data

    def add(self, op: Op) -> None:
        if not op.qubits:
            self.phases.append(op)
        elif op.matrix is not None:
            self.pending[op.qubits[0]] = times(op.matrix, self.pending[op.qubits[0]])
            self.with_data.update(op.qubits if op.is_data else ())
        elif not self._merge(*op.qubits):
            self._append(op.qubits)

    def ops(self) -> list[Op]:
        ops = list(self.phases)
        for qubits, before, _ in filter(None, self.steps):
            ops += [*_gates(before), Op(qubits)]
        return ops + _gates(self.pending)

    def _append(self, qubits: tuple[int, ...]) -> None:
        for qubit in qubits:
            self.history[qubit].append(len(self.steps))
            self.reach.pop(qubit, None)
        before = {qubit: self.pending.pop(qubit, IDENTITY) for qubit in qubits}
        self.steps.append(_Step(qubits, before, self.with_data.intersection(qubits)))
        self.with_data.difference_update(qubits)

    def _merge(self, target: int, control: int) -> bool:
        """Merge a CZ with the one before it, if there is one and the rules allow."""
        if not self.history[target] or self.history[target][-1:] != self.history[control][-1:]:
            return False
        if self.with_data.intersection((target, control)):
            return False
        if not keeps_basis(self.pending[control]):
            target, control = control, target
        a = self.pending[target]
        b = self.pending[control]
        reach = {target, control, *self.reach.get(target, ()), *self.reach.get(control, ())}
        if not keeps_basis(b) or not (keeps_basis(a) or is_balanced(a)) or len(reach) > MAX_MERGED_QUBITS:
            return False

        # CZ (A B) CZ = B A controlled-(A^-1 Z A Z), with a Z after A if B flips.
        earlier = self._take_back(target, control)
        if is_flip(a):
            b = times(b, Z)
        elif is_balanced(a):  # A^-1 Z A Z = i W Z W^-1
            corner = times(adjoint(a), times(Z, a))[2]
            w = times((1, 0, 0, -1j * corner), H)
            self.add(Op((target,), adjoint(w)))
            self._append(earlier.qubits)
            self.add(Op((target,), w))
            self.add(Op((control,), S))
        self.add(Op((target,), times(Z, a) if is_flip(b) else a))
        self.add(Op((control,), b))
        self.reach.update(dict.fromkeys((target, control), reach))
        return True

    def _take_back(self, first: int, second: int) -> _Step:
        place = self.history[first].pop()
        self.history[second].pop()
        step = self.steps[place]
        assert step is not None
        self.steps[place] = None
        self.pending.update(step.before)
        self.with_data.update(step.with_data)
        return step


def _gates(matrices: dict[int, Matrix]) -> list[Op]:
    return [Op((qubit,), matrix) for qubit, matrix in matrices.items() if matrix != IDENTITY]


class Halves(NamedTuple):
    """An oracle call, cut after its middle gate."""

    first: list[Op]
    second: list[Op]


def halves_of(ops: list[Op]) -> Halves:
    """Split after the middle CZ, which is the same one for every marked string."""
    places = [place for place, op in enumerate(ops) if op.matrix is None]
    cut = places[len(places) // 2] + 1
    return Halves(ops[:cut], ops[cut:])


def search_blocks(start: list[Op], steps: Sequence[tuple[Halves, list[Op]]], repeats: int, end: list[Op]) -> Blocks:
    """Each step is a call and a diffuser. Blocks end in the middle of a call, so gates that merge share a block."""

    def joint(step: tuple[Halves, list[Op]], following: list[Op]) -> list[Op]:
        call, diffuser = step
        return merged([*call.second, *diffuser, *following])

    opening = steps[0][0].first
    inner = [op for step, (call, _) in pairwise(steps) for op in joint(step, call.first)]
    again = [*inner, *joint(steps[-1], opening)] if repeats > 1 else []
    return [(merged([*start, *opening]), 1), (again, repeats - 1), ([*inner, *joint(steps[-1], end)], 1)]
