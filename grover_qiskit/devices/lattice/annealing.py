"""Simulated annealing over the inputs' homes and the genes of both reflections, for the least loss an iteration.

After a move, the walk resumes from the state that was kept before the first changed row. It is given up as soon as
it falls too far behind the current design. A row that the move has spoilt is repaired, by trying a few other sites.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...support.compiled import helper, kernel, lowest_bit
from .moves import below, change_genes, move_home, resite
from .patches import Board
from .router import UNREACHABLE, WALKER, Walker, advance, start

PREPARATIONS = 3  # a search of one iteration runs A, its inverse, and A again
WORK_SHARE = 0.8  # a work qubit rests in 0 for part of the time
HOME_MOVES = 3  # against one move for each row

FIRST_TRIES = 80  # sites for each row of the first solution
REPAIR_TRIES = 6
# In gates:
USUAL_ROW = 5.0
SPOILT = 1.0  # a row that takes this many more than before is repaired
PATIENCE = 1.0  # how far a walk may fall behind, beyond what the temperature allows

TRIAL, BEST_TRIAL = -1, -2  # two more walkers at the end of a trail, to work on


class Design(NamedTuple):
    homes: np.ndarray  # each input's qubit
    oracle: np.ndarray
    diffuser: np.ndarray


class Half(NamedTuple):
    """The computing half of a reflection, with room to work."""

    genes: np.ndarray
    trail: np.ndarray  # the walker before each row, and after the last
    spare: np.ndarray  # one row


def annealed(
    board: Board, design: Design, pairs: np.ndarray, heat: tuple[float, float], steps: int, seed: int, is_new: bool
) -> tuple[float, Design]:
    """Return the best design met, with its loss; that is ``UNREACHABLE`` if a new design's rows found no sites.

    ``pairs`` are the inputs that the preparation couples. ``heat`` is the first and the last temperature, in gates.
    """

    def half_of(genes: np.ndarray) -> Half:
        trail = np.zeros(len(genes) + 3, WALKER)
        trail["row"] = range(len(trail))
        trail["loss"] = trail["row"] * USUAL_ROW * board.typical_loss  # for the first walk to be compared with
        return Half(genes.copy(), trail, genes[:1].copy())

    best = Design(*(part.copy() for part in design))
    current, changed = ((half_of(design.oracle), half_of(design.diffuser)) for _ in range(2))
    homes = np.array([design.homes, design.homes])
    temperatures = np.geomspace(*heat, steps)
    return _anneal(board, best, homes, current, changed, pairs, temperatures, FIRST_TRIES * is_new, seed), best


@helper
def _loss(board: Board, homes: np.ndarray, pairs: np.ndarray, oracle: Walker, diffuser: Walker) -> float:
    """Return the loss of one iteration: each half is run and undone, and every qubit in use waits throughout."""
    total = 2 * (oracle.loss + diffuser.loss)
    oracle_layers = diffuser_layers = 0
    for qubit in range(board.num_qubits):
        oracle_layers = max(oracle_layers, oracle.clock[qubit])
        diffuser_layers = max(diffuser_layers, diffuser.clock[qubit])
    layers = 2.0 * (oracle_layers + diffuser_layers)
    for pair in range(len(pairs)):
        gates = 2 * board.hops[homes[pairs[pair, 0]], homes[pairs[pair, 1]]] - 1
        total += PREPARATIONS * gates * board.typical_loss
        layers += PREPARATIONS * gates / len(pairs)
    touched = oracle.touched | diffuser.touched
    while touched:
        total += WORK_SHARE * layers * board.wait_loss[lowest_bit(touched)]
        touched &= touched - 1
    for home in homes:
        total += (1 - WORK_SHARE) * layers * board.wait_loss[home] + board.readout_loss[home]
    return total


@helper
def _walk_on(board: Board, half: Half, old: np.ndarray, row: int, slack: float, tries: int) -> bool:
    """Walk from a row to the end, unless the loss gets ahead of the old trail's by more than the slack."""
    genes, trail, kept = half
    while row < len(genes):
        enough = trail[row].loss - old[row].loss + SPOILT * board.typical_loss
        least = UNREACHABLE
        kept[0] = genes[row]
        for attempt in range(tries + 1):
            if attempt:
                resite(board, trail[row], genes, row)
            trail[TRIAL] = trail[row]
            if advance(board, trail[TRIAL], genes):
                behind = trail[TRIAL].loss - old[trail[TRIAL].row].loss
                if behind < least:
                    least = behind
                    trail[BEST_TRIAL] = trail[TRIAL]
                    kept[0] = genes[row]
            genes[row] = kept[0]
            if least <= enough and tries != FIRST_TRIES:
                break
        if least >= slack:
            return False
        following = trail[BEST_TRIAL].row
        trail[row + 1].row = row  # where two rows are fused, no walk resumes between them
        trail[row + 1].loss = (trail[row].loss + trail[BEST_TRIAL].loss) / 2
        trail[following] = trail[BEST_TRIAL]
        row = following
    return True


