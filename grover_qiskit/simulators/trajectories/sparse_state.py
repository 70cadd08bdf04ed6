"""A state as a list of its live rows, and the passes over that list.

A row has the sixteen amplitudes that differ in wires 0 to 3 alone, so that one instruction serves them all. We call
those sixteen its *lanes*. Its key holds the other wires. The state (|00 0011> + |10 0101>) / sqrt(2) has two rows:

    key       lane 0  1  2  3     4  5     ...  15
    00 0000        0  0  0  0.71  0  0          0
    10 0000        0  0  0  0     0  0.71       0

A gate on wires 0 to 3 mixes the lanes of each row. On another wire, a gate that keeps the basis only changes keys. Any
other gate needs each row's partner, which differs in that wire alone, and is found through a hash table.

Names end in r and i for the real and imaginary parts.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...gates.matrices import keeps_basis, weight
from ...support.compiled import helper, inline
from ...support.lanes import FLOAT_LANES as LANES
from ...support.lanes import LANE_BITS, aligned_rows, crossed, load, store, total

MAX_CONTROLS = 3
CASES = 2**MAX_CONTROLS
UNUSED = 62  # a bit that is 0 in every key
NEGLIGIBLE = 1e-7  # of the probability: the most that one pass may drop, with the rows that have cancelled
SCATTER = 0x1E3779B97F4A7C15  # multiplying by this spreads keys over a hash table
EMPTY = -1
ROWS_PER_MATRIX = 8

EXTENT = np.dtype(
    [
        ("num_rows", np.int64),
        ("most_rows", np.int64),  # so far
        ("thinned", np.float64),  # the probability of the rows that ``_thin_out`` has dropped so far
    ]
)


class SparseState(NamedTuple):
    keys: np.ndarray
    rows: np.ndarray  # for each key, the real parts and then the imaginary ones
    extent: Any  # one ``EXTENT`` record, which compiled code can change
    slots: np.ndarray  # the rest is room for one pass
    partners: np.ndarray
    factors: np.ndarray  # for each value of the controls, each lane's own matrix
    projector: np.ndarray
    no_controls: np.ndarray


def new_state(capacity: int) -> SparseState:
    """Return all zeros. The system hands out memory only as it is first written, so unused capacity costs nothing."""
    state = SparseState(
        keys=np.zeros(capacity, np.int64),
        rows=aligned_rows(2 * capacity, np.float32),
        extent=np.rec.array([(1, 1, 0.0)], EXTENT)[0],
        slots=np.empty(4 * capacity, np.int32),
        partners=np.empty(capacity, np.int32),
        factors=aligned_rows(CASES * ROWS_PER_MATRIX, np.float32),
        projector=np.zeros((CASES, 4), complex),
        no_controls=np.full(MAX_CONTROLS, UNUSED),
    )
    state.rows[0, 0] = 1
    return state


def copy_state(source: SparseState, target: SparseState) -> None:
    size = source.extent.num_rows
    target.keys[:size] = source.keys[:size]
    target.rows[: 2 * size] = source.rows[: 2 * size]
    target.extent.num_rows = size
    target.extent.thinned = source.extent.thinned


def basis_state(state: SparseState) -> int:
    """Return the one that is left once every wire is measured."""
    return int(state.keys[0] + np.hypot(state.rows[0], state.rows[1]).argmax())


@helper
def apply(state: SparseState, wire: int, controls: np.ndarray, matrices: np.ndarray) -> None:
    """Apply to the wire the matrix that the controls select."""
    if wire < LANE_BITS:
        _spread_matrices(state, controls, matrices, 1 << wire)
        _mix_lanes(state, wire, controls)
        return
    flips = 0
    moves_whole_rows = True
    in_lanes = _case(LANES - 1, controls)
    for case in range(CASES):
        flips |= (1 if weight(matrices[case, 1]) > weight(matrices[case, 0]) else 0) << case
        moves_whole_rows &= keeps_basis(matrices[case]) and flips >> case & 1 == flips >> (case & ~in_lanes) & 1
    _spread_matrices(state, controls, matrices, 0)
    if moves_whole_rows:
        _permute(state, wire, controls, flips)
    else:
        if 2 * state.extent.num_rows > len(state.keys):  # each row may need a new partner
            _thin_out(state)
        _pair_up(state, wire)
        state.extent.most_rows = max(state.extent.most_rows, state.extent.num_rows)
        _mix_rows(state, wire, controls)
        _drop_cancelled(state)


@inline
def _case(key: int, controls: np.ndarray) -> int:
    return (key >> controls[0] & 1) | (key >> controls[1] & 1) << 1 | (key >> controls[2] & 1) << 2


@inline
def _spread_matrices(state: SparseState, controls: np.ndarray, matrices: np.ndarray, lane_bit: int) -> None:
    """Write out each lane's matrix. Lanes that have ``lane_bit`` get it with 0 and 1 exchanged."""
    in_keys = _case((1 << UNUSED) - LANES, controls)
    for case in range(CASES):
        if case & ~in_keys:  # no key selects it
            continue
        for lane in range(LANES):
            own_case = case | _case(lane, controls)
            for entry in range(4):
                factor = matrices[own_case, 3 - entry if lane & lane_bit else entry]
                state.factors[ROWS_PER_MATRIX * case + 2 * entry, lane] = factor.real
                state.factors[ROWS_PER_MATRIX * case + 2 * entry + 1, lane] = factor.imag


