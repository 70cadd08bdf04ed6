"""From genes to gates, by linear algebra on the lattice.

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
from .patches import MAX_QUBITS, Board
from .rows import MAX_SIGNALS, ONE, OPERANDS_EQUAL, SECOND_OPERAND, TOP_GROUP

AND, AND_NOT_BOTH, MIDDLE = np.arange(3)  # NumPy's integers, because Numba compiles anew for each plain constant
NO_QUBIT: Any = np.int64(-1)
NO_SLOT = NO_QUBIT
NO_QUBITS: Any = np.int64(0)  # the empty set
MAX_GATES = 96  # for one row
MAX_SETS = 3 * MAX_SIGNALS + MAX_QUBITS

QUBITS = ONE - 1
UNREACHABLE = 1e9
LIVE_PENALTY = 1.5  # in gates: going through a value that is still needed scatters it
FRESH_PENALTY = 0.7  # each qubit in use also decays

WALKER = np.dtype(
    [
        ("row", np.int64),  # the next to be routed; its operands are in the slots 2 row and 2 row + 1
        ("done", np.int64),  # the names of the ANDs so far, as a mask
        ("loss", np.float64),  # of the gates so far
        ("touched", np.int64),  # the qubits in use
        ("clock", np.int16, MAX_QUBITS),  # in layers of gates
        ("values", np.int64, MAX_QUBITS),  # what each qubit holds, as a mask of signals: inputs, ANDs and assumptions
        ("num_assumptions", np.int64),
        ("unknown", np.int64, MAX_SIGNALS + 1),  # for each rank, the signals that are not assumed to be 0
        ("first_zero", np.int64),
        ("num_sets", np.int64),
        ("sets", np.int64, MAX_SETS),  # two operands for each row, and then those that are 0
        ("ranks", np.int8, MAX_SETS),  # the assumptions that an operand may use, or that a zero needs
        ("distance", np.float32, MAX_QUBITS),  # to the port that an operand is being brought to
        ("toward", np.int8, MAX_QUBITS),  # each qubit's next on the way there
        # The gates of the latest row: CXs, and then the row's own gate.
        ("num_moves", np.int64),
        ("moves", np.int8, (MAX_GATES, 2)),  # control and target
        ("kind", np.int64),
        ("site", np.int64),
        ("controls", np.int64, 3),
        ("negated", np.int8, 3),
        ("is_off", np.int8),
    ],
    align=True,
)
Walker: TypeAlias = Any
"""One ``WALKER`` record: all that is known between two rows. Annealing keeps a copy for each row."""


def walked(board: Board, homes: np.ndarray, genes: np.ndarray) -> Iterator[Walker]:
    """Yield the walker after each of its gates, for genes that are known to fit."""
    walker = np.zeros(1, WALKER).view(np.recarray)[0]
    start(board, walker, homes, genes)
    while walker.row < len(genes):
        is_routed = advance(board, walker, genes)
        assert is_routed
        yield walker


@kernel
def start(board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray) -> None:
    """Put input i on ``homes[i]``, and 0 on every other qubit."""
    first_zero = 2 * len(genes)
    for qubit in range(board.num_qubits):
        walker.values[qubit] = 0
        walker.clock[qubit] = 0
        walker.sets[first_zero + qubit] = 1 << qubit
        walker.ranks[first_zero + qubit] = 0
    walker.touched = 0
    for bit in range(len(homes)):
        walker.values[homes[bit]] = 1 << len(genes) + bit  # the lower signals are the ANDs
        walker.sets[first_zero + homes[bit]] = 0
        walker.touched |= 1 << homes[bit]
    for slot in range(first_zero):
        inputs = genes[slot // 2].inputs[slot % 2]
        walker.ranks[slot] = MAX_SIGNALS
        walker.sets[slot] = inputs & ONE
        inputs &= QUBITS
        while inputs:
            walker.sets[slot] |= 1 << homes[lowest_bit(inputs)]
            inputs &= inputs - 1
    walker.row = walker.done = walker.num_assumptions = 0
    walker.first_zero = first_zero
    walker.num_sets = first_zero + board.num_qubits
    walker.unknown[0] = QUBITS
    walker.loss = 0.0


@kernel
def advance(board: Board, walker: Walker, genes: np.ndarray) -> bool:
    """Route the next row, or two that are fused. Return False, and leave the walker spoilt, if that cannot be done."""
    gene = genes[walker.row]
    walker.num_moves = 0
    if (gene.ands[0] | gene.ands[1]) & ~walker.done:
        return False
    is_routed = _middle(board, walker, gene) if walker.row == len(genes) - 1 else _product(board, walker, genes)
    for _ in range(2 if walker.kind == AND_NOT_BOTH and is_routed else 1):
        walker.done |= 1 << genes[walker.row].name
        walker.row += 1
    return is_routed and walker.num_moves < MAX_GATES


@inline
def _unknown_to(walker: Walker, slot: int) -> int:
    """Return the signals that count for a set. A qubit that holds none of them is clean."""
    return walker.unknown[min(walker.ranks[slot], walker.num_assumptions)]


@inline
def _as_zero(walker: Walker, qubit: int) -> int:
    """Return the set that says what a clean qubit holds."""
    return 1 << qubit | walker.values[qubit] & ONE


@inline
def _assume(board: Board, walker: Walker, slot: int, port: int) -> None:
    """Take it as given that the operand on a port is 1. Its opposite takes the place of one signal."""
    rank = walker.num_assumptions
    zero = walker.sets[slot] ^ ONE
    value = walker.values[port] ^ zero & ONE
    if not value & walker.unknown[rank]:
        return
    signal = 1 << lowest_bit(value & walker.unknown[rank])
    for qubit in range(board.num_qubits):
        if walker.values[qubit] & signal:
            walker.values[qubit] ^= value ^ signal
    walker.unknown[rank + 1] = walker.unknown[rank] & ~signal
    walker.num_assumptions = rank + 1
    walker.sets[walker.num_sets] = zero
    walker.ranks[walker.num_sets] = rank + 1
    walker.num_sets += 1


@inline
def _couple(board: Board, walker: Walker, a: int, b: int) -> None:
    walker.loss += board.gate_loss[a, b]
    walker.clock[a] = walker.clock[b] = max(walker.clock[a], walker.clock[b]) + 1
    walker.touched |= 1 << a | 1 << b


@inline
def _set_control(walker: Walker, number: int, qubit: int, is_negated: int) -> None:
    walker.controls[number] = qubit
    walker.negated[number] = is_negated


@inline
def _cx(board: Board, walker: Walker, control: int, target: int) -> None:
    """The target's old value is now the XOR of both qubits."""
    live = walker.sets[2 * walker.row : walker.num_sets]
    for slot in range(len(live)):
        live[slot] ^= (live[slot] >> target & 1) << control
    walker.values[target] ^= walker.values[control]
    _couple(board, walker, control, target)
    move = min(walker.num_moves, MAX_GATES - 1)
    walker.moves[move, 0], walker.moves[move, 1] = control, target
    walker.num_moves += 1


