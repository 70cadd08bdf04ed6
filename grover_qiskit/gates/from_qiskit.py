"""From Qiskit circuits to gate lists."""

from __future__ import annotations

import math
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, ForLoopOp, PowerModifier, library
from qiskit.circuit import Gate as QiskitGate
from qiskit.exceptions import QiskitError
from qiskit.synthesis import OneQubitEulerDecomposer
from qiskit.transpiler.passes import HighLevelSynthesis

from ..errors import InputError
from ..support.messages import shorten
from .gate import Gate, controlled, inverse, on_each, relabelled
from .recognition import as_one_gate, may_be_multi_controlled
from .to_qiskit import qiskit_flip

MAX_GATES = 2_000_000
MAX_NESTING = 100
NEGLIGIBLE_ANGLE = 1e-12
_PHASES = {"z": math.pi, "s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}


def read_gates(circuit: QuantumCircuit, *, limit: float = MAX_GATES, may_recast: bool = False) -> list[Gate]:
    """Flatten a unitary circuit, global phase included. Anything else is refused.

    With ``may_recast``, a library gate whose synthesis needs clean qubits gets them, numbered after the circuit's own.
    And a multi-controlled gate that was exported as a definition becomes one gate again.
    """
    if circuit.parameters:
        raise InputError(f"The circuit has the unbound parameter {circuit.parameters[0].name!r}.")
    if _unrolled_size(circuit, {}, 0) > limit:
        raise _too_large()
    reader = _Reader(limit, circuit.num_qubits if may_recast else None)
    reader.circuit(circuit, tuple(range(circuit.num_qubits)), 0)
    return reader.gates


def _too_large() -> InputError:
    return InputError(f"The circuit unrolls past {MAX_GATES:,} gates or {MAX_NESTING} levels.")


def _unrolled_size(circuit: QuantumCircuit, known: dict[tuple[str, int], int], depth: int) -> int:
    """Estimate the gates in nested definitions, opening each name once, so that a huge one is refused at once."""
    if depth > MAX_NESTING:
        raise _too_large()
    total = 0
    for step in circuit.data:
        if step.is_standard_gate() or step.is_controlled_gate():
            total += 1
        elif isinstance(step.operation, ForLoopOp):
            values, _, body = step.operation.params
            total += len(values) * max(1, _unrolled_size(body, known, depth + 1))
        else:
            operation = getattr(step.operation, "base_op", step.operation)  # without its annotations
            key = (operation.name, operation.num_qubits)
            if key not in known:
                inner = getattr(operation, "definition", None)
                known[key] = 1 + (_unrolled_size(inner, known, depth + 1) if inner else 0)
            total += known[key]
    return total


class _Reader:
    def __init__(self, limit: float, first_spare: int | None) -> None:
        self.first_spare = first_spare
        self.limit = limit
        self.gates: list[Gate] = []
        self.steps = 0

    def circuit(self, circuit: QuantumCircuit, qubits: tuple[int, ...], depth: int) -> None:
        self.steps += 1 + len(circuit.data)
        if depth > MAX_NESTING or self.steps > self.limit:
            raise _too_large()
        self.phase((), circuit.global_phase)
        wire = dict(zip(circuit.qubits, qubits))
        for step in circuit.data:
            self.operation(step.operation, tuple(wire[qubit] for qubit in step.qubits), depth + 1)

    def phase(self, qubits: tuple[int, ...], angle: Any) -> None:
        angle = math.remainder(float(angle), math.tau)
        if abs(angle) > NEGLIGIBLE_ANGLE:
            self.gates.append(Gate("p", qubits, math.pi if math.pi - abs(angle) < NEGLIGIBLE_ANGLE else angle))

    def operation(self, operation: Any, qubits: tuple[int, ...], depth: int) -> None:
        if operation.name in ("barrier", "delay"):
            return
        if isinstance(operation, ForLoopOp):
            values, variable, body = operation.params
            for value in values:
                bound = body.assign_parameters({variable: value}) if variable in body.parameters else body
                self.circuit(bound, qubits, depth)
        elif isinstance(operation, AnnotatedOperation) and all(map(_is_plain, operation.modifiers)):
            self.annotated(operation, qubits, depth)
        elif isinstance(operation, ControlledGate) and _is_simple(operation):
            zeros = [qubits[i] for i in range(operation.num_ctrl_qubits) if not operation.ctrl_state >> i & 1]
            self.gates += on_each("x", zeros)
            self.simple(operation.base_gate, qubits)
            self.gates += on_each("x", zeros)
        elif _is_standard(operation) and len(qubits) == 1 and isinstance(operation, QiskitGate):
            self.simple(operation, qubits)
        elif isinstance(operation, library.RCCXGate | library.RC3XGate):
            self.gates.append(Gate("relative_x", qubits))
        elif operation.name == "rcccx_dg" and operation == qiskit_flip("relative_x_dg", 3):
            self.gates.append(Gate("relative_x_dg", qubits))
        elif getattr(operation, "definition", None) is not None:
            self.defined(operation, qubits, depth)
        else:
            self.synthesise(operation, qubits, depth)

    def defined(self, operation: Any, qubits: tuple[int, ...], depth: int) -> None:
        start = len(self.gates)
        self.circuit(operation.definition, qubits, depth)
        if self.first_spare is None or not may_be_multi_controlled(operation.name, len(qubits)):
            return
        places = {qubit: place for place, qubit in enumerate(qubits)}
        if all(qubit in places for gate in self.gates[start:] for qubit in gate.qubits):  # it took no spare qubit
            definition = tuple(relabelled(self.gates[start:], places))
            self.gates[start:] = relabelled(as_one_gate(definition, len(qubits)), qubits)

    def annotated(self, operation: AnnotatedOperation, qubits: tuple[int, ...], depth: int) -> None:
        """Apply the modifiers gate by gate. Qiskit's synthesis would turn controlled Toffolis into rotations."""
        start = len(self.gates)
        first = len(qubits) - operation.base_op.num_qubits  # each control goes before the qubits so far
        self.operation(operation.base_op, qubits[first:], depth + 1)
        gates = self.gates[start:]
        for modifier in operation.modifiers:
            if isinstance(modifier, ControlModifier):
                controls = qubits[first - modifier.num_ctrl_qubits : first]
                first -= len(controls)
                zeros = on_each("x", (qubit for i, qubit in enumerate(controls) if not modifier.ctrl_state >> i & 1))
                gates = [*zeros, *controlled(gates, *controls), *zeros]
                continue
            power = int(modifier.power) if isinstance(modifier, PowerModifier) else -1
            self.steps += len(gates) * abs(power)
            if self.steps > self.limit:
                raise _too_large()
            gates = (gates if power > 0 else inverse(gates)) * abs(power) if gates else []
        self.gates[start:] = gates

    def synthesise(self, operation: Any, qubits: tuple[int, ...], depth: int) -> None:
        """Add a gate that has no definition, such as a fractional power, a Clifford, or some of Qiskit's library."""
        first_spare = self.first_spare
        for spares in (0,) if first_spare is None else (0, len(qubits) + 1):
            synthesis = _synthesised(operation, spares)
            if synthesis is None:
                continue
            if first_spare is not None:
                qubits = (*qubits, *range(first_spare, first_spare + spares))
                self.first_spare = first_spare + spares  # for any gate inside it
            self.circuit(synthesis, qubits, depth)
            self.first_spare = first_spare
            return
        name = shorten(getattr(operation, "base_op", operation).name)
        applied = f"The circuit applies {name!r} to qubit {qubits[0] if qubits else 0}"
        if name in ("measure", "reset", "if_else", "while_loop"):
            raise InputError(f"{applied}. Measuring or resetting spoils the interference: uncompute instead.")
        raise InputError(f"{applied}, and that gate has no definition, nor a synthesis that fits on its qubits.")

    def simple(self, gate: QiskitGate, qubits: tuple[int, ...]) -> None:
        """Add a one-qubit gate on the last qubit, controlled on the others."""
        if gate.name in ("x", "h"):
            self.gates.append(Gate(gate.name, qubits))
        elif gate.name in _PHASES:
            self.phase(qubits, _PHASES[gate.name])
        else:
            theta, phi, lam, phase = OneQubitEulerDecomposer("U").angles_and_phase(gate.to_matrix())
            self.phase(qubits[:-1], phase)
            if abs(theta) < NEGLIGIBLE_ANGLE:
                self.phase(qubits, phi + lam)
            else:
                self.gates.append(Gate("u", qubits, (theta, phi, lam)))


def _synthesised(operation: Any, spares: int) -> QuantumCircuit | None:
    """Return Qiskit's synthesis on the gate's qubits and so many clean ones; None if it has none."""
    if operation.num_clbits:
        return None
    own = range(operation.num_qubits)
    holder = QuantumCircuit(len(own) + spares)
    holder.x(own)  # only so that the gate's own qubits are not taken for clean
    holder.append(operation, own)
    try:
        synthesis = HighLevelSynthesis()(holder)
    except QiskitError:
        return None
    if any(step.name == operation.name for step in synthesis.data):
        return None
    bare = synthesis.copy_empty_like()
    marked = set(synthesis.qubits[: len(own)])
    for step in synthesis.data:
        if marked.isdisjoint(step.qubits):
            bare.append(step, copy=False)
        marked.difference_update(step.qubits)
    return bare


def _is_plain(modifier: Any) -> bool:
    return not isinstance(modifier, PowerModifier) or float(modifier.power).is_integer()


def _is_standard(operation: Any) -> bool:
    """Tell Qiskit's own gates from a user's gates of the same name."""
    return getattr(operation, "base_class", type(None)).__module__.startswith(library.standard_gates.__name__)


def _is_simple(gate: ControlledGate) -> bool:
    one_target = gate.num_qubits == gate.num_ctrl_qubits + 1
    return one_target and _is_standard(gate.base_gate) and len(gate.params) == len(gate.base_gate.params)
