"""Runs of gates on one pair that amount to a swap and at most one controlled phase.

A router leaves many. Gate by gate, each takes both qubits out of the bases in which the state is sparse. A shot that
meets no error inside the run gets the same product by renaming the two qubits.

A frequency error is inside every run. Its small turn is moved to the run's two ends, which is an approximation.
"""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

import numpy as np

from .tape import NO_WIRE, Tape, as_controlled_phase

MAX_MOVED_TURN = 0.1  # radians; a swap under the field model has about 0.02
SWAP = np.eye(4)[[0, 2, 1, 3]]


class Shortcuts(NamedTuple):
    """One row for each step. The last three count where a run starts."""

    start: np.ndarray  # of the run that the step is in, or else the step itself
    end: np.ndarray  # the step after the run; 0 where none starts
    matrices: np.ndarray  # for the two wires, before the controlled phase and then after it
    factor: np.ndarray


def shortcuts_of(tape: Tape) -> Shortcuts:
    count = len(tape.first)
    found = Shortcuts(
        np.arange(count), np.zeros(count, int), np.zeros((count, 2, 2, 4), complex), np.ones(count, complex)
    )
    coupled = np.flatnonzero(tape.second != NO_WIRE).tolist()
    for _, (start, *others) in groupby(coupled, key=lambda step: {tape.first[step], tape.second[step]}):
        end = others[-1] + 1 if others else start
        if not others or tape.turn[start:end].sum() > MAX_MOVED_TURN:
            continue
        parts = as_controlled_phase(SWAP @ _product(tape, start, end))
        if parts:
            before, factor, after = parts
            found.start[start:end] = start
            found.end[start] = end
            found.matrices[start] = [before, after]
            found.factor[start] = factor
    return found


def _product(tape: Tape, start: int, end: int) -> np.ndarray:
    """The run's first wire is the lower bit."""
    product = np.eye(4, dtype=complex)
    for step in range(start, end):
        matrix = tape.matrix[step].reshape(2, 2)
        if tape.second[step] != NO_WIRE:
            product[3] *= matrix[1, 1]
        elif tape.first[step] == tape.first[start]:
            product = (matrix @ product.reshape(2, 2, 4)).reshape(4, 4)
        else:
            product = (matrix @ product.reshape(2, 8)).reshape(4, 4)
    return product
