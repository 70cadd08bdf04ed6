"""The textbook's steps, as gates. What the builders draw and what the backends run are both made of these.

A gate acts on its last qubit, controlled on the others: ``Gate("x", (a, b))`` is a CNOT. ``Gate("p", qubits, angle)``
gives a phase to the state where those qubits are all 1, so on no qubits it is a global phase.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from qiskit import QuantumCircuit

from .. import theory
from ..errors import InputError
from ..gates.from_qiskit import read_gates
from ..gates.gate import Gate, inverse, on_each
from ..oracles.oracle import Oracle
from ..problems.imported.measurements import unitary_part
from .program import Part


def by_kickback(flip: list[Gate], ancilla: int) -> list[Gate]:
    """Turn a flip of the ancilla into a sign: X on the minus state is -1."""
    minus = [Gate("x", (ancilla,)), Gate("h", (ancilla,))]
    return [*minus, *flip, *inverse(minus)]


def kickback_ancilla(oracle: Oracle, angle: float, *, kickback: bool) -> int | None:
    """Return the qubit for the minus state. Only a sign can be kicked back, and a user's oracle brings its own way."""
    if kickback and angle == math.pi and not oracle.own:
        return oracle.width
    return None


def mark_solutions(oracle: Oracle, angle: float, ancilla: int | None) -> list[Gate]:
    """S_f multiplies solutions by exp(i angle). At pi it is Z_f, by kickback if there is an ancilla."""
    if ancilla is None:
        return oracle.phase(angle)
    return by_kickback(oracle.flip(ancilla), ancilla)


def mark_zero(num_qubits: int, angle: float, ancilla: int | None, control: int | None = None) -> list[Gate]:
    """S_0 multiplies the all-zero state by exp(i angle). At pi it is Z_0."""
    searched = tuple(range(num_qubits))
    zeros = on_each("x", searched)
    if ancilla is None or angle != math.pi:
        return [*zeros, Gate("p", searched if control is None else (control, *searched), angle), *zeros]
    return by_kickback([*zeros, Gate("x", (*searched, ancilla)), *zeros], ancilla)


def reflect_about_start(
    start: Sequence[Gate], num_qubits: int, angle: float, ancilla: int | None, control: int | None = None
) -> list[Gate]:
    """-A S_0 A^-1. With A = H on every qubit and an angle of pi, this is the diffusion D = -H Z_0 H.

    Under a control only S_0 and the minus sign need it, because A and its inverse cancel.
    """
    minus_sign = Gate("p", () if control is None else (control,), math.pi)
    return [*inverse(start), *mark_zero(num_qubits, angle, ancilla, control), *start, minus_sign]


def preparation_gates(preparation: QuantumCircuit | None, num_qubits: int) -> list[Gate]:
    """Return A: the given circuit, or H on every search qubit."""
    if preparation is None:
        return on_each("h", range(num_qubits))
    if preparation.num_qubits != num_qubits:
        raise InputError(f"The preparation acts on {preparation.num_qubits} qubits, but the search on {num_qubits}.")
    return read_gates(unitary_part(preparation, "the preparation")[0])


def grover_step(
    oracle: Oracle, start: Sequence[Gate], num_qubits: int, phases: theory.Phases, *, kickback: bool
) -> list[Part]:
    """Q = -A S_0 A^-1 S_f. With A = H on every qubit and both phases pi, this is Grover's G = D Z_f."""
    solution_phase, zero_phase = phases
    ancilla = kickback_ancilla(oracle, solution_phase, kickback=kickback)
    return [
        Part("Z_f" if solution_phase == math.pi else "S_f", mark_solutions(oracle, solution_phase, ancilla)),
        Part("D", reflect_about_start(start, num_qubits, zero_phase, ancilla)),
    ]
