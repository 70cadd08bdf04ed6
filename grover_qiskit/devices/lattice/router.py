"""From a table of rows to gates on neighbouring qubits, one row at a time.

An AND needs its operands on two neighbours of its target. We call those neighbours its *ports*.

    port a --- target --- port b        target ^= a AND b, up to a phase, in 3 CZ
                 |
               port c                   two fused rows: target ^= c AND NOT (a AND b), in 5 CZ

So a row takes three steps: bring the operands to the ports (``gathering``), make sure that no other value is lost
when the target changes, and tell the later rows where the result is (``state``). Nothing is ever put back.

No choice of qubits depends on a problem's data, which only negate operands. So under blind synthesis, other data give
the same two-qubit gates.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...support.compiled import inline, kernel
from .gathering import bring
from .patches import Patch
from .rows import MAX_SIGNALS, ONE, OPERANDS_EQUAL, SECOND_OPERAND, TOP_GROUP
from .state import (
    AND,
    AND_NOT_BOTH,
    MAX_CNOTS,
    MIDDLE,
    NO_QUBIT,
    NO_QUBITS,
    NO_SLOT,
    QUBITS,
    STATE,
    State,
    as_zero,
    assume,
    couple,
    start,
    unknown_to,
)


def routed(patch: Patch, layout: np.ndarray, rows: np.ndarray) -> Iterator[State]:
    """Yield the state after each row or fused pair. It is one record, which the next row overwrites."""
    state = np.zeros(1, STATE).view(np.recarray)[0]
    start(patch, state, layout, rows)
    while state.row < len(rows):
        is_routed = advance(patch, state, rows)
        assert is_routed, "annealing kept a design that cannot be routed; a move may have changed an earlier row"
        yield state


@kernel
def advance(patch: Patch, state: State, rows: np.ndarray) -> bool:
    """Route the next row, or two that are fused. Return False, and leave the state spoilt, if that cannot be done."""
    entry = rows[state.row]
    state.num_cnots = 0
    if (entry.ands[0] | entry.ands[1]) & ~state.done:
        return False
    is_routed = _middle(patch, state, entry) if state.row == len(rows) - 1 else _product(patch, state, rows)
    for _ in range(2 if state.kind == AND_NOT_BOTH and is_routed else 1):
        state.done |= 1 << rows[state.row].name
        state.row += 1
    return is_routed and state.num_cnots < MAX_CNOTS


@inline
def _set_control(state: State, number: int, qubit: int, is_negated: int) -> None:
    state.controls[number] = qubit
    state.negated[number] = is_negated


@inline
def _port(patch: Patch, entry: Any, number: int) -> int:
    """Return the target's neighbour that serves as port 0, 1 or 2.

    ``entry.ports`` picks the neighbour for port 0, and how many places further round each later port lies. With four
    neighbours, two steps of two would come back to port 0, so port 2 then takes the neighbour after that one.
    """
    degree = patch.degree[entry.target]
    step = 1 + entry.ports // 4 % max(1, degree - 1)
    if number == 2 and 2 * step == degree:
        return patch.neighbours[entry.target, (entry.ports + 1) % degree]
    return patch.neighbours[entry.target, (entry.ports + number * step) % degree]


@inline
def _bring_pair(patch: Patch, state: State, basis: int, first_port: int, second_port: int) -> bool:
    first = 2 * state.row
    second = first + 1
    if basis == SECOND_OPERAND:
        state.sets[first], state.sets[second] = state.sets[second], state.sets[first]
        state.ranks[first], state.ranks[second] = state.ranks[second], state.ranks[first]
    elif basis == OPERANDS_EQUAL:
        state.sets[first] ^= state.sets[second] ^ ONE
        state.ranks[first] = state.ranks[second] = min(state.ranks[first], state.ranks[second])
    return bring(patch, state, first, first_port, NO_QUBITS, NO_SLOT) and bring(
        patch, state, second, second_port, 1 << first_port, first
    )


@inline
def _is_negated(state: State, slot: int) -> int:
    return 1 if state.sets[slot] & ONE else 0


@inline
def _middle(patch: Patch, state: State, entry: Any) -> bool:
    """Bring the last row's operands onto two neighbours, for the CZ that gives the sign."""
    slot = 2 * state.row
    target = entry.target
    state.kind = MIDDLE
    state.controls[1] = state.controls[2] = NO_QUBIT
    if not entry.inputs[1] & QUBITS and not entry.ands[1] and not entry.data[1]:  # there is one operand only
        is_there = bring(patch, state, slot, target, NO_QUBITS, NO_SLOT)
        _set_control(state, 0, target, _is_negated(state, slot))
        return is_there
    port = _port(patch, entry, 0)
    if not _bring_pair(patch, state, entry.basis, port, target):
        return False
    couple(patch, state, port, target)
    state.loss -= patch.gate_loss[port, target] / 2  # all the rest runs twice
    _set_control(state, 0, port, _is_negated(state, slot))
    _set_control(state, 1, target, _is_negated(state, slot + 1))
    return True


