"""Recognising a multi-controlled gate that an OpenQASM export has spelled out in rotations.

Qiskit writes ``mcx`` as a definition of dozens of H, CNOT and phase gates. As one gate again it can be followed
symbolically and checked without a statevector. The name only says where to look: the definition must act like the gate.
"""

from __future__ import annotations

import cmath
import math
import re
from functools import lru_cache

import numpy as np

from .gate import Gate, classical_form
from .statevector import statevector

NAMES = re.compile(r"(mc|r?cc|c\d)", re.IGNORECASE)
MAX_RECOGNISED_QUBITS = 16
TOLERANCE = 1e-9


def may_be_multi_controlled(name: str, width: int) -> bool:
    return bool(NAMES.match(name)) and 3 <= width <= MAX_RECOGNISED_QUBITS


@lru_cache(maxsize=64)
def as_one_gate(definition: tuple[Gate, ...], width: int) -> tuple[Gate, ...]:
    """Return an equal X or Z on all the qubits, with any global phase. Any other definition is returned as it is."""
    if classical_form(gate for gate in definition if gate.qubits) is not None:
        return definition
    rng = np.random.default_rng(0)
    start = rng.standard_normal(2**width) + 1j * rng.standard_normal(2**width)  # two gates that agree on it are equal
    start /= np.linalg.norm(start)
    outcome = statevector(definition, width, start)
    qubits = tuple(range(width))
    guesses = [Gate("x", qubits), Gate("p", qubits, math.pi)]
    if width <= 4:
        guesses += [Gate("relative_x", qubits), Gate("relative_x_dg", qubits)][: width - 2]
    for guess in guesses:
        expected = statevector([guess], width, start)
        factor = np.vdot(expected, outcome)
        if np.linalg.norm(outcome - factor * expected) < TOLERANCE:
            angle = cmath.phase(factor)
            return (guess, Gate("p", (), angle)) if abs(angle) > TOLERANCE else (guess,)
    return definition
