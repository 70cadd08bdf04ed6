"""Intervals and estimates from counts."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ...logic.evaluate import input_bits

Z_95 = 1.959963984540054
MAX_MITIGATION_PAIRS = 4_000_000


def wilson_interval(hits: int, shots: int) -> tuple[float, float]:
    """Return the 95% Wilson score interval of a proportion."""
    centre = (hits + Z_95**2 / 2) / (shots + Z_95**2)
    half = Z_95 * math.sqrt(hits * (shots - hits) / shots + Z_95**2 / 4) / (shots + Z_95**2)
    return (centre - half if hits else 0.0, centre + half if hits < shots else 1.0)


def species_estimate(times_seen: Collection[int]) -> int:
    """Estimate how many distinct things there are from how often each was seen (Chao's estimator)."""
    once, twice = (sum(times == wanted for times in times_seen) for wanted in (1, 2))
    return len(times_seen) + round(once * (once - 1) / (2 * (twice + 1)))


def mitigated_success(counts: Mapping[str, int], solutions: Sequence[str], errors: Sequence[float]) -> float | None:
    """Undo each qubit's readout error by inverting its 2 x 2 confusion matrix; None if that is too much work."""
    if len(counts) * len(solutions) > MAX_MITIGATION_PAIRS:
        return None
    seen, wanted = (input_bits([int(bits, 2) for bits in strings], len(errors)) for strings in (counts, solutions))
    weights = np.ones((len(solutions), len(counts)))
    for error, wanted_bit, seen_bit in zip(errors, wanted, seen):
        weights *= np.where(wanted_bit[:, None] == seen_bit, 1 - error, -error) / (1 - 2 * error)
    return float(np.clip(weights.sum(axis=0) @ list(counts.values()) / sum(counts.values()), 0, 1))
