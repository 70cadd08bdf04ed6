"""From rows to gates, by linear algebra on the lattice.

Each operand that is still to come is tracked as the set of qubits whose XOR it is. So values may be moved, copied and
added to each other in place, through clean qubits or garbage, and nothing is ever put back. Sets whose XOR is known to
be 0 are tracked too: they say where a value can also be found, and where there is room for an AND.

Once a condition has gone into the AND of all conditions, nothing else matters unless it holds. So from then on it is an
*assumption*: its qubit counts as clean, and can be used again. The value that carries the condition must not itself
rely on that assumption, or on any later one. So each operand has a *rank*: how many of the assumptions it may use.

No choice here looks at a constant. So other data change only which controls are negated.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from ...support.compiled import helper, inline, kernel, lowest_bit
from .patches import MAX_PATCH_QUBITS, Patch
from .rows import MAX_SIGNALS, ONE, OPERANDS_EQUAL, SECOND_OPERAND, TOP_GROUP

AND, AND_NOT_BOTH, MIDDLE = np.arange(3)  # NumPy's integers, because Numba compiles anew for each plain constant
NO_QUBIT: Any = np.int64(-1)
NO_SLOT = NO_QUBIT
NO_QUBITS: Any = np.int64(0)  # the empty set
MAX_CNOTS = 96  # for one row
MAX_SETS = 3 * MAX_SIGNALS + MAX_PATCH_QUBITS

QUBITS = ONE - 1
UNREACHABLE = 1e9
LIVE_PENALTY = 1.5  # in gates: going through a value that is still needed scatters it
FRESH_PENALTY = 0.7  # each qubit in use also decays

STATE = np.dtype(
    [
        ("row", np.int64),  # the next to be routed; its operands are in the slots 2 row and 2 row + 1
        ("done", np.int64),  # the names of the ANDs so far, as a mask
        ("loss", np.float64),  # of the gates so far
        ("touched", np.int64),  # the qubits in use
        ("clock", np.int16, MAX_PATCH_QUBITS),  # in layers of gates
        (
            "values",
            np.int64,
            MAX_PATCH_QUBITS,
        ),  # what each qubit holds, as a mask of signals: inputs, ANDs and assumptions
        ("num_assumptions", np.int64),
        ("unknown", np.int64, MAX_SIGNALS + 1),  # for each rank, the signals that are not assumed to be 0
        ("first_zero", np.int64),
        ("num_sets", np.int64),
        ("sets", np.int64, MAX_SETS),  # two operands for each row, and then those that are 0
        ("ranks", np.int8, MAX_SETS),  # the assumptions that an operand may use, or that a zero needs
        ("distance", np.float32, MAX_PATCH_QUBITS),  # to the port that an operand is being brought to
        ("toward", np.int8, MAX_PATCH_QUBITS),  # each qubit's next on the way there
        # The gates of the latest row: CXs, and then the row's own gate.
        ("num_cnots", np.int64),
        ("cnots", np.int8, (MAX_CNOTS, 2)),  # control and target
        ("kind", np.int64),
        ("target", np.int64),
        ("controls", np.int64, 3),
        ("negated", np.int8, 3),
        ("is_off", np.int8),
    ],
    align=True,
)
State: TypeAlias = Any
"""One ``STATE`` record: all that is known between two rows. Annealing keeps a copy for each row."""


def routed(patch: Patch, layout: np.ndarray, rows: np.ndarray) -> Iterator[State]:
    """Yield the state after each of its gates, for rows that are known to fit."""
    state = np.zeros(1, STATE).view(np.recarray)[0]
    start(patch, state, layout, rows)
    while state.row < len(rows):
        is_routed = advance(patch, state, rows)
        assert is_routed
        yield state


@kernel
def start(patch: Patch, state: State, layout: np.ndarray, rows: np.ndarray) -> None:
    """Put input i on ``layout[i]``, and 0 on every other qubit."""
    first_zero = 2 * len(rows)
    for qubit in range(patch.num_qubits):
        state.values[qubit] = 0
        state.clock[qubit] = 0
        state.sets[first_zero + qubit] = 1 << qubit
        state.ranks[first_zero + qubit] = 0
    state.touched = 0
    for bit in range(len(layout)):
        state.values[layout[bit]] = 1 << len(rows) + bit  # the lower signals are the ANDs
        state.sets[first_zero + layout[bit]] = 0
        state.touched |= 1 << layout[bit]
    for slot in range(first_zero):
        inputs = rows[slot // 2].inputs[slot % 2]
        state.ranks[slot] = MAX_SIGNALS
        state.sets[slot] = inputs & ONE
        inputs &= QUBITS
        while inputs:
            state.sets[slot] |= 1 << layout[lowest_bit(inputs)]
            inputs &= inputs - 1
    state.row = state.done = state.num_assumptions = 0
    state.first_zero = first_zero
    state.num_sets = first_zero + patch.num_qubits
    state.unknown[0] = QUBITS
    state.loss = 0.0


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
def _unknown_to(state: State, slot: int) -> int:
    """Return the signals that count for a set. A qubit that holds none of them is clean."""
    return state.unknown[min(state.ranks[slot], state.num_assumptions)]


@inline
def _as_zero(state: State, qubit: int) -> int:
    """Return the set that says what a clean qubit holds."""
    return 1 << qubit | state.values[qubit] & ONE


@inline
def _assume(patch: Patch, state: State, slot: int, port: int) -> None:
    """Take it as given that the operand on a port is 1. Its opposite takes the place of one signal."""
    rank = state.num_assumptions
    zero = state.sets[slot] ^ ONE
    value = state.values[port] ^ zero & ONE
    if not value & state.unknown[rank]:
        return
    signal = 1 << lowest_bit(value & state.unknown[rank])
    for qubit in range(patch.num_qubits):
        if state.values[qubit] & signal:
            state.values[qubit] ^= value ^ signal
    state.unknown[rank + 1] = state.unknown[rank] & ~signal
    state.num_assumptions = rank + 1
    state.sets[state.num_sets] = zero
    state.ranks[state.num_sets] = rank + 1
    state.num_sets += 1


@inline
def _couple(patch: Patch, state: State, a: int, b: int) -> None:
    state.loss += patch.gate_loss[a, b]
    state.clock[a] = state.clock[b] = max(state.clock[a], state.clock[b]) + 1
    state.touched |= 1 << a | 1 << b


@inline
def _set_control(state: State, number: int, qubit: int, is_negated: int) -> None:
    state.controls[number] = qubit
    state.negated[number] = is_negated


@inline
def _cx(patch: Patch, state: State, control: int, target: int) -> None:
    """The target's old value is now the XOR of both qubits."""
    live = state.sets[2 * state.row : state.num_sets]
    for slot in range(len(live)):
        live[slot] ^= (live[slot] >> target & 1) << control
    state.values[target] ^= state.values[control]
    _couple(patch, state, control, target)
    move = min(state.num_cnots, MAX_CNOTS - 1)
    state.cnots[move, 0], state.cnots[move, 1] = control, target
    state.num_cnots += 1


