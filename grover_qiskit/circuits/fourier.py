"""Fourier sampling on a product of cyclic groups."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import QFTGate, UnitaryGate

from ..errors import InputError
from ..gates.cost import CircuitSize, circuit_size, depth_of, two_qubit_gates
from ..gates.from_qiskit import read_gates
from ..gates.gate import Gate, classical_form, on_each, relabelled
from ..gates.to_qiskit import append_gates
from .experiments import WholeCircuit
from .program import REGISTER, Program, unnamed

MAX_DENSE_ORDER = 1024


def register_width(order: int) -> int:
    return max(1, (order - 1).bit_length())


def fourier_transform(order: int) -> QuantumCircuit:
    """F |x> = sum over y of exp(2 pi i x y / m) |y> / sqrt(m), for x < m. Larger x are left alone.

    For m not a power of two it is one dense gate: exact, but not of polynomial size.
    """
    width = register_width(order)
    if order == 2**width:
        return QFTGate(width).definition
    _check_order(order)
    matrix = np.eye(2**width, dtype=complex)
    matrix[:order, :order] = np.fft.ifft(np.eye(order), norm="ortho")
    circuit = QuantumCircuit(width)
    circuit.append(UnitaryGate(matrix, check_input=False), circuit.qubits)
    return circuit


class FourierSampling(WholeCircuit):
    """The oracle is given as a circuit, or as controlled X gates on so many qubits."""

    superposed_bits: int

    def __init__(self, orders: Sequence[int], oracle: QuantumCircuit | Sequence[Gate], width: int) -> None:
        def build() -> QuantumCircuit:
            whole = oracle if isinstance(oracle, QuantumCircuit) else append_gates(QuantumCircuit(width), oracle)
            return fourier_sampling(orders, whole)

        super().__init__(build)
        for order in orders:
            _check_order(order)
        self.orders = orders
        self.width = width
        self.superposed_bits = sum(map(register_width, orders))
        self._oracle = oracle

    @cached_property
    def oracle_gates(self) -> Sequence[Gate] | None:
        """As X and phase gates alone; None if the oracle leaves the basis."""
        return classical_form(read_gates(self._oracle)) if isinstance(self._oracle, QuantumCircuit) else self._oracle

    def program(self) -> Program:
        """Return the same distribution in fewer gates, for a device.

        The first transform acts on zeros, so it is H gates. The second leaves out its swaps, and the bits are read in
        another order instead. Top qubits that the oracle never touches would only go back to 0, and are left there.
        """
        oracle = read_gates(self._oracle) if isinstance(self._oracle, QuantumCircuit) else self._oracle
        touched = {qubit for gate in oracle for qubit in gate.qubits}
        before: list[Gate] = []
        after: list[Gate] = []
        measured: list[int] = []
        for order in self.orders:
            register = list(range(len(measured), len(measured) + register_width(order)))
            if order == 2 ** len(register):
                used = [qubit for qubit in register if not touched.isdisjoint(range(qubit, register[-1] + 1))]
                before += on_each("h", used)
                after += _reversing_transform(used)
                measured += reversed(register)
            else:
                dense = relabelled(read_gates(fourier_transform(order)), register)
                before += dense
                after += dense
                measured += register
        return Program([unnamed([*before, *oracle, *after])], self.superposed_bits, measured=measured)

    def size(self) -> CircuitSize:
        gates = self.oracle_gates or []
        transforms = circuit_size(fourier_sampling(self.orders, QuantumCircuit(self.superposed_bits)))
        depth = depth_of([(gates, 1)], self.width) + transforms.depth
        return CircuitSize(self.width, two_qubit_gates(gates) + transforms.two_qubit_gates, depth)


def _reversing_transform(qubits: Sequence[int]) -> list[Gate]:
    """F on 2^n values, which leaves its result's bits in reverse order."""
    gates = []
    for high in reversed(range(len(qubits))):
        gates.append(Gate("h", (qubits[high],)))
        gates += [Gate("p", (qubits[low], qubits[high]), math.pi / 2 ** (high - low)) for low in reversed(range(high))]
    return gates


def _check_order(order: int) -> None:
    if order > MAX_DENSE_ORDER and order.bit_count() > 1:
        raise InputError(
            f"A cyclic factor's order must be a power of two, or at most {MAX_DENSE_ORDER:,}; not {order:,}."
        )


def fourier_sampling(orders: Sequence[int], oracle: QuantumCircuit) -> QuantumCircuit:
    """F on the group's registers, which are the oracle's first qubits; the oracle; F again; and a measurement."""
    bits = sum(map(register_width, orders))
    transforms = QuantumCircuit(bits)
    first = 0
    for order in orders:
        width = register_width(order)
        transforms.compose(fourier_transform(order), range(first, first + width), inplace=True)
        first += width
    circuit = QuantumCircuit(QuantumRegister(oracle.num_qubits, "q"), ClassicalRegister(bits, REGISTER))
    for part in (transforms, oracle, transforms):
        circuit.compose(part, range(part.num_qubits), inplace=True)
    circuit.measure(range(bits), range(bits))
    return circuit
