"""Intervals for proportions. Every interval for one that a result or a plot shows is from ``proportion_interval``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist

from scipy.special import betaincinv, betaln, xlog1py, xlogy

Interval = tuple[float, float]

RISK = 0.05  # that an interval misses the truth
MANY = 25  # with fewer hits or fewer misses than this, or further out in the tails, Wilson's covers too seldom
BISECTIONS = 60


def proportion_interval(
    hits: int, shots: int, *, choices: int = 1, adaptive: bool = False, risk: float = RISK
) -> Interval:
    """Return an interval that holds the true chance of a hit, in all but ``risk`` of the runs.

    Args:
        choices: Among how many proportions this one could have been picked, after seeing them. They share the risk.
        adaptive: The number of shots depended on their outcomes.
    """
    risk /= choices
    if adaptive:
        return _any_time_interval(hits, shots, risk)
    if min(hits, shots - hits) < MANY or risk < RISK:
        return _clopper_pearson_interval(hits, shots, risk)
    return wilson_interval(hits, shots, risk)


def wilson_interval(hits: int, shots: int, risk: float = RISK) -> Interval:
    z = NormalDist().inv_cdf(1 - risk / 2)
    centre = (hits + z**2 / 2) / (shots + z**2)
    half = z * math.sqrt(hits * (shots - hits) / shots + z**2 / 4) / (shots + z**2)
    return (centre - half if hits else 0.0, centre + half if hits < shots else 1.0)


def _clopper_pearson_interval(hits: int, shots: int, risk: float) -> Interval:
    misses = shots - hits
    low = betaincinv(hits, misses + 1, risk / 2) if hits else 0.0
    high = betaincinv(hits + 1, misses, 1 - risk / 2) if misses else 1.0
    return float(low), float(high)


def _any_time_interval(hits: int, shots: int, risk: float) -> Interval:
    """Keep the chances whose likelihood is at least ``risk`` times the mean over all chances (Robbins, 1970).

    That ratio is a martingale, so the interval holds whatever decided when to stop.
    """
    misses = shots - hits
    threshold = math.log(risk) + betaln(hits + 1, misses + 1)

    def edge_towards(outside: float) -> float:
        inside = hits / shots
        for _ in range(BISECTIONS):
            middle = (inside + outside) / 2
            if xlogy(hits, middle) + xlog1py(misses, -middle) >= threshold:
                inside = middle
            else:
                outside = middle
        return outside

    return edge_towards(0.0), edge_towards(1.0)


def difference_interval(first: Sequence[tuple[int, int]], second: Sequence[tuple[int, int]], risk: float) -> Interval:
    """Return an interval for the mean chance of some circuits minus that of others, from each one's hits and shots.

    The variances count one more hit and one more miss, so that a circuit that always or never hits has some too.
    """
    centre = variance = 0.0
    for sign, circuits in ((1, first), (-1, second)):
        for hits, shots in circuits:
            smoothed = (hits + 1) / (shots + 2)
            centre += sign * hits / shots / len(circuits)
            variance += smoothed * (1 - smoothed) / shots / len(circuits) ** 2
    half = NormalDist().inv_cdf(1 - risk / 2) * math.sqrt(variance)
    return centre - half, centre + half