@inline
def _find_paths(patch: Patch, state: State, slot: int, port: int, closed: int) -> None:
    """Find each qubit's cheapest way to the port. A step takes one gate, or two through an unwanted value."""
    live = 0
    for other in range(2 * state.row, state.first_zero):
        live |= state.sets[other]
    for qubit in range(MAX_PATCH_QUBITS):
        state.distance[qubit] = UNREACHABLE
    state.distance[port] = 0.0
    unknown = _unknown_to(state, slot)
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
def _nearest_version(patch: Patch, state: State, slot: int, free: int) -> int:
    """Return a set with the same XOR that is nearer to the port. The qubit in ``free``, if any, costs nothing."""
    wanted = state.sets[slot]
    unknown = _unknown_to(state, slot)
    counted = QUBITS & ~free
    value = wanted & ONE
    members = wanted & QUBITS
    while members:
        qubit = lowest_bit(members)
        members &= members - 1
        value ^= state.values[qubit]
        if not state.values[qubit] & unknown:
            wanted ^= _as_zero(state, qubit)
    if not value & unknown:
        return value & ONE
    least = _effort(state, wanted & counted)
    beside = value ^ state.values[lowest_bit(free)] if free else value
    for qubit in range(patch.num_qubits):
        held = state.values[qubit]
        is_copy = not (held ^ value) & unknown
        if (is_copy or not (held ^ beside) & unknown) and held & unknown and _effort(state, 1 << qubit) < least:
            wanted = 1 << qubit | ((held ^ value) & ONE if is_copy else (held ^ beside) & ONE | free)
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
def _bring(patch: Patch, state: State, slot: int, port: int, closed: int, partner: int) -> bool:
    """Gather an operand on a port. AND(a, b) = AND(a, NOT (a XOR b)), so its partner in an AND may be added to it."""
    if state.sets[slot] & QUBITS == 1 << port:
        return True
    _find_paths(patch, state, slot, port, closed)
    free = 0 if partner == NO_SLOT else state.sets[partner] & QUBITS
    wanted = _nearest_version(patch, state, slot, free)
    if wanted & free:
        wanted ^= state.sets[partner] ^ ONE
    unknown = _unknown_to(state, slot)
    if not wanted & QUBITS and not state.values[port] & unknown:  # a constant is read from a clean qubit
        wanted ^= _as_zero(state, port)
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
        nearer = state.toward[farthest]
        if not state.sets[slot] >> nearer & 1:
            if state.values[nearer] & unknown:  # add what is there first, so that it cancels
                _cx(patch, state, nearer, farthest)
            else:
                state.sets[slot] ^= _as_zero(state, nearer)
        _cx(patch, state, farthest, nearer)
    return True