@helper
def _copy(source: np.ndarray, target: np.ndarray, first: Any, stop: int) -> None:
    for place in range(first, stop):
        target[place] = source[place]


@kernel
def _anneal(
    board: Board,
    best: Design,
    both_homes: np.ndarray,
    current: tuple[Half, Half],
    changed: tuple[Half, Half],
    pairs: np.ndarray,
    temperatures: np.ndarray,
    first_tries: int,
    seed: int,
) -> float:
    np.random.seed(seed)
    homes, new_homes = both_homes[0], both_homes[1]
    rows = (len(best.oracle), len(best.diffuser))
    top = np.int64(0)
    loss = least = UNREACHABLE
    gate = 0.0  # what one gate loses, with its share of the waiting
    for step in range(len(temperatures)):
        rise = -temperatures[step] * np.log(np.random.random())
        slack = (rise / 2 + PATIENCE) * board.typical_loss if step else UNREACHABLE
        tries = REPAIR_TRIES if step else first_tries
        moved = below(rows[0] + rows[1] + HOME_MOVES)
        changes_both = step == 0 or moved >= rows[0] + rows[1]
        is_changed = (changes_both or moved < rows[0], changes_both or moved >= rows[0])
        _copy(homes, new_homes, top, len(homes))
        if changes_both and step:
            move_home(board, new_homes)

        first = top
        fits = True
        for part in range(1, -1, -1):
            if not (is_changed[part] and fits):
                continue
            half, old = changed[part], current[part]
            _copy(old.genes, half.genes, top, rows[part])
            is_reordered = False
            if changes_both:
                start(board, half.trail[0], new_homes, half.genes)
            else:
                first, is_reordered = change_genes(board, half.genes, half.trail, old.trail, half.spare)
            fits = _walk_on(board, half, old.trail, first, slack, tries)
            if fits and is_reordered:  # the states before that row still hold the operands in their old order
                first = top
                start(board, half.trail[0], new_homes, half.genes)
                fits = _walk_on(board, half, old.trail, first, slack, top)
        if not fits and step == 0:
            break
        if not fits:
            continue

        oracle = (changed[0] if is_changed[0] else current[0]).trail[rows[0]]
        diffuser = (changed[1] if is_changed[1] else current[1]).trail[rows[1]]
        new_loss = _loss(board, new_homes, pairs, oracle, diffuser)
        if new_loss > loss + rise * gate:
            continue
        loss = new_loss
        gate = loss / 2 * board.typical_loss / (oracle.loss + diffuser.loss + board.typical_loss)
        _copy(new_homes, homes, top, len(homes))
        for part in range(2):
            if is_changed[part]:
                _copy(changed[part].genes, current[part].genes, top, rows[part])
                _copy(changed[part].trail, current[part].trail, first, rows[part] + 1)
        if loss < least:
            least = loss
            _copy(homes, best.homes, top, len(homes))
            _copy(current[0].genes, best.oracle, top, rows[0])
            _copy(current[1].genes, best.diffuser, top, rows[1])
    return least
