"""Seeds, and random inputs of any width."""

from __future__ import annotations

import math
import secrets

import numpy as np

from .options import option
from .validation import check_range

SEEDS = 2**31  # Aer takes a signed 32-bit seed


def chosen_seed(seed: int | None) -> int:
    """Return the seed, or a fresh one to record, so that every local run can be repeated."""
    return secrets.randbelow(SEEDS) if seed is None else check_range(option("seed"), seed, 0, 2**128)


def simulator_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(SEEDS))


def random_inputs(rng: np.random.Generator, num_bits: int, count: int) -> list[int]:
    size = math.ceil(num_bits / 8)
    raw = rng.bytes(size * count)
    return [int.from_bytes(raw[first : first + size]) % 2**num_bits for first in range(0, len(raw), size)]
