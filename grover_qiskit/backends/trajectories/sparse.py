"""One shot at a time on the live basis states alone, so that work qubits cost next to nothing.

Work qubits hold functions of the search bits, but a device's gates take them through superpositions on the way. Three
things keep those out of the list:

- A qubit's one-qubit gates wait in its *frame*. Seen from there, a CZ is a controlled gate on the stored bit.
- Controlled gates on one qubit are multiplied up, for each value of their controls, until it is read. By then the
  three gates of an AND have become one that only permutes.
- A depolarising error measures its qubits and sets them at random, and a finished qubit is measured at once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import helper, inline, kernel
from ...randomness import simulator_seed
from .small_matrices import PAULI_Z, PAULIS, drift, keeps_basis, multiply, reset, weight
from .sparse_state import (
    CASES,
    MAX_CONTROLS,
    OVERFLOWED,
    UNUSED,
    SparseState,
    apply,
    basis_state,
    copy_state,
    measure,
    new_state,
)
from .tape import NO_WIRE, Tape

CAPACITY = 2**21  # rows
TOO_MANY = -1
WITHOUT_ERRORS, WITH_ERRORS, FROM_AN_ERROR = range(3)


class Waiting(NamedTuple):
    """For each wire, what has yet to be applied: first its table, and then its frame."""

    frames: np.ndarray
    tables: np.ndarray  # a matrix for each value of the controls
    controls: np.ndarray
    has_table: np.ndarray
    frequency: np.ndarray
    scratch: np.ndarray


def _new_waiting(width: int) -> Waiting:
    return Waiting(
        frames=np.tile(PAULIS[0], (width, 1)),
        tables=np.tile(PAULIS[0], (width, CASES, 1)),
        controls=np.full((width, MAX_CONTROLS), UNUSED),
        has_table=np.zeros(width, bool),
        frequency=np.zeros(width),
        scratch=np.zeros(4, complex),
    )


def final_states(tape: Tape, shots: int, seed: int) -> np.ndarray:
    """Return the basis state in which each shot ends, or ``TOO_MANY`` for those that outgrew the list.

    Until its first error a shot is the error-free run, so that run is made once, and each shot branches off it.
    """
    rng = np.random.default_rng([seed, 1])
    survival = np.cumprod(1 - tape.scramble - tape.dephase - tape.flip)
    drifts = bool(tape.turn.any())  # then no two shots are alike
    first_errors = np.zeros(shots, int) if drifts else np.searchsorted(-survival, -rng.random(shots))
    tape, wires = _busiest_first(tape)
    capacity = min(CAPACITY, 2**tape.width)
    shared_state, state = new_state(capacity), new_state(capacity)
    shared_waiting, waiting = _new_waiting(tape.width), _new_waiting(tape.width)
    reached = 0
    found = np.full(shots, TOO_MANY)
    for shot in np.argsort(first_errors):
        _run(tape, shared_state, shared_waiting, reached, first_errors[shot], WITHOUT_ERRORS, 0)
        reached = int(first_errors[shot])
        copy_state(shared_state, state)
        for source, copy in zip(shared_waiting, waiting):
            copy[:] = source
        waiting.frequency[:] = rng.standard_normal(tape.width)
        mode = WITH_ERRORS if drifts else FROM_AN_ERROR
        _run(tape, state, waiting, reached, len(tape.first), mode, simulator_seed(rng))
        if state.counts[OVERFLOWED]:
            break
        index = basis_state(state)
        found[shot] = sum((index >> place & 1) << wire for place, wire in enumerate(wires))
    return found


def _busiest_first(tape: Tape) -> tuple[Tape, list[int]]:
    """Renumber the wires, since those within a row are the cheapest to act on. Also return their old numbers."""
    is_coupled = tape.second != NO_WIRE
    gates = np.bincount(np.append(tape.first[is_coupled], tape.second[is_coupled]), minlength=tape.width)
    wires = np.argsort(-gates, kind="stable")
    place = np.argsort(wires)
    second = np.where(is_coupled, place[tape.second], NO_WIRE)
    return tape._replace(first=place[tape.first], second=second), wires.tolist()


@kernel
def _run(tape: Tape, state: SparseState, waiting: Waiting, start: int, stop: int, mode: int, seed: int) -> None:
    np.random.seed(seed)
    for step in range(start if mode == WITHOUT_ERRORS else 0, stop):
        wire = tape.first[step]
        if step >= start and tape.second[step] == NO_WIRE:
            multiply(tape.matrix[step], waiting.frames[wire])
        elif step >= start:
            _controlled_phase(state, waiting, wire, tape.second[step], tape.matrix[step, 3])
        if mode != WITHOUT_ERRORS and step >= start:
            draw = np.random.random()
            if mode == FROM_AN_ERROR and step == start:
                draw *= tape.scramble[step] + tape.dephase[step] + tape.flip[step]
            _add_noise(tape, step, state, waiting, draw)
        if mode != WITHOUT_ERRORS and tape.is_final[step]:  # the shared run leaves that to each shot
            _apply_frame(state, waiting, wire)
            measure(state, wire, np.int64(0))
        if state.counts[OVERFLOWED]:
            return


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


@inline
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


@inline
def _add_noise(tape: Tape, step: int, state: SparseState, waiting: Waiting, draw: float) -> None:
    for wire in (tape.first[step], tape.second[step]):
        if wire == NO_WIRE:
            continue
        if tape.turn[step]:
            drift(waiting.frames[wire], tape.turn[step] * waiting.frequency[wire])
        if draw < tape.scramble[step]:  # a random qubit is the same in every frame
            _apply_readers(state, waiting, wire)
            _apply_table(state, waiting, wire)
            measure(state, wire, np.random.randint(2))
        elif draw < tape.scramble[step] + tape.dephase[step]:
            multiply(PAULIS[PAULI_Z], waiting.frames[wire])
        elif draw < tape.scramble[step] + tape.dephase[step] + tape.flip[step]:
            multiply(PAULIS[np.random.randint(1, PAULI_Z)], waiting.frames[wire])