@inline
def _find_ways(board: Board, walker: Walker, slot: int, port: int, closed: int) -> None:
    """Find each qubit's cheapest way to the port. A step takes one gate, or two through an unwanted value."""
    live = 0
    for other in range(2 * walker.row, walker.first_zero):
        live |= walker.sets[other]
    for qubit in range(MAX_QUBITS):
        walker.distance[qubit] = UNREACHABLE
    walker.distance[port] = 0.0
    unknown = _unknown_to(walker, slot)
    per_gate = 1 / board.typical_loss
    waiting = 1 << port
    unreached = walker.sets[slot] & QUBITS & ~waiting
    while waiting and unreached:  # a way with more steps is seldom cheaper
        front = waiting
        waiting = 0
        while front:
            here = lowest_bit(front)
            front &= front - 1
            extra = 0.0
            if not walker.touched >> here & 1:
                extra = FRESH_PENALTY
            elif walker.values[here] & unknown and not walker.sets[slot] >> here & 1:
                extra = 1 + LIVE_PENALTY * (live >> here & 1)
            for number in range(board.degree[here]):
                there = board.neighbours[here, number]
                distance = walker.distance[here] + board.gate_loss[here, there] * per_gate + extra
                if distance < walker.distance[there] and not closed >> there & 1:
                    walker.distance[there] = distance
                    walker.toward[there] = here
                    waiting |= 1 << there
        unreached &= ~waiting


