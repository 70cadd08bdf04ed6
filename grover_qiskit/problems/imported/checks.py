"""Running a user's oracle on its inputs: which it marks, and whether it is a phase oracle or a bit oracle at all."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...gates import bitslice
from ...gates.gate import Gate, on_each, relabelled
from ...gates.signs import EXHAUSTIVE_BITS, NotAnOracle, Signs, marked_share, signs
from ...gates.to_logic import followed
from ..statement import OwnOracle

Marker = Callable[[bitslice.Batch], np.ndarray]

NEGLIGIBLE_PHASE = 1e-9
MAX_COMPARED_BITS = 20


def phase_gates(oracle: OwnOracle, num_bits: int) -> list[Gate]:
    """Return Z_f: the user's phase oracle, or their bit oracle with its output in the minus state."""
    if oracle.is_phase:
        return oracle.gates
    x, h = (Gate(name, (num_bits + oracle.num_work - 1,)) for name in "xh")
    return [x, h, *oracle.gates, h, x]


def marker(oracle: OwnOracle, num_bits: int) -> Marker:
    """Return the function that runs the oracle on a batch of inputs and says which it marks."""
    return signs(phase_gates(oracle, num_bits), num_bits, num_bits + oracle.num_work).negated


class RareFlip(NotAnOracle):
    """A fault that was read off the gates, so that no input is known to show it."""

    def __init__(self, qubit: int, num_bits: int) -> None:
        super().__init__(0, qubit, f"flips qubit {qubit}", num_bits)
        self.args = (f"it gives no sign, and does not seem to restore qubit {qubit}",)


class Roles(NamedTuple):
    """A reading of a circuit. Qubits that it does not name are work qubits, and start at 0."""

    searched: tuple[int, ...]  # lowest bit first
    output: int | None = None  # of a bit oracle
    starting_at_one: tuple[int, ...] = ()
    left_at_one: tuple[int, ...] = ()  # whatever the input, so that an X puts them back


class CheckedOracle(NamedTuple):
    roles: Roles
    oracle: OwnOracle  # renumbered: the searched qubits first, and any output last
    signs: Signs
    differing: float  # the share of the inputs whose sign is not that of input 0

    @property
    def rarer_share(self) -> float:
        return min(self.differing, 1 - self.differing)

    @property
    def may_mark(self) -> bool:
        """A sample misses rare solutions. There, only the gates themselves can show that nothing is marked."""
        bits = len(self.roles.searched)
        if self.rarer_share or bits <= EXHAUSTIVE_BITS:
            return self.rarer_share > 0
        found = followed(phase_gates(self.oracle, bits), bits, bits + self.oracle.num_work)
        return found is None or not found.is_constant

    @property
    def negated_share(self) -> float:
        return 1 - self.differing if abs(self.signs.zero_phase) > math.pi / 2 else self.differing

    def ignored_qubits(self) -> list[int]:
        """Return the searched qubits on which no sign depends. Of many, only those that no gate touches are seen."""
        bits = len(self.roles.searched)
        if bits > MAX_COMPARED_BITS:
            matter = {qubit for gate in self.oracle.gates for qubit in gate.qubits}
        else:
            table = np.concatenate([self.signs.marked(batch) for batch in bitslice.all_blocks(bits)])
            matter = {bit for bit in range(bits) if depends_on(table, bit)}
        return [qubit for bit, qubit in enumerate(self.roles.searched) if bit not in matter]


def depends_on(table: np.ndarray, bit: int) -> bool:
    """Whether flipping one bit of the input ever changes a function, given its value on every input."""
    halves = table.reshape(-1, 2, 2**bit)
    return bool((halves[:, 0] != halves[:, 1]).any())


def check_reading(gates: Sequence[Gate], width: int, roles: Roles) -> CheckedOracle:
    """Run the circuit on its inputs, or raise ``NotAnOracle``, which names the circuit's own qubits."""
    num_bits = len(roles.searched)
    last = [] if roles.output is None else [roles.output]
    order = [*roles.searched, *sorted(set(range(width)).difference(roles.searched, last)), *last]
    ones = on_each("x", roles.starting_at_one)
    closed = [*ones, *gates, *on_each("x", roles.left_at_one), *ones]
    renumbered = relabelled(closed, {qubit: place for place, qubit in enumerate(order)})
    try:
        if roles.output is None:
            found, differing = _run(renumbered, num_bits, width)
            if not differing and num_bits > EXHAUSTIVE_BITS:
                _check_for_rare_flips(renumbered, num_bits, width)
            return CheckedOracle(roles, OwnOracle(renumbered, width - num_bits, is_phase=True), found, differing)
        return _as_bit_oracle(renumbered, num_bits, width, roles)
    except NotAnOracle as fault:
        if fault.qubit is None:
            raise
        qubit = order[fault.qubit]
        if isinstance(fault, RareFlip):
            raise RareFlip(qubit, num_bits) from None
        raise NotAnOracle(fault.index, qubit, re.sub(r"\d+", str(qubit), fault.what), num_bits) from None


def _run(gates: list[Gate], num_bits: int, width: int) -> tuple[Signs, float]:
    found = signs(gates, num_bits, width)
    return found, marked_share(found, num_bits)


def _check_for_rare_flips(gates: list[Gate], num_bits: int, width: int) -> None:
    """On a sample that holds no solution, a bit oracle seems to do nothing. Its gates show which qubit it flips."""
    found = followed(gates, num_bits, width)
    if found and found.is_constant and found.unrestored:
        raise RareFlip(found.unrestored[-1], num_bits)


def _as_bit_oracle(gates: list[Gate], num_bits: int, width: int, roles: Roles) -> CheckedOracle:
    """U_f is the one circuit that is Z_f when its output is in the minus state, and nothing in the plus."""
    h = Gate("h", (width - 1,))
    x = Gate("x", (width - 1,))
    plus, differing = _run([h, *gates, h], num_bits, width)
    if differing:
        raise NotAnOracle(_first_marked(plus, num_bits), None, "adds a sign to the output", num_bits)
    minus, differing = _run([x, h, *gates, h, x], num_bits, width)
    minus = replace(minus, zero_phase=math.remainder(minus.zero_phase - plus.zero_phase, math.tau))
    if not minus.is_real:
        raise NotAnOracle(0, None, "turns its output only part of the way", num_bits)
    if abs(plus.zero_phase) > NEGLIGIBLE_PHASE:
        gates = [*gates, Gate("p", (), -plus.zero_phase)]
    return CheckedOracle(roles, OwnOracle(gates, width - num_bits, is_phase=False), minus, differing)


def _first_marked(found: Signs, num_bits: int) -> int:
    for batch in bitslice.all_blocks(num_bits):
        marked = found.marked(batch)
        if marked.any():
            return batch.inputs[int(marked.argmax())]
    return 0
