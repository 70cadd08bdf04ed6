"""Circuits as plain lists of gates: cheap to build, invert, count, store and run on basis states.

Qiskit's circuits are far slower at that: see "Internals" in ``docs/benchmarks.md``.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

# Results, journals and the keys of sweep points spell these two gates differently.
_STORED_NAMES = {"relative_x": "rx", "relative_x_dg": "rx_dg"}
_NAMES_IN_MEMORY = {stored: name for name, stored in _STORED_NAMES.items()}


class Gate(NamedTuple):
    """A gate on its last qubit, controlled on all the others.

    ``x``, ``h`` and ``u`` (three Euler angles) are Qiskit's. ``p`` gives a phase to the state where all
    its qubits are 1, so on no qubits it is a global phase. ``relative_x`` is X with two or three controls
    up to phases, which uncomputing cancels; ``relative_x_dg`` is its inverse. ``secret`` is an X that runs only if
    the bit of the problem's data whose number is its ``angle`` is set; ``revealed`` settles those.
    """

    name: str
    qubits: tuple[int, ...]
    angle: Any = None


# A relative-phase X is an X after these phases: (which of its qubits, eighths of a turn).
_RELATIVE_PHASES: dict[int, list[tuple[tuple[int, ...], int]]] = {
    3: [((0, 1), 2), ((0, 2), 4)],
    4: [((0, 1), 2), ((0, 1, 2), 2), ((0, 1, 3), 4)],
}


def z(*qubits: int) -> Gate:
    return Gate("p", qubits, math.pi)


def on_each(name: str, qubits: Iterable[int]) -> list[Gate]:
    return [Gate(name, (qubit,)) for qubit in qubits]


def revealed(gates: Iterable[Gate], data: Sequence[bool]) -> list[Gate]:
    """Return the gates with an X, or nothing, in place of each ``secret``."""
    return [
        Gate("x", gate.qubits) if gate.name == "secret" else gate
        for gate in gates
        if gate.name != "secret" or data[gate.angle]
    ]


def inverse(gates: Sequence[Gate]) -> list[Gate]:
    return [gate if gate.name in ("x", "h", "secret") else _inverted(gate) for gate in reversed(gates)]


def _inverted(gate: Gate) -> Gate:
    name, qubits, angle = gate
    if name == "p":
        return Gate(name, qubits, angle if angle == math.pi else -angle)
    if name == "u":
        return Gate(name, qubits, (-angle[0], -angle[2], -angle[1]))
    if len(qubits) == 3:  # with two controls it is its own inverse
        return gate
    return Gate("relative_x_dg" if name == "relative_x" else "relative_x", qubits)


def spelled_out(gate: Gate) -> list[Gate]:
    """Write a relative-phase X as phases and an exact X; leave any other gate as it is."""
    if not gate.name.startswith("relative_x"):
        return [gate]
    parts = [
        Gate("p", tuple(gate.qubits[place] for place in places), eighths * math.pi / 4)
        for places, eighths in _RELATIVE_PHASES[len(gate.qubits)]
    ] + [Gate("x", gate.qubits)]
    return parts if gate.name == "relative_x" else inverse(parts)


def controlled(gates: Iterable[Gate], *controls: int) -> list[Gate]:
    return [part._replace(qubits=(*controls, *part.qubits)) for gate in gates for part in spelled_out(gate)]


def relabelled(gates: Iterable[Gate], qubits: Sequence[int] | dict[int, int]) -> list[Gate]:
    return [gate._replace(qubits=tuple(qubits[qubit] for qubit in gate.qubits)) for gate in gates]


def classical_form(gates: Iterable[Gate]) -> list[Gate] | None:
    """Rewrite gates as ``x`` and ``p`` (in eighths of a turn) alone, or return None if that cannot be done.

    Between two H gates, X on that qubit is Z and Z is X. That rule covers phase kickback.
    """
    turned: set[int] = set()
    rewritten = []
    for name, qubits, angle in (part for gate in gates for part in spelled_out(gate)):
        inside = turned.intersection(qubits)
        eighths = angle * 4 / math.pi if name == "p" else 0
        if name == "h" and len(qubits) == 1:
            turned ^= set(qubits)
        elif name in ("h", "u") or abs(eighths - round(eighths)) > 1e-9:
            return None
        elif not inside:
            rewritten.append(Gate(name, qubits, angle))
        elif name == "x" and inside == {qubits[-1]}:
            rewritten.append(z(*qubits))
        elif name == "p" and len(inside) == 1 and round(eighths) % 8 == 4:
            rewritten.append(Gate("x", (*(qubit for qubit in qubits if qubit not in inside), *inside)))
        else:
            return None
    return None if turned else rewritten


def dump_gates(gates: Iterable[Gate]) -> list[list[Any]]:
    return [
        [_STORED_NAMES.get(name, name), list(qubits), list(angle) if name == "u" else angle]
        for name, qubits, angle in gates
    ]


def load_gates(stored: Iterable[Sequence[Any]]) -> list[Gate]:
    return [
        Gate(_NAMES_IN_MEMORY.get(name, name), tuple(qubits), tuple(angle) if name == "u" else angle)
        for name, qubits, angle in stored
    ]
