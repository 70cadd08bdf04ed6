"""Sixteen shots at a time, each with a whole statevector. This is the quickest way on a few qubits.

The shots lie side by side, one in each *lane* of the processor's vector registers, so one instruction serves them all:

                      shot 0  shot 1  ...  shot 15
    basis state 0     real parts
                      imaginary parts
    basis state 1     ...

Shots differ only in their errors, which are one-qubit gates. So each shot multiplies up its own one-qubit gates and
errors in a *pending* matrix for each qubit. That touches the state only when a two-qubit gate needs it.
"""

from __future__ import annotations

import numpy as np

from ...gates.matrices import is_diagonal
from ...support.compiled import helper, inline, kernel
from ...support.lanes import FLOAT_LANES as LANES
from ...support.lanes import aligned_rows, load, store
from .small_matrices import PAULI_Z, PAULIS, drift, multiply, reset
from .tape import NO_WIRE, Tape


def final_probabilities(tape: Tape, seed: int) -> np.ndarray:
    """Return the chance of each basis state (rows) in each of ``LANES`` shots (columns)."""
    state = aligned_rows(2 << tape.width, np.float32)  # for each basis state, the real parts and the imaginary ones
    state[0] = 1
    pending = np.tile(PAULIS[0], (tape.width, LANES, 1))
    frequency = np.random.default_rng([seed, 1]).standard_normal((tape.width, LANES))
    _run(tape, state, pending, frequency, aligned_rows(8, np.float32), seed)
    return np.asarray(state[0::2] ** 2 + state[1::2] ** 2)


@kernel
def _run(
    tape: Tape, state: np.ndarray, pending: np.ndarray, frequency: np.ndarray, scratch: np.ndarray, seed: int
) -> None:
    np.random.seed(seed)
    for step in range(len(tape.first)):
        first = tape.first[step]
        second = tape.second[step]
        if second == NO_WIRE:
            for lane in range(LANES):
                multiply(tape.matrix[step], pending[first, lane])
        else:
            for wire in (first, second):
                if not _are_diagonal(pending[wire]):
                    _apply(state, pending[wire], wire, scratch)
            _controlled_phase(state, first, second, tape.matrix[step, 3], scratch)
        _add_noise(tape, step, pending, frequency)
    for wire in range(tape.width):
        _apply(state, pending[wire], wire, scratch)


@helper
def _are_diagonal(matrices: np.ndarray) -> bool:
    for lane in range(LANES):  # noqa: SIM110 - Numba has no generator expressions
        if not is_diagonal(matrices[lane]):
            return False
    return True


@inline
def _add_noise(tape: Tape, step: int, pending: np.ndarray, frequency: np.ndarray) -> None:
    wires = (tape.first[step], tape.second[step])
    count = 1 if wires[1] == NO_WIRE else 2
    if tape.turn[step]:
        for which in range(count):
            wire = wires[which]
            for lane in range(LANES):
                drift(pending[wire, lane], tape.turn[step] * frequency[wire, lane])
    depolarise = tape.depolarise[step]
    dephase = tape.dephase[step]
    total = depolarise + dephase + tape.flip[step]
    if not total:
        return
    for lane in range(LANES):
        draw = np.random.random()
        if draw < depolarise:
            for which in range(count):
                multiply(PAULIS[np.random.randint(4)], pending[wires[which], lane])
        elif draw < total:
            pauli = PAULI_Z if draw < depolarise + dephase else np.random.randint(1, PAULI_Z)
            multiply(PAULIS[pauli], pending[wires[0], lane])


@helper
def _apply(state: np.ndarray, matrices: np.ndarray, wire: int, scratch: np.ndarray) -> None:
    """Apply each shot's own matrix [[a, b], [c, d]] to a qubit. Names end in r and i for the two parts."""
    for lane in range(LANES):
        for entry in range(4):
            scratch[2 * entry, lane] = matrices[lane, entry].real
            scratch[2 * entry + 1, lane] = matrices[lane, entry].imag
        reset(matrices[lane])
    ar, ai, br, bi = load(scratch, 0), load(scratch, 1), load(scratch, 2), load(scratch, 3)
    cr, ci, dr, di = load(scratch, 4), load(scratch, 5), load(scratch, 6), load(scratch, 7)
    gap = 2 << wire
    for block in range(0, len(state), 2 * gap):
        for zero in range(block, block + gap, 2):
            one = zero + gap
            xr, xi = load(state, zero), load(state, zero + 1)
            yr, yi = load(state, one), load(state, one + 1)
            store(state, zero, ar * xr - ai * xi + br * yr - bi * yi)
            store(state, zero + 1, ar * xi + ai * xr + br * yi + bi * yr)
            store(state, one, cr * xr - ci * xi + dr * yr - di * yi)
            store(state, one + 1, cr * xi + ci * xr + dr * yi + di * yr)


@helper
def _controlled_phase(state: np.ndarray, first: int, second: int, factor: complex, scratch: np.ndarray) -> None:
    for lane in range(LANES):
        scratch[0, lane] = factor.real
        scratch[1, lane] = factor.imag
    fr, fi = load(scratch, 0), load(scratch, 1)
    both = (1 << first) | (1 << second)
    index = both
    while 2 * index < len(state):
        xr, xi = load(state, 2 * index), load(state, 2 * index + 1)
        store(state, 2 * index, fr * xr - fi * xi)
        store(state, 2 * index + 1, fr * xi + fi * xr)
        index = (index + 1) | both
