"""From genes to gates, by linear algebra on the lattice.

Each operand that is still to come is tracked as the set of qubits whose XOR it is. So values may be moved, copied and
added to each other in place, through clean qubits or garbage, and nothing is ever put back. Sets whose XOR is known to
be 0 are tracked too: they say where a value can also be found, and where there is room for an AND.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...compiled import helper, inline, kernel, lowest_bit
from .board import MAX_QUBITS, Board
from .genes import BASIS, FUSED, MAX_SIGNALS, NAME, ONE, OPERANDS, PORTS, SITE

# The gates that a walk writes down, each as (kind, target, three controls, which controls are negated).
CX, AND, AND_NOT_BOTH, MIDDLE = np.arange(4)
NOBODY: Any = np.int64(-1)  # NumPy's integers, because Numba compiles anew for each plain constant
NONE: Any = np.int64(0)
MAX_GATES = 4096

# Entries of ``Walker.counts``.
FIRST_LIVE, FIRST_ZERO, END, TOUCHED, WRITTEN = range(5)

QUBITS = ONE - 1
UNREACHABLE = 1e9
LIVE_PENALTY = 1.5  # in gates: going through a value that is still needed scatters it
FRESH_PENALTY = 0.7  # each qubit in use also decays


class Walker(NamedTuple):
    sets: np.ndarray  # two operands for each row, and then those that are 0
    values: np.ndarray  # what each qubit holds, as a mask of inputs and products
    clock: np.ndarray  # in layers of gates
    distance: np.ndarray
    toward: np.ndarray  # each qubit's next on the way to the port
    counts: np.ndarray
    loss: np.ndarray  # one number
    gates: np.ndarray


def new_walker() -> Walker:
    def numbers(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return Walker(
        sets=numbers(2 * MAX_SIGNALS + MAX_QUBITS),
        values=numbers(MAX_QUBITS),
        clock=numbers(MAX_QUBITS),
        distance=np.zeros(MAX_QUBITS),
        toward=numbers(MAX_QUBITS),
        counts=numbers(5),
        loss=np.zeros(1),
        gates=numbers(MAX_GATES, 6),
    )


@kernel
def walk_all(board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray) -> bool:
    return bool(walk(board, walker, homes, genes, len(genes), UNREACHABLE))


@helper
def walk(board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray, rows: int, most_loss: float) -> bool:
    """Route the first rows, with input i at ``homes[i]``. Return False if they cannot be done within that loss."""
    _start(board, walker, homes, genes)
    done = NONE
    row = NONE
    while row < rows:
        walker.counts[FIRST_LIVE] = 2 * row
        if (genes[row, OPERANDS + 1] | genes[row, OPERANDS + 3]) & ~done:
            return False
        if row == len(genes) - 1:
            return _middle(board, walker, genes[row])
        third = _third_operand(board, genes, row, done)
        if not _product(board, walker, genes, row, third, len(homes) + row) or walker.loss[0] > most_loss:
            return False
        for _ in range(1 if third == NOBODY else 2):
            done |= 1 << genes[row, NAME]
            row += 1
    return True


@inline
def _start(board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray) -> None:
    size = len(board.degree)
    first_zero = 2 * len(genes)
    for qubit in range(size):
        walker.values[qubit] = 0
        walker.clock[qubit] = 0
        walker.sets[first_zero + qubit] = 1 << qubit
    touched = 0
    for bit in range(len(homes)):
        walker.values[homes[bit]] = 1 << bit
        walker.sets[first_zero + homes[bit]] = 0
        touched |= 1 << homes[bit]
    for slot in range(first_zero):
        inputs = genes[slot // 2, OPERANDS + 2 * (slot % 2)]
        walker.sets[slot] = inputs & ONE
        inputs &= QUBITS
        while inputs:
            walker.sets[slot] |= 1 << homes[lowest_bit(inputs)]
            inputs &= inputs - 1
    walker.counts[FIRST_ZERO] = first_zero
    walker.counts[END] = first_zero + size
    walker.counts[TOUCHED] = touched
    walker.counts[WRITTEN] = 0
    walker.loss[0] = 0.0


@inline
def _couple(board: Board, walker: Walker, a: int, b: int) -> None:
    walker.loss[0] += board.gate_loss[a, b]
    walker.clock[a] = walker.clock[b] = max(walker.clock[a], walker.clock[b]) + 1
    walker.counts[TOUCHED] |= 1 << a | 1 << b


@inline
def _write(walker: Walker, kind: int, target: int, a: int, b: int, c: int, negated: int) -> None:
    gate = walker.gates[min(walker.counts[WRITTEN], MAX_GATES - 1)]
    gate[0], gate[1], gate[2], gate[3], gate[4], gate[5] = kind, target, a, b, c, negated
    walker.counts[WRITTEN] += 1


@inline
def _cx(board: Board, walker: Walker, control: int, target: int) -> None:
    """The target's old value is now the XOR of both qubits."""
    live = walker.sets[walker.counts[FIRST_LIVE] : walker.counts[END]]
    for slot in range(len(live)):
        live[slot] ^= (live[slot] >> target & 1) << control
    walker.values[target] ^= walker.values[control]
    _couple(board, walker, control, target)
    _write(walker, CX, target, control, NOBODY, NOBODY, NONE)


