"""Simulated annealing over the inputs' layout and the rows of both reflections, for the least loss an iteration.

After a move, the walk resumes from the state that was kept before the first changed row. It is given up as soon as
it falls too far behind the current design. A row that the move has spoilt is repaired, by trying a few other targets.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...support.compiled import helper, kernel, lowest_bit
from .moves import below, change_rows, move_input, retarget
from .patches import Patch
from .router import STATE, UNREACHABLE, State, advance, start

PREPARATIONS = 3  # a search of one iteration runs A, its inverse, and A again
WORK_SHARE = 0.8  # a work qubit rests in 0 for part of the time
INPUT_MOVES = 3  # against one move for each row

FIRST_TRIES = 80  # targets for each row of the first solution
REPAIR_TRIES = 6
# In gates:
USUAL_ROW = 5.0
SPOILT = 1.0  # a row that takes this many more than before is repaired
PATIENCE = 1.0  # how far a walk may fall behind, beyond what the temperature allows

TRIAL, BEST_TRIAL = -1, -2  # two more walkers at the end of a states, to work on


class Design(NamedTuple):
    layout: np.ndarray  # each input's qubit
    oracle: np.ndarray
    diffuser: np.ndarray


class Half(NamedTuple):
    """The computing half of a reflection, with room to work."""

    rows: np.ndarray
    states: np.ndarray  # the state before each row, and after the last
    spare: np.ndarray  # one row


def annealed(
    patch: Patch, design: Design, pairs: np.ndarray, heat: tuple[float, float], steps: int, seed: int, is_new: bool
) -> tuple[float, Design]:
    """Return the best design met, with its loss; that is ``UNREACHABLE`` if a new design's rows found no targets.

    ``pairs`` are the inputs that the preparation couples. ``heat`` is the first and the last temperature, in gates.
    """

    def half_of(rows: np.ndarray) -> Half:
        states = np.zeros(len(rows) + 3, STATE)
        states["row"] = range(len(states))
        states["loss"] = states["row"] * USUAL_ROW * patch.typical_loss  # for the first walk to be compared with
        return Half(rows.copy(), states, rows[:1].copy())

    best = Design(*(part.copy() for part in design))
    current, changed = ((half_of(design.oracle), half_of(design.diffuser)) for _ in range(2))
    layout = np.array([design.layout, design.layout])
    temperatures = np.geomspace(*heat, steps)
    return _anneal(patch, best, layout, current, changed, pairs, temperatures, FIRST_TRIES * is_new, seed), best


@helper
def _loss(patch: Patch, layout: np.ndarray, pairs: np.ndarray, oracle: State, diffuser: State) -> float:
    """Return the loss of one iteration: each half is run and undone, and every qubit in use waits throughout."""
    total = 2 * (oracle.loss + diffuser.loss)
    oracle_layers = diffuser_layers = 0
    for qubit in range(patch.num_qubits):
        oracle_layers = max(oracle_layers, oracle.clock[qubit])
        diffuser_layers = max(diffuser_layers, diffuser.clock[qubit])
    layers = 2.0 * (oracle_layers + diffuser_layers)
    for pair in range(len(pairs)):
        gates = 2 * patch.hops[layout[pairs[pair, 0]], layout[pairs[pair, 1]]] - 1
        total += PREPARATIONS * gates * patch.typical_loss
        layers += PREPARATIONS * gates / len(pairs)
    touched = oracle.touched | diffuser.touched
    while touched:
        total += WORK_SHARE * layers * patch.wait_loss[lowest_bit(touched)]
        touched &= touched - 1
    for qubit in layout:
        total += (1 - WORK_SHARE) * layers * patch.wait_loss[qubit] + patch.readout_loss[qubit]
    return total


@helper
def _route_on(patch: Patch, half: Half, old: np.ndarray, row: int, slack: float, tries: int) -> bool:
    """Walk from a row to the end, unless the loss gets ahead of the old states's by more than the slack."""
    rows, states, kept = half
    while row < len(rows):
        enough = states[row].loss - old[row].loss + SPOILT * patch.typical_loss
        least = UNREACHABLE
        kept[0] = rows[row]
        for attempt in range(tries + 1):
            if attempt:
                retarget(patch, states[row], rows, row)
            states[TRIAL] = states[row]
            if advance(patch, states[TRIAL], rows):
                behind = states[TRIAL].loss - old[states[TRIAL].row].loss
                if behind < least:
                    least = behind
                    states[BEST_TRIAL] = states[TRIAL]
                    kept[0] = rows[row]
            rows[row] = kept[0]
            if least <= enough and tries != FIRST_TRIES:
                break
        if least >= slack:
            return False
        following = states[BEST_TRIAL].row
        states[row + 1].row = row  # where two rows are fused, no walk resumes between them
        states[row + 1].loss = (states[row].loss + states[BEST_TRIAL].loss) / 2
        states[following] = states[BEST_TRIAL]
        row = following
    return True


