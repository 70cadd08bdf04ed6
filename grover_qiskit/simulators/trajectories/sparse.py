"""One shot at a time on the live basis states alone, so that work qubits cost next to nothing.

Work qubits hold functions of the search bits, but a device's gates take them through superpositions on the way. Three
things keep those out of the list:

- A qubit's one-qubit gates wait in its *frame*. Seen from there, a CZ is a controlled gate on the stored bit.
- Controlled gates on one qubit are multiplied up, for each value of their controls, until it is read. By then the
  three gates of an AND have become one that only permutes.
- A depolarising error measures its qubits and sets them at random, and a finished qubit is measured at once.

Take H, CZ, H on an ancilla. Gate by gate, the first H doubles the list and the second halves it again. Here both wait
in the frame, and the CZ is seen as a CNOT, which only changes keys.

A router's swaps are mostly not run at all: see ``shortcuts.py``.

Frequency errors leave a little amplitude on ever more states. So the list has a capacity, which is fixed before the
first shot, and its lightest rows are thinned out whenever it is full.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...gates.matrices import ROUNDING, keeps_basis, weight
from ...support.compiled import helper, inline, kernel
from ...support.randomness import simulator_seed
from .shortcuts import Shortcuts
from .small_matrices import PAULI_Z, PAULIS, drift, multiply, reset
from .sparse_state import (
    CASES,
    MAX_CONTROLS,
    UNUSED,
    SparseState,
    apply,
    basis_state,
    copy_state,
    measure,
    new_state,
)
from .tape import NO_WIRE, Tape

MAX_ROWS = 2**22
MIN_ROWS = 2**12
ROOM_FOR_NOISE = 32  # times the rows of a run without errors
STEPS_PER_LOOK = 64
SHARED = -1


class Waiting(NamedTuple):
    """For each wire, what has yet to be applied: first its table, and then its frame."""

    places: np.ndarray  # which wire of the state is each wire of the tape
    frames: np.ndarray
    tables: np.ndarray  # a matrix for each value of the controls
    controls: np.ndarray
    has_table: np.ndarray
    frequency: np.ndarray
    scratch: np.ndarray


def _new_waiting(tape: Tape) -> Waiting:
    """The busiest wires get the lowest places, since those within a row are the cheapest to act on."""
    width = tape.width
    is_coupled = tape.second != NO_WIRE
    gates = np.bincount(np.append(tape.first[is_coupled], tape.second[is_coupled]), minlength=width)
    return Waiting(
        places=np.argsort(np.argsort(-gates, kind="stable")),
        frames=np.tile(PAULIS[0], (width, 1)),
        tables=np.tile(PAULIS[0], (width, CASES, 1)),
        controls=np.full((width, MAX_CONTROLS), UNUSED),
        has_table=np.zeros(width, bool),
        frequency=np.zeros(width),
        scratch=np.zeros(4, complex),
    )


def capacity_for(tape: Tape, shortcuts: Shortcuts) -> int | None:
    """Run the circuit once without errors, to see how many rows to allow. None if even that run does not fit."""
    most = min(MAX_ROWS, 2 << tape.width)
    state, waiting = new_state(most), _new_waiting(tape)
    no_errors = np.ones(len(tape.first))
    for step in range(0, len(no_errors), STEPS_PER_LOOK):
        stop = shortcuts.start[step + STEPS_PER_LOOK] if step + STEPS_PER_LOOK < len(no_errors) else len(no_errors)
        _run(tape, shortcuts, state, waiting, no_errors, shortcuts.start[step], stop, SHARED)
        if state.extent.thinned:
            return None
    return min(most, max(MIN_ROWS, 1 << int(ROOM_FOR_NOISE * state.extent.most_rows - 1).bit_length()))


def final_states(tape: Tape, shortcuts: Shortcuts, capacity: int, shots: int, seed: int) -> tuple[np.ndarray, float]:
    """Return the basis state in which each shot ends, and the share of a shot that was thinned out, on average.

    Until its first error a shot is the error-free run, so that run is made once, and each shot branches off it.
    """
    rng = np.random.default_rng([seed, 1])
    length = len(tape.first)
    error_chance = tape.depolarise + tape.dephase + tape.flip
    first_errors = np.searchsorted(-np.cumprod(1 - error_chance), -rng.random(shots))
    branch_points = np.append(shortcuts.start, length)
    if tape.turn.any():  # then no two shots are alike
        branch_points[:] = 0
    shared_state, state = new_state(capacity), new_state(capacity)
    shared_waiting, waiting = _new_waiting(tape), _new_waiting(tape)
    no_errors = np.ones(length)
    reached = 0
    found = np.zeros(shots, np.int64)
    thinned = 0.0
    for shot in np.argsort(first_errors):
        first_error = first_errors[shot]
        _run(tape, shortcuts, shared_state, shared_waiting, no_errors, reached, branch_points[first_error], SHARED)
        reached = branch_points[first_error]
        copy_state(shared_state, state)
        for source, copy in zip(shared_waiting, waiting):
            copy[:] = source
        waiting.frequency[:] = rng.standard_normal(tape.width)
        draws = rng.random(length)  # a step has an error if its draw is below the chance of one
        draws[:first_error] = 1
        if first_error < length:
            draws[first_error] *= error_chance[first_error]
        _run(tape, shortcuts, state, waiting, draws, reached, length, simulator_seed(rng))
        thinned += -math.expm1(-state.extent.thinned)
        index = basis_state(state)
        found[shot] = sum((index >> place & 1) << wire for wire, place in enumerate(waiting.places.tolist()))
    return found, thinned / shots


@kernel
def _run(
    tape: Tape,
    shortcuts: Shortcuts,
    state: SparseState,
    waiting: Waiting,
    draws: np.ndarray,
    start: int,
    stop: int,
    seed: int,
) -> None:
    """The shared run has no seed: it leaves it to each shot to measure the finished wires."""
    step = start
    if seed != SHARED:
        np.random.seed(seed)
        step = 0
    while step < stop:
        if step >= start and _take_shortcut(tape, shortcuts, step, state, waiting, draws):
            step = shortcuts.end[step]
            continue
        place = waiting.places[tape.first[step]]
        if step >= start:
            if tape.second[step] == NO_WIRE:
                multiply(tape.matrix[step], waiting.frames[place])
            else:
                _controlled_phase(state, waiting, place, waiting.places[tape.second[step]], tape.matrix[step, 3])
            _add_noise(tape, step, state, waiting, draws[step])
        if seed != SHARED and tape.is_final[step]:
            _apply_frame(state, waiting, place)
            measure(state, place, np.int64(0))
        step += 1


@inline
def _take_shortcut(
    tape: Tape, shortcuts: Shortcuts, start: int, state: SparseState, waiting: Waiting, draws: np.ndarray
) -> bool:
    """Take it unless an error is in the way. One that depolarises both qubits is not: it may as well come last."""
    is_clean = shortcuts.end[start] > 0
    is_depolarised = False
    for step in range(start, shortcuts.end[start]):
        is_clean &= draws[step] >= tape.depolarise[step] + tape.dephase[step] + tape.flip[step]
        is_depolarised |= draws[step] < tape.depolarise[step] and tape.second[step] != NO_WIRE
    if not is_clean and not is_depolarised:
        return False
    places = (waiting.places[tape.first[start]], waiting.places[tape.second[start]])
    _drift_for_half_of_run(tape, start, shortcuts.end[start], waiting)
    for side in range(2):
        multiply(shortcuts.matrices[start, 0, side], waiting.frames[places[side]])
    if weight(shortcuts.factor[start] - 1) > ROUNDING**2:
        _controlled_phase(state, waiting, places[0], places[1], shortcuts.factor[start])
    for side in range(2):
        multiply(shortcuts.matrices[start, 1, side], waiting.frames[places[side]])
        if is_depolarised:
            _depolarise(state, waiting, places[side])
    waiting.places[tape.first[start]] = places[1]
    waiting.places[tape.second[start]] = places[0]
    _drift_for_half_of_run(tape, start, shortcuts.end[start], waiting)
    return True


@helper
def _drift_for_half_of_run(tape: Tape, start: int, end: int, waiting: Waiting) -> None:
    for step in range(start, end):
        for wire in (tape.first[step], tape.second[step]):
            if wire != NO_WIRE and tape.turn[step]:
                drift(waiting.frames[waiting.places[wire]], tape.turn[step] * waiting.frequency[wire] / 2)


@inline
def _clear_table(waiting: Waiting, wire: int) -> None:
    waiting.has_table[wire] = False
    for case in range(CASES):
        reset(waiting.tables[wire, case])
    for place in range(MAX_CONTROLS):
        waiting.controls[wire, place] = UNUSED


@helper
def _apply_table(state: SparseState, waiting: Waiting, wire: int) -> None:
    if not waiting.has_table[wire]:
        return
    apply(state, wire, waiting.controls[wire], waiting.tables[wire])
    _clear_table(waiting, wire)


@helper
def _apply_readers(state: SparseState, waiting: Waiting, wire: int) -> None:
    """A wire is about to change, so the tables that read it cannot wait."""
    for other in range(len(waiting.controls)):
        for place in range(MAX_CONTROLS):
            if waiting.controls[other, place] == wire:
                _apply_table(state, waiting, other)


@helper
def _apply_frame(state: SparseState, waiting: Waiting, wire: int) -> None:
    _apply_readers(state, waiting, wire)
    for case in range(CASES):
        multiply(waiting.frames[wire], waiting.tables[wire, case])
    reset(waiting.frames[wire])
    waiting.has_table[wire] = True
    _apply_table(state, waiting, wire)


@helper
def _controlled_phase(state: SparseState, waiting: Waiting, control: int, target: int, factor: complex) -> None:
    """The gate is symmetric. The tape names first the qubit whose frame is the better one to apply, if one must be."""
    if keeps_basis(waiting.frames[target]) and not keeps_basis(waiting.frames[control]):
        control, target = target, control
    if not keeps_basis(waiting.frames[control]):
        _apply_frame(state, waiting, control)
    _apply_table(state, waiting, control)
    _apply_readers(state, waiting, target)
    place = 0
    while place < MAX_CONTROLS and waiting.controls[target, place] not in (control, UNUSED):
        place += 1
    if place == MAX_CONTROLS:
        _apply_table(state, waiting, target)
        place = 0
    waiting.controls[target, place] = control
    waiting.has_table[target] = True

    # In the target's frame F, the phase on 1 is 1 + (factor - 1) F^-1 |1><1| F.
    frame = waiting.frames[target]
    for row in range(2):
        for column in range(2):
            change = (factor - 1) * frame[2 + row].conjugate() * frame[2 + column]
            waiting.scratch[2 * row + column] = change + (row == column)
    stored_for_one = 1 if weight(waiting.frames[control, 3]) > 1 / 2 else 0
    for case in range(CASES):
        if case >> place & 1 == stored_for_one:
            multiply(waiting.scratch, waiting.tables[target, case])


@helper
def _depolarise(state: SparseState, waiting: Waiting, wire: int) -> None:
    """A random qubit is the same in every frame."""
    _apply_readers(state, waiting, wire)
    _apply_table(state, waiting, wire)
    measure(state, wire, np.random.randint(2))


@inline
def _add_noise(tape: Tape, step: int, state: SparseState, waiting: Waiting, draw: float) -> None:
    for wire in (tape.first[step], tape.second[step]):
        if wire == NO_WIRE:
            continue
        place = waiting.places[wire]
        if tape.turn[step]:
            drift(waiting.frames[place], tape.turn[step] * waiting.frequency[wire])
        if draw < tape.depolarise[step]:
            _depolarise(state, waiting, place)
        elif draw < tape.depolarise[step] + tape.dephase[step]:
            multiply(PAULIS[PAULI_Z], waiting.frames[place])
        elif draw < tape.depolarise[step] + tape.dephase[step] + tape.flip[step]:
            multiply(PAULIS[np.random.randint(1, PAULI_Z)], waiting.frames[place])
