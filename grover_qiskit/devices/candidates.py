"""One way to run an experiment on a device, and the device circuit that it becomes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from ..circuits.program import REGISTER
from .calibration import Calibration
from .loss import loss, predicted_success
from .ops import Blocks, append_ops
from .placement import place
from .usage import Usage, usage_of

WORK_REGISTER = "work"


@dataclass(frozen=True, eq=False)
class Draft:
    """Routed gates that are not yet placed."""

    method: str
    blocks: Blocks
    blind: Blocks  # the same for the all-zero string, where one is marked: choices look only at this
    measured: Sequence[int]
    iterations: int
    ideal: float | None = None  # set where it is not the textbook's for these iterations
    diffusers: Sequence[Sequence[int]] = ()  # the qubits of each step's diffuser, if any is partial


@dataclass(frozen=True, eq=False)
class Candidate:
    draft: Draft
    layout: dict[int, int]
    usage: Usage
    loss: float

    @property
    def fidelity(self) -> float:
        return math.exp(-self.loss)

    def success(self, ideal: float, guess: float) -> float:
        return predicted_success(self.fidelity, ideal if self.draft.ideal is None else self.draft.ideal, guess)


def placed(draft: Draft, calibration: Calibration, *, as_routed: bool = False) -> Candidate | None:
    """Put a draft where it loses least. ``as_routed`` says that its own qubit numbers are a layout too."""
    typical = usage_of(draft.blind, draft.measured, calibration)
    layouts = [place(typical, calibration), {qubit: qubit for qubit in typical.qubits} if as_routed else None]
    options = []
    for layout in filter(None, layouts):
        usage = usage_of(draft.blind, draft.measured, calibration, layout)
        options.append(Candidate(draft, layout, usage, loss(usage, layout, calibration)))
    return min((option for option in options if option.loss < math.inf), key=lambda c: c.loss, default=None)


def device_circuit(candidate: Candidate, calibration: Calibration, *, check_work: bool) -> QuantumCircuit:
    """Write a candidate out in the device's gates. Only one-qubit gates are merged, so the CZs stay as chosen."""
    draft = candidate.draft
    qubits = sorted(candidate.layout)
    wire = {qubit: number for number, qubit in enumerate(qubits)}
    circuit = QuantumCircuit(QuantumRegister(len(qubits), "q"), name="Grover")
    for ops, repeats in draft.blocks:
        block = append_ops(QuantumCircuit(len(qubits)), ops if repeats else (), wire)
        for _ in range(repeats):
            circuit.compose(block, inplace=True, copy=False)
    work = sorted(set(qubits) - set(draft.measured), key=candidate.layout.__getitem__) if check_work else []
    for name, read in ((REGISTER, draft.measured), (WORK_REGISTER, work)):
        if read:
            register = ClassicalRegister(len(read), name)
            circuit.add_register(register)
            circuit.measure([wire[qubit] for qubit in read], register)
    translated = transpile(
        circuit,
        target=calibration.target,
        initial_layout=[candidate.layout[qubit] for qubit in qubits],
        routing_method="none",
        optimization_level=0,
    )
    return Optimize1qGatesDecomposition(target=calibration.target)(translated)
