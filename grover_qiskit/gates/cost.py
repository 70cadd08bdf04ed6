"""Counting a circuit's resources without unrolling it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction

from .gate import Gate


@dataclass(frozen=True)
class CircuitSize:
    """On a device, the circuit as it runs. Elsewhere see ``docs/oracle-compiler.md`` for how gates are counted."""

    qubits: int
    two_qubit_gates: int
    depth: int


def _two_qubit_cost(gate: Gate) -> int:
    """Return the CX gates of a decomposition with full connectivity and one spare clean qubit."""
    controls = len(gate.qubits) - 1
    if controls < 1:
        return 0
    if gate.name.startswith("relative_x"):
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
        count * (len(qubits) - 2 if name.startswith("relative_x") else 2 * len(qubits) - 5)
        for (name, qubits, _), count in Counter(gates).items()
        if len(qubits) > 2
    )


def other_non_cliffords(gates: Iterable[Gate]) -> int:
    """Count the gates on one or two qubits that are no Clifford gates, such as T. Only a user's oracle has any."""
    return sum(count for gate, count in Counter(gates).items() if len(gate.qubits) in (1, 2) and not _is_clifford(gate))


def _is_clifford(gate: Gate) -> bool:
    is_controlled = len(gate.qubits) == 2
    if gate.name == "p":
        return _is_multiple(gate.angle, math.pi if is_controlled else math.pi / 2)
    if gate.name == "u":
        return not is_controlled and all(_is_multiple(angle, math.pi / 2) for angle in gate.angle)
    return not (is_controlled and gate.name == "h")


def _is_multiple(angle: float, unit: float) -> bool:
    return abs(math.remainder(angle, unit)) < 1e-9


def depth_of(blocks: Iterable[tuple[Sequence[Gate], int]], width: int) -> int:
    """Return the depth of repeated blocks. From its second pass on, a block adds the same depth each time."""
    levels = [0] * width
    for gates, repeats in blocks:
        before = levels
        for _ in range(min(repeats, 2)):
            before = levels.copy()
            for _, qubits, _ in gates:
                level = 0
                for qubit in qubits:  # three times as fast as max(), on the million gates of a cipher
                    if levels[qubit] > level:
                        level = levels[qubit]
                for qubit in qubits:
                    levels[qubit] = level + 1
        if repeats > 2:
            extra = (max(levels) - max(before)) * (repeats - 2)
            levels = [level if level == earlier else level + extra for level, earlier in zip(levels, before)]
    return max(levels)


_OTHER_COSTS = {"swap": 3, "cp": 2}


def _generic_gate_cost(width: int) -> int:
    """Return the CX gates of the quantum Shannon decomposition (Shende, Bullock and Markov, 2006)."""
    return (23 * 4**width - 72 * 2**width + 64) // 48 if width > 1 else 0


def circuit_size(circuit: QuantumCircuit) -> CircuitSize:
    """Size up a plain circuit. A dense gate on k qubits counts as a generic one: about 4^k / 2 CX."""

    def cost(step: CircuitInstruction) -> int:
        width = len(step.qubits)
        if step.name == "unitary":
            return _generic_gate_cost(width)
        if step.name in _OTHER_COSTS:
            return _OTHER_COSTS[step.name]
        return _two_qubit_cost(Gate("x", tuple(range(width))))

    return CircuitSize(circuit.num_qubits, sum(map(cost, circuit.data)), circuit.depth())