@inline
def _effort(walker: Walker, qubits: int) -> float:
    """Estimate the gates that gather a set. Its members' ways are partly shared."""
    total = 0.0
    farthest = 0.0
    while qubits:
        distance = walker.distance[lowest_bit(qubits)]
        qubits &= qubits - 1
        total += distance + 1
        farthest = max(farthest, distance)
    return total + 2 * farthest


@inline
def _nearest_version(board: Board, walker: Walker, slot: int, free: int) -> int:
    """Return a set with the same XOR that is nearer to the port. The qubit in ``free``, if any, costs nothing."""
    wanted = walker.sets[slot]
    unknown = _unknown_to(walker, slot)
    counted = QUBITS & ~free
    value = wanted & ONE
    members = wanted & QUBITS
    while members:
        qubit = lowest_bit(members)
        members &= members - 1
        value ^= walker.values[qubit]
        if not walker.values[qubit] & unknown:
            wanted ^= _as_zero(walker, qubit)
    if not value & unknown:
        return value & ONE
    least = _effort(walker, wanted & counted)
    beside = value ^ walker.values[lowest_bit(free)] if free else value
    for qubit in range(board.num_qubits):
        held = walker.values[qubit]
        is_copy = not (held ^ value) & unknown
        if (is_copy or not (held ^ beside) & unknown) and held & unknown and _effort(walker, 1 << qubit) < least:
            wanted = 1 << qubit | ((held ^ value) & ONE if is_copy else (held ^ beside) & ONE | free)
            least = _effort(walker, 1 << qubit)
    has_gained = True
    while has_gained:
        has_gained = False
        for zero in range(walker.first_zero, walker.num_sets):
            other = wanted ^ walker.sets[zero]
            is_usable = walker.sets[zero] & wanted & counted and walker.ranks[zero] <= walker.ranks[slot]
            if is_usable and _effort(walker, other & counted) < least:
                wanted = other
                least = _effort(walker, other & counted)
                has_gained = True
    return wanted


@helper
def _bring(board: Board, walker: Walker, slot: int, port: int, closed: int, partner: int) -> bool:
    """Gather an operand on a port. AND(a, b) = AND(a, NOT (a XOR b)), so its partner in an AND may be added to it."""
    if walker.sets[slot] & QUBITS == 1 << port:
        return True
    _find_ways(board, walker, slot, port, closed)
    free = 0 if partner == NO_SLOT else walker.sets[partner] & QUBITS
    wanted = _nearest_version(board, walker, slot, free)
    if wanted & free:
        wanted ^= walker.sets[partner] ^ ONE
    unknown = _unknown_to(walker, slot)
    if not wanted & QUBITS and not walker.values[port] & unknown:  # a constant is read from a clean qubit
        wanted ^= _as_zero(walker, port)
    walker.sets[slot] = wanted
    if not wanted & QUBITS or _effort(walker, wanted & QUBITS) >= UNREACHABLE:
        return False
    while walker.sets[slot] & QUBITS != 1 << port:
        farthest = port
        members = walker.sets[slot] & QUBITS
        while members:
            if walker.distance[lowest_bit(members)] > walker.distance[farthest]:
                farthest = lowest_bit(members)
            members &= members - 1
        nearer = walker.toward[farthest]
        if not walker.sets[slot] >> nearer & 1:
            if walker.values[nearer] & unknown:  # add what is there first, so that it cancels
                _cx(board, walker, nearer, farthest)
            else:
                walker.sets[slot] ^= _as_zero(walker, nearer)
        _cx(board, walker, farthest, nearer)
    return True


