"""An oracle's gates as its author thought of them.

Exports define a multi-controlled gate by rotations, which hide what it reads and what it writes. Its matrix shows it.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate as QiskitGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, classical_form, z

MAX_MATRIX_QUBITS = 7
MAX_GATES = 20_000  # beyond this, multiplying the matrices out would take seconds

Known = dict[str, tuple[QiskitGate, list[Gate]]]  # by name, the last operation that was outlined


def outline(circuit: QuantumCircuit, gates: list[Gate]) -> list[Gate]:
    """Return the gates, with multi-controlled ones in place of their definitions. Good for guessing roles only."""
    if len(gates) > MAX_GATES or _is_plain(gates):
        return gates
    return _outlined(circuit, range(circuit.num_qubits), {})


def _is_plain(gates: list[Gate]) -> bool:
    return any(len(gate.qubits) > 2 for gate in gates) and classical_form(gates) is not None


def _outlined(circuit: QuantumCircuit, places: Sequence[int], known: Known) -> list[Gate]:
    gates = []
    for instruction in circuit.data:
        operation = instruction.operation
        qubits = [places[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
        if operation.name not in known or known[operation.name][0] != operation:  # names need not be unique
            known[operation.name] = (operation, _parts(operation, known))
        # Synthesis may add qubits of its own, which have no role to guess.
        parts = (part for part in known[operation.name][1] if all(qubit < len(qubits) for qubit in part.qubits))
        gates += [part._replace(qubits=tuple(qubits[qubit] for qubit in part.qubits)) for part in parts]
    return gates


def _parts(operation: QiskitGate, known: Known) -> list[Gate]:
    """Return one operation's outline, on qubits that count from 0."""
    alone = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    alone.append(operation, alone.qubits, alone.clbits)
    gates = read_gates(alone, may_recast=True)
    if operation.num_qubits < 3 or _is_plain(gates):
        return gates
    recognised = _controlled_gate(operation) if operation.num_qubits <= MAX_MATRIX_QUBITS else None
    if recognised:
        return [recognised]
    definition = getattr(operation, "definition", None)
    return gates if definition is None else _outlined(definition, range(operation.num_qubits), known)


def _controlled_gate(operation: QiskitGate) -> Gate | None:
    """Return the Z, or the X with any phases, that the operation applies where all its other qubits are 1."""
    try:
        matrix = Operator(operation).data
    except QiskitError:
        return None
    qubits = range(operation.num_qubits)
    ones = len(matrix) - 1
    if np.allclose(matrix, matrix[0, 0] * np.diag([1] * ones + [-1])):
        return z(*qubits)
    moved = np.flatnonzero(~np.isclose(abs(matrix.diagonal()), 1)).tolist()
    for target in qubits:
        partner = ones ^ 1 << target
        if moved == [partner, ones] and np.isclose(abs(matrix[partner, ones]), 1):
            return Gate("x", (*(qubit for qubit in qubits if qubit != target), target))
    return None
