"""Gate lists as JSON values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .gate import Gate

# Results, journals and the keys of sweep points spell these two gates differently.
_STORED_NAMES = {"relative_x": "rx", "relative_x_dg": "rx_dg"}
_NAMES_IN_MEMORY = {stored: name for name, stored in _STORED_NAMES.items()}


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
