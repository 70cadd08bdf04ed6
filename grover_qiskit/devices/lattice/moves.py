"""The random changes that annealing tries. To add one, write it here and give it a share in ``change_rows``."""

from __future__ import annotations

import numpy as np

from ...support.compiled import helper, inline, lowest_bit
from .patches import Patch
from .router import State

PORT_CHOICES = 24
BASES = 3
REORDERING_SHARE = 0.3


@inline
def below(limit: int) -> int:
    return int(np.random.random() * limit)


@inline
def _chance(share: float) -> bool:
    return np.random.random() < share


@helper
def _near(patch: Patch, qubit: int, steps: int) -> int:
    for _ in range(steps):
        qubit = patch.neighbours[qubit, below(patch.degree[qubit])]
    return qubit


@helper
def move_input(patch: Patch, layout: np.ndarray) -> None:
    """Move an input to a qubit nearby, or to another input's, which then takes its place."""
    bit = below(len(layout))
    goal = layout[below(len(layout))] if _chance(1 / 3) else _near(patch, layout[bit], 1 + _chance(0.5))
    for other in range(len(layout)):
        if layout[other] == goal:
            layout[other] = layout[bit]
    layout[bit] = goal


@helper
def retarget(patch: Patch, state: State, rows: np.ndarray, row: int) -> None:
    """Send a row near its old target, near a part of its operands, or now and then anywhere."""
    entry = rows[row]
    origin = entry.target
    members = state.sets[2 * row + _chance(0.5)] & (1 << patch.num_qubits) - 1
    if members and _chance(0.5):
        while members & members - 1 and _chance(0.5):
            members &= members - 1
        origin = lowest_bit(members)
    elif _chance(0.1):
        origin = below(patch.num_qubits)
    entry.target = _near(patch, origin, int(4 * np.random.random()))
    entry.ports = int(PORT_CHOICES * np.random.random())
    entry.basis = int(BASES * np.random.random())
    entry.fused ^= _chance(0.3)


@helper
def _exchange_slots(state: State, slot: int, other: int) -> None:
    state.sets[slot], state.sets[other] = state.sets[other], state.sets[slot]
    state.ranks[slot], state.ranks[other] = state.ranks[other], state.ranks[slot]


@inline
def _exchange_operands(state: State, rows: np.ndarray, slot: int, other_slot: int) -> None:
    one, side = rows[slot // 2], slot % 2
    other, other_side = rows[other_slot // 2], other_slot % 2
    one.inputs[side], other.inputs[other_side] = other.inputs[other_side], one.inputs[side]
    one.ands[side], other.ands[other_side] = other.ands[other_side], one.ands[side]
    one.data[side], other.data[other_side] = other.data[other_side], one.data[side]
    _exchange_slots(state, slot, other_slot)


@inline
def _move_row(state: State, rows: np.ndarray, spare: np.ndarray, row: int, goal: int) -> None:
    """Give a row another place in the order."""
    step = 1 if goal > row else -1
    for place in range(row, goal, step):
        spare[0] = rows[place]
        rows[place] = rows[place + step]
        rows[place + step] = spare[0]
        for side in range(2):
            _exchange_slots(state, 2 * place + side, 2 * (place + step) + side)


@helper
def change_rows(
    patch: Patch, rows: np.ndarray, states: np.ndarray, old: np.ndarray, spare: np.ndarray
) -> tuple[int, bool]:
    """Make one move. Return the row to resume from, whose state is ready, and whether operands changed places."""
    row = below(len(rows))
    other = below(len(rows))
    is_reordering = _chance(REORDERING_SHARE)
    first = old[max(0, min(row, other) - 1) if is_reordering else row].row
    states[first] = old[first]
    state = states[first]
    if is_reordering and rows[row].group == rows[other].group and _chance(0.7):
        _exchange_operands(state, rows, 2 * row + _chance(0.5), 2 * other + _chance(0.5))
    elif is_reordering and max(row, other) < len(rows) - 1:
        _move_row(state, rows, spare, row, other)
    elif _chance(0.25):
        rows[first].ports = int(PORT_CHOICES * np.random.random())
        rows[first].basis = int(BASES * np.random.random())
    else:
        retarget(patch, state, rows, first)
    return first, is_reordering