@inline
def _port(patch: Patch, entry: Any, number: int) -> int:
    """Go round the target's neighbours from any of them, in either direction; on four, also across."""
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
    return _bring(patch, state, first, first_port, NO_QUBITS, NO_SLOT) and _bring(
        patch, state, second, second_port, 1 << first_port, first
    )


@inline
def _is_negated(state: State, slot: int) -> int:
    return 1 if state.sets[slot] & ONE else 0


@inline
def _middle(patch: Patch, state: State, entry: Any) -> bool:
    slot = 2 * state.row
    target = entry.target
    state.kind = MIDDLE
    state.controls[1] = state.controls[2] = NO_QUBIT
    if not entry.inputs[1] & QUBITS and not entry.ands[1] and not entry.data[1]:  # there is one operand only
        is_there = _bring(patch, state, slot, target, NO_QUBITS, NO_SLOT)
        _set_control(state, 0, target, _is_negated(state, slot))
        return is_there
    port = _port(patch, entry, 0)
    if not _bring_pair(patch, state, entry.basis, port, target):
        return False
    _couple(patch, state, port, target)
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
    """Rewrite the sets so that just those operands hold the target which are to gain the AND that is added to it."""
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
        if not state.values[target] & _unknown_to(state, slot):
            state.sets[slot] ^= _as_zero(state, target)
        elif zero_rank <= state.ranks[slot]:
            state.sets[slot] ^= zero
        else:
            return False
    return True


@inline
def _product(patch: Patch, state: State, rows: np.ndarray) -> bool:
    """Add the row's AND onto its target in 3 CZ or, with a third operand c, add c AND NOT (a AND b) in 5."""
    row = state.row
    third = _third_operand(patch, rows, row, state.done)
    target = rows[row].target
    if patch.degree[target] < 2:
        return False
    a = _port(patch, rows[row], 0)
    b = _port(patch, rows[row], 1)
    c = NO_QUBIT if third == NO_SLOT else _port(patch, rows[row], 2)
    if not _bring_pair(patch, state, rows[row].basis, a, b):
        return False
    if third != NO_SLOT and not _bring(patch, state, third, c, 1 << a | 1 << b, NO_SLOT):
        return False
    last_row = row if third == NO_SLOT else row + 1
    name = rows[last_row].name
    later = 2 * last_row + 2
    reader = later
    while not _reads(rows, reader, name):
        reader += 1
    if rows[last_row].group == TOP_GROUP:
        state.ranks[reader] = state.num_assumptions
        for slot in range(2 * row, later):
            state.ranks[reader] = min(state.ranks[reader], state.ranks[slot])
    if not _make_room(state, rows, later, name, target):
        return False

    not_a = _is_negated(state, 2 * row)
    not_b = _is_negated(state, 2 * row + 1)
    if third == NO_SLOT:
        # Negating one control adds the other to the product. That is free, so let it suit the first reader.
        with_a = 0 if rows[row].switch else state.sets[reader] >> a & 1
        with_b = 0 if rows[row].switch else state.sets[reader] >> b & 1
        correction = with_a << a | with_b << b | ONE * (not_a * not_b ^ (not_a ^ with_b) * (not_b ^ with_a))
        not_a ^= with_b
        not_b ^= with_a
    else:
        is_inner_negated = rows[last_row].inputs[1 - third % 2] & ONE
        correction = 0 if is_inner_negated else state.sets[third]  # c AND a AND b = c XOR (c AND NOT (a AND b))
    state.kind = AND if third == NO_SLOT else AND_NOT_BOTH
    state.target = target
    state.is_off = rows[row].is_off or rows[last_row].is_off
    _set_control(state, 0, a, not_a)
    _set_control(state, 1, b, not_b)
    _set_control(state, 2, c, third != NO_SLOT and _is_negated(state, third))
    for slot in range(later, state.first_zero):
        state.sets[slot] ^= correction * _reads(rows, slot, name)
    state.values[target] ^= 1 << name
    if rows[row].group == TOP_GROUP:
        _assume(patch, state, 2 * row, a)
        _assume(patch, state, 2 * row + 1, b)
    if rows[last_row].group == TOP_GROUP and third != NO_SLOT:
        _assume(patch, state, third, c)

    _couple(patch, state, a, target)
    _couple(patch, state, b, target)
    if third != NO_SLOT:
        _couple(patch, state, c, target)
        _couple(patch, state, b, target)
    _couple(patch, state, a, target)
    return True
