"""Undoing readout error."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...logic.evaluate import input_bits

MAX_MITIGATION_PAIRS = 4_000_000
LEAST_CONTRAST = 0.1  # undoing a qubit's errors divides the shot noise by its contrast


def can_undo(flips: Sequence[tuple[float, float]]) -> bool:
    return all(1 - rise - fall >= LEAST_CONTRAST for rise, fall in flips)


def noise_factor(flips: Sequence[tuple[float, float]]) -> float:
    return 1 / math.prod(1 - rise - fall for rise, fall in flips)


def mitigated_success(
    counts: Mapping[str, int], solutions: Sequence[str], flips: Sequence[tuple[float, float]]
) -> float | None:
    """Invert each qubit's confusion matrix, given its chances of reading 0 as 1 and 1 as 0; None if too much work."""
    if len(counts) * len(solutions) > MAX_MITIGATION_PAIRS:
        return None
    seen, wanted = (input_bits([int(bits, 2) for bits in strings], len(flips)) for strings in (counts, solutions))
    weights = np.ones((len(solutions), len(counts)))
    for (rise, fall), wanted_bit, seen_bit in zip(flips, wanted, seen):
        inverse = np.array([[1 - fall, -fall], [-rise, 1 - rise]]) / (1 - rise - fall)
        weights *= inverse[wanted_bit.astype(int)[:, None], seen_bit.astype(int)]
    return float(np.clip(weights.sum(axis=0) @ list(counts.values()) / sum(counts.values()), 0, 1))