@inline
def _find_ways(board: Board, walker: Walker, slot: int, port: int, closed: int) -> None:
    """Find each qubit's cheapest way to the port. A step takes one gate, or two through an unwanted value."""
    live = 0
    for other in range(walker.counts[FIRST_LIVE], walker.counts[FIRST_ZERO]):
        live |= walker.sets[other]
    for qubit in range(MAX_QUBITS):
        walker.distance[qubit] = UNREACHABLE
    walker.distance[port] = 0.0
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
            if not walker.counts[TOUCHED] >> here & 1:
                extra = FRESH_PENALTY
            elif walker.values[here] and not walker.sets[slot] >> here & 1:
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
def _nearest_version(board: Board, walker: Walker, wanted: int, free: int) -> int:
    """Return a set with the same XOR that is nearer to the port. The qubit in ``free``, if any, costs nothing."""
    counted = QUBITS & ~free
    value = 0
    for qubit in range(len(board.degree)):
        if not walker.values[qubit]:
            wanted &= ~(1 << qubit)
        elif wanted >> qubit & 1:
            value ^= walker.values[qubit]
    least = _effort(walker, wanted & counted)
    beside = value ^ walker.values[lowest_bit(free)] if free else value
    for qubit in range(len(board.degree)):
        held = walker.values[qubit]
        if held and held in (value, beside) and _effort(walker, 1 << qubit) < least:
            wanted = wanted & ONE | 1 << qubit | (0 if held == value else free)
            least = _effort(walker, 1 << qubit)
    has_gained = True
    while has_gained:
        has_gained = False
        for slot in range(walker.counts[FIRST_ZERO], walker.counts[END]):
            other = wanted ^ walker.sets[slot]
            if walker.sets[slot] & wanted & counted and _effort(walker, other & counted) < least:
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
    free = 0 if partner == NOBODY else walker.sets[partner] & QUBITS
    wanted = _nearest_version(board, walker, walker.sets[slot], free)
    if wanted & free:
        wanted ^= walker.sets[partner] ^ ONE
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
        if not walker.values[nearer]:
            walker.sets[slot] |= 1 << nearer
        elif not walker.sets[slot] >> nearer & 1:  # add what is there first, so that it cancels
            _cx(board, walker, nearer, farthest)
        _cx(board, walker, farthest, nearer)
    return True


@inline
def _port(board: Board, gene: np.ndarray, number: int) -> int:
    """Go round the site's neighbours from any of them, in either direction; on four, also across."""
    degree = board.degree[gene[SITE]]
    step = 1 + gene[PORTS] // 4 % max(1, degree - 1)
    if number == 2 and 2 * step == degree:
        return board.neighbours[gene[SITE], (gene[PORTS] + 1) % degree]
    return board.neighbours[gene[SITE], (gene[PORTS] + number * step) % degree]


@inline
def _bring_pair(board: Board, walker: Walker, basis: int, first_port: int, second_port: int) -> bool:
    first = walker.counts[FIRST_LIVE]
    second = first + 1
    if basis == 1:
        walker.sets[first], walker.sets[second] = walker.sets[second], walker.sets[first]
    elif basis == 2:
        walker.sets[first] ^= walker.sets[second] ^ ONE
    return _bring(board, walker, first, first_port, NONE, NOBODY) and _bring(
        board, walker, second, second_port, 1 << first_port, first
    )


@inline
def _is_negated(walker: Walker, slot: int) -> int:
    return 1 if walker.sets[slot] & ONE else 0


@inline
def _middle(board: Board, walker: Walker, gene: np.ndarray) -> bool:
    slot = walker.counts[FIRST_LIVE]
    site = gene[SITE]
    if gene[OPERANDS + 2] == ONE and not gene[OPERANDS + 3]:  # there is one operand only
        is_there = _bring(board, walker, slot, site, NONE, NOBODY)
        _write(walker, MIDDLE, NOBODY, site, NOBODY, NOBODY, _is_negated(walker, slot))
        return is_there
    port = _port(board, gene, NONE)
    if not _bring_pair(board, walker, gene[BASIS], port, site):
        return False
    _couple(board, walker, port, site)
    walker.loss[0] -= board.gate_loss[port, site] / 2  # all the rest runs twice
    _write(walker, MIDDLE, NOBODY, port, site, NOBODY, _is_negated(walker, slot) | _is_negated(walker, slot + 1) << 1)
    return True


