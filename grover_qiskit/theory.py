"""Closed forms of amplitude amplification.

Everything is a function of the *share* a: the probability that the starting state gives a solution.
For the uniform start over N items with M solutions, a = M / N = sin^2(theta).
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import numpy as np

__all__ = ["angle", "best_iterations", "classical_probability", "success_probability"]

Phases = tuple[float, float]
"""The phase that S_f gives to solutions, and the phase that S_0 gives to the zero state."""

GROVER: Phases = (math.pi, math.pi)
MAX_SUMMED_TERMS = 100_000
TIE = 1e-9  # in iterations
SPARE_BITS = 64


def angle(share: float) -> float:
    """Return theta, where sin^2(theta) is the share of solutions.

    Args:
        share: M / N, from 0 to 1.

    Returns:
        The angle in radians.

    Raises:
        ValueError: The share is out of range.

    Example:
        >>> round(angle(1 / 4), 4)  # 30 degrees
        0.5236
    """
    return math.asin(math.sqrt(share))


def success_probability(share: float, iterations: int) -> float:
    """Return sin^2((2k + 1) theta).

    Args:
        share: M / N, from 0 to 1.
        iterations: k.

    Returns:
        The chance that a shot is a solution.

    Raises:
        ValueError: The share is out of range.

    Example:
        >>> round(success_probability(1 / 8, 2), 4)
        0.9453
    """
    return math.sin((2 * iterations + 1) * angle(share)) ** 2


def best_iterations(share: float) -> int:
    """Return the integer nearest to pi / (4 theta) - 1/2, the smaller on a tie; 0 without solutions.

    Args:
        share: M / N, from 0 to 1.

    Returns:
        The k at which the success first peaks.

    Raises:
        ValueError: The share is out of range.

    Example:
        >>> best_iterations(1 / 2**20)
        804
    """
    if share == 0:
        return 0
    return max(0, math.ceil(math.pi / (4 * angle(share)) - 1 - TIE))


def precise_search(solutions: int, items: int, iterations: int | None = None) -> tuple[int, float]:
    """Return the iterations, by default the best number, and their success. A float would have only 16 right digits."""
    import mpmath

    with mpmath.workprec(max(items, iterations or 0).bit_length() + SPARE_BITS):
        theta = mpmath.asin(mpmath.sqrt(mpmath.mpf(solutions) / items))
        if iterations is None:
            iterations = max(0, int(mpmath.ceil(mpmath.pi / (4 * theta) - 1 - TIE)))
        return iterations, float(mpmath.sin((2 * iterations + 1) * theta) ** 2)


def ladder(top: int) -> list[int]:
    """Return 0, 1, 2, 4, ... up to and including top.

    Neighbouring rungs at most triple the angle, so whatever the number of solutions, one rung
    succeeds at least half of the time.
    """
    return sorted({0, top, *(2**power for power in range(top.bit_length()))})


def _step(share: float, phases: Phases) -> np.ndarray:
    """The state never leaves the plane of its solutions and its non-solutions, so Q is a 2 x 2 matrix."""
    start = np.sqrt([share, 1 - share])
    about_start = np.eye(2) + (cmath.exp(1j * phases[1]) - 1) * np.outer(start, start)
    return -about_start * [cmath.exp(1j * phases[0]), 1]


def amplified_probability(share: float, phases: Sequence[Phases], repeats: int = 1) -> float:
    """Return the success after one step Q = -A S_0 A^-1 S_f for each pair of phases, all repeated."""
    product = np.eye(2, dtype=complex)
    for pair in phases:
        product = _step(share, pair) @ product
    good, bad = abs(np.linalg.matrix_power(product, repeats) @ np.sqrt([share, 1 - share])) ** 2
    return float(good / (good + bad))


def first_peak(share: float, phases: Phases) -> int:
    """Return the best number of steps within one turn, when every step has these phases."""
    if phases == GROVER:
        return best_iterations(share)
    values, vectors = np.linalg.eig(_step(share, phases))
    turn = cmath.phase(values[0] / values[1])
    if abs(turn) < 1e-12:
        return 0
    # The solutions' amplitude is a sum of two rotating terms, and peaks where they line up.
    first, second = vectors[0] * np.linalg.solve(vectors, np.sqrt([share, 1 - share]))
    peak = (-cmath.phase(first * second.conjugate()) / turn) % (math.tau / abs(turn))
    return max((0, math.floor(peak), math.ceil(peak)), key=lambda k: amplified_probability(share, [phases], k))


def matched_phase(share: float) -> tuple[int, float]:
    """Return k and the phase for both reflections that reach a solution with certainty (Long, 2001).

    k = ceil(pi / (4 theta) - 1/2) and sin(phase / 2) = sin(pi / (4k + 2)) / sin(theta).
    """
    iterations = math.ceil(math.pi / (4 * angle(share)) - 0.5 - 1e-9)
    ratio = math.sin(math.pi / (4 * iterations + 2)) / math.sqrt(share)
    return iterations, math.pi if ratio > 1 - 1e-14 else 2 * math.asin(ratio)


def fixed_point_iterations(least_share: float, success: float) -> int:
    """Return the least l with L = 2l + 1 >= acosh(1 / delta) / atanh(sqrt(a)), delta^2 = 1 - success."""
    if least_share >= success:
        return 0
    length = math.acosh(1 / math.sqrt(1 - success)) / math.atanh(math.sqrt(least_share))
    return math.ceil((length - 1) / 2)


def fixed_point_phases(iterations: int, success: float) -> list[Phases]:
    """Return phases that cannot overshoot (Yoder, Low and Chuang, 2014).

    alpha_j = 2 acot(tan(2 pi j / L) sqrt(1 - gamma^2)), with 1 / gamma = T_{1/L}(1 / delta). Step j
    gives -alpha_j to the zero state and -alpha_{l - j + 1} to the solutions.
    """
    length = 2 * iterations + 1
    sharpness = math.tanh(math.acosh(1 / math.sqrt(1 - success)) / length)  # sqrt(1 - gamma^2)
    alphas = [2 * math.atan2(1, math.tan(2 * math.pi * j / length) * sharpness) for j in range(1, iterations + 1)]
    return [(-mirrored, -alpha) for alpha, mirrored in zip(alphas, reversed(alphas))]


def phase_reading_probability(theta: np.ndarray | float, reading: np.ndarray | int, bits: int) -> np.ndarray:
    """Return the chance of a reading in phase estimation on G, whose eigenvalues are exp(+-2i theta)."""
    size = 2**bits

    def peak(offset: np.ndarray | float) -> np.ndarray:
        wrapped = (offset + 0.5) % 1 - 0.5
        return (np.sinc(size * wrapped) / np.sinc(wrapped)) ** 2

    return (peak(reading / size - theta / np.pi) + peak(reading / size + theta / np.pi)) / 2


def classical_probability(items: int, solutions: int, queries: int) -> float:
    """Return the success of trying distinct items and then guessing another: (q + 1) / N when M = 1.

    Args:
        items: N.
        solutions: M.
        queries: q, the items that are tried before the guess.

    Returns:
        The chance that a solution is among the q + 1.

    Example:
        >>> round(classical_probability(8, 1, 2), 4)
        0.375
    """
    draws = queries + 1
    if solutions == 0 or draws + solutions > items:
        return float(solutions > 0)
    few, many = sorted((draws, solutions))  # the chance of missing is symmetric in the two
    if few > MAX_SUMMED_TERMS:
        return -math.expm1(few * math.log1p(-many / (items - few // 2)))
    return -math.expm1(float(np.log1p(-many / (float(items) - np.arange(few))).sum()))


def order_reading_probability(order: int, readings: np.ndarray, precision: int) -> np.ndarray:
    """Return the chance of each reading y, when order finding with t phase bits meets the order r.

    Each value of the register goes with m or m + 1 exponents, r apart. Those add up as the slits of a grating do, to
    sin^2(pi m r y / 2^t) / sin^2(pi r y / 2^t).
    """
    size = 2**precision
    phase = (order * np.asarray(readings) % size) / size
    fewer, with_more = divmod(size, order)

    def grating(slits: int) -> np.ndarray:
        return np.asarray((slits * np.sinc(slits * phase) / np.sinc(phase)) ** 2)

    return np.asarray(((order - with_more) * grating(fewer) + with_more * grating(fewer + 1)) / float(size) ** 2)
