"""The ways to break up a gate with many controls before routing."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

from qiskit import QuantumCircuit, synthesis

from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, on_each, relabelled
from ..ops import H, append_ops, each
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
