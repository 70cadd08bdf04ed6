"""Linear algebra over GF(2), on vectors that are written as integers."""

from __future__ import annotations

import numpy as np


class Span:
    """The XORs of some vectors. Each vector has a label, and labels are XORed along with their vectors.

    With the label ``1 << i`` for the i-th vector, ``label_of`` says which of them add up to a given one.
    """

    def __init__(self) -> None:
        self._rows: dict[int, tuple[int, int]] = {}  # in echelon form: by the length of the vector

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, vector: int) -> bool:
        return not self.reduced(vector)[0]

    def reduced(self, vector: int) -> tuple[int, int]:
        """Cancel the leading bits. Return what is left, and the label of what was taken away."""
        label = 0
        while row := self._rows.get(vector.bit_length()):
            vector ^= row[0]
            label ^= row[1]
        return vector, label

    def remainders(self, vectors: np.ndarray) -> np.ndarray:
        """Cancel all that can be, in many vectors of 64 bits. The remainder of an XOR is the XOR of the remainders."""
        for length in sorted(self._rows, reverse=True):
            vectors = vectors ^ (vectors >> length - 1 & 1) * np.uint64(self._rows[length][0])
        return vectors

    def label_of(self, vector: int) -> int | None:
        """Return None for a vector outside the span."""
        rest, label = self.reduced(vector)
        return None if rest else label

    def add(self, vector: int, label: int = 0) -> bool:
        """Return whether the vector is new."""
        rest, taken = self.reduced(vector)
        if rest:
            self._rows[rest.bit_length()] = (rest, label ^ taken)
        return bool(rest)