@inline
def _mix_lanes(state: SparseState, wire: int, controls: np.ndarray) -> None:
    rows, factors = state.rows, state.factors
    for row in range(state.extent.num_rows):
        at = ROWS_PER_MATRIX * _case(state.keys[row], controls)
        ar, ai, br, bi = load(factors, at), load(factors, at + 1), load(factors, at + 2), load(factors, at + 3)
        xr, xi = load(rows, 2 * row), load(rows, 2 * row + 1)
        yr, yi = crossed(xr, wire), crossed(xi, wire)
        store(rows, 2 * row, ar * xr - ai * xi + br * yr - bi * yi)
        store(rows, 2 * row + 1, ar * xi + ai * xr + br * yi + bi * yr)


@inline
def _permute(state: SparseState, wire: int, controls: np.ndarray, flips: int) -> None:
    """Each row stays whole. Bit c of ``flips`` says whether case c flips the wire."""
    rows, factors = state.rows, state.factors
    for row in range(state.extent.num_rows):
        key = state.keys[row]
        case = _case(key, controls)
        flip = flips >> case & 1
        before = key >> wire & 1
        at = ROWS_PER_MATRIX * case + 2 * (2 * (before ^ flip) + before)
        ar, ai = load(factors, at), load(factors, at + 1)
        xr, xi = load(rows, 2 * row), load(rows, 2 * row + 1)
        store(rows, 2 * row, ar * xr - ai * xi)
        store(rows, 2 * row + 1, ar * xi + ai * xr)
        state.keys[row] = key ^ flip << wire


@inline
def _pair_up(state: SparseState, wire: int) -> None:
    """Find through a hash table the row that differs from each in the wire alone, or add an empty one."""
    size = state.extent.num_rows
    bits = 2
    while 1 << bits < 2 * size:
        bits += 1
    last_slot = (1 << bits) - 1
    for slot in range(last_slot + 1):
        state.slots[slot] = EMPTY
    for row in range(size):
        wanted = state.keys[row] ^ 1 << wire
        slot = (wanted | 1 << wire) * SCATTER >> 64 - bits & last_slot
        while state.slots[slot] != EMPTY and state.keys[state.slots[slot]] != wanted:
            slot = slot + 1 & last_slot
        state.partners[row] = state.slots[slot]
        if state.slots[slot] == EMPTY:
            state.slots[slot] = row
        else:
            state.partners[state.slots[slot]] = row
    for row in range(size):
        if state.partners[row] != EMPTY:
            continue
        added = state.extent.num_rows
        state.extent.num_rows += 1
        state.keys[added] = state.keys[row] ^ 1 << wire
        state.partners[added] = row
        state.partners[row] = added
        for lane in range(LANES):
            state.rows[2 * added, lane] = state.rows[2 * added + 1, lane] = 0


