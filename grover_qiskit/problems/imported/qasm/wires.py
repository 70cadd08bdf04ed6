"""The qubits and bits that an OpenQASM 3 program declares, as a circuit's registers."""

from __future__ import annotations

from collections import defaultdict

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Qubit

from ....errors import InputError
from .values import Bits, Cell, Qubits, Unsupported


class Wires:
    def __init__(self, max_bits: int) -> None:
        self.max_bits = max_bits
        self.qubits: list[Qubit] = []
        self.clbits: list[Clbit] = []
        self.unnamed: dict[Qubit, Cell] = defaultdict(Cell)  # for measurements that are stored nowhere
        self.registers: dict[str, Qubits | Bits] = {}  # the global names, aliases included

    def new_qubits(self, count: int) -> list[Qubit]:
        self._check_room(count)
        self.qubits += [Qubit() for _ in range(count)]
        return self.qubits[-count:]

    def clbit_of(self, cell: Cell) -> Clbit:
        """A bit gets its wire when it is first measured into."""
        if not isinstance(cell.content, Clbit):
            self._check_room(1)
            cell.content = Clbit()
            self.clbits.append(cell.content)
        return cell.content

    def _check_room(self, count: int) -> None:
        if len(self.qubits) + len(self.clbits) + count > self.max_bits:
            raise InputError(f"The circuit's registers must hold at most {self.max_bits:,} bits in all.")

    def empty_circuit(self) -> QuantumCircuit:
        """Classical bits go by their declaration, or else by their qubits. Unmeasured ones are left out."""
        measured = {
            name: [self.clbit_of(cell) for cell in bits.each]
            for name, bits in self.registers.items()
            if isinstance(bits, Bits) and bits.is_measured
        }
        unnamed = [self.clbit_of(self.unnamed[qubit]) for qubit in self.qubits if qubit in self.unnamed]
        clbits = dict.fromkeys([*(bit for bits in measured.values() for bit in bits), *unnamed, *self.clbits])
        circuit = QuantumCircuit(self.qubits, list(clbits))
        grouped = {qubit for wires in self.registers.values() if wires.is_register for qubit in wires.each}
        for name, wires in self.registers.items():
            if len(set(wires.each)) < len(wires.each):
                raise Unsupported(f"the alias {name}, which holds one wire twice,")
            if name in measured:
                circuit.add_register(ClassicalRegister(name=name, bits=measured[name]))
            elif isinstance(wires, Qubits) and (wires.is_register or wires.each[0] not in grouped):
                circuit.add_register(QuantumRegister(name=name, bits=wires.each))
        return circuit
