"""The number of solutions that best explains the samples, and the numbers that explain them nearly as well."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

import numpy as np
from scipy.special import xlogy

from ... import theory

LogLikelihood = Callable[[np.ndarray], np.ndarray]


class Trials(Protocol):
    """The shots that ran with one number of iterations."""

    @property
    def iterations(self) -> int: ...

    @property
    def shots(self) -> int: ...

    @property
    def hits(self) -> int: ...


DROP = 2.0  # in log-likelihood: 1.92 gives 95% in the limit, and a little more covers few shots
PRUNE = 30.0
POINTS_PER_SIGMA = 16
MAX_POINTS = 400_000
NOISE_SCALES = np.geomspace(0.6, 4, 21)  # the true loss, over the predicted


def _profiled(given_noise: Callable[[np.ndarray, float], np.ndarray], is_noisy: bool) -> LogLikelihood:
    """The strength of the noise is known only roughly, so give each angle the strength that suits it best."""
    scales = NOISE_SCALES if is_noisy else [1.0]
    return lambda thetas: np.max([given_noise(thetas, scale) for scale in scales], axis=0)


def from_rungs(rungs: Sequence[Trials], fidelities: Sequence[float | None]) -> tuple[np.ndarray, LogLikelihood]:
    """Follow the likely angles rung by rung, on a grid that gets finer as the iterations grow (Suzuki et al., 2020)."""

    def likelihood_of(count: int) -> LogLikelihood:
        def given_noise(thetas: np.ndarray, scale: float) -> np.ndarray:
            total = np.zeros(len(thetas))
            for rung, fidelity in zip(rungs[:count], fidelities):
                kept = (1.0 if fidelity is None or not rung.iterations else fidelity) ** scale
                chance = kept * np.sin((2 * rung.iterations + 1) * thetas) ** 2 + (1 - kept) * np.sin(thetas) ** 2
                chance = np.clip(chance, 1e-300, 1 - 1e-16)
                total += xlogy(rung.hits, chance) + xlogy(rung.shots - rung.hits, 1 - chance)
            return total

        return _profiled(given_noise, any(fidelity is not None for fidelity in fidelities))

    thetas = np.array([math.pi / 4])
    step = math.pi / 2
    for count, rung in enumerate(rungs, start=1):
        sigma = 1 / (2 * (2 * rung.iterations + 1) * math.sqrt(rung.shots))
        parts = max(1, min(math.ceil(step * POINTS_PER_SIGMA / sigma), MAX_POINTS // len(thetas)))
        thetas = (thetas[:, None] + step * ((np.arange(parts) + 0.5) / parts - 0.5)).ravel()
        step /= parts
        scores = likelihood_of(count)(thetas)
        thetas = thetas[scores >= scores.max() - PRUNE]
    return np.clip(np.concatenate([thetas - step / 2, thetas + step / 2]), 0, math.pi / 2), likelihood_of(len(rungs))


def from_readings(counts: Mapping[str, int], fidelity: float | None) -> tuple[np.ndarray, LogLikelihood, float]:
    """Look around the most frequent reading. Readings y and 2^t - y stand for the same angle."""
    bits = len(next(iter(counts)))
    shots = sum(counts.values())
    size = 2**bits
    folded = Counter[int]()
    for string, times in counts.items():
        folded[min(int(string, 2), size - int(string, 2))] += times
    peak = folded.most_common(1)[0][0]

    def given_noise(thetas: np.ndarray, scale: float) -> np.ndarray:
        kept = (1.0 if fidelity is None else fidelity) ** scale
        chances = ((times, theory.phase_reading_probability(thetas, y, bits)) for y, times in folded.items())
        return sum(
            (times * np.log(kept * p + (1 - kept) / size + 1e-300) for times, p in chances), np.zeros(len(thetas))
        )

    reach = size / 2 if fidelity is not None else 2 + 40 / shots
    low = max(0, peak - reach)
    high = min(size / 2, peak + reach)
    points = min(MAX_POINTS // 10, math.ceil((high - low) * 4 * POINTS_PER_SIGMA * math.sqrt(shots)))
    return (
        np.linspace(low, high, points) * math.pi / size,
        _profiled(given_noise, fidelity is not None),
        peak * math.pi / size,
    )
