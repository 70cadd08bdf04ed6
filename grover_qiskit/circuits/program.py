"""A whole circuit as blocks of gates that repeat, so that it can be counted without being unrolled.

Qubits come in the order ``data`` (searched), ``out`` (an oracle's output, the kickback ancilla, or the
counting qubits), ``work``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Qubit

from ..errors import InputError
from ..gates.cost import CircuitSize, depth_of, two_qubit_gates
from ..gates.gate import Gate, spelled_out
from ..gates.to_qiskit import append_gates
from ..logic.formula import Formula
from ..support.options import option

REGISTER = "search"  # the first classical register of every circuit that is run
MAX_UNROLLED_GATES = 10_000_000


class Part(NamedTuple):
    """Gates that belong together. A drawing shows a part that has a name as one box."""

    name: str | None
    gates: Sequence[Gate]


class Block(NamedTuple):
    parts: Sequence[Part]
    repeats: int = 1

    @property
    def gates(self) -> list[Gate]:
        return [gate for part in self.parts for gate in part.gates]


def unnamed(gates: Sequence[Gate]) -> Block:
    return Block([Part(None, gates)])


@dataclass(frozen=True)
class Program:
    """Blocks, and then a measurement."""

    blocks: Sequence[Block]
    num_data: int
    outputs: Sequence[int] = ()
    measured: Sequence[int] = ()
    logic: Formula | None = None  # that its oracle was compiled from

    @cached_property
    def repeated_gates(self) -> list[tuple[list[Gate], int]]:
        """The gates of each block that runs, with its repeats."""
        return [(block.gates, block.repeats) for block in self.blocks if block.repeats]

    @cached_property
    def qubits(self) -> list[int]:
        """The qubits that a run needs, in the circuit's order. Their numbers may have gaps."""
        return self._qubits_of(gates for gates, _ in self.repeated_gates)

    @property
    def length(self) -> int:
        return sum(len(gates) * repeats for gates, repeats in self.repeated_gates)

    @cached_property
    def two_qubit_gates(self) -> int:
        return sum(two_qubit_gates(gates) * repeats for gates, repeats in self.repeated_gates)

    def size(self) -> CircuitSize:
        depth = depth_of(self.repeated_gates, max(self.qubits) + 1)
        return CircuitSize(len(self.qubits), self.two_qubit_gates, depth)

    def circuit(self, *, relative: bool = True) -> QuantumCircuit:
        """Return the circuit gate by gate, for a backend. ``relative`` is as in ``append_gates``."""
        if self.length > MAX_UNROLLED_GATES:
            raise InputError(
                f"The circuit would have {self.length:,} gates; the limit is {MAX_UNROLLED_GATES:,}. "
                f"Use {option('backend', 'subspace')}, which does not unroll it, or fewer iterations."
            )
        return self._assemble("Grover", self.qubits, partial(_append_flat, relative=relative))

    def with_phases_spelled_out(self) -> Program:
        """Return the same program with each relative-phase gate as its phases and an exact gate."""
        blocks = []
        for gates, repeats in self.repeated_gates:
            spelled = [part for gate in gates for part in spelled_out(gate)]
            blocks.append(Block([Part(None, spelled)], repeats))
        return replace(self, blocks=blocks)

    def drawing(self, name: str) -> QuantumCircuit:
        """Return the same circuit with a box for each named part, and with all registers even if nothing repeats."""
        qubits = self._qubits_of((block.gates for block in self.blocks), self.outputs)
        return self._assemble(name, qubits, self._append_boxed)

    def _qubits_of(self, gate_lists: Iterable[Sequence[Gate]], also: Iterable[int] = ()) -> list[int]:
        used = {qubit for gates in gate_lists for gate in set(gates) for qubit in gate.qubits}.union(also)
        data = range(self.num_data)
        outputs = [qubit for qubit in self.outputs if qubit in used]
        return [*data, *outputs, *sorted(used.difference(data, outputs))]

    def _assemble(self, name: str, qubits: list[int], append_part: _AppendPart) -> QuantumCircuit:
        num_outputs = len(set(qubits).intersection(self.outputs))
        registers = [
            QuantumRegister(self.num_data, "data"),
            QuantumRegister(num_outputs, "out"),
            AncillaRegister(len(qubits) - self.num_data - num_outputs, "work"),
        ]
        registers = [register for register in registers if len(register)]
        circuit = QuantumCircuit(*registers, name=name)
        wires = dict(zip(qubits, circuit.qubits))
        for block in self.blocks:
            if not block.repeats:
                continue
            once = QuantumCircuit(*registers)
            for part in block.parts:
                append_part(once, part, wires)
            for _ in range(block.repeats):
                circuit.compose(once, inplace=True, copy=False)
        if self.measured:
            circuit.add_register(ClassicalRegister(len(self.measured), REGISTER))
            circuit.measure([wires[qubit] for qubit in self.measured], circuit.clbits)
        return circuit

    def _append_boxed(self, circuit: QuantumCircuit, part: Part, wires: Mapping[int, Qubit]) -> None:
        if part.name is None:
            append_gates(circuit, part.gates, wires)
            return
        outputs = [qubit for qubit in self.outputs if any(qubit in gate.qubits for gate in part.gates)]
        inside = Program([unnamed(part.gates)], self.num_data, outputs)
        circuit.append(inside.drawing(part.name).to_gate(), [wires[qubit] for qubit in inside.qubits])


_AppendPart = Callable[[QuantumCircuit, Part, Mapping[int, Qubit]], None]


def _append_flat(circuit: QuantumCircuit, part: Part, wires: Mapping[int, Qubit], *, relative: bool) -> None:
    append_gates(circuit, part.gates, wires, relative=relative)
