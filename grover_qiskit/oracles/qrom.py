"""Table lookup as gates, in two ways: one is narrow, and the other takes few Toffolis.

*Unary iteration* (Babbush et al., 2018) visits every row: about 2 R Toffolis for R rows, on log R work qubits.

*Products* write each output bit as a polynomial over GF(2) in the address bits. The address is split into low and high
bits, and every product within each half is computed once. An output is then the XOR of m F_m over the high products
m, where F_m is a sum of low products, and so costs only CNOTs. Two such terms share one Toffoli: if n is m times the
lowest high bit, then m n = n, and

    m F_m + n F_n = (m + F_n + 1)(n + F_m) + F_m (F_n + 1),

whose last term is again a sum of low products. Any table from 8 bits to 8 takes 62 Toffolis like this, and not 508.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from ..gates.cost import two_qubit_gates
from ..gates.gate import inverse
from ..logic.network import Network
from .wires import Control, Wires

# A smaller table is rewritten as logic. The products of a larger one would take hundreds of qubits.
PRODUCT_ADDRESS_BITS = range(7, 11)


class Lookup(Enum):
    UNARY = auto()
    PRODUCTS = auto()  # which stay until the whole oracle is uncomputed
    CLEARED_PRODUCTS = auto()  # which are uncomputed at once, so that the next lookup reuses their qubits


def has_product_lookups(network: Network) -> bool:
    return any(node.kind == "lookup" and len(node.operands) in PRODUCT_ADDRESS_BITS for node in network.nodes)


def look_up(
    wires: Wires, address: Sequence[Control], table: Sequence[int], outputs: dict[int, int], method: Lookup
) -> None:
    """XOR bit j of ``table[address]`` onto ``outputs[j]``. Products are used only where they save gates."""
    is_eligible = method is not Lookup.UNARY and len(address) in PRODUCT_ADDRESS_BITS
    if is_eligible and _products_pay(len(address), tuple(table), tuple(outputs)):
        _by_products(wires, address, table, outputs, clear=method is Lookup.CLEARED_PRODUCTS)
    else:
        _by_unary_iteration(wires, address, table, outputs)


@lru_cache(maxsize=64)
def _products_pay(address_bits: int, table: tuple[int, ...], places: tuple[int, ...]) -> bool:
    """Unary iteration skips runs of equal rows, so it is the cheaper for a table that has long ones."""
    address = [(wire, True) for wire in range(address_bits)]
    outputs = {place: wire for wire, place in enumerate(places, start=address_bits)}
    unary, products = Wires(address_bits + len(places)), Wires(address_bits + len(places))
    _by_unary_iteration(unary, address, table, outputs)
    _by_products(products, address, table, outputs, clear=False)
    return two_qubit_gates(products.gates) < two_qubit_gates(unary.gates)


def _by_unary_iteration(
    wires: Wires, address: Sequence[Control], table: Sequence[int], outputs: dict[int, int]
) -> None:
    """Walk down a binary tree of rows.

    At each level one work qubit says "the address is in this subtree", and a single CX turns "in the left half" into
    "in the right half".
    """
    mask = sum(1 << place for place in outputs)
    entries = [entry & mask for entry in table]

    def walk(inside: list[Control], level: int, first: int) -> None:
        values = set(entries[first : first + 2**level]) | ({0} if first + 2**level > len(entries) else set())
        if len(values) == 1:
            value = values.pop()
            for place, wire in outputs.items():
                if value >> place & 1:
                    wires.flip(inside, wire)
            return
        wire, one = address[level - 1]
        left = (wire, not one)
        right = (wire, one)
        middle = first + 2 ** (level - 1)
        if not inside:
            walk([left], level - 1, first)
            walk([right], level - 1, middle)
            return
        work = wires.allocate()
        wires.flip([*inside, left], work)
        walk([(work, True)], level - 1, first)
        wires.flip(inside, work)
        walk([(work, True)], level - 1, middle)
        wires.flip([*inside, right], work)
        wires.release(work)

    walk([], len(address), 0)


def _by_products(
    wires: Wires, address: Sequence[Control], table: Sequence[int], outputs: dict[int, int], *, clear: bool
) -> None:
    """Follow the formula at the top of this file."""
    bits = [wire for wire, _ in address]
    num_low = _cheapest_split(len(bits), len(outputs))
    negated = sum(1 << place for place, (_, value) in enumerate(address) if not value)
    entries = [table[row ^ negated] if row ^ negated < len(table) else 0 for row in range(2 ** len(bits))]

    flipped_before = set(wires.flipped)
    first_gate = len(wires.gates)
    low = _products(wires, bits[:num_low])
    high = _products(wires, bits[num_low:])
    making = wires.gates[first_gate:]
    flipped_after = set(wires.flipped)

    def add(values: np.ndarray, target: int) -> None:
        """XOR a function of the low bits, given by its values, onto a wire."""
        for product in np.flatnonzero(_coefficients(values)):
            wires.xor(low[product], target)

    held = np.zeros((len(high), len(low)), dtype=bool)  # what has been added to each high product
    for place, output in outputs.items():
        column = np.array([entry >> place & 1 for entry in entries], dtype=bool)
        factors = _coefficients(column.reshape(len(high), len(low)))  # row m holds the values of F_m
        rest = np.zeros(len(low), dtype=bool)
        for m in range(0, len(high), 2):
            n = m + 1
            for product, wanted in ((m, factors[n]), (n, factors[m])):
                add(held[product] ^ wanted, high[product])
                held[product] = wanted
            wires.flip([(high[m], False), (high[n], True)], output)
            rest ^= factors[m] & ~factors[n]
        add(rest, output)
    for values, wire in zip(held, high):
        add(values, wire)

    if clear:
        own = {*low, *high}
        wires.reflip(own, flipped_after)
        wires.gates += inverse(making)
        wires.flipped = (wires.flipped - own) | (flipped_before & own)
        for wire in sorted(own.difference(bits)):
            wires.release(wire)


def _cheapest_split(address_bits: int, num_outputs: int) -> int:
    """Return the number of low bits that takes the fewest Toffolis."""

    def toffolis(low: int) -> int:
        high = address_bits - low
        return int((2**low - low - 1) + (2**high - high - 1) + num_outputs * 2 ** (high - 1))

    return min(range(1, address_bits), key=toffolis)


def _products(wires: Wires, bits: Sequence[int]) -> list[int]:
    """Return a wire for each product of the bits. Its place in the list has a 1 for each of its factors."""
    one = wires.allocate()
    wires.flip([], one)
    products = [one]
    for bit in bits:
        shorter = products[1:]
        products.append(bit)
        for factor in shorter:
            products.append(wires.allocate())
            wires.flip([(factor, True), (bit, True)], products[-1])
    return products


def _coefficients(values: np.ndarray) -> np.ndarray:
    """Turn a function's values along the first axis into its polynomial's coefficients: the Moebius transform."""
    coefficients = values.copy()
    for place in range(len(values).bit_length() - 1):
        halves = coefficients.reshape(-1, 2, 2**place, *values.shape[1:])
        halves[:, 1] ^= halves[:, 0]
    return coefficients
