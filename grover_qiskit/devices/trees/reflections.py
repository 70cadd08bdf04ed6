"""A phase on the all-ones state of a tree's data qubits, in gates that follow the tree's edges."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...gates.matrices import H, X
from ..gadgets import and_not_both_onto, and_onto, cx, phase_on_ones
from ..ops import Op, cancel, each, undo
from .shapes import Tree, touches


def _absorb(receiver: int, ancilla: int, inputs: Sequence[int]) -> list[Op]:
    """AND one or two values into the receiver, up to a phase, leaving garbage on the ancilla between."""
    if len(inputs) == 1:
        invert = each(X, inputs)
        lacking = [*invert, *and_onto(ancilla, [inputs[0], receiver]), *invert]
    else:
        lacking = and_not_both_onto(ancilla, inputs[0], inputs[1], receiver)
    return [*lacking, *cx(ancilla, receiver)]  # the ancilla holds: receiver AND NOT (all inputs)


class _Move(NamedTuple):
    ancilla: int
    inputs: tuple[int, ...]
    receiver: int | None  # the data qubit that absorbs the inputs; without one, the ancilla keeps their AND


def _moves_onto(tree: Tree, qubit: int, parent: int) -> Iterator[_Move]:
    """Yield the moves that leave on a qubit the AND of all the data on its side of the parent."""
    is_data = qubit < tree.num_data
    for ancilla in tree.children(qubit, parent) if is_data else [qubit]:
        inputs = tree.children(ancilla, qubit if is_data else parent)
        for source in inputs:
            yield from _moves_onto(tree, source, ancilla)
        yield _Move(ancilla, tuple(inputs), qubit if is_data else None)


def _moves(tree: Tree) -> list[_Move]:
    """Return the moves that bring the two halves' ANDs to the ends of the root edge."""
    assert tree.root is not None
    a, b = tree.root.edge
    return [*_moves_onto(tree, a, b), *_moves_onto(tree, b, a)]


@lru_cache(maxsize=2048)
def _gathering(tree: Tree) -> tuple[list[Op], list[Op]]:
    """Return the moves as ops, and their inverse."""
    ops = []
    for ancilla, inputs, receiver in _moves(tree):
        ops += and_onto(ancilla, inputs) if receiver is None else _absorb(receiver, ancilla, inputs)
    gather = cancel(ops)
    return gather, undo(gather)


def couplings(tree: Tree) -> list[tuple[int, int]]:
    """Return the qubits of each CZ in a reflection, in order."""
    assert tree.root is not None
    gather = [(ancilla, other) for ancilla, inputs, receiver in _moves(tree) for other in touches(inputs, receiver)]
    return [*gather, tree.root.edge, *reversed(gather)]


def reflect(tree: Tree, zeros: Iterable[int] = (), angle: float = math.pi) -> list[Op]:
    """Multiply one state of the tree's data by exp(i angle): 0 on the given qubits, and 1 on the others.

    Undoing the gathering cancels all of its garbage and phases, so the result is exact.
    """
    assert tree.root is not None
    gather, scatter = _gathering(tree)
    flips = each(X, zeros)
    return [*flips, *gather, *phase_on_ones(tree.root.edge, angle), *scatter, *flips]


def diffuse(tree: Tree, angle: float = math.pi, keep: Sequence[int] = ()) -> list[Op]:
    """Return -H S_0 H on the tree's data. The qubits in ``keep`` hold 1, and only act as controls."""
    searched = [qubit for qubit in tree.data if qubit not in keep]
    minus_sign = Op((), (-1, 0, 0, 1))
    return [*each(H, searched), *reflect(tree, searched, angle), *each(H, searched), minus_sign]
