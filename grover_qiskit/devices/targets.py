"""A device's ``Target`` with and without its fractional gates, RX and RZZ, which take one pulse for any angle."""

from __future__ import annotations

from typing import Any

from qiskit.circuit import Parameter
from qiskit.circuit.library import RXGate, RZZGate
from qiskit.transpiler import InstructionProperties, Target

FRACTIONAL = (RXGate(Parameter("angle")), RZZGate(Parameter("angle")))
NANOSECOND = 1e-9


def without_fractional_gates(target: Target, *, keep_rx: bool = False, keep_rzz: bool = False) -> Target:
    """A target that has no other way to make those rotations keeps them."""
    choices = (("rx", "sx", keep_rx), ("rzz", "cz", keep_rzz))
    dropped = {gate for gate, other, is_kept in choices if gate in target and other in target and not is_kept}
    return _copy(target, dropped) if dropped else target


def with_fractional_gates(target: Target, properties: Any) -> Target:
    """Add those that IBM's ``BackendProperties`` list. The snapshots have them there, but not in their targets."""
    extended = _copy(target, set())
    for gate in FRACTIONAL:
        listed = {}
        for entry in properties.gates if properties else ():
            values = {value.name: value.value for value in entry.parameters} if entry.gate == gate.name else {}
            if "gate_error" in values and "gate_length" in values:
                seconds = values["gate_length"] * NANOSECOND
                listed[tuple(entry.qubits)] = InstructionProperties(seconds, values["gate_error"])
        if listed and gate.name not in target:
            extended.add_instruction(gate, listed)
    return extended


def _copy(target: Target, dropped: set[str]) -> Target:
    copy = Target(
        num_qubits=target.num_qubits,
        dt=target.dt,
        granularity=target.granularity,
        min_length=target.min_length,
        pulse_alignment=target.pulse_alignment,
        acquire_alignment=target.acquire_alignment,
        qubit_properties=target.qubit_properties,
    )
    for name in sorted(set(target.operation_names) - dropped):
        operation = target.operation_from_name(name)
        if isinstance(operation, type):  # control flow, which no circuit here uses
            continue
        copy.add_instruction(operation, dict(target[name]), name=name)
    return copy
