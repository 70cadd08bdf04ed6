"""Grover search on Aer and IBM quantum computers, from a stated problem to checked answers."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that `grover --help` does not wait for Qiskit.
_HOMES = {
    "errors": ("BackendError", "GroverError", "GroverWarning", "InputError"),
    "problems": ("Function", "Problem"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
