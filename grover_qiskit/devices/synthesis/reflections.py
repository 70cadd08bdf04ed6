"""A phase on the all-ones state of a tree's data qubits, in gates that follow the tree's edges."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from qiskit.circuit.library import RXGate, RYGate

from ..ops import H, Op, X, as_matrix, cancel, each, phase, undo
from .trees import Tree

_TILT_Y = as_matrix(RYGate(-math.pi / 4).to_matrix())
_TILT_X = as_matrix(RXGate(math.pi / 4).to_matrix())


def _cz(a: int, b: int) -> Op:
    return Op((min(a, b), max(a, b)))


def _turned(control: int, target: int, frame: Sequence[Op]) -> list[Op]:
    """Return a CZ in another frame of its target: a controlled half turn about another axis."""
    return [*frame, _cz(control, target), *undo(frame)]


def _cx(control: int, target: int) -> list[Op]:
    return _turned(control, target, each(H, [target]))


def _and_onto(ancilla: int, inputs: Sequence[int]) -> list[Op]:
    """Write the AND of one or two neighbours onto a clean ancilla, up to a phase."""
    if len(inputs) == 1:
        return _cx(inputs[0], ancilla)
    hadamard = _turned(inputs[0], ancilla, each(_TILT_Y, [ancilla]))
    # H Z H = X: the ancilla flips only if the first input adds both H gates and the second adds the Z.
    return [*hadamard, _cz(inputs[1], ancilla), *hadamard]


def _absorb(receiver: int, ancilla: int, inputs: Sequence[int]) -> list[Op]:
    """AND one or two values into the receiver, up to a phase, leaving garbage on the ancilla between."""
    if len(inputs) == 1:
        invert = each(X, inputs)
        lacking = [*invert, *_and_onto(ancilla, [inputs[0], receiver]), *invert]
    else:
        a, b = inputs
        # The ancilla ends this at a pole of the Bloch sphere if a = b = 1, and on the equator otherwise,
        # so the receiver's CZ flips it exactly when not both are 1.
        steer = [
            *each(H, [ancilla]),
            *_turned(a, ancilla, each(_TILT_Y, [ancilla])),
            *_turned(b, ancilla, [*each(X, [b]), *each(_TILT_X, [ancilla])]),
        ]
        lacking = _turned(receiver, ancilla, steer)
    return [*lacking, *_cx(ancilla, receiver)]  # the ancilla holds: receiver AND NOT (all inputs)


def _gather(tree: Tree, qubit: int, parent: int) -> list[Op]:
    """Leave on a qubit the AND of all the data on its side of the parent."""
    is_data = qubit < tree.num_data
    ops = []
    for ancilla in tree.children(qubit, parent) if is_data else [qubit]:
        inputs = tree.children(ancilla, qubit if is_data else parent)
        for source in inputs:
            ops += _gather(tree, source, ancilla)
        ops += _absorb(qubit, ancilla, inputs) if is_data else _and_onto(ancilla, inputs)
    return ops


@lru_cache(maxsize=2048)
def _gathering(tree: Tree) -> tuple[list[Op], list[Op]]:
    """Return the ops that bring the two halves' ANDs to the ends of the root edge, and their inverse."""
    assert tree.root is not None
    a, b = tree.root.edge
    gather = cancel([*_gather(tree, a, b), *_gather(tree, b, a)])
    return gather, undo(gather)


def couplings(tree: Tree) -> list[tuple[int, ...]]:
    """Return the qubits of each CZ in a reflection, in order."""
    assert tree.root is not None
    gather = [op.qubits for op in _gathering(tree)[0] if op.matrix is None]
    return [*gather, tree.root.edge, *reversed(gather)]


def reflect(tree: Tree, zeros: Iterable[int] = (), angle: float = math.pi) -> list[Op]:
    """Multiply one state of the tree's data by exp(i angle): 0 on the given qubits, and 1 on the others.

    Undoing the gathering cancels all of its garbage and phases, so the result is exact.
    """
    assert tree.root is not None
    a, b = tree.root.edge
    gather, scatter = _gathering(tree)
    flips = each(X, zeros)
    if angle == math.pi:
        middle = [_cz(a, b)]
    else:
        middle = [*each(phase(angle / 2), [a, b]), *_cx(a, b), *each(phase(-angle / 2), [b]), *_cx(a, b)]
    return [*flips, *gather, *middle, *scatter, *flips]


def diffuse(tree: Tree, angle: float = math.pi, keep: Sequence[int] = ()) -> list[Op]:
    """Return -H S_0 H on the tree's data. The qubits in ``keep`` hold 1, and only act as controls."""
    searched = [qubit for qubit in tree.data if qubit not in keep]
    minus_sign = Op((), (-1, 0, 0, 1))
    return [*each(H, searched), *reflect(tree, searched, angle), *each(H, searched), minus_sign]
