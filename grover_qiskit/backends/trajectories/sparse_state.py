"""A state as the list of its live basis states, and the passes over that list."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import helper, inline
from .small_matrices import weight

MAX_CONTROLS = 3
NEGLIGIBLE = 1e-7  # of the probability: the most that one pass may drop, with the amplitudes that have cancelled
SCATTER = 0x1E3779B97F4A7C15  # multiplying by this spreads keys over a hash table
EMPTY = -1

SIZE, OVERFLOWED, IS_NARROW = range(3)


class SparseState(NamedTuple):
    keys: np.ndarray
    amplitudes: np.ndarray
    pair_keys: np.ndarray  # the rest is room for one pass
    pairs: np.ndarray
    slots: np.ndarray
    counts: np.ndarray


def new_state(capacity: int, width: int) -> SparseState:
    """Return all zeros. The system hands out memory only as it is first written, so unused capacity costs nothing."""
    state = SparseState(
        keys=np.empty(2 * capacity, np.int64),
        amplitudes=np.empty(2 * capacity, np.complex64),
        pair_keys=np.empty(capacity, np.int64),
        pairs=np.empty((capacity, 2), np.complex64),
        slots=np.zeros(4 * capacity, np.int32),
        counts=np.array([1, 0, 2**width <= capacity]),
    )
    state.keys[0] = 0
    state.amplitudes[0] = 1
    return state


def copy_state(source: SparseState, target: SparseState) -> None:
    size = source.counts[SIZE]
    target.keys[:size] = source.keys[:size]
    target.amplitudes[:size] = source.amplitudes[:size]
    target.counts[:] = source.counts


@inline
def _case(key: int, first: int, second: int, third: int) -> int:
    return (key >> first & 1) | (key >> second & 1) << 1 | (key >> third & 1) << 2


@helper
def permute(state: SparseState, wire: int, controls: np.ndarray, matrices: np.ndarray) -> None:
    """Apply to the wire the matrix that the controls select, where each takes a basis state to just one."""
    first, second, third = controls[0], controls[1], controls[2]
    flips = 0
    for case in range(len(matrices)):
        flips |= (1 if weight(matrices[case, 1]) > weight(matrices[case, 0]) else 0) << case
    for entry in range(state.counts[SIZE]):
        key = state.keys[entry]
        case = _case(key, first, second, third)
        flip = flips >> case & 1
        before = key >> wire & 1
        state.amplitudes[entry] *= matrices[case, 2 * (before ^ flip) + before]
        state.keys[entry] = key ^ flip << wire


@inline
def _pair_directly(state: SparseState, wire: int) -> int:
    """With a slot for every key, none needs clearing: a slot is valid if its pair points back at it."""
    size = state.counts[SIZE]
    keys, amplitudes, pair_keys, slots = state.keys, state.amplitudes, state.pair_keys, state.slots
    for entry in range(size):
        state.pairs[entry, 0] = state.pairs[entry, 1] = 0
    pairs = 0
    for entry in range(size):
        key = keys[entry]
        rest = np.uint64(key & ~(1 << wire))  # unsigned, so that Numba need not allow for a negative index
        pair = np.uint64(slots[rest])
        is_new = (pair >= np.uint64(pairs)) | (np.uint64(pair_keys[pair]) != rest)
        pair = np.uint64(pairs) if is_new else pair
        pairs += 1 if is_new else 0
        slots[rest] = pair
        pair_keys[pair] = rest
        state.pairs[pair, key >> wire & 1] = amplitudes[entry]
    return pairs


@inline
def _pair_by_hashing(state: SparseState, wire: int) -> int:
    size = state.counts[SIZE]
    bits = 1
    while 1 << bits < 2 * size:
        bits += 1
    last_slot = (1 << bits) - 1
    for slot in range(last_slot + 1):
        state.slots[slot] = EMPTY
    pairs = 0
    for entry in range(size):
        key = state.keys[entry]
        rest = key & ~(1 << wire)
        slot = rest * SCATTER >> 64 - bits & last_slot
        while state.slots[slot] != EMPTY and state.pair_keys[state.slots[slot]] != rest:
            slot = slot + 1 & last_slot
        pair = state.slots[slot]
        if pair == EMPTY:
            pair = state.slots[slot] = pairs
            state.pair_keys[pair] = rest
            state.pairs[pair, 0] = state.pairs[pair, 1] = 0
            pairs += 1
        state.pairs[pair, key >> wire & 1] = state.amplitudes[entry]
    return pairs


@helper
def mix(state: SparseState, wire: int, controls: np.ndarray, matrices: np.ndarray) -> None:
    """The same for any matrices. Basis states that differ in the wire alone are paired up first."""
    size = state.counts[SIZE]
    if size > len(state.pair_keys):
        state.counts[OVERFLOWED] = 1
        return
    pairs = _pair_directly(state, wire) if state.counts[IS_NARROW] else _pair_by_hashing(state, wire)
    first, second, third = controls[0], controls[1], controls[2]
    least = np.float32(NEGLIGIBLE / (2 * pairs))
    size = 0
    for pair in range(pairs):
        rest = state.pair_keys[pair]
        case = _case(rest, first, second, third)
        for bit in range(2):
            amplitude = (
                matrices[case, 2 * bit] * state.pairs[pair, 0] + matrices[case, 2 * bit + 1] * state.pairs[pair, 1]
            )
            state.keys[np.uint64(size)] = rest | bit << wire
            state.amplitudes[np.uint64(size)] = amplitude
            size += weight(amplitude) > least
    state.counts[SIZE] = size


@helper
def measure(state: SparseState, wire: int, flip: int) -> None:
    """Collapse the wire to a random outcome; then add ``flip`` to it."""
    total = 0.0
    on_one = 0.0
    for entry in range(state.counts[SIZE]):
        chance = weight(state.amplitudes[entry])
        total += chance
        on_one += chance * (state.keys[entry] >> wire & 1)
    outcome = 1 if np.random.random() * total < on_one else 0
    scale = np.float32(1 / np.sqrt(on_one if outcome else total - on_one))
    size = 0
    for entry in range(state.counts[SIZE]):
        key = state.keys[entry]
        state.keys[size] = key ^ flip << wire
        state.amplitudes[size] = state.amplitudes[entry] * scale
        size += key >> wire & 1 == outcome
    state.counts[SIZE] = size
