"""The beam search for a schedule, against trying them all on a plain statevector."""

import math
from itertools import product

import numpy as np
import pytest

from grover_qiskit.devices.trees.schedule import best_schedules

BITS = 5
BLOCKS = [(0, 1, 2, 3, 4), (0, 1, 2, 3), (0, 1, 2, 4), (0, 2, 3, 4), (1, 2, 3, 4), (0, 2, 3), (0, 2, 4), (1, 2, 3)]
BLOCKS += [(1, 2, 4), (0, 1, 2), (2, 3, 4), (0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]
LOSSES = [0.115, 0.111, 0.113, 0.105, 0.108, 0.094, 0.095, 0.097, 0.098, 0.075, 0.079, 0.063, 0.061, 0.062, 0.068]
LOSSES += [0.069, 0.069]
MARKED = (0, 1, 1, 0, 1)


def test_the_best_schedule_is_found_among_its_mirror_images():
    states = np.full((1,) + (2,) * BITS, 2 ** (-BITS / 2))
    for _ in range(4):
        states[:, *MARKED] *= -1
        diffused = [2 * states.mean(tuple(qubit + 1 for qubit in block), keepdims=True) - states for block in BLOCKS]
        states = np.stack(diffused, axis=1).reshape(-1, *states.shape[1:])
    ideals = dict(zip(product(range(len(BLOCKS)), repeat=4), states[:, *MARKED] ** 2))
    best = max(ideals, key=lambda path: (ideals[path] - 2**-BITS) * math.exp(-sum(LOSSES[step] for step in path)))
    assert best_schedules(BITS, BLOCKS, LOSSES, longest=4, count=1) == [(best, pytest.approx(ideals[best]))]
