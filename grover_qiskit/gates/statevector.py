"""Running gates on a whole statevector, for the circuits that leave the basis states."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import Target

from ..support.processes import interruptibly
from .gate import Gate
from .to_qiskit import append_gates

SECONDS_PER_AMPLITUDE = 5e-10  # in each of Aer's gates


@cache
def aer_target(method: str, width: int) -> Target:
    """Given the simulator itself, ``transpile`` has it build this anew several times, which outlasts a small run."""
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(method=method)
    simulator.set_max_qubits(width)
    return simulator.target


def statevector(gates: Sequence[Gate], width: int, start: np.ndarray | None = None) -> np.ndarray:
    """Apply gates, on Aer, to the zero state or to the given amplitudes of the first basis states."""
    import qiskit_aer  # noqa: F401 (it gives circuits their methods to set and save a state)

    target = aer_target("statevector", width)
    body = append_gates(QuantumCircuit(width), (gate for gate in gates if gate.qubits))
    circuit = QuantumCircuit(width)
    if start is not None:
        circuit.set_statevector(np.pad(start.astype(complex), (0, 2**width - len(start))))
    circuit.compose(transpile(body, target=target, optimization_level=0, qubits_initially_zero=False), inplace=True)
    constant = float(circuit.global_phase) + sum(gate.angle for gate in gates if not gate.qubits)
    circuit.global_phase = 0
    circuit.save_statevector()
    seconds = SECONDS_PER_AMPLITUDE * len(circuit.data) * 2**width
    return interruptibly(partial(_final_state, circuit), seconds) * cmath.exp(1j * constant)


def _final_state(circuit: QuantumCircuit) -> np.ndarray:
    from qiskit_aer import AerSimulator

    return np.asarray(AerSimulator(method="statevector").run(circuit).result().get_statevector())
