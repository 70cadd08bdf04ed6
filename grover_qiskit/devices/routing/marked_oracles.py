"""Oracles for marked strings, in the forms that are handed to the router."""

from __future__ import annotations

from collections.abc import Sequence

from ...circuits.steps import by_kickback
from ...gates.gate import Gate, on_each
from ...oracles.compiler import Term
from ...oracles.oracle import conjugated


def hidden_oracle(num_bits: int, angle: float, ancilla: int | None) -> list[Gate]:
    """Return S_f for one marked string, with stand-ins for its X gates so that the transpiler cannot see it."""
    searched = tuple(range(num_bits))
    ones = [Gate("secret", (qubit,), qubit) for qubit in searched]
    flips = [*on_each("x", searched), *ones]
    if ancilla is None:
        return [*flips, Gate("p", searched, angle), *flips]
    return by_kickback([*flips, Gate("x", (*searched, ancilla)), *flips], ancilla)


def paired_oracle(terms: Sequence[Term], angle: float) -> list[Gate]:
    """Mark strings two at a time: CX gates make a pair differ in one bit, which then needs no control."""
    gates = []
    for first, second in zip(terms[::2], terms[1::2]):
        (pivot, value), *others = (control for control in first if control not in second)
        align = [Gate("x", (pivot, wire)) for wire, _ in others]
        term = []
        for wire, wanted in first:
            is_flipped = value and (wire, wanted) in others
            if wire != pivot:
                term.append((wire, wanted != is_flipped))
        gates += [*align, *conjugated([tuple(term)], lambda wires: Gate("p", wires, angle)), *align[::-1]]
    return gates + conjugated(terms[len(terms) // 2 * 2 :], lambda wires: Gate("p", wires, angle))
