"""Running gates on a whole statevector, for the circuits that leave the basis states."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import partial

import numpy as np
from qiskit import QuantumCircuit, transpile

from ..support.processes import interruptibly
from .gate import Gate
from .to_qiskit import append_gates

SECONDS_PER_AMPLITUDE = 5e-10  # in each of Aer's gates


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
    seconds = SECONDS_PER_AMPLITUDE * len(circuit.data) * 2**width
    return interruptibly(partial(_final_state, circuit), seconds) * cmath.exp(1j * constant)


def _final_state(circuit: QuantumCircuit) -> np.ndarray:
    from qiskit_aer import AerSimulator

    return np.asarray(AerSimulator(method="statevector").run(circuit).result().get_statevector())