@inline
def _port(board: Board, gene: Any, number: int) -> int:
    """Go round the site's neighbours from any of them, in either direction; on four, also across."""
    degree = board.degree[gene.site]
    step = 1 + gene.ports // 4 % max(1, degree - 1)
    if number == 2 and 2 * step == degree:
        return board.neighbours[gene.site, (gene.ports + 1) % degree]
    return board.neighbours[gene.site, (gene.ports + number * step) % degree]


@inline
def _bring_pair(board: Board, walker: Walker, basis: int, first_port: int, second_port: int) -> bool:
    first = 2 * walker.row
    second = first + 1
    if basis == SECOND_OPERAND:
        walker.sets[first], walker.sets[second] = walker.sets[second], walker.sets[first]
        walker.ranks[first], walker.ranks[second] = walker.ranks[second], walker.ranks[first]
    elif basis == OPERANDS_EQUAL:
        walker.sets[first] ^= walker.sets[second] ^ ONE
        walker.ranks[first] = walker.ranks[second] = min(walker.ranks[first], walker.ranks[second])
    return _bring(board, walker, first, first_port, NO_QUBITS, NO_SLOT) and _bring(
        board, walker, second, second_port, 1 << first_port, first
    )


@inline
def _is_negated(walker: Walker, slot: int) -> int:
    return 1 if walker.sets[slot] & ONE else 0


@inline
def _middle(board: Board, walker: Walker, gene: Any) -> bool:
    slot = 2 * walker.row
    site = gene.site
    walker.kind = MIDDLE
    walker.controls[1] = walker.controls[2] = NO_QUBIT
    if not gene.inputs[1] & QUBITS and not gene.ands[1] and not gene.data[1]:  # there is one operand only
        is_there = _bring(board, walker, slot, site, NO_QUBITS, NO_SLOT)
        _set_control(walker, 0, site, _is_negated(walker, slot))
        return is_there
    port = _port(board, gene, 0)
    if not _bring_pair(board, walker, gene.basis, port, site):
        return False
    _couple(board, walker, port, site)
    walker.loss -= board.gate_loss[port, site] / 2  # all the rest runs twice
    _set_control(walker, 0, port, _is_negated(walker, slot))
    _set_control(walker, 1, site, _is_negated(walker, slot + 1))
    return True


