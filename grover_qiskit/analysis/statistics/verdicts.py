"""The one rule for every claim to beat chance: the lowest plausible success against the highest plausible baseline."""

from __future__ import annotations

from typing import Literal

from .intervals import Interval, proportion_interval

Verdict = Literal[
    "beats classical search", "beats guessing only", "no better than guessing", "inconclusive", "none found"
]

NOISE_RISK = 0.002  # two-sided, so noise passes for a signal once in a thousand tests


def verdict_of(success: Interval, guessing: Interval, highest_classical: float | None) -> Verdict:
    """Compare a success rate with guessing and, where the queries are known, with a classical search."""
    lowest_success, highest_success = success
    lowest_guess, highest_guess = guessing
    if lowest_success > highest_guess:
        if highest_classical is not None and lowest_success > highest_classical:
            return "beats classical search"
        return "beats guessing only"
    if highest_success <= lowest_guess:
        return "no better than guessing"
    return "inconclusive"


def beats_uniform_noise(fitting: int, shots: int, chance: float) -> bool:
    """Tell whether more samples fit an answer than random bits would, each of which fits with the given chance."""
    lowest, _ = proportion_interval(fitting, shots, risk=NOISE_RISK)
    return lowest > chance
