"""A whole circuit as blocks of gates that repeat, so that it can be counted without being unrolled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from ..errors import InputError
from ..gates.cost import CircuitSize, depth_of, two_qubit_gates
from ..gates.gate import Gate
from ..gates.to_qiskit import append_gates

REGISTER = "search"  # the first classical register of every circuit that is run
MAX_UNROLLED_GATES = 10_000_000


@dataclass(frozen=True)
class Program:
    """Blocks of gates, each repeated, and then a measurement."""

    blocks: Sequence[tuple[Sequence[Gate], int]]
    measured: Sequence[int]

    @cached_property
    def qubits(self) -> list[int]:
        """The qubits in use. Their numbers may have gaps."""
        used = {qubit for gates, repeats in self.blocks if repeats for gate in set(gates) for qubit in gate.qubits}
        return sorted(used.union(self.measured))

    @property
    def length(self) -> int:
        return sum(len(gates) * repeats for gates, repeats in self.blocks)

    @cached_property
    def two_qubit_gates(self) -> int:
        return sum(two_qubit_gates(gates) * repeats for gates, repeats in self.blocks if repeats)

    def size(self) -> CircuitSize:
        return CircuitSize(len(self.qubits), self.two_qubit_gates, depth_of(self.blocks, self.qubits[-1] + 1))

    def circuit(self, *, relative: bool = True) -> QuantumCircuit:
        if self.length > MAX_UNROLLED_GATES:
            raise InputError(
                f"The circuit would have {self.length:,} gates; the limit is {MAX_UNROLLED_GATES:,}. "
                "Use --backend subspace, which does not unroll it, or fewer iterations."
            )
        circuit = QuantumCircuit(
            QuantumRegister(len(self.qubits), "q"), ClassicalRegister(len(self.measured), REGISTER)
        )
        wire = dict(zip(self.qubits, circuit.qubits))
        for gates, repeats in self.blocks:
            if repeats:
                block = circuit.copy_empty_like()
                block.global_phase = 0
                append_gates(block, gates, wire, relative=relative)
                for _ in range(repeats):
                    circuit.compose(block, inplace=True, copy=False)
        circuit.measure([wire[qubit] for qubit in self.measured], circuit.clbits)
        return circuit