@inline
def _reads(genes: np.ndarray, slot: int, name: int) -> int:
    return genes[slot // 2, OPERANDS + 2 * (slot % 2) + 1] >> name & 1


@inline
def _third_operand(board: Board, genes: np.ndarray, row: int, done: int) -> int:
    """Return the slot of the next row's other operand, if the two rows are to be one gate and can be."""
    if not genes[row, FUSED] or row + 2 >= len(genes) or board.degree[genes[row, SITE]] < 3:
        return NOBODY
    name = genes[row, NAME]
    readers = 0
    for slot in range(2 * row + 2, 2 * len(genes)):
        readers += _reads(genes, slot, name)
    following = genes[row + 1]
    for side in range(2):
        column = OPERANDS + 2 * side
        is_this_and = not following[column] & QUBITS and following[column + 1] == 1 << name
        if readers == 1 and is_this_and and not following[OPERANDS + 2 * (1 - side) + 1] & ~done:
            return 2 * row + 3 - side
    return NOBODY


@inline
def _make_room(walker: Walker, genes: np.ndarray, first_slot: int, name: int, site: int) -> bool:
    """Rewrite the sets so that just those operands hold the site which are to gain the AND that is added to it."""
    zero = 0
    for slot in range(walker.counts[FIRST_ZERO], walker.counts[END]):
        if walker.sets[slot] >> site & 1 and (not zero or walker.sets[slot] == 1 << site):
            zero = walker.sets[slot]
    if not walker.values[site] and zero != 1 << site:
        for slot in range(first_slot, walker.counts[FIRST_ZERO]):
            walker.sets[slot] = walker.sets[slot] & ~(1 << site) | _reads(genes, slot, name) << site
    for slot in range(first_slot, walker.counts[END]):
        gains = _reads(genes, slot, name) if slot < walker.counts[FIRST_ZERO] else 0
        if walker.sets[slot] >> site & 1 != gains:
            if not zero:
                return False
            walker.sets[slot] ^= zero
    return True


@inline
def _product(board: Board, walker: Walker, genes: np.ndarray, row: int, third: int, signal: int) -> bool:
    """Add the row's AND onto its site in 3 CZ or, with a third operand c, add c AND NOT (a AND b) in 5."""
    site = genes[row, SITE]
    if board.degree[site] < 2:
        return False
    a = _port(board, genes[row], NONE)
    b = _port(board, genes[row], 1)
    c = NOBODY if third == NOBODY else _port(board, genes[row], 2)
    if not _bring_pair(board, walker, genes[row, BASIS], a, b):
        return False
    if third != NOBODY and not _bring(board, walker, third, c, 1 << a | 1 << b, NOBODY):
        return False
    last_row = row if third == NOBODY else row + 1
    name = genes[last_row, NAME]
    later = 2 * last_row + 2
    if not _make_room(walker, genes, later, name, site):
        return False

    not_a = _is_negated(walker, 2 * row)
    not_b = _is_negated(walker, 2 * row + 1)
    if third == NOBODY:
        # Negating one control adds the other to the product. That is free, so let it suit the first reader.
        reader = later
        while not _reads(genes, reader, name):
            reader += 1
        with_a = walker.sets[reader] >> a & 1
        with_b = walker.sets[reader] >> b & 1
        correction = with_a << a | with_b << b | ONE * (not_a * not_b ^ (not_a ^ with_b) * (not_b ^ with_a))
        _write(walker, AND, site, a, b, NOBODY, (not_a ^ with_b) | (not_b ^ with_a) << 1)
    else:
        is_inner_negated = genes[last_row, OPERANDS + 2 * (1 - third % 2)] & ONE
        correction = 0 if is_inner_negated else walker.sets[third]  # c AND a AND b = c XOR (c AND NOT (a AND b))
        _write(walker, AND_NOT_BOTH, site, a, b, c, not_a | not_b << 1 | _is_negated(walker, third) << 2)
    for slot in range(later, walker.counts[FIRST_ZERO]):
        walker.sets[slot] ^= correction * _reads(genes, slot, name)
    walker.values[site] ^= 1 << signal

    _couple(board, walker, a, site)
    _couple(board, walker, b, site)
    if third != NOBODY:
        _couple(board, walker, c, site)
        _couple(board, walker, b, site)
    _couple(board, walker, a, site)
    return True
