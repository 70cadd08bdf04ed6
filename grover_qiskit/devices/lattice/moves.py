"""The random changes that annealing tries.

A move may change a row's free choices, and need not check that the result can be routed: the router refuses what
cannot. There are two rules:

- Routing resumes at the row ``first``, so a move must leave the rows before that one alone.
- A move that changes the operands must keep the logic the same, and must change the state's slots to match.

To add a move, write it here and give it a branch and a share in ``change_rows``. The branches after it then get
chosen less often. ``tests/devices/lattice/test_moves.py`` checks the rules, and shows how to call a move from a test.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...support.compiled import helper, inline, lowest_bit
from .patches import Patch
from .state import State

PORT_CHOICES = 24  # enough for every order of the neighbours, whether there are two, three or four
BASES = 3
FARTHEST_TARGET = 3  # in couplers

# How often each move is made.
REORDERING_SHARE = 0.3  # of the moves on rows
EXCHANGE_SHARE = 0.7  # of the reorderings within one group; all other reorderings move a row
PORTS_SHARE = 0.25  # of the moves that do not reorder; the rest give a row a new target
FUSING_SHARE = 0.3  # of the new targets: the row's fusing is switched too
SWAP_SHARE = 1 / 3  # of the moves on the layout: an input goes to the qubit of another

# Where a new target is looked for, if not near the old one.
NEAR_OPERAND_SHARE = 0.5
ANYWHERE_SHARE = 0.1  # of the rest


@inline
def below(limit: int) -> int:
    return int(np.random.random() * limit)


@inline
def _chance(share: float) -> bool:
    return np.random.random() < share


@inline
def _coin() -> bool:
    return bool(_chance(1 / 2))


@helper
def _near(patch: Patch, qubit: int, steps: int) -> int:
    for _ in range(steps):
        qubit = patch.neighbours[qubit, below(patch.degree[qubit])]
    return qubit


@helper
def move_input(patch: Patch, layout: np.ndarray) -> None:
    """Move an input to a qubit nearby, or to another input's, which then takes its place."""
    bit = below(len(layout))
    goal = layout[below(len(layout))] if _chance(SWAP_SHARE) else _near(patch, layout[bit], 1 + _coin())
    for other in range(len(layout)):
        if layout[other] == goal:
            layout[other] = layout[bit]
    layout[bit] = goal


@inline
def change_ports(entry: Any) -> None:
    """Keep a row's target, and bring its operands to other neighbours of it."""
    entry.ports = int(PORT_CHOICES * np.random.random())
    entry.basis = int(BASES * np.random.random())


@helper
def retarget(patch: Patch, state: State, rows: np.ndarray, row: int) -> None:
    """Send a row near its old target, near a part of its operands, or now and then anywhere."""
    entry = rows[row]
    origin = entry.target
    members = state.sets[2 * row + _coin()] & (1 << patch.num_qubits) - 1
    if members and _chance(NEAR_OPERAND_SHARE):
        while members & members - 1 and _coin():
            members &= members - 1
        origin = lowest_bit(members)
    elif _chance(ANYWHERE_SHARE):
        origin = below(patch.num_qubits)
    entry.target = _near(patch, origin, int((FARTHEST_TARGET + 1) * np.random.random()))
    change_ports(entry)
    entry.fused ^= _chance(FUSING_SHARE)


@helper
def _exchange_slots(state: State, slot: int, other: int) -> None:
    state.sets[slot], state.sets[other] = state.sets[other], state.sets[slot]
    state.ranks[slot], state.ranks[other] = state.ranks[other], state.ranks[slot]


@inline
def exchange_operands(state: State, rows: np.ndarray, slot: int, other_slot: int) -> None:
    """Within one wide AND, it matters not in which order the factors are taken."""
    one, side = rows[slot // 2], slot % 2
    other, other_side = rows[other_slot // 2], other_slot % 2
    one.inputs[side], other.inputs[other_side] = other.inputs[other_side], one.inputs[side]
    one.ands[side], other.ands[other_side] = other.ands[other_side], one.ands[side]
    one.data[side], other.data[other_side] = other.data[other_side], one.data[side]
    _exchange_slots(state, slot, other_slot)


@inline
def move_row(state: State, rows: np.ndarray, spare: np.ndarray, row: int, goal: int) -> None:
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
    """Make one move. Return the row to resume routing from, and whether operands may have changed places.

    ``old`` holds the state before each row. The one to resume from is copied into ``states``, and adjusted there.
    """
    row = below(len(rows))
    other = below(len(rows))
    is_reordering = _chance(REORDERING_SHARE)
    earliest = max(0, min(row, other) - 1) if is_reordering else row  # the row before may be fused with it
    first = old[earliest].row  # for the second of two fused rows, that is the first of them
    states[first] = old[first]
    state = states[first]
    if is_reordering and rows[row].group == rows[other].group and _chance(EXCHANGE_SHARE):
        exchange_operands(state, rows, 2 * row + _coin(), 2 * other + _coin())
    elif is_reordering and max(row, other) < len(rows) - 1:
        move_row(state, rows, spare, row, other)
    elif _chance(PORTS_SHARE):
        change_ports(rows[first])
    else:
        retarget(patch, state, rows, first)
    return first, is_reordering