@inline
def _reads(genes: np.ndarray, slot: int, name: int) -> int:
    return genes[slot // 2].ands[slot % 2] >> name & 1


@inline
def _third_operand(board: Board, genes: np.ndarray, row: int, done: int) -> int:
    """Return the slot of the next row's other operand, if the two rows are to be one gate and can be."""
    if not genes[row].fused or row + 2 >= len(genes) or board.degree[genes[row].site] < 3:
        return NO_SLOT
    name = genes[row].name
    readers = 0
    for slot in range(2 * row + 2, 2 * len(genes)):
        readers += _reads(genes, slot, name)
    following = genes[row + 1]
    if following.switch and following.group != genes[row].group:  # only the inner AND can be switched off
        return NO_SLOT
    for side in range(2):
        is_this_and = following.ands[side] == 1 << name and not following.inputs[side] & QUBITS
        # The gate differs for an AND and for its opposite, so the data must have no say in that.
        if readers == 1 and is_this_and and not following.data[side] and not following.ands[1 - side] & ~done:
            return 2 * row + 3 - side
    return NO_SLOT


@inline
def _make_room(walker: Walker, genes: np.ndarray, first_slot: int, name: int, site: int) -> bool:
    """Rewrite the sets so that just those operands hold the site which are to gain the AND that is added to it."""
    zero = 0
    zero_rank = MAX_SIGNALS + 1
    for slot in range(walker.first_zero, walker.num_sets):
        if walker.sets[slot] >> site & 1 and walker.ranks[slot] < zero_rank:
            zero = walker.sets[slot]
            zero_rank = walker.ranks[slot]
    for slot in range(first_slot, walker.num_sets):
        gains = _reads(genes, slot, name) if slot < walker.first_zero else 0
        if walker.sets[slot] >> site & 1 == gains:
            continue
        if not walker.values[site] & _unknown_to(walker, slot):
            walker.sets[slot] ^= _as_zero(walker, site)
        elif zero_rank <= walker.ranks[slot]:
            walker.sets[slot] ^= zero
        else:
            return False
    return True


@inline
def _product(board: Board, walker: Walker, genes: np.ndarray) -> bool:
    """Add the row's AND onto its site in 3 CZ or, with a third operand c, add c AND NOT (a AND b) in 5."""
    row = walker.row
    third = _third_operand(board, genes, row, walker.done)
    site = genes[row].site
    if board.degree[site] < 2:
        return False
    a = _port(board, genes[row], 0)
    b = _port(board, genes[row], 1)
    c = NO_QUBIT if third == NO_SLOT else _port(board, genes[row], 2)
    if not _bring_pair(board, walker, genes[row].basis, a, b):
        return False
    if third != NO_SLOT and not _bring(board, walker, third, c, 1 << a | 1 << b, NO_SLOT):
        return False
    last_row = row if third == NO_SLOT else row + 1
    name = genes[last_row].name
    later = 2 * last_row + 2
    reader = later
    while not _reads(genes, reader, name):
        reader += 1
    if genes[last_row].group == TOP_GROUP:
        walker.ranks[reader] = walker.num_assumptions
        for slot in range(2 * row, later):
            walker.ranks[reader] = min(walker.ranks[reader], walker.ranks[slot])
    if not _make_room(walker, genes, later, name, site):
        return False

    not_a = _is_negated(walker, 2 * row)
    not_b = _is_negated(walker, 2 * row + 1)
    if third == NO_SLOT:
        # Negating one control adds the other to the product. That is free, so let it suit the first reader.
        with_a = 0 if genes[row].switch else walker.sets[reader] >> a & 1
        with_b = 0 if genes[row].switch else walker.sets[reader] >> b & 1
        correction = with_a << a | with_b << b | ONE * (not_a * not_b ^ (not_a ^ with_b) * (not_b ^ with_a))
        not_a ^= with_b
        not_b ^= with_a
    else:
        is_inner_negated = genes[last_row].inputs[1 - third % 2] & ONE
        correction = 0 if is_inner_negated else walker.sets[third]  # c AND a AND b = c XOR (c AND NOT (a AND b))
    walker.kind = AND if third == NO_SLOT else AND_NOT_BOTH
    walker.site = site
    walker.is_off = genes[row].is_off or genes[last_row].is_off
    _set_control(walker, 0, a, not_a)
    _set_control(walker, 1, b, not_b)
    _set_control(walker, 2, c, third != NO_SLOT and _is_negated(walker, third))
    for slot in range(later, walker.first_zero):
        walker.sets[slot] ^= correction * _reads(genes, slot, name)
    walker.values[site] ^= 1 << name
    if genes[row].group == TOP_GROUP:
        _assume(board, walker, 2 * row, a)
        _assume(board, walker, 2 * row + 1, b)
    if genes[last_row].group == TOP_GROUP and third != NO_SLOT:
        _assume(board, walker, third, c)

    _couple(board, walker, a, site)
    _couple(board, walker, b, site)
    if third != NO_SLOT:
        _couple(board, walker, c, site)
        _couple(board, walker, b, site)
    _couple(board, walker, a, site)
    return True
