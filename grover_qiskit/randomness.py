"""Seeds, and random inputs of any width."""

from __future__ import annotations

import secrets

import numpy as np

from .validation import check_range


def chosen_seed(seed: int | None) -> int:
    """Return the seed, or a fresh one to record, so that every local run can be repeated."""
    return secrets.randbelow(2**31) if seed is None else check_range("seed", seed, 0, 2**128)


def random_inputs(rng: np.random.Generator, num_bits: int, count: int) -> list[int]:
    size = (num_bits + 7) // 8
    raw = rng.bytes(size * count)
    return [int.from_bytes(raw[i : i + size]) % 2**num_bits for i in range(0, len(raw), size)]
