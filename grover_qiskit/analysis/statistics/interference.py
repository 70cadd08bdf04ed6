"""Do Fourier samples show interference?

Without coherence, each qubit that the oracle touches is read as a coin flip, and one that it leaves alone stays 0. A
device may also bias any of those coins. In every case the bits are independent of each other. Interference ties them
together. So the samples are compared with copies of themselves in which each bit is shuffled among the shots: that
keeps every bit's own frequency, and destroys the ties. Nothing about the device needs to be known for this.

    samples   000 011 101 110     their bits always add up to an even number
    a copy    010 001 111 100     the middle bit has moved on by one shot, and now they never do
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from .verdicts import NOISE_RISK

Interference = Literal["shown", "not shown", "cannot be shown"]

COPIES = round(1 / NOISE_RISK) - 1  # the samples must beat them all
MAX_MOVED_PARTS = 5 * 10**7  # over all the copies; further shots are left out
TIE = 1e-9  # rounding


def shows_interference(
    readings: np.ndarray,
    orders: Sequence[int],
    fit: Callable[[list[np.ndarray]], np.ndarray],
    rng: np.random.Generator,
) -> bool:
    """``readings`` has a row for each shot and a column for each register. ``fit`` scores each shot, given the columns.

    A register whose order is no power of two has bits that depend on each other anyway, so it is moved as a whole.
    """
    parts = [
        [1 << bit for bit in range((order - 1).bit_length())] if order.bit_count() == 1 else [-1] for order in orders
    ]
    shots = min(len(readings), MAX_MOVED_PARTS // (COPIES * max(1, sum(map(len, parts)))))
    columns = list(rng.permutation(readings)[:shots].T)
    pieces = [[column & mask for mask in masks or [-1]] for column, masks in zip(columns, parts)]
    own = fit(columns).sum()
    for _ in range(COPIES):
        moved = [sum(rng.permutation(piece) for piece in register) for register in pieces]
        if fit(list(map(np.asarray, moved))).sum() >= own - TIE * abs(own):
            return False
    return True
