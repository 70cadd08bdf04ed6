"""The circuit that a running OpenQASM 3 program builds up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
    ControlModifier,
    InverseModifier,
    Operation,
    PowerModifier,
    Qubit,
)
from qiskit.circuit.classical import expr
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from .library import MAX_MATRIX_QUBITS
from .values import Invalid, Qubits, Unsupported

MAX_REPEATS = 1_000  # a higher power of a small gate is taken of its matrix


@dataclass
class Steps:
    """The body of the program, of a gate or of a branch."""

    each: list[CircuitInstruction] = field(default_factory=list)
    phase: float = 0.0

    def apply(self, gate: Operation, operands: Sequence[Any]) -> None:
        """A gate on registers is applied to each of their qubits in turn."""
        if len(operands) != gate.num_qubits or not all(isinstance(operand, Qubits) for operand in operands):
            raise Invalid(f"the gate takes {gate.num_qubits} qubits")
        lengths = {len(operand.each) for operand in operands if operand.is_register}
        if len(lengths) > 1:
            raise Invalid("a gate is applied to registers of different sizes")
        for place in range(max(lengths, default=1)):
            qubits = [operand.each[place if operand.is_register else 0] for operand in operands]
            if len(set(qubits)) < len(qubits):
                raise Invalid("a gate is given one qubit twice")
            self.each.append(CircuitInstruction(gate, qubits))

    def onto(self, circuit: QuantumCircuit) -> QuantumCircuit:
        circuit.global_phase = self.phase
        for step in self.each:
            circuit._append(step)  # noqa: SLF001 (Qiskit documents it as the quick way, for checked operands)
        return circuit


def as_blocks(condition: expr.Expr, bodies: Sequence[Steps]) -> list[QuantumCircuit]:
    """Return the bodies of one ``if`` or ``while`` as circuits on the same wires, as Qiskit needs them."""
    steps = [step for body in bodies for step in body.each]
    qubits: list[Qubit] = list(dict.fromkeys(qubit for step in steps for qubit in step.qubits))
    read = [variable.var for variable in expr.iter_vars(condition)]
    clbits = list(dict.fromkeys([*read, *(bit for step in steps for bit in step.clbits)]))
    return [body.onto(QuantumCircuit(qubits, clbits)) for body in bodies]


def modified(gate: Operation, modifier: str, argument: Any) -> Operation:
    """Apply ``inv``, ``pow``, ``ctrl`` or ``negctrl``. They stay annotations, which keeps an X with controls an X."""
    if modifier == "inv":
        return _annotated(gate, InverseModifier())
    if modifier != "pow":
        return _annotated(gate, ControlModifier(argument, 0 if modifier == "negctrl" else None))
    is_small = gate.num_qubits <= MAX_MATRIX_QUBITS
    if argument == int(argument) and (abs(argument) <= MAX_REPEATS or not is_small):
        return _annotated(gate, PowerModifier(int(argument)))
    if not is_small:
        raise Unsupported(f"a fractional power of a gate on more than {MAX_MATRIX_QUBITS} qubits")
    return UnitaryGate(Operator(gate).power(argument, assume_unitary=True), check_input=False)


def _annotated(gate: Operation, modifier: Any) -> AnnotatedOperation:
    if isinstance(gate, AnnotatedOperation):
        return AnnotatedOperation(gate.base_op, [*gate.modifiers, modifier])
    return AnnotatedOperation(gate, [modifier])
