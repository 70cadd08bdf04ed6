"""Telling a circuit's gates from the resets that open it and the measurements that close it."""

from __future__ import annotations

from qiskit import QuantumCircuit
from qiskit.circuit import Clbit, Operation, Qubit
from qiskit.circuit import Gate as QiskitGate

from ...gates.from_qiskit import MAX_NESTING
from ...support.messages import warn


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


def _essential(circuit: QuantumCircuit) -> QuantumCircuit:
    """Leave out what cannot change the counts: barriers, Aer's snapshots, and resets of qubits that are still 0."""
    kept = circuit.copy_empty_like()
    touched: set[Qubit] = set()
    for step in circuit.data:
        is_opening_reset = step.name == "reset" and step.qubits[0] not in touched
        if not (is_opening_reset or step.name == "delay" or step.is_directive()):
            touched.update(step.qubits)
            kept.append(step, copy=False)
    return kept


def split_off_final_measurements(circuit: QuantumCircuit) -> tuple[QuantumCircuit, dict[Clbit, Qubit]]:
    """Return the circuit without them, and the qubit that each read into a classical bit."""
    circuit = _essential(circuit)
    final: dict[Clbit, Qubit] = {}
    used_later: set[Qubit | Clbit] = set()
    kept = []
    for step in reversed(circuit.data):
        if step.name == "measure" and used_later.isdisjoint([*step.qubits, *step.clbits]):
            final.setdefault(step.clbits[0], step.qubits[0])
        else:
            used_later.update(step.qubits, step.clbits)
            kept.append(step)
    body = circuit.copy_empty_like()
    for step in reversed(kept):
        body.append(step, copy=False)
    return body, final


def unitary_part(circuit: QuantumCircuit, name: str) -> tuple[QuantumCircuit, bool]:
    """Return a circuit that is meant as a gate without the resets and measurements that its exporter put around it.

    Also return whether it was measured, which is warned of.
    """
    if {"measure", "reset", "initialize"}.isdisjoint(circuit.count_ops()):
        return circuit, False
    body, final = split_off_final_measurements(with_plain_collapses(circuit))
    if final:
        warn(f"The measurements at the end of {name} are left out.")
    return body, bool(final)
