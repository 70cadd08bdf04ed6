"""Rewriting a user's whole circuit so that it measures its answer, and nothing else, at its end."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Operation, Qubit
from qiskit.circuit import Gate as QiskitGate

from ..errors import InputError
from ..gates.from_qiskit import MAX_NESTING, read_gates
from ..gates.gate import relabelled
from ..problems.imported.measurements import split_off_final_measurements
from .answer_bits import Bits
from .program import REGISTER, Program, unnamed


def with_plain_collapses(circuit: QuantumCircuit) -> QuantumCircuit:
    """Open the instructions that may hide a measurement or a reset, as ``initialize`` does."""
    for _ in range(MAX_NESTING):
        closed = {step.name for step in circuit.data if _may_hide_a_collapse(step.operation)}
        if not closed:
            break
        circuit = circuit.decompose(sorted(closed))
    return circuit


def _may_hide_a_collapse(operation: Operation) -> bool:
    return not isinstance(operation, QiskitGate) and getattr(operation, "definition", None) is not None


def measuring(circuit: QuantumCircuit, answer: Bits) -> QuantumCircuit:
    """Return the circuit with the answer as its first classical register, and no other measurement at its end."""
    body, final = split_off_final_measurements(circuit)
    sources = [final.get(bit, bit) for bit in answer]  # each a qubit, or a classical bit that is written midway
    if len(set(sources)) < len(sources):
        raise InputError("The circuit measures one qubit into two bits of the answer. Give --search-qubits.")
    if any(step.clbits or step.name == "reset" for step in body.data):
        return _with_midway_collapses(body, sources)
    gates = read_gates(body, may_widen=True)
    searched = [circuit.find_bit(qubit).index for qubit in sources]
    others = sorted({qubit for gate in gates for qubit in gate.qubits}.difference(searched))  # idle qubits are left out
    numbers = {qubit: number for number, qubit in enumerate([*searched, *others])}
    return Program([unnamed(relabelled(gates, numbers))], len(searched), measured=range(len(searched))).circuit()


def _with_midway_collapses(body: QuantumCircuit, sources: Sequence[Qubit | Clbit]) -> QuantumCircuit:
    if body.parameters:
        raise InputError(f"The circuit has the unbound parameter {body.parameters[0].name!r}.")
    answer = ClassicalRegister(len(sources), REGISTER)
    unread = [bit for bit in body.clbits if bit not in sources]
    others = ClassicalRegister(len(unread), "other")
    circuit = QuantumCircuit(QuantumRegister(body.num_qubits, "q"), answer, *([others] if unread else []))
    destination = dict(zip([*sources, *unread], [*answer, *others]))
    circuit.compose(body, clbits=[destination[bit] for bit in body.clbits], inplace=True)
    for source in sources:
        if isinstance(source, Qubit):
            circuit.measure(body.find_bit(source).index, destination[source])
    return circuit