@inline
def _mix_rows(state: SparseState, wire: int, controls: np.ndarray) -> None:
    """Apply [[a, b], [c, d]] to each pair of rows."""
    rows, factors = state.rows, state.factors
    for zero in range(state.extent.num_rows):
        if state.keys[zero] >> wire & 1:
            continue
        one = np.int64(state.partners[zero])
        at = ROWS_PER_MATRIX * _case(state.keys[zero], controls)
        ar, ai, br, bi = load(factors, at), load(factors, at + 1), load(factors, at + 2), load(factors, at + 3)
        cr, ci, dr, di = load(factors, at + 4), load(factors, at + 5), load(factors, at + 6), load(factors, at + 7)
        xr, xi = load(rows, 2 * zero), load(rows, 2 * zero + 1)
        yr, yi = load(rows, 2 * one), load(rows, 2 * one + 1)
        store(rows, 2 * zero, ar * xr - ai * xi + br * yr - bi * yi)
        store(rows, 2 * zero + 1, ar * xi + ai * xr + br * yi + bi * yr)
        store(rows, 2 * one, cr * xr - ci * xi + dr * yr - di * yi)
        store(rows, 2 * one + 1, cr * xi + ci * xr + dr * yi + di * yr)


@inline
def _drop_cancelled(state: SparseState) -> None:
    least = NEGLIGIBLE / state.extent.num_rows
    kept = 0
    for row in range(state.extent.num_rows):
        xr, xi = load(state.rows, 2 * row), load(state.rows, 2 * row + 1)
        store(state.rows, 2 * kept, xr)
        store(state.rows, 2 * kept + 1, xi)
        state.keys[kept] = state.keys[row]
        kept += total(xr * xr + xi * xi) > least
    state.extent.num_rows = kept


@inline
def _thin_out(state: SparseState) -> None:
    """Make room by Russian roulette: a light row survives with a chance in proportion to its weight, and gains weight.

    Each row keeps its probability on average. What is lost is the interference of the light rows with the others.
    """
    rows = state.rows
    whole = 0.0
    for row in range(2 * state.extent.num_rows):
        part = load(rows, row)
        whole += total(part * part)
    heavy = 4 / len(state.keys)  # so at most a quarter of the capacity survives
    credit = np.random.random()  # one draw for all rows: a row survives whenever their chances add up to another 1
    kept = 0
    for row in range(state.extent.num_rows):
        xr, xi = load(rows, 2 * row), load(rows, 2 * row + 1)
        share = total(xr * xr + xi * xi) / whole
        credit += min(1.0, share / heavy)
        if credit < 1:
            state.extent.thinned += share
            continue
        credit -= 1
        gain = (max(1.0, heavy / share) / whole) ** 0.5
        for lane in range(LANES):
            rows[2 * kept, lane] = gain * rows[2 * row, lane]
            rows[2 * kept + 1, lane] = gain * rows[2 * row + 1, lane]
        state.keys[kept] = state.keys[row]
        kept += 1
    state.extent.num_rows = kept


@helper
def measure(state: SparseState, wire: int, flip: int) -> None:
    """Collapse the wire to a random outcome; then add ``flip`` to it."""
    for lane in range(LANES):
        state.factors[0, lane] = lane >> wire & 1
    is_one = load(state.factors, 0)
    on_either = 0.0
    on_one = 0.0
    for row in range(state.extent.num_rows):
        xr, xi = load(state.rows, 2 * row), load(state.rows, 2 * row + 1)
        chances = xr * xr + xi * xi
        on_either += total(chances)
        on_one += total(chances if state.keys[row] >> wire & 1 else chances * is_one)
    outcome = 1 if np.random.random() * on_either < on_one else 0
    for case in range(CASES):
        for entry in range(4):
            state.projector[case, entry] = 0
        state.projector[case, 2 * (outcome ^ flip) + outcome] = (on_one if outcome else on_either - on_one) ** -0.5
    _spread_matrices(state, state.no_controls, state.projector, 1 << wire)
    if wire < LANE_BITS:
        _mix_lanes(state, wire, state.no_controls)
    else:
        _permute(state, wire, state.no_controls, flip)
    _drop_cancelled(state)
