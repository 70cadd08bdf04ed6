"""Sixteen shots at a time, each with a whole statevector. This is the quickest way on a few qubits.

One-qubit gates and errors are multiplied up, shot by shot, and touch the state only when a two-qubit gate needs them.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from .lanes import LANES, load, store
from .tape import NO_WIRE, Tape

TINY = 1e-7
PAULIS = np.array([[1, 0, 0, 1], [0, 1, 1, 0], [0, -1j, 1j, 0], [1, 0, 0, -1]])
PAULI_Z = 3
CACHE_LINE = 64  # bytes


@njit(cache=True, nogil=True)
def final_probabilities(tape: Tape, seed: int) -> np.ndarray:
    """Return the chance of each basis state (rows) in each of ``LANES`` shots (columns)."""
    np.random.seed(seed)
    state = _aligned_zeros(2 << tape.width)  # for each basis state, a row of real parts and one of imaginary parts
    state[0] = 1
    pending = np.zeros((tape.width, LANES, 4), np.complex128)
    for wire in range(tape.width):
        _reset(pending[wire])
    frequency = np.random.standard_normal((tape.width, LANES))
    scratch = _aligned_zeros(8)
    for step in range(len(tape.first)):
        first = tape.first[step]
        second = tape.second[step]
        if second == NO_WIRE:
            for lane in range(LANES):
                _multiply(tape.matrix[step], pending[first, lane])
        else:
            for wire in (first, second):
                if not _is_diagonal(pending[wire]):
                    _apply(state, pending[wire], wire, scratch)
            _controlled_phase(state, first, second, tape.matrix[step, 3], scratch)
        _add_noise(tape, step, pending, frequency)
    for wire in range(tape.width):
        _apply(state, pending[wire], wire, scratch)
    return state[0::2] ** 2 + state[1::2] ** 2


@njit(cache=True)
def _aligned_zeros(rows: int) -> np.ndarray:
    spare = np.zeros((rows + 1) * LANES, np.float32)
    skip = (CACHE_LINE - np.int64(spare.ctypes.data) % CACHE_LINE) // spare.itemsize
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


@njit(cache=True, inline="always")
def _multiply(left: np.ndarray, matrix: np.ndarray) -> None:
    for column in range(2):
        top = matrix[column]
        bottom = matrix[2 + column]
        matrix[column] = left[0] * top + left[1] * bottom
        matrix[2 + column] = left[2] * top + left[3] * bottom


@njit(cache=True)
def _reset(matrices: np.ndarray) -> None:
    for lane in range(LANES):
        for entry in range(4):
            matrices[lane, entry] = PAULIS[0, entry]


@njit(cache=True)
def _is_diagonal(matrices: np.ndarray) -> bool:
    for lane in range(LANES):  # noqa: SIM110 - Numba has no generator expressions
        if abs(matrices[lane, 1].real) + abs(matrices[lane, 1].imag) > TINY:
            return False
    return True


@njit(cache=True, inline="always")
def _add_noise(tape: Tape, step: int, pending: np.ndarray, frequency: np.ndarray) -> None:
    wires = (tape.first[step], tape.second[step])
    count = 1 if wires[1] == NO_WIRE else 2
    if tape.turn[step]:
        for which in range(count):
            wire = wires[which]
            for lane in range(LANES):
                angle = tape.turn[step] * frequency[wire, lane]
                factor = complex(np.cos(angle), np.sin(angle))
                pending[wire, lane, 2] *= factor
                pending[wire, lane, 3] *= factor
    scramble = tape.scramble[step]
    dephase = tape.dephase[step]
    total = scramble + dephase + tape.flip[step]
    if not total:
        return
    for lane in range(LANES):
        draw = np.random.random()
        if draw < scramble:
            for which in range(count):
                _multiply(PAULIS[np.random.randint(4)], pending[wires[which], lane])
        elif draw < total:
            pauli = PAULI_Z if draw < scramble + dephase else np.random.randint(1, PAULI_Z)
            _multiply(PAULIS[pauli], pending[wires[0], lane])


@njit(cache=True)
def _apply(state: np.ndarray, matrices: np.ndarray, wire: int, scratch: np.ndarray) -> None:
    """Apply each shot's own matrix [[a, b], [c, d]] to a qubit. Names end in r and i for the two parts."""
    for lane in range(LANES):
        for entry in range(4):
            scratch[2 * entry, lane] = matrices[lane, entry].real
            scratch[2 * entry + 1, lane] = matrices[lane, entry].imag
    _reset(matrices)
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


@njit(cache=True)
def _controlled_phase(state: np.ndarray, first: int, second: int, factor: complex, scratch: np.ndarray) -> None:
    scratch[0] = factor.real
    scratch[1] = factor.imag
    fr, fi = load(scratch, 0), load(scratch, 1)
    both = (1 << first) | (1 << second)
    index = both
    while 2 * index < len(state):
        xr, xi = load(state, 2 * index), load(state, 2 * index + 1)
        store(state, 2 * index, fr * xr - fi * xi)
        store(state, 2 * index + 1, fr * xi + fi * xr)
        index = (index + 1) | both
