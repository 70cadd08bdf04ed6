"""The angle theta that best explains counting's samples, and the angles that explain them nearly as well."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from ... import theory
from .intervals import RISK, Interval

LogLikelihood = Callable[[np.ndarray], np.ndarray]

BASE_DROP = -math.log(RISK)  # exact for a rung without hits, the worst case among many shots
# These are added to it, over the root of the shots. benchmarks/claims.py checks the coverage that results.
FALSE_PEAK_DROP = 1.0  # few shots of a ladder leave several peaks
HEAVY_TAIL_DROP = 2.5  # one reading in twenty is over four steps from the true phase
PRUNE = 30.0  # an angle this far below the best, in log-likelihood, is not followed further
POINTS_PER_SIGMA = 16
MAX_POINTS = 400_000
MAX_READING_POINTS = 40_000
LEAST_REACH = 2  # readings on each side of the peak, and for few shots
TAIL_REACH = 40  # this many more over the shots
TINY = 1e-300
LOSS_SCALES = np.geomspace(0.6, 4, 21)  # the true loss, over the predicted
UNKNOWN_LOSSES = np.array([0, *np.geomspace(1e-3, 10, 40)])  # of one iteration, where nothing predicts it


class Trials(NamedTuple):
    """The shots that ran with one number of iterations."""

    iterations: int
    shots: int
    hits: int


@dataclass(frozen=True)
class AngleFit:
    angles: np.ndarray  # a grid that covers all the plausible ones
    log_likelihood: LogLikelihood
    drop: float  # how far below the best, in log-likelihood, an angle is still plausible

    def best_and_interval(self, shares: np.ndarray) -> tuple[float, Interval]:
        """Return the likeliest of these values of sin^2(theta), and the least and greatest plausible ones."""
        scores = self.log_likelihood(np.arcsin(np.sqrt(shares)))
        plausible = shares[scores >= scores.max() - self.drop]
        return float(shares[scores.argmax()]), (float(plausible.min()), float(plausible.max()))


def possible_fidelities(iterations: float, predicted: float | None, *, is_noisy: bool) -> np.ndarray:
    """Return the share of a circuit's shots that noise spares, under each strength of noise that is considered."""
    if not is_noisy:
        return np.ones(1)
    if predicted is None:
        return np.exp(-UNKNOWN_LOSSES * iterations)
    return np.power(predicted, LOSS_SCALES)


def fit_rungs(rungs: Sequence[Trials], fidelities: Sequence[np.ndarray], floor: float | None = None) -> AngleFit:
    """Follow the likely angles rung by rung, on a grid that gets finer as the iterations grow (Suzuki et al., 2020).

    A shot that noise spoils is a solution with chance ``floor``; by default sin^2(theta), as for a uniform start.
    """

    def log_likelihood(angles: np.ndarray, count: int = len(rungs)) -> np.ndarray:
        spoilt = np.sin(angles) ** 2 if floor is None else floor
        ideals = [np.sin((2 * rung.iterations + 1) * angles) ** 2 for rung in rungs[:count]]
        best = np.full(len(angles), -np.inf)
        for strength in zip(*fidelities):  # each angle gets the strength of noise that suits it best
            total = np.zeros(len(angles))
            for rung, ideal, kept in zip(rungs, ideals, strength):
                chance = kept * ideal + (1 - kept) * spoilt
                total += xlogy(rung.hits, chance + TINY) + xlogy(rung.shots - rung.hits, abs(1 - chance) + TINY)
            best = np.maximum(best, total)
        return best

    angles = np.array([math.pi / 4])  # the centres of cells of this width:
    width = math.pi / 2
    for count, rung in enumerate(rungs, start=1):
        sigma = 1 / (2 * (2 * rung.iterations + 1) * math.sqrt(rung.shots))
        parts = max(1, min(math.ceil(width * POINTS_PER_SIGMA / sigma), MAX_POINTS // len(angles)))
        offsets = (np.arange(parts) + 0.5) / parts - 0.5
        angles = (angles[:, None] + width * offsets).ravel()
        width /= parts
        scores = log_likelihood(angles, count)
        angles = angles[scores >= scores.max() - PRUNE]
    edges = np.clip(np.concatenate([angles - width / 2, angles + width / 2]), 0, math.pi / 2)
    return AngleFit(edges, log_likelihood, BASE_DROP + FALSE_PEAK_DROP / math.sqrt(rungs[0].shots))


def fit_readings(counts: Mapping[str, int], fidelities: np.ndarray) -> tuple[AngleFit, float]:
    """Fit phase estimation's readings, and also return the angle of the most frequent one."""
    bits = len(next(iter(counts)))
    shots = sum(counts.values())
    size = 2**bits
    folded: Counter[int] = Counter()
    for string, times in counts.items():
        folded[min(int(string, 2), size - int(string, 2))] += times  # y and 2^t - y stand for one angle
    peak, _ = folded.most_common(1)[0]

    def log_likelihood(angles: np.ndarray) -> np.ndarray:
        kept = fidelities[:, None]
        total = np.zeros((len(fidelities), len(angles)))
        for reading, times in folded.items():
            ideal = theory.phase_reading_probability(angles, reading, bits)
            total += times * np.log(kept * ideal + (1 - kept) / size + TINY)
        return np.asarray(total.max(axis=0))

    reach = size / 2 if fidelities.min() < 1 else LEAST_REACH + TAIL_REACH / shots
    low = max(0, peak - reach)
    high = min(size / 2, peak + reach)
    sigma = 1 / (4 * math.sqrt(shots))  # in readings
    points = min(MAX_READING_POINTS, math.ceil((high - low) * POINTS_PER_SIGMA / sigma))
    angles = np.linspace(low, high, points) * math.pi / size
    return AngleFit(angles, log_likelihood, BASE_DROP + HEAVY_TAIL_DROP / math.sqrt(shots)), peak * math.pi / size
