"""Changing a one-qubit matrix in place, in compiled code. Importing this lets such code call ``gates.matrices``."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...gates.matrices import IDENTITY, X, Y, Z, is_diagonal, is_flip, keeps_basis, times, weight
from ...support.compiled import also_compiled, inline

PAULIS = np.array([IDENTITY, X, Y, Z])
PAULI_Z = 3

also_compiled(times, weight, is_diagonal, is_flip, keeps_basis)


@inline
def multiply(left: Any, matrix: Any) -> None:
    """Replace the matrix by ``left`` times it."""
    matrix[0], matrix[1], matrix[2], matrix[3] = times(left, matrix)


@inline
def reset(matrix: np.ndarray) -> None:
    matrix[0] = matrix[3] = 1
    matrix[1] = matrix[2] = 0


@inline
def drift(matrix: np.ndarray, angle: float) -> None:
    factor = complex(np.cos(angle), np.sin(angle))
    matrix[2] *= factor
    matrix[3] *= factor
