"""Simulated annealing over a design, for the least loss in one iteration.

Each step makes one random move, routes the changed design, and keeps it if its loss has risen by less than a random
amount that shrinks with the temperature. Three things make a step cheap:

- The router's state is kept before every row, so routing resumes at the first row that changed.
- Routing is given up as soon as it falls too far behind the current design.
- A later row that the move has spoilt is repaired, by trying a few other targets for it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...support.compiled import helper, kernel, lowest_bit, run_with_test
from .moves import below, change_rows, move_input, retarget
from .patches import Patch
from .router import advance
from .state import STATE, UNREACHABLE, State, start

PREPARATIONS = 3  # one iteration prepares the starting state once, and its diffuser undoes and redoes that
WORK_SHARE = 0.8  # a work qubit rests in 0 for part of the time
INPUT_MOVES = 3  # against one move for each row

FIRST_TRIES = 80  # targets for each row of the first solution
REPAIR_TRIES = 6
# In gates:
USUAL_ROW = 5.0
SPOILT = 1.0  # a row that takes this many more than before is repaired
PATIENCE = 1.0  # how far routing may fall behind, beyond what the temperature allows

TRIAL, BEST_TRIAL = -1, -2  # two more places at the end of ``Half.states``, to work in
ORACLE, DIFFUSER = range(2)
FIRST_ROW: Any = np.int64(0)  # Numba would compile anew for a plain constant
NO_TRIES = FIRST_ROW


class Design(NamedTuple):
    layout: np.ndarray  # each input's qubit
    oracle: np.ndarray
    diffuser: np.ndarray


class Half(NamedTuple):
    """The computing half of a reflection, with room to work."""

    rows: np.ndarray
    states: np.ndarray  # the state before each row, and after the last
    spare: np.ndarray  # one row


class Workspace(NamedTuple):
    """A design with the router's states. Compiled helpers cannot allocate, so all their room is made beforehand."""

    layout: np.ndarray
    halves: tuple[Half, Half]  # the oracle's and the diffuser's


