"""Noise on a Clifford circuit of any width, by Stim.

Gate errors, decay and misreading are Pauli errors already. A frequency error is not, and is approximated. While a qubit
keeps its Z axis, the error turns it by one growing angle, which an X pulse reverses. When a gate tilts that axis, the
net angle becomes a Z error with the chance that it gives on average. That is exact for each such stretch alone. What is
lost is that all of a qubit's stretches in one shot have the same frequency.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .noise import Errors, NoisyCircuit

if TYPE_CHECKING:
    import stim

SHOTS_AT_ONCE = 2**16
SINGLE_PRECISION = 1e-6
_Z = 3  # in Stim's Pauli strings


def stabilizer_program(noisy: NoisyCircuit) -> str | None:
    """Return the circuit with its errors in Stim's language; None if one of its gates is not a Clifford gate."""
    lines = []
    drifted = [0.0] * noisy.width  # net seconds

    def settle_drift(wire: int) -> None:
        angle = 2 * math.pi * noisy.detuning * drifted[wire]  # its standard deviation
        lines.append(f"Z_ERROR({-math.expm1(-(angle**2) / 2) / 2}) {wire}")
        drifted[wire] = 0.0

    for step, errors in zip(noisy.circuit.data, noisy.errors):
        wires = [noisy.circuit.find_bit(qubit).index for qubit in step.qubits]
        tableau = _tableau_of(np.asarray(step.operation.to_matrix(), complex).tobytes(), len(wires))
        if tableau is None:
            return None
        for place, wire in enumerate(wires):
            axis = tableau.z_output(place)
            if axis.weight == 1 and axis[place] == _Z:
                drifted[wire] *= axis.sign.real
            else:
                settle_drift(wire)
            drifted[wire] += errors.seconds
        for gate in tableau.to_circuit():
            lines.append(f"{gate.name} {' '.join(str(wires[target.value]) for target in gate.targets_copy())}")
        lines.append(_error_line(errors, wires))
    return "\n".join([*lines, *(f"M({misread}) {wire}" for wire, misread in zip(noisy.reads, noisy.misreads))])


@lru_cache(maxsize=256)
def _tableau_of(entries: bytes, width: int) -> stim.Tableau | None:
    import stim

    matrix = np.frombuffer(entries, complex).reshape(2**width, 2**width)
    try:
        tableau = stim.Tableau.from_unitary_matrix(matrix, endian="little")
    except ValueError:
        return None
    nearest = tableau.to_unitary_matrix(endian="little")  # Stim rounds a gate that is only near to one
    overlap = np.vdot(nearest, matrix) / len(matrix)
    return tableau if np.allclose(overlap * nearest, matrix, atol=SINGLE_PRECISION) else None


def _error_line(errors: Errors, wires: list[int]) -> str:
    if len(wires) == 2:  # of the 16 Pauli errors that depolarising chooses among, one does nothing
        return f"DEPOLARIZE2({errors.depolarise * 15 / 16}) {wires[0]} {wires[1]}"
    x_chance = errors.depolarise / 4 + errors.flip / 2
    return f"PAULI_CHANNEL_1({x_chance}, {x_chance}, {errors.depolarise / 4 + errors.dephase}) {wires[0]}"


def stabilizer_counts(program: str, shots: int, seed: int) -> dict[str, int]:
    """Return the counts of all the classical bits."""
    import stim

    sampler = stim.Circuit(program).compile_sampler(seed=seed)
    counts: Counter[str] = Counter()
    for first in range(0, shots, SHOTS_AT_ONCE):
        digits = sampler.sample(min(SHOTS_AT_ONCE, shots - first))[:, ::-1] + np.uint8(ord("0"))
        counts.update(row.tobytes().decode() for row in digits)
    return dict(counts)
