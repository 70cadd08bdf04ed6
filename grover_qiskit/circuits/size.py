"""Counting a circuit's resources without unrolling it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..logic.gates import Gate


@dataclass(frozen=True)
class CircuitSize:
    """On a device, the circuit as it runs. Elsewhere see ``docs/problems.md`` for how gates are counted."""

    qubits: int
    two_qubit_gates: int
    depth: int


def _two_qubit_cost(gate: Gate) -> int:
    """Return the CX gates of a decomposition with full connectivity and one spare clean qubit."""
    controls = len(gate.qubits) - 1
    if controls < 1:
        return 0
    if gate.name.startswith("rx"):
        return 3 * (controls - 1)
    flip = max(1, 6 * controls - 6)
    if gate.name in ("x", "h") or gate.angle == math.pi:
        return flip
    return 2 if controls == 1 else 2 * flip + 2  # AND the controls, rotate, undo the AND


def two_qubit_gates(gates: Iterable[Gate]) -> int:
    return sum(_two_qubit_cost(gate) * count for gate, count in Counter(gates).items())


def toffolis(gates: Iterable[Gate]) -> int:
    """Count a gate with c controls as 2c - 3 Toffolis, and a relative-phase one as c - 1."""
    return sum(
        count * (len(qubits) - 2 if name.startswith("rx") else 2 * len(qubits) - 5)
        for (name, qubits, _), count in Counter(gates).items()
        if len(qubits) > 2
    )


def depth(blocks: Iterable[tuple[Sequence[Gate], int]], width: int) -> int:
    """Return the depth of repeated blocks. From its second pass on, a block adds the same depth each time."""
    levels = [0] * width
    for gates, repeats in blocks:
        before = levels
        for _ in range(min(repeats, 2)):
            before = levels.copy()
            for _, qubits, _ in gates:
                level = 1 + max([levels[qubit] for qubit in qubits], default=0)
                for qubit in qubits:
                    levels[qubit] = level
        if repeats > 2:
            extra = (max(levels) - max(before)) * (repeats - 2)
            levels = [level + extra * (level != earlier) for level, earlier in zip(levels, before)]
    return max(levels)