def annealed(
    patch: Patch, design: Design, pairs: np.ndarray, heat: tuple[float, float], steps: int, seed: int, *, is_new: bool
) -> tuple[float, Design]:
    """Return the best design met, with its loss; that is ``UNREACHABLE`` if a new design's rows found no targets.

    ``pairs`` are the inputs that the preparation couples. ``heat`` is the first and the last temperature, in gates.
    """

    def half_of(rows: np.ndarray) -> Half:
        states = np.zeros(len(rows) + 3, STATE)
        states["row"] = range(len(states))
        states["loss"] = states["row"] * USUAL_ROW * patch.typical_loss  # for the first step to be compared with
        return Half(rows.copy(), states, rows[:1].copy())

    def workspace() -> Workspace:
        return Workspace(design.layout.copy(), (half_of(design.oracle), half_of(design.diffuser)))

    best = Design(*(part.copy() for part in design))
    temperatures = np.geomspace(*heat, steps)
    first_tries = FIRST_TRIES if is_new else 0
    arguments = (patch, best, workspace(), workspace(), pairs, temperatures, first_tries, seed)
    return run_with_test(_anneal, advance, (patch, np.zeros(1, STATE)[0], best.oracle), arguments), best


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
def _route_on(
    route: Any, patch: Patch, half: Half, old: np.ndarray, row: int, slack: float, tries: int, is_new: bool
) -> bool:
    """Route from a row to the end. Return False once the loss exceeds that of the ``old`` states by the slack.

    A spoilt row gets up to so many ``tries`` at another target, and keeps the best. In a new design every row gets all.
    """
    rows, states, kept = half
    while row < len(rows):
        enough = states[row].loss - old[row].loss + SPOILT * patch.typical_loss
        least = UNREACHABLE
        kept[0] = rows[row]
        for attempt in range(tries + 1):
            if attempt:
                retarget(patch, states[row], rows, row)
            states[TRIAL] = states[row]
            if route(patch, states[TRIAL], rows):
                behind = states[TRIAL].loss - old[states[TRIAL].row].loss
                if behind < least:
                    least = behind
                    states[BEST_TRIAL] = states[TRIAL]
                    kept[0] = rows[row]
            rows[row] = kept[0]
            if least <= enough and not is_new:
                break
        if least >= slack:
            return False
        following = states[BEST_TRIAL].row
        states[row + 1].row = row  # where two rows are fused, nothing resumes between them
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
    route: Any,
    patch: Patch,
    best: Design,
    current: Workspace,
    trial: Workspace,
    pairs: np.ndarray,
    temperatures: np.ndarray,
    first_tries: int,
    seed: int,
) -> float:
    """Step 0 makes no move: it routes the design as it is given. The best design so far is written into ``best``.

    ``route`` is ``router.advance``. This is one long function because Numba compiles its helpers again for each level
    of functions above them.
    """
    np.random.seed(seed)
    lengths = (len(best.oracle), len(best.diffuser))
    bits = len(best.layout)
    loss = least = UNREACHABLE
    gate = 0.0  # what one gate loses, with its share of the waiting
    for step in range(len(temperatures)):
        rise = -temperatures[step] * np.log(np.random.random())  # in gates: the most that this step may add
        slack = (rise / 2 + PATIENCE) * patch.typical_loss if step else UNREACHABLE  # a half runs twice
        tries = REPAIR_TRIES if step else first_tries

        # Choose what to change: a row of one half or, by moving an input, both halves.
        chosen = below(lengths[ORACLE] + lengths[DIFFUSER] + INPUT_MOVES)
        changes_both = step == 0 or chosen >= lengths[ORACLE] + lengths[DIFFUSER]
        is_changed = (changes_both or chosen < lengths[ORACLE], changes_both or chosen >= lengths[ORACLE])
        _copy(current.layout, trial.layout, FIRST_ROW, bits)
        if changes_both and step:
            move_input(patch, trial.layout)

        # Change it, and route it. The diffuser goes first, since it is shorter and so fails sooner.
        first = FIRST_ROW
        fits = True
        for part in range(DIFFUSER, ORACLE - 1, -1):
            if not (is_changed[part] and fits):
                continue
            half, old = trial.halves[part], current.halves[part]
            _copy(old.rows, half.rows, FIRST_ROW, lengths[part])
            is_reordered = False
            if changes_both:
                start(patch, half.states[0], trial.layout, half.rows)
            else:
                first, is_reordered = change_rows(patch, half.rows, half.states, old.states, half.spare)
            fits = _route_on(route, patch, half, old.states, first, slack, tries, step == 0)
            if fits and is_reordered:  # the states before that row still hold the operands in their old order
                first = FIRST_ROW
                start(patch, half.states[0], trial.layout, half.rows)
                fits = _route_on(route, patch, half, old.states, first, slack, NO_TRIES, step == 0)
        if not fits and step == 0:
            break
        if not fits:
            continue

        # Keep the change, unless it loses too much.
        oracle = (trial if is_changed[ORACLE] else current).halves[ORACLE].states[lengths[ORACLE]]
        diffuser = (trial if is_changed[DIFFUSER] else current).halves[DIFFUSER].states[lengths[DIFFUSER]]
        new_loss = _loss(patch, trial.layout, pairs, oracle, diffuser)
        if new_loss > loss + rise * gate:
            continue
        loss = new_loss
        # The whole loss over the number of gates, which is twice the halves' own loss over a typical gate's.
        gate = loss / 2 * patch.typical_loss / (oracle.loss + diffuser.loss + patch.typical_loss)
        _copy(trial.layout, current.layout, FIRST_ROW, bits)
        for part in range(2):
            if is_changed[part]:
                _copy(trial.halves[part].rows, current.halves[part].rows, FIRST_ROW, lengths[part])
                _copy(trial.halves[part].states, current.halves[part].states, first, lengths[part] + 1)
        if loss < least:
            least = loss
            _copy(current.layout, best.layout, FIRST_ROW, bits)
            _copy(current.halves[ORACLE].rows, best.oracle, FIRST_ROW, lengths[ORACLE])
            _copy(current.halves[DIFFUSER].rows, best.diffuser, FIRST_ROW, lengths[DIFFUSER])
    return least
