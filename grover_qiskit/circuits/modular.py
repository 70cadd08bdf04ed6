"""Modular multiplication in place, from multi-controlled X gates: O(n^3) gates on 2n + 2 qubits.

It is built from the multiplier and the modulus alone. The oracle compiler keeps a qubit for each AND,
which no statevector could hold here, so this follows Beauregard's (2003) layout instead.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, partial

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from ..gates.cost import CircuitSize, depth_of, two_qubit_gates
from ..gates.gate import Gate, inverse, on_each
from ..gates.to_qiskit import append_gates
from .experiments import WholeCircuit
from .fourier import fourier_transform
from .program import REGISTER


def _add(constant: int, register: Sequence[int], controls: Sequence[int] = ()) -> list[Gate]:
    """Add a constant modulo 2^n, as a few steps of plus or minus a power of two: 7 is 8 - 1."""
    gates: list[Gate] = []
    remaining = constant
    for low in range(len(register)):
        increment = [Gate("x", (*controls, *register[low : top + 1])) for top in reversed(range(low, len(register)))]
        next_two_bits = (remaining >> low) % 4
        if next_two_bits == 0b01:
            gates += increment
            remaining -= 2**low
        elif next_two_bits == 0b11:
            gates += inverse(increment)
            remaining += 2**low
    return gates


def _add_modulo(constant: int, modulus: int, register: Sequence[int], flag: int, controls: Sequence[int]) -> list[Gate]:
    """b -> b + constant modulo the modulus, for b below it. The top qubit and the flag start and end at 0."""
    sign = register[-1]
    return [
        *_add(constant - modulus, register, controls),
        Gate("x", (sign, flag)),  # flag: no wrap was needed, so the modulus goes back on
        *_add(modulus, register, [flag]),
        *_add(-constant, register, controls),  # the sum is at least the constant exactly when there was no wrap
        Gate("x", (*controls, flag)),
        Gate("x", (sign, flag)),
        *_add(constant, register, controls),
    ]


def multiply(factor: int, modulus: int, control: int, first: int) -> list[Gate]:
    """x -> factor x modulo the modulus, if the control is 1. x starts at ``first``; n + 2 clean qubits follow."""
    width = modulus.bit_length()
    x = range(first, first + width)
    total = range(first + width, first + 2 * width + 1)
    flag = first + 2 * width + 1

    def accumulate(multiplier: int) -> list[Gate]:
        parts = (
            _add_modulo((multiplier << i) % modulus, modulus, total, flag, (control, bit)) for i, bit in enumerate(x)
        )
        return [gate for part in parts for gate in part]

    swap = [Gate("x", qubits) for a, b in zip(x, total) for qubits in ((b, a), (control, a, b), (b, a))]
    return [*accumulate(factor), *swap, *inverse(accumulate(pow(factor, -1, modulus)))]


def power_oracle(bases: Sequence[tuple[int, int]], modulus: int) -> tuple[list[Gate], int]:
    """|a, b, ..., 0> -> |a, b, ..., g^a h^b ... mod m>, given each base with the width of its exponent.

    Return the gates, and their number of qubits.
    """
    factors = [pow(base, 2**place, modulus) for base, width in bases for place in range(width)]
    gates = on_each("x", [len(factors)])
    for control, factor in enumerate(factors):
        gates += multiply(factor, modulus, control, len(factors))
    return gates, len(factors) + 2 * modulus.bit_length() + 2


def order_qubits(modulus: int) -> int:
    return 2 * modulus.bit_length() + 3


class OrderFinding(WholeCircuit):
    """The circuit of ``order_circuit``, with its multipliers at hand."""

    def __init__(self, base: int, modulus: int, *, recycle: bool) -> None:
        super().__init__(partial(order_circuit, base, modulus, recycle=recycle))
        self.width = order_qubits(modulus)
        self.precision = 2 * modulus.bit_length()
        self._base = base
        self._modulus = modulus

    @cached_property
    def multipliers(self) -> list[list[Gate]]:
        """One for each bit of the reading, the lowest first. Qubit 0 is the control, and the number follows."""
        powers = [pow(self._base, 2**place, self._modulus) for place in reversed(range(self.precision))]
        return [multiply(power, self._modulus, 0, 1) for power in powers]

    def size(self) -> CircuitSize:
        blocks = [(gates, 1) for gates in self.multipliers]
        return CircuitSize(self.width, sum(map(two_qubit_gates, self.multipliers)), depth_of(blocks, self.width))


def order_circuit(base: int, modulus: int, *, recycle: bool) -> QuantumCircuit:
    """Phase estimation on multiplication by the base, to 2n bits: the reading is near 2^(2n) j / r.

    With ``recycle`` one control qubit is measured and reused for every bit, and earlier bits steer its
    phase (Griffiths and Niu, 1996). Without, each bit has its own qubit, and the circuit has no branches.
    """
    bits = 2 * modulus.bit_length()
    readings = ClassicalRegister(bits, REGISTER)
    if not recycle:
        gates, width = power_oracle([(base, bits)], modulus)
        oracle = append_gates(QuantumCircuit(width), gates)
        circuit = QuantumCircuit(*oracle.qregs, readings)
        circuit.h(range(bits))
        circuit.compose(oracle, inplace=True)
        circuit.compose(fourier_transform(2**bits).inverse(), range(bits), inplace=True)
        circuit.measure(range(bits), readings)
        return circuit
    circuit = QuantumCircuit(QuantumRegister(order_qubits(modulus), "q"), readings)
    circuit.x(1)
    for place in range(bits):
        circuit.h(0)
        append_gates(circuit, multiply(pow(base, 2 ** (bits - 1 - place), modulus), modulus, 0, 1))
        for earlier in range(place):
            with circuit.if_test((readings[earlier], 1)):
                circuit.p(-math.pi / 2 ** (place - earlier), 0)
        circuit.h(0)
        circuit.measure(0, readings[place])
        circuit.reset(0)
    return circuit
