"""Running gates on a whole statevector, for the circuits that leave the basis states."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit, transpile

from .gate import Gate
from .to_qiskit import append_gates


def statevector(gates: Sequence[Gate], width: int, start: np.ndarray | None = None) -> np.ndarray:
    """Apply gates, on Aer, to the zero state or to the given amplitudes of the first basis states."""
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(method="statevector")
    body = append_gates(QuantumCircuit(width), (gate for gate in gates if gate.qubits))
    circuit = QuantumCircuit(width)
    if start is not None:
        circuit.set_statevector(np.pad(start.astype(complex), (0, 2**width - len(start))))
    circuit.compose(transpile(body, simulator, optimization_level=0, qubits_initially_zero=False), inplace=True)
    constant = float(circuit.global_phase) + sum(gate.angle for gate in gates if not gate.qubits)
    circuit.global_phase = 0
    circuit.save_statevector()
    return np.asarray(simulator.run(circuit).result().get_statevector()) * cmath.exp(1j * constant)
