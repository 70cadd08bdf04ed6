"""Intervals and estimates from counts."""

from __future__ import annotations

import math
from collections.abc import Collection

Z_95 = 1.959963984540054


def wilson_interval(hits: int, shots: int) -> tuple[float, float]:
    """Return the 95% Wilson score interval of a proportion."""
    centre = (hits + Z_95**2 / 2) / (shots + Z_95**2)
    half = Z_95 * math.sqrt(hits * (shots - hits) / shots + Z_95**2 / 4) / (shots + Z_95**2)
    return (centre - half if hits else 0.0, centre + half if hits < shots else 1.0)


def species_estimate(times_seen: Collection[int]) -> int:
    """Estimate how many distinct things there are from how often each was seen (Chao's estimator)."""
    once, twice = (sum(times == wanted for times in times_seen) for wanted in (1, 2))
    return len(times_seen) + round(once * (once - 1) / (2 * (twice + 1)))