@helper
def _copy(source: np.ndarray, target: np.ndarray, first: Any, stop: int) -> None:
    for place in range(first, stop):
        target[place] = source[place]


@kernel
def _anneal(
    patch: Patch,
    best: Design,
    both_layouts: np.ndarray,
    current: tuple[Half, Half],
    changed: tuple[Half, Half],
    pairs: np.ndarray,
    temperatures: np.ndarray,
    first_tries: int,
    seed: int,
) -> float:
    np.random.seed(seed)
    layout, new_layout = both_layouts[0], both_layouts[1]
    lengths = (len(best.oracle), len(best.diffuser))
    top = np.int64(0)
    loss = least = UNREACHABLE
    gate = 0.0  # what one gate loses, with its share of the waiting
    for step in range(len(temperatures)):
        rise = -temperatures[step] * np.log(np.random.random())
        slack = (rise / 2 + PATIENCE) * patch.typical_loss if step else UNREACHABLE
        tries = REPAIR_TRIES if step else first_tries
        moved = below(lengths[0] + lengths[1] + INPUT_MOVES)
        changes_both = step == 0 or moved >= lengths[0] + lengths[1]
        is_changed = (changes_both or moved < lengths[0], changes_both or moved >= lengths[0])
        _copy(layout, new_layout, top, len(layout))
        if changes_both and step:
            move_input(patch, new_layout)

        first = top
        fits = True
        for part in range(1, -1, -1):
            if not (is_changed[part] and fits):
                continue
            half, old = changed[part], current[part]
            _copy(old.rows, half.rows, top, lengths[part])
            is_reordered = False
            if changes_both:
                start(patch, half.states[0], new_layout, half.rows)
            else:
                first, is_reordered = change_rows(patch, half.rows, half.states, old.states, half.spare)
            fits = _route_on(patch, half, old.states, first, slack, tries)
            if fits and is_reordered:  # the states before that row still hold the operands in their old order
                first = top
                start(patch, half.states[0], new_layout, half.rows)
                fits = _route_on(patch, half, old.states, first, slack, top)
        if not fits and step == 0:
            break
        if not fits:
            continue

        oracle = (changed[0] if is_changed[0] else current[0]).states[lengths[0]]
        diffuser = (changed[1] if is_changed[1] else current[1]).states[lengths[1]]
        new_loss = _loss(patch, new_layout, pairs, oracle, diffuser)
        if new_loss > loss + rise * gate:
            continue
        loss = new_loss
        gate = loss / 2 * patch.typical_loss / (oracle.loss + diffuser.loss + patch.typical_loss)
        _copy(new_layout, layout, top, len(layout))
        for part in range(2):
            if is_changed[part]:
                _copy(changed[part].rows, current[part].rows, top, lengths[part])
                _copy(changed[part].states, current[part].states, first, lengths[part] + 1)
        if loss < least:
            least = loss
            _copy(layout, best.layout, top, len(layout))
            _copy(current[0].rows, best.oracle, top, lengths[0])
            _copy(current[1].rows, best.diffuser, top, lengths[1])
    return least
