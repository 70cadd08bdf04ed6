"""Bringing an operand onto one qubit, by CNOTs along the device's couplers.

Of the sets that equal the operand, the one nearest to the port is taken. Its farthest member is then added to the next
qubit on the way, again and again. A step onto a clean qubit takes one CNOT. A step onto a qubit that holds something
else takes two, since that value is added first so that it cancels.
"""

from __future__ import annotations

import numpy as np

from ...support.compiled import helper, inline, lowest_bit
from .patches import MAX_PATCH_QUBITS, Patch
from .rows import ONE
from .state import NO_SLOT, QUBITS, UNREACHABLE, State, as_zero, cnot, unknown_to

LIVE_PENALTY = 1.5  # in gates: going through a value that is still needed scatters it
FRESH_PENALTY = 0.7  # each qubit in use also decays


@inline
def _find_paths(patch: Patch, state: State, slot: int, port: int, closed: int) -> None:
    """Find each qubit's cheapest way to the port. A step takes one gate, or two through an unwanted value."""
    live = 0
    for other in range(2 * state.row, state.first_zero):
        live |= state.sets[other]
    for qubit in range(MAX_PATCH_QUBITS):
        state.distance[qubit] = UNREACHABLE
    state.distance[port] = 0.0
    unknown = unknown_to(state, slot)
    per_gate = 1 / patch.typical_loss
    waiting = 1 << port
    unreached = state.sets[slot] & QUBITS & ~waiting
    while waiting and unreached:  # a way with more steps is seldom cheaper
        front = waiting
        waiting = 0
        while front:
            here = lowest_bit(front)
            front &= front - 1
            extra = 0.0
            if not state.touched >> here & 1:
                extra = FRESH_PENALTY
            elif state.values[here] & unknown and not state.sets[slot] >> here & 1:
                extra = 1 + LIVE_PENALTY * (live >> here & 1)
            for number in range(patch.degree[here]):
                there = patch.neighbours[here, number]
                distance = state.distance[here] + patch.gate_loss[here, there] * per_gate + extra
                if distance < state.distance[there] and not closed >> there & 1:
                    state.distance[there] = distance
                    state.toward[there] = here
                    waiting |= 1 << there
        unreached &= ~waiting


@inline
def _effort(state: State, qubits: int) -> float:
    """Estimate the gates that gather a set. Its members' ways are partly shared."""
    total = 0.0
    farthest = 0.0
    while qubits:
        distance = state.distance[lowest_bit(qubits)]
        qubits &= qubits - 1
        total += distance + 1
        farthest = max(farthest, distance)
    return total + 2 * farthest


@inline
def _nearest_version(patch: Patch, state: State, slot: int, partner_qubit: int) -> int:
    """Return a set with the same XOR that is nearer to the port.

    ``partner_qubit`` is the set of the one qubit that holds the AND's other operand, or empty. It need not be gathered.
    """
    wanted = state.sets[slot]
    unknown = unknown_to(state, slot)
    counted = QUBITS & ~partner_qubit
    value = wanted & ONE
    members = wanted & QUBITS
    while members:
        qubit = lowest_bit(members)
        members &= members - 1
        value ^= state.values[qubit]
        if not state.values[qubit] & unknown:
            wanted ^= as_zero(state, qubit)
    if not value & unknown:
        return value & ONE
    least = _effort(state, wanted & counted)
    with_partner = value ^ state.values[lowest_bit(partner_qubit)] if partner_qubit else value  # will do as well
    for qubit in range(patch.num_qubits):
        held = state.values[qubit]
        is_copy = not (held ^ value) & unknown
        if (is_copy or not (held ^ with_partner) & unknown) and held & unknown and _effort(state, 1 << qubit) < least:
            wanted = 1 << qubit | ((held ^ value) & ONE if is_copy else (held ^ with_partner) & ONE | partner_qubit)
            least = _effort(state, 1 << qubit)
    has_gained = True
    while has_gained:
        has_gained = False
        for zero in range(state.first_zero, state.num_sets):
            other = wanted ^ state.sets[zero]
            is_usable = state.sets[zero] & wanted & counted and state.ranks[zero] <= state.ranks[slot]
            if is_usable and _effort(state, other & counted) < least:
                wanted = other
                least = _effort(state, other & counted)
                has_gained = True
    return wanted


@helper
def bring(patch: Patch, state: State, slot: int, port: int, closed: int, partner: int) -> bool:
    """Gather an operand on a port, keeping off the ``closed`` qubits. Return False if there is no way.

    ``partner`` is the slot of the AND's other operand a, if that is in place already. Since a AND b = a AND (a == b),
    it does no harm if a gets added to this operand on the way.
    """
    if state.sets[slot] & QUBITS == 1 << port:
        return True
    _find_paths(patch, state, slot, port, closed)
    partner_qubit = 0 if partner == NO_SLOT else state.sets[partner] & QUBITS
    wanted = _nearest_version(patch, state, slot, partner_qubit)
    if wanted & partner_qubit:
        wanted ^= state.sets[partner] ^ ONE
    unknown = unknown_to(state, slot)
    if not wanted & QUBITS and not state.values[port] & unknown:  # a constant is read from a clean qubit
        wanted ^= as_zero(state, port)
    state.sets[slot] = wanted
    if not wanted & QUBITS or _effort(state, wanted & QUBITS) >= UNREACHABLE:
        return False
    while state.sets[slot] & QUBITS != 1 << port:
        farthest = port
        members = state.sets[slot] & QUBITS
        while members:
            if state.distance[lowest_bit(members)] > state.distance[farthest]:
                farthest = lowest_bit(members)
            members &= members - 1
        nearer = np.int64(state.toward[farthest])
        if not state.sets[slot] >> nearer & 1:
            if state.values[nearer] & unknown:  # add what is there first, so that it cancels
                cnot(patch, state, nearer, farthest)
            else:
                state.sets[slot] ^= as_zero(state, nearer)
        cnot(patch, state, farthest, nearer)
    return True
