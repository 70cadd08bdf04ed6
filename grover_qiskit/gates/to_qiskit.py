"""From gate lists to Qiskit circuits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Operation, Qubit, library

from .gate import Gate


@cache
def qiskit_flip(name: str, controls: int) -> Operation:
    if name == "x":
        exact = (library.XGate, library.CXGate, library.CCXGate)
        return exact[controls]() if controls < len(exact) else library.MCXGate(controls)
    if controls == 2:
        return library.RCCXGate()
    return library.RC3XGate() if name == "relative_x" else library.RC3XGate().inverse()


def _operation(gate: Gate, relative: bool) -> Operation:
    controls = len(gate.qubits) - 1
    if gate.name == "p":
        if gate.angle == math.pi and controls <= 2:
            return (library.ZGate, library.CZGate, library.CCZGate)[controls]()
        if controls <= 1:
            return (library.PhaseGate, library.CPhaseGate)[controls](gate.angle)
        return library.MCPhaseGate(gate.angle, controls)
    if gate.name in ("h", "u"):
        single = library.HGate() if gate.name == "h" else library.UGate(*gate.angle)
        return single.control(controls, annotated=False) if controls else single
    return qiskit_flip(gate.name if relative else "x", controls)


def append_gates(
    circuit: QuantumCircuit, gates: Iterable[Gate], qubits: Mapping[int, Qubit] | None = None, *, relative: bool = True
) -> QuantumCircuit:
    """Append gates, with qubit i on ``qubits[i]``. Without ``relative``, gates take the forms that Aer runs whole."""
    wires = circuit.qubits if qubits is None else qubits
    known: dict[Gate, list[CircuitInstruction]] = {}
    for gate in gates:
        if not gate.qubits:
            circuit.global_phase += gate.angle
            continue
        if gate not in known:
            parts = [gate]
            if relative and gate.name == "p" and gate.angle == math.pi and len(gate.qubits) > 3:
                turn = Gate("h", gate.qubits[-1:])  # Qiskit decomposes a wide X far better than a wide phase
                parts = [turn, Gate("x", gate.qubits), turn]
            known[gate] = [CircuitInstruction(_operation(p, relative), [wires[i] for i in p.qubits]) for p in parts]
        for instruction in known[gate]:
            circuit._append(instruction)  # noqa: SLF001 (Qiskit's documented fast path for checked arguments)
    return circuit
