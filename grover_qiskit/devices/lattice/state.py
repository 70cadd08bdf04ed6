"""What the router knows between two rows: where each operand is, and which qubits are free.

A value need not sit on one qubit. After a CNOT from qubit 0 to qubit 1, what was on qubit 1 is the XOR of both. The
router records that instead of undoing it. So each operand is kept as a *set*: the qubits whose XOR it is, as a bit
mask, with the bit ``ONE`` if it is negated. Row r has its two operands in the *slots* 2r and 2r + 1.

                   qubit 0  qubit 1  qubit 2    set for a  set for b  zero set
    at the start   a        b        0          {0}        {1}        {2}
    CNOT 0 to 1    a        a XOR b  0          {0}        {0, 1}     {2}
    CNOT 1 to 2    a        a XOR b  a XOR b    {0}        {0, 1}     {1, 2}

A *zero set* is a set whose XOR is known to be 0. Adding one to an operand's set gives another place to find it: b is
also {0, 2}. A zero set is also what lets an AND be added onto a qubit without losing what that qubit held.

Once a condition has gone into the AND of all conditions, nothing else matters unless it holds. From then on the router
*assumes* that it holds, so the qubit that had it is a conditionally clean ancilla, and can be used again. The value
that carries the condition must not rely on that assumption, or on any later one. So each set has a *rank*: an operand
of rank k may use the first k assumptions, and a zero set of rank k needs them.

Take the predicate a AND b AND c AND d. Row 0 puts a AND b on an ancilla, and then assumes a = 1 and b = 1. Row 1 may
now add c AND d onto a's qubit, as if that held 1. If a was 0, the result is wrong, but a AND b is then 0, so the
last row gives no sign either way. That holds only while a AND b is itself right, so its operand keeps rank 0.

A *signal* is a search bit or the result of an AND. ``values`` gives each qubit's content as a mask of signals, whereas
``sets`` gives each operand as a mask of qubits.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from ...support.compiled import inline, kernel, lowest_bit
from .patches import MAX_PATCH_QUBITS, Patch
from .rows import MAX_SIGNALS, ONE

# These are NumPy's integers, because Numba compiles a function anew for each plain constant that it is given.
AND, AND_NOT_BOTH, MIDDLE = np.arange(3)  # the kinds of gate that a row ends in
NO_QUBIT: Any = np.int64(-1)
NO_SLOT = NO_QUBIT
NO_QUBITS: Any = np.int64(0)  # the empty set
MAX_CNOTS = 96  # for one row
MAX_SETS = 3 * MAX_SIGNALS + MAX_PATCH_QUBITS

QUBITS = ONE - 1  # the part of a set that is not its negation
UNREACHABLE = 1e9  # as a distance or a loss

STATE = np.dtype(
    [
        ("row", np.int64),  # the next to be routed; its operands are in the slots 2 row and 2 row + 1
        ("done", np.int64),  # the names of the ANDs so far, as a mask
        ("loss", np.float64),  # of the gates so far
        ("touched", np.int64),  # the qubits in use
        ("clock", np.int16, MAX_PATCH_QUBITS),  # in layers of gates
        ("values", np.int64, MAX_PATCH_QUBITS),  # what each qubit holds, as a mask of signals
        ("num_assumptions", np.int64),
        ("unknown", np.int64, MAX_SIGNALS + 1),  # for each rank, the signals that are not assumed to be 0
        ("first_zero", np.int64),
        ("num_sets", np.int64),
        ("sets", np.int64, MAX_SETS),  # two operands for each row, and then those that are 0
        ("ranks", np.int8, MAX_SETS),  # the assumptions that an operand may use, or that a zero needs
        ("distance", np.float32, MAX_PATCH_QUBITS),  # to the port that an operand is being brought to
        ("toward", np.int8, MAX_PATCH_QUBITS),  # each qubit's next on the way there
        # The gates of the latest row: CNOTs, and then the row's own gate.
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


@inline
def unknown_to(state: State, slot: int) -> int:
    """Return the signals that count for a set. A qubit that holds none of them is clean."""
    return state.unknown[min(state.ranks[slot], state.num_assumptions)]


@inline
def as_zero(state: State, qubit: int) -> int:
    """Return the set that says what a clean qubit holds."""
    return 1 << qubit | state.values[qubit] & ONE


@inline
def assume(patch: Patch, state: State, slot: int, port: int) -> None:
    """Take it as given that the operand on a port is 1.

    One of the operand's signals gets a new meaning, NOT the operand, and every qubit's value is rewritten to match.
    Under the assumption that signal is 0, so a set that may use the assumption just ignores it.
    """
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
def couple(patch: Patch, state: State, a: int, b: int) -> None:
    """Count one two-qubit gate."""
    state.loss += patch.gate_loss[a, b]
    state.clock[a] = state.clock[b] = max(state.clock[a], state.clock[b]) + 1
    state.touched |= 1 << a | 1 << b


@inline
def cnot(patch: Patch, state: State, control: int, target: int) -> None:
    """The target's old value is now the XOR of both qubits."""
    live = state.sets[2 * state.row : state.num_sets]
    for slot in range(len(live)):
        live[slot] ^= (live[slot] >> target & 1) << control
    state.values[target] ^= state.values[control]
    couple(patch, state, control, target)
    move = min(state.num_cnots, MAX_CNOTS - 1)
    state.cnots[move, 0], state.cnots[move, 1] = control, target
    state.num_cnots += 1
