"""Undoing readout error."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ...logic.evaluate import input_bits

MAX_MITIGATION_PAIRS = 4_000_000


def mitigated_success(counts: Mapping[str, int], solutions: Sequence[str], errors: Sequence[float]) -> float | None:
    """Undo each qubit's readout error by inverting its 2 x 2 confusion matrix; None if that is too much work."""
    if len(counts) * len(solutions) > MAX_MITIGATION_PAIRS:
        return None
    seen, wanted = (input_bits([int(bits, 2) for bits in strings], len(errors)) for strings in (counts, solutions))
    weights = np.ones((len(solutions), len(counts)))
    for error, wanted_bit, seen_bit in zip(errors, wanted, seen):
        weights *= np.where(wanted_bit[:, None] == seen_bit, 1 - error, -error) / (1 - 2 * error)
    return float(np.clip(weights.sum(axis=0) @ list(counts.values()) / sum(counts.values()), 0, 1))
