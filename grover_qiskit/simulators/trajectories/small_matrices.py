"""One-qubit matrices in compiled code, as arrays of four entries, row by row."""

from __future__ import annotations

import numpy as np

from ...support.compiled import inline

TINY = 1e-7
PAULIS = np.array([[1, 0, 0, 1], [0, 1, 1, 0], [0, -1j, 1j, 0], [1, 0, 0, -1]])
PAULI_Z = 3


@inline
def multiply(left: np.ndarray, matrix: np.ndarray) -> None:
    """Replace the matrix by ``left`` times it."""
    for column in range(2):
        top = matrix[column]
        bottom = matrix[2 + column]
        matrix[column] = left[0] * top + left[1] * bottom
        matrix[2 + column] = left[2] * top + left[3] * bottom


@inline
def reset(matrix: np.ndarray) -> None:
    matrix[0] = matrix[3] = 1
    matrix[1] = matrix[2] = 0


@inline
def drift(matrix: np.ndarray, angle: float) -> None:
    factor = complex(np.cos(angle), np.sin(angle))
    matrix[2] *= factor
    matrix[3] *= factor


@inline
def weight(amplitude: complex) -> float:
    return amplitude.real * amplitude.real + amplitude.imag * amplitude.imag


@inline
def is_diagonal(matrix: np.ndarray) -> bool:
    return bool(weight(matrix[1]) < TINY**2)


@inline
def keeps_basis(matrix: np.ndarray) -> bool:
    """Whether it takes each basis state to just one."""
    return bool(min(weight(matrix[0]), weight(matrix[1])) < TINY**2)
