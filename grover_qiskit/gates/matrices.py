"""One-qubit matrices as their four entries, row by row. At this size plain arithmetic is much quicker than NumPy.

The simulators compile some of these, and pass them arrays of four entries.
"""

from __future__ import annotations

import cmath
from functools import lru_cache

import numpy as np

Matrix = tuple[complex, complex, complex, complex]

ROUNDING = 1e-7
IDENTITY: Matrix = (1, 0, 0, 1)
X: Matrix = (0, 1, 1, 0)
Y: Matrix = (0, -1j, 1j, 0)
Z: Matrix = (1, 0, 0, -1)
H: Matrix = (0.5**0.5, 0.5**0.5, 0.5**0.5, -(0.5**0.5))


def phase(angle: float) -> Matrix:
    return (1, 0, 0, cmath.exp(1j * angle))


def as_matrix(array: np.ndarray) -> Matrix:
    a, b, c, d = map(complex, array.flat)
    return a, b, c, d


def times(left: Matrix, right: Matrix) -> Matrix:
    a, b, c, d = left[0], left[1], left[2], left[3]
    e, f, g, h = right[0], right[1], right[2], right[3]
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@lru_cache(maxsize=1024)
def adjoint(matrix: Matrix) -> Matrix:
    a, b, c, d = (entry.conjugate() for entry in matrix)
    return a, c, b, d


def weight(amplitude: complex) -> float:
    return amplitude.real * amplitude.real + amplitude.imag * amplitude.imag


def is_diagonal(matrix: Matrix) -> bool:
    return weight(matrix[1]) < ROUNDING**2


def is_flip(matrix: Matrix) -> bool:
    """Whether it is X, up to phases."""
    return weight(matrix[0]) < ROUNDING**2


def keeps_basis(matrix: Matrix) -> bool:
    """Whether it takes each basis state to just one."""
    return is_diagonal(matrix) or is_flip(matrix)


def is_balanced(matrix: Matrix) -> bool:
    """Whether it is H, up to phases."""
    return abs(weight(matrix[0]) - 0.5) < ROUNDING
