"""The random changes that annealing tries. To add one, write it here and give it a share in ``change_genes``."""

from __future__ import annotations

import numpy as np

from ...support.compiled import helper, inline, lowest_bit
from .patches import Board
from .router import Walker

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
def _near(board: Board, qubit: int, steps: int) -> int:
    for _ in range(steps):
        qubit = board.neighbours[qubit, below(board.degree[qubit])]
    return qubit


@helper
def move_home(board: Board, homes: np.ndarray) -> None:
    """Move an input to a qubit nearby, or to another input's, which then takes its place."""
    bit = below(len(homes))
    goal = homes[below(len(homes))] if _chance(1 / 3) else _near(board, homes[bit], 1 + _chance(0.5))
    for other in range(len(homes)):
        if homes[other] == goal:
            homes[other] = homes[bit]
    homes[bit] = goal


@helper
def resite(board: Board, walker: Walker, genes: np.ndarray, row: int) -> None:
    """Send a row near its old site, near a part of its operands, or now and then anywhere."""
    gene = genes[row]
    origin = gene.site
    members = walker.sets[2 * row + _chance(0.5)] & (1 << board.num_qubits) - 1
    if members and _chance(0.5):
        while members & members - 1 and _chance(0.5):
            members &= members - 1
        origin = lowest_bit(members)
    elif _chance(0.1):
        origin = below(board.num_qubits)
    gene.site = _near(board, origin, int(4 * np.random.random()))
    gene.ports = int(PORT_CHOICES * np.random.random())
    gene.basis = int(BASES * np.random.random())
    gene.fused ^= _chance(0.3)


@helper
def _exchange_slots(walker: Walker, slot: int, other: int) -> None:
    walker.sets[slot], walker.sets[other] = walker.sets[other], walker.sets[slot]
    walker.ranks[slot], walker.ranks[other] = walker.ranks[other], walker.ranks[slot]


@inline
def _exchange_operands(walker: Walker, genes: np.ndarray, slot: int, other_slot: int) -> None:
    one, side = genes[slot // 2], slot % 2
    other, other_side = genes[other_slot // 2], other_slot % 2
    one.inputs[side], other.inputs[other_side] = other.inputs[other_side], one.inputs[side]
    one.ands[side], other.ands[other_side] = other.ands[other_side], one.ands[side]
    one.data[side], other.data[other_side] = other.data[other_side], one.data[side]
    _exchange_slots(walker, slot, other_slot)


@inline
def _move_row(walker: Walker, genes: np.ndarray, spare: np.ndarray, row: int, goal: int) -> None:
    """Give a row another place in the order."""
    step = 1 if goal > row else -1
    for place in range(row, goal, step):
        spare[0] = genes[place]
        genes[place] = genes[place + step]
        genes[place + step] = spare[0]
        for side in range(2):
            _exchange_slots(walker, 2 * place + side, 2 * (place + step) + side)


@helper
def change_genes(
    board: Board, genes: np.ndarray, trail: np.ndarray, old: np.ndarray, spare: np.ndarray
) -> tuple[int, bool]:
    """Make one move. Return the row to resume from, whose walker is ready, and whether operands changed places."""
    row = below(len(genes))
    other = below(len(genes))
    is_reordering = _chance(REORDERING_SHARE)
    first = old[max(0, min(row, other) - 1) if is_reordering else row].row
    trail[first] = old[first]
    walker = trail[first]
    if is_reordering and genes[row].group == genes[other].group and _chance(0.7):
        _exchange_operands(walker, genes, 2 * row + _chance(0.5), 2 * other + _chance(0.5))
    elif is_reordering and max(row, other) < len(genes) - 1:
        _move_row(walker, genes, spare, row, other)
    elif _chance(0.25):
        genes[first].ports = int(PORT_CHOICES * np.random.random())
        genes[first].basis = int(BASES * np.random.random())
    else:
        resite(board, walker, genes, first)
    return first, is_reordering
