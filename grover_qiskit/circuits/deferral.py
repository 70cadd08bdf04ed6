"""Moving a circuit's measurements to its end, so that the device compiler sees nothing but gates."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from itertools import groupby

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit

from ..errors import InputError
from ..gates.from_qiskit import read_gates
from ..gates.gate import Gate, relabelled
from ..support.options import option
from .program import Program, unnamed


def deferred(circuit: QuantumCircuit) -> Program:
    """Return a program with the same distribution in the first classical register.

    A qubit that is reset, or is used again after being measured, goes on as a fresh qubit.
    """
    wires = list(range(circuit.num_qubits))
    fresh = itertools.count(circuit.num_qubits)
    read_from: dict[Clbit, int] = {}
    measured: set[int] = set()
    gates: list[Gate] = []
    for is_collapse, group in groupby(circuit.data, key=lambda step: step.name in ("measure", "reset")):
        steps = list(group)
        if not is_collapse:
            unitary = _gates_of(steps, circuit)
            for qubit in sorted({qubit for gate in unitary for qubit in gate.qubits}):
                if wires[qubit] in measured:
                    # The old wire keeps the outcome, and being entangled with it acts as the measurement did.
                    copy = next(fresh)
                    gates.append(Gate("x", (wires[qubit], copy)))
                    wires[qubit] = copy
            gates += relabelled(unitary, wires)
            continue
        for step in steps:
            qubit = circuit.find_bit(step.qubits[0]).index
            if step.name == "reset":
                wires[qubit] = next(fresh)
            else:
                read_from[step.clbits[0]] = wires[qubit]
                measured.add(wires[qubit])
    return Program([unnamed(gates)], circuit.num_qubits, measured=[read_from[bit] for bit in circuit.cregs[0]])


def _gates_of(steps: Iterable[CircuitInstruction], circuit: QuantumCircuit) -> list[Gate]:
    part = QuantumCircuit(circuit.qubits)
    for step in steps:
        if step.clbits:
            raise InputError(
                "The circuit branches on a measurement, which the device compiler cannot follow. "
                f"Use a controlled gate instead, or {option('backend', 'aer')}."
            )
        part.append(step, copy=False)
    return read_gates(part)
