from itertools import combinations
from math import pi, sqrt

import numpy as np
import pytest

from grover_qiskit import theory


@pytest.mark.parametrize("n", range(1, 9))
def test_best_k_is_the_first_peak(n):
    items = 2**n
    for solutions in range(1, items + 1):
        share = solutions / items
        k = theory.best_iterations(share)
        curve = [theory.success_probability(share, j) for j in range(k + 1)]
        assert curve == sorted(curve)
        assert abs((2 * k + 1) * theory.angle(share) - pi / 2) <= theory.angle(share) + 1e-12
        assert k <= pi / 4 * sqrt(items / solutions)
        assert 1 - curve[-1] <= share + 1e-12
        rungs = theory.ladder(theory.best_iterations(1 / items))
        assert max(theory.success_probability(share, j) for j in rungs) >= 0.5 - 1e-12


@pytest.mark.parametrize(
    ("share", "k"), [(1 / 2, 0), (9 / 16, 0), (1, 0), (0, 0), (1 / 4, 1), (1 / 64, 6), (2**-20, 804)]
)
def test_best_k(share, k):
    assert theory.best_iterations(share) == k


def test_dense_solutions():
    assert [theory.success_probability(9 / 16, k) for k in range(3)] == pytest.approx(
        [0.5625, 0.3164, 0.7932], abs=5e-5
    )


def test_classical_search_against_enumeration():
    for solutions in range(9):
        for queries in range(9):
            placements = list(combinations(range(8), solutions))
            found = sum(any(place <= queries for place in placement) for placement in placements)
            assert theory.classical_probability(8, solutions, queries) == pytest.approx(found / len(placements))
    assert theory.classical_probability(2**200, 1, 2**100) == pytest.approx(2.0**-100)


@pytest.mark.parametrize("phases", [(1.0, 1.0), (2.0, 2.3), (-0.7, -0.7)])
def test_first_peak_with_other_phases(phases):
    k = theory.first_peak(0.01, phases)
    curve = [theory.amplified_probability(0.01, [phases], j) for j in range(2 * k)]
    assert np.argmax(curve) == k > 0