@inline
def _reads(rows: np.ndarray, slot: int, name: int) -> int:
    return rows[slot // 2].ands[slot % 2] >> name & 1


@inline
def _third_operand(patch: Patch, rows: np.ndarray, row: int, done: int) -> int:
    """Return the slot of the next row's other operand, if the two rows are to be one gate and can be."""
    if not rows[row].fused or row + 2 >= len(rows) or patch.degree[rows[row].target] < 3:
        return NO_SLOT
    name = rows[row].name
    readers = 0
    for slot in range(2 * row + 2, 2 * len(rows)):
        readers += _reads(rows, slot, name)
    following = rows[row + 1]
    if following.switch and following.group != rows[row].group:  # only the inner AND can be switched off
        return NO_SLOT
    for side in range(2):
        is_this_and = following.ands[side] == 1 << name and not following.inputs[side] & QUBITS
        # The gate differs for an AND and for its opposite, so the data must have no say in that.
        if readers == 1 and is_this_and and not following.data[side] and not following.ands[1 - side] & ~done:
            return 2 * row + 3 - side
    return NO_SLOT


@inline
def _make_room(state: State, rows: np.ndarray, first_slot: int, name: int, target: int) -> bool:
    """Prepare for the AND to be added onto the target, which will change every set that holds the target.

    So the operands that read this AND must hold the target, and no other set may. Adding a zero set that holds the
    target puts it in or takes it out, and leaves the value alone. Return False if a set has no such zero to use.
    """
    zero = 0
    zero_rank = MAX_SIGNALS + 1
    for slot in range(state.first_zero, state.num_sets):
        if state.sets[slot] >> target & 1 and state.ranks[slot] < zero_rank:
            zero = state.sets[slot]
            zero_rank = state.ranks[slot]
    for slot in range(first_slot, state.num_sets):
        gains = _reads(rows, slot, name) if slot < state.first_zero else 0
        if state.sets[slot] >> target & 1 == gains:
            continue
        if not state.values[target] & unknown_to(state, slot):
            state.sets[slot] ^= as_zero(state, target)
        elif zero_rank <= state.ranks[slot]:
            state.sets[slot] ^= zero
        else:
            return False
    return True


@inline
def _product(patch: Patch, state: State, rows: np.ndarray) -> bool:
    """Add the row's a AND b onto its target in 3 CZ or, fused with the next row, add c AND NOT (a AND b) in 5."""
    entry = rows[state.row]
    if patch.degree[entry.target] < 2:
        return False
    third = _third_operand(patch, rows, state.row, state.done)
    a = _port(patch, entry, 0)
    b = _port(patch, entry, 1)
    c = NO_QUBIT if third == NO_SLOT else _port(patch, entry, 2)
    if not _bring_pair(patch, state, entry.basis, a, b):
        return False
    if third != NO_SLOT and not bring(patch, state, third, c, 1 << a | 1 << b, NO_SLOT):
        return False
    _set_control(state, 0, a, _is_negated(state, 2 * state.row))
    _set_control(state, 1, b, _is_negated(state, 2 * state.row + 1))
    _set_control(state, 2, c, third != NO_SLOT and _is_negated(state, third))
    state.kind = AND if third == NO_SLOT else AND_NOT_BOTH
    state.target = entry.target

    last_row = state.row if third == NO_SLOT else state.row + 1
    state.is_off = entry.is_off or rows[last_row].is_off
    if not _pass_on(state, rows, last_row, third):
        return False
    if entry.group == TOP_GROUP:
        assume(patch, state, 2 * state.row, a)
        assume(patch, state, 2 * state.row + 1, b)
    if rows[last_row].group == TOP_GROUP and third != NO_SLOT:
        assume(patch, state, third, c)

    couple(patch, state, a, entry.target)
    couple(patch, state, b, entry.target)
    if third != NO_SLOT:
        couple(patch, state, c, entry.target)
        couple(patch, state, b, entry.target)
    couple(patch, state, a, entry.target)
    return True


@inline
def _pass_on(state: State, rows: np.ndarray, row: int, third: int) -> bool:
    """Put the AND that is about to be added onto the target into the sets of the later operands that read it."""
    name = rows[row].name
    later = 2 * row + 2
    first_reader = later
    while not _reads(rows, first_reader, name):
        first_reader += 1
    if rows[row].group == TOP_GROUP:  # it carries these conditions, so it may not assume them
        state.ranks[first_reader] = state.num_assumptions
        for slot in range(2 * state.row, later):
            state.ranks[first_reader] = min(state.ranks[first_reader], state.ranks[slot])
    if not _make_room(state, rows, later, name, state.target):
        return False
    missing = 0  # the set by which what the gate adds differs from the AND
    if third == NO_SLOT and not rows[row].switch:
        missing = _choose_negations(state, state.sets[first_reader])
    elif third != NO_SLOT and not rows[row].inputs[1 - third % 2] & ONE:
        missing = state.sets[third]  # c AND a AND b = c XOR (c AND NOT (a AND b))
    for slot in range(later, state.first_zero):
        state.sets[slot] ^= missing * _reads(rows, slot, name)
    state.values[state.target] ^= 1 << name
    return True


@inline
def _choose_negations(state: State, reader: int) -> int:
    """Negating one control adds the other to the product, for nothing. So add those that the reader has anyway.

    Return the set that has been added.
    """
    a, b = state.controls[0], state.controls[1]
    with_a = reader >> a & 1
    with_b = reader >> b & 1
    constant = state.negated[0] & state.negated[1]
    state.negated[0] ^= with_b
    state.negated[1] ^= with_a
    constant ^= state.negated[0] & state.negated[1]
    return with_a << a | with_b << b | ONE * constant
