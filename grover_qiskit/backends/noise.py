"""A device circuit on its active qubits alone, with the calibration's errors written into it."""

from __future__ import annotations

import math
from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.transpiler import Target
from qiskit_aer.noise import QuantumError, depolarizing_error, pauli_error

from ..devices.calibration import lifetimes, properties


@lru_cache(maxsize=4096)
def _gate_error(infidelity: float, width: int) -> QuantumError:
    size = 2**width
    return depolarizing_error(min(1.0, infidelity * size / (size - 1)), width)


@lru_cache(maxsize=4096)
def _decay(seconds: float, t1: float, t2: float) -> QuantumError:
    """Return relaxation and dephasing averaged over Pauli frames, which Aer samples fastest."""
    flip = -math.expm1(-seconds / t1) / 4
    dephase = max(0.0, -math.expm1(-seconds / t2) / 2 - flip)
    return pauli_error([("I", 1 - 2 * flip - dephase), ("X", flip), ("Y", flip), ("Z", dephase)])


def noisy_circuit(circuit: QuantumCircuit, target: Target) -> tuple[QuantumCircuit, list[int]]:
    """Return the circuit with its noise and without its measurements, and the qubit read into each bit.

    Gates depolarise, readout flips, and qubits decay while they wait in an as-late-as-possible schedule.
    """
    steps = [(step, tuple(circuit.find_bit(qubit).index for qubit in step.qubits)) for step in circuit.data]
    wire = {qubit: number for number, qubit in enumerate(sorted({q for _, qubits in steps for q in qubits}))}
    clock = dict.fromkeys(wire, 0.0)  # time before the end, so the walk goes backwards
    reads = [0] * circuit.num_clbits
    backwards = []
    for step, qubits in reversed(steps):
        error, seconds = properties(target, step.name, qubits)
        wires = [wire[qubit] for qubit in qubits]
        end = max(clock[qubit] for qubit in qubits)
        for qubit in qubits:
            waited = round(end - clock[qubit], 12)
            times = lifetimes(target, qubit)
            if waited and times:
                backwards.append((_decay(waited, *times), [wire[qubit]]))
            clock[qubit] = end + seconds
        if step.name == "measure":
            reads[circuit.find_bit(step.clbits[0]).index] = wires[0]
            if error:
                backwards.append((pauli_error([("I", 1 - error), ("X", error)]), wires))
        else:
            if error:
                backwards.append((_gate_error(error, len(wires)), wires))
            backwards.append((step.operation, wires))
    noisy = QuantumCircuit(len(wire))
    for operation, wires in reversed(backwards):
        noisy.append(operation, wires, copy=False)
    return noisy, reads
