"""The forms in which marked strings and gates with many controls are handed to Qiskit's transpiler."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

from qiskit import QuantumCircuit, synthesis

from ...circuits.steps import by_kickback
from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, on_each, relabelled
from ...gates.matrices import H
from ...oracles.compiler import Term
from ...oracles.oracle import conjugated
from ..ops import append_ops, each
from ..trees.reflections import reflect
from ..trees.shapes import trees

MAX_TREE_QUBITS = 16


def _tree_mcx(controls: int) -> QuantumCircuit:
    """Return a tree reflection as a multi-controlled X: fewer gates than the others, and easier to route."""
    tree = trees(controls + 1, (2, 3))[0]
    turn = each(H, [controls])
    return append_ops(QuantumCircuit(len(tree.links)), [*turn, *reflect(tree), *turn], {q: q for q in tree.links})


SYNTHESES: dict[str, Callable[[int], QuantumCircuit] | None] = {
    "Qiskit's default synthesis": None,
    "routed tree reflections": _tree_mcx,
    "a chain of clean ancillas": synthesis.synth_mcx_n_clean_m15,
    "one clean ancilla": synthesis.synth_mcx_1_clean_kg24,
    "two clean ancillas": synthesis.synth_mcx_2_clean_kg24,
}


@cache
def _synthesised(synthesise: Callable[[int], QuantumCircuit], controls: int) -> tuple[list[Gate], int]:
    circuit = synthesise(controls)
    return read_gates(circuit), circuit.num_qubits - controls - 1


def decomposed(gates: Sequence[Gate], method: str, first_spare: int) -> list[Gate]:
    """Replace X and Z gates with three or more controls by a synthesis on spare clean qubits."""
    synthesise = SYNTHESES[method]
    if synthesise is None or (synthesise is _tree_mcx and any(len(gate.qubits) > MAX_TREE_QUBITS for gate in gates)):
        return list(gates)
    replaced = []
    for gate in gates:
        if len(gate.qubits) < 4 or not (gate.name == "x" or (gate.name == "p" and gate.angle == math.pi)):
            replaced.append(gate)
            continue
        body, spare = _synthesised(synthesise, len(gate.qubits) - 1)
        turn = on_each("h", gate.qubits[-1:] if gate.name == "p" else ())
        replaced += [*turn, *relabelled(body, [*gate.qubits, *range(first_spare, first_spare + spare)]), *turn]
    return replaced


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
