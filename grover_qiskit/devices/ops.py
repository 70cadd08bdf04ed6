"""Circuits of CZ and one-qubit gates: the form in which candidates for a device are compared.

A ``Gate`` has a name and any number of controls. An ``Op`` has a matrix, so that neighbours can be multiplied up.
Thousands of candidates are merged and timed, which Qiskit's passes are too slow for ("Internals" in the benchmarks).
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import CZGate, UGate
from qiskit.synthesis import OneQubitEulerDecomposer

from ..gates.matrices import Matrix, adjoint, as_matrix, is_balanced, is_diagonal, is_flip


class Op(NamedTuple):
    """A CZ on two qubits, a matrix on one, or a global phase (the matrix's first entry) on none."""

    qubits: tuple[int, ...]
    matrix: Matrix | None = None
    wait: int = 0  # for an echo pulse: the device's time steps that must pass before the qubit's next gate
    is_data: bool = False  # its matrix may depend on the problem's data


Blocks = Sequence[tuple[Sequence[Op], int]]
"""Runs of ops, each with the number of times that it repeats."""


def each(matrix: Matrix, qubits: Iterable[int]) -> list[Op]:
    return [Op((qubit,), matrix) for qubit in qubits]


def _undone(op: Op) -> Op:
    return op if op.matrix is None else Op(op.qubits, adjoint(op.matrix), is_data=op.is_data)


def undo(ops: Sequence[Op]) -> list[Op]:
    return [_undone(op) for op in reversed(ops)]


def cancel(ops: Iterable[Op]) -> list[Op]:
    """Drop each op that meets its own inverse."""
    kept: list[Op | None] = []
    history: dict[int, list[int]] = {}
    for op in ops:
        stacks = [history.setdefault(qubit, []) for qubit in op.qubits]
        last = {stack[-1] if stack else -1 for stack in stacks}
        place = last.pop() if len(last) == 1 else -1  # of the op just before, if all its qubits agree on one
        if place >= 0 and kept[place] == _undone(op):
            kept[place] = None
            for stack in stacks:
                stack.pop()
        else:
            for stack in stacks:
                stack.append(len(kept))
            kept.append(op)
    return [op for op in kept if op is not None]


def pulses(matrix: Matrix, *, has_rx: bool) -> int:
    """Return the pulses that a one-qubit gate takes. Rotations about Z are free."""
    if is_diagonal(matrix):
        return 0
    return 1 if has_rx or is_flip(matrix) or is_balanced(matrix) else 2


def ops_of(circuit: QuantumCircuit) -> list[Op]:
    """Read a circuit of CZ and one-qubit gates."""
    index = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    ops = [Op((), (cmath.exp(1j * float(circuit.global_phase)), 0, 0, 1))]
    for step in circuit.data:
        qubits = tuple(index[qubit] for qubit in step.qubits)
        ops.append(Op(qubits, None if len(qubits) == 2 else as_matrix(step.matrix)))
    return ops


@lru_cache(maxsize=4096)
def _euler(matrix: Matrix) -> tuple[UGate, float]:
    *angles, global_phase = OneQubitEulerDecomposer("U").angles_and_phase(np.array(matrix, complex).reshape(2, 2))
    return UGate(*angles), global_phase


def append_ops(
    circuit: QuantumCircuit, ops: Iterable[Op], place: dict[int, int], *, as_rzz: Collection[tuple[int, ...]] = ()
) -> QuantumCircuit:
    """Write the ops out. On the pairs in ``as_rzz``, CZ = exp(-i pi/4) RZZ(pi/2) RZ(-pi/2) RZ(-pi/2)."""
    total = 0.0
    for qubits, matrix, wait, _ in ops:
        wires = [circuit.qubits[place[qubit]] for qubit in qubits]
        if qubits in as_rzz:
            circuit.rzz(math.pi / 2, *wires)
            circuit.rz(-math.pi / 2, wires)
            total -= math.pi / 4
        elif matrix is None:
            circuit.append(CZGate(), wires, copy=False)
        elif not qubits:
            total += cmath.phase(matrix[0])
        else:
            gate, angle = _euler(matrix)
            circuit.append(gate, wires, copy=False)
            total += angle
        if wait:
            circuit.delay(wait, wires, unit="dt")
    circuit.global_phase += total
    return circuit
