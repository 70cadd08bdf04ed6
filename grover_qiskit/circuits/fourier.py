"""Fourier sampling on a product of cyclic groups."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import QFTGate, UnitaryGate

from ..errors import InputError
from .experiments import WholeCircuit
from .program import REGISTER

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
    if order > MAX_DENSE_ORDER:
        raise InputError(
            f"A cyclic factor's order must be a power of two, or at most {MAX_DENSE_ORDER:,}; not {order:,}."
        )
    matrix = np.eye(2**width, dtype=complex)
    matrix[:order, :order] = np.fft.ifft(np.eye(order), norm="ortho")
    circuit = QuantumCircuit(width)
    circuit.append(UnitaryGate(matrix, check_input=False), circuit.qubits)
    return circuit


def fourier_sampling(orders: Sequence[int], oracle: QuantumCircuit) -> WholeCircuit:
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
    return WholeCircuit(circuit, superposed_bits=bits)
