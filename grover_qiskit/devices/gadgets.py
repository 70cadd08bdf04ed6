"""The small pieces from which reflections are built, in CZs between neighbours."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qiskit.circuit.library import RXGate, RYGate

from ..gates.matrices import IDENTITY, H, X, as_matrix, phase
from .ops import Op, each, undo

_TILT_Y = as_matrix(RYGate(-math.pi / 4).to_matrix())
_TILT_X = as_matrix(RXGate(math.pi / 4).to_matrix())


def cz(a: int, b: int) -> Op:
    return Op((min(a, b), max(a, b)))


def _turned(control: int, target: int, frame: Sequence[Op]) -> list[Op]:
    """Return a CZ in another frame of its target: a controlled half turn about another axis."""
    return [*frame, cz(control, target), *undo(frame)]


def cx(control: int, target: int) -> list[Op]:
    return _turned(control, target, each(H, [target]))


def and_onto(ancilla: int, inputs: Sequence[int], *, is_on: bool = True) -> list[Op]:
    """Add the AND of one or two neighbours onto an ancilla, up to a phase. Switched off, the same CZs add nothing."""
    if len(inputs) == 1:
        return cx(inputs[0], ancilla)
    hadamard = _turned(inputs[0], ancilla, each(_TILT_Y if is_on else IDENTITY, [ancilla]))
    # H Z H = X: the ancilla flips only if the first input adds both H gates and the second adds the Z.
    return [*hadamard, cz(inputs[1], ancilla), *hadamard]


def and_not_both_onto(ancilla: int, a: int, b: int, c: int, *, is_on: bool = True) -> list[Op]:
    """Add c AND NOT (a AND b) onto the ancilla between the three, up to a phase, in 5 CZ. Switched off, they add c."""
    # The ancilla ends this at a pole of the Bloch sphere if a = b = 1, and on the equator otherwise,
    # so the CZ from c flips it exactly when not both are 1.
    steer = [
        *each(H, [ancilla]),
        *_turned(a, ancilla, each(_TILT_Y if is_on else IDENTITY, [ancilla])),
        *_turned(b, ancilla, [*each(X, [b]), *each(_TILT_X if is_on else IDENTITY, [ancilla])]),
    ]
    return _turned(c, ancilla, steer)


def phase_on_ones(qubits: Sequence[int], angle: float) -> list[Op]:
    """Multiply by exp(i angle) where one qubit, or two neighbours, are 1."""
    if len(qubits) == 1:
        return each(phase(angle), qubits)
    a, b = qubits
    if angle == math.pi:
        return [cz(a, b)]
    return [*each(phase(angle / 2), [a, b]), *cx(a, b), *each(phase(-angle / 2), [b]), *cx(a, b)]
