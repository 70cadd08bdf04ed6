"""Qiskit's own recipe for a search, given the same fractional gates and decoupling as ours, for comparison."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import MCMTGate, ZGate, grover_operator

from ..calibration import Calibration
from ..candidates import Candidate, Draft, placed_at
from ..ops import ops_of
from ..prediction.loss import usage_of


def tutorial_circuit(marked: Sequence[str], iterations: int) -> QuantumCircuit:
    """Return the search as IBM's tutorial builds it: a multi-controlled Z for each string, and ``grover_operator``."""
    bits = len(marked[0])
    oracle = QuantumCircuit(bits)
    for string in marked:
        zeros = [qubit for qubit, digit in enumerate(reversed(string)) if digit == "0"]
        for qubit in zeros:
            oracle.x(qubit)
        oracle.append(MCMTGate(ZGate(), bits - 1, 1), range(bits))
        for qubit in zeros:
            oracle.x(qubit)
    step = grover_operator(oracle)
    circuit = QuantumCircuit(bits, bits)
    circuit.h(range(bits))
    for _ in range(iterations):
        circuit.compose(step, inplace=True)
    circuit.measure(range(bits), range(bits))
    return circuit


def transpiled(circuit: QuantumCircuit, iterations: int, calibration: Calibration, *, seed: int) -> Candidate:
    """Return a measured circuit just as Qiskit's level 3 routes and places it."""
    routed = transpile(circuit, target=calibration.routing_target, optimization_level=3, seed_transpiler=seed)
    gates = routed.copy_empty_like()
    read_into = {}
    for step in routed.data:
        if step.name == "measure":
            read_into[routed.find_bit(step.clbits[0]).index] = routed.find_bit(step.qubits[0]).index
        elif step.name != "barrier":
            gates.append(step)
    measured = [read_into[bit] for bit in sorted(read_into)]
    draft = Draft("Qiskit's level 3", [(ops_of(gates), 1)], measured, iterations)
    qubits = usage_of(draft.blocks, measured, calibration).qubits
    return placed_at(draft, {qubit: qubit for qubit in qubits}, calibration)
