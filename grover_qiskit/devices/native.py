"""Writing a chosen candidate out in the device's own gates: the one circuit that is predicted, simulated and sent."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Qubit
from qiskit.circuit.library import XGate
from qiskit.transpiler import Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from ..circuits.program import REGISTER
from .calibration import Calibration
from .candidates import Candidate
from .ops import Blocks, append_ops
from .pulses.decoupling import with_echoes
from .pulses.timing import with_delays

WORK_REGISTER = "work"


def device_circuit(
    candidate: Candidate, calibration: Calibration, *, check_work: bool, data: Sequence[bool] = ()
) -> QuantumCircuit:
    """Only one-qubit gates are merged here, so the two-qubit gates stay as they were chosen."""
    draft = candidate.draft
    layout = candidate.layout
    qubits = sorted(layout)
    wire = {qubit: number for number, qubit in enumerate(qubits)}
    blocks = draft.marking(data) if draft.marking and data else draft.blocks
    circuit = _unplaced_circuit(blocks, wire, layout, calibration)
    work = sorted(set(qubits) - set(draft.measured), key=layout.__getitem__) if check_work else []
    for name, read in ((REGISTER, draft.measured), (WORK_REGISTER, work)):
        if read:
            register = ClassicalRegister(len(read), name)
            circuit.add_register(register)
            circuit.measure([wire[qubit] for qubit in read], register)
    target = calibration.target
    translated = transpile(
        circuit,
        target=target,
        initial_layout=[layout[qubit] for qubit in qubits],
        routing_method="none",
        optimization_level=0,
    )
    native = Optimize1qGatesDecomposition(target=target)(translated)
    if draft.logic and draft.logic.data:
        native = _in_layers(native)
    if not calibration.echoes:
        return native
    _prefer_x(native, target)
    return with_delays(native, target)


def _unplaced_circuit(
    blocks: Blocks, wire: dict[int, int], layout: dict[int, int], calibration: Calibration
) -> QuantumCircuit:
    if calibration.echoes:
        unrolled = [op for ops, repeats in blocks for _ in range(repeats) for op in ops]
        blocks = [(with_echoes(unrolled, calibration, layout), 1)]
    as_rzz = {(a, b) for a in wire for b in wire if calibration.uses_rzz[layout[a], layout[b]]}
    circuit = QuantumCircuit(QuantumRegister(len(wire), "q"), name="Grover")
    for ops, repeats in blocks:
        block = append_ops(QuantumCircuit(len(wire)), ops if repeats else (), wire, as_rzz=as_rzz)
        for _ in range(repeats):
            circuit.compose(block, inplace=True, copy=False)
    return circuit


def _in_layers(circuit: QuantumCircuit) -> QuantumCircuit:
    """List the gates in an order that one-qubit gates have no say in, so that two blind circuits can be compared."""
    layer: Counter[Qubit] = Counter()
    keys = []
    for step in circuit.data:
        if len(step.qubits) == 2:
            layer[step.qubits[0]] = layer[step.qubits[1]] = 1 + max(layer[qubit] for qubit in step.qubits)
        keys.append((layer[step.qubits[0]], -len(step.qubits), circuit.find_bit(step.qubits[0]).index))
    ordered = circuit.copy_empty_like()
    for position in sorted(range(len(keys)), key=keys.__getitem__):
        ordered.append(circuit.data[position], copy=False)
    return ordered


def _prefer_x(circuit: QuantumCircuit, target: Target) -> None:
    """An echo should be the calibrated X pulse, and not RX(pi) = -i X."""
    for position, step in enumerate(circuit.data):
        if step.name == "rx" and math.isclose(abs(step.params[0]), math.pi):
            qubit = circuit.find_bit(step.qubits[0]).index
            if target.instruction_supported("x", (qubit,)):
                circuit.global_phase -= step.params[0] / 2
                circuit.data[position] = step.replace(operation=XGate(), params=())
