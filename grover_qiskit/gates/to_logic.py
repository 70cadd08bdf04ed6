"""Reading the logic out of a phase oracle, by following its gates symbolically. No input is ever tried.

Each qubit holds the XOR of some nodes of a network. A controlled X adds the AND of its controls to its target, and a
controlled phase adds that AND to the phase. Equal ANDs are one node, so uncomputing cancels what computing added:

    gate          work qubit w   phase
    CNOT a, w     a
    CNOT b, w     a XOR b
    CZ w, c       a XOR b        pi ((a XOR b) AND c)
    CNOT b, w     a              the same
    CNOT a, w     0              the same

What is left in the phase is the predicate.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..logic.formula import Formula
from ..logic.network import FALSE, TRUE, Network
from .gate import Gate, classical_form, inverse, spelled_out

MAX_FOLLOWED_GATES = 50_000  # a device loses the signal long before
EIGHTH = math.pi / 4  # of a turn
TOLERANCE = 1e-6


class FollowedOracle(NamedTuple):
    logic: Formula  # true for the inputs that get -1
    unrestored: list[int]  # qubits not seen to end as they began. With none, the gates equal the logic by identities.

    @property
    def is_restored(self) -> bool:
        return not self.unrestored

    @property
    def is_constant(self) -> bool:
        return self.logic.output in (FALSE, TRUE)


def followed(gates: Sequence[Gate], num_bits: int, width: int) -> FollowedOracle | None:
    """Return None for gates that leave the basis states, or whose phases do not cancel down to signs."""
    if len(gates) > MAX_FOLLOWED_GATES:
        return None
    plain = list(_in_plain_gates(gates))
    classical = classical_form(gate for gate in plain if gate.qubits)
    if classical is None:
        return None

    network = Network(num_bits)
    start = [*(frozenset([literal]) for literal in network.inputs), *[frozenset[int]()] * (width - num_bits)]
    held = list(start)  # for each qubit, the literals whose XOR it is: TRUE, and nodes that are not negated
    eighths = Counter[int]()  # for each of those literals, the phase that it gives

    def all_of(qubits: Iterable[int]) -> int:
        return network.all_of(network.parity(held[qubit]) for qubit in qubits)

    for name, qubits, angle in classical:
        if name == "x":
            held[qubits[-1]] ^= _terms(network, all_of(qubits[:-1]))
            continue
        condition = all_of(qubits)
        amount = round(angle / EIGHTH)
        if amount % 4 == 0:  # the signs of an XOR's terms multiply
            eighths.update(dict.fromkeys(_terms(network, condition), amount))
        elif condition & 1:  # NOT c is 1 - c
            eighths[TRUE] += amount
            eighths[condition ^ 1] -= amount
        else:
            eighths[condition] += amount

    constant = sum(gate.angle for gate in plain if not gate.qubits) / EIGHTH
    eighths[TRUE] += round(constant)
    del eighths[FALSE]
    if abs(constant - round(constant)) > TOLERANCE or any(amount % 4 for amount in eighths.values()):
        return None
    signs = [literal for literal, amount in eighths.items() if amount % 8]
    is_negated = network.parity(term for literal in signs for term in _terms(network, literal))
    unrestored = [qubit for qubit in range(width) if held[qubit] != start[qubit]]
    return FollowedOracle(Formula(network, is_negated), unrestored)


def _terms(network: Network, literal: int) -> frozenset[int]:
    """Take a literal apart into those whose XOR it is."""
    kind, operands, _ = network.nodes[literal >> 1]
    nodes = operands if kind == "xor" else [literal & ~1]
    return frozenset([*nodes, literal & 1]) - {FALSE}


def _in_plain_gates(gates: Iterable[Gate]) -> Iterator[Gate]:
    """Yield the same circuit in X, H and phases, as far as its gates are those in another spelling."""
    is_open = Counter[Gate]()
    for gate in gates:
        if gate.name == "relative_x" and len(gate.qubits) == 3:
            # It is its own inverse. Spelled backwards every second time, its phases are seen to cancel.
            is_open[gate] ^= 1
            yield from spelled_out(gate) if is_open[gate] else inverse(spelled_out(gate))
        elif gate.name == "u" and (middle := _between_phases(gate.angle[0])):
            _, phi, lam = gate.angle
            parts = [Gate("p", gate.qubits, lam + math.pi), Gate(middle, gate.qubits), Gate("p", gate.qubits, phi)]
            yield from (part for part in parts if part.name != "p" or not _is_whole_turns(part.angle))
        else:
            yield gate


def _between_phases(theta: float) -> str | None:
    """U(theta, phi, lambda) is P(phi) X P(lambda + pi) at theta = pi, and the same with H at pi / 2."""
    if math.isclose(theta, math.pi):
        return "x"
    return "h" if math.isclose(theta, math.pi / 2) else None


def _is_whole_turns(angle: float) -> bool:
    return abs(math.remainder(angle, math.tau)) < TOLERANCE
