"""Running many shots on all cores, and reading their bits."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from ...processes import usable_cores
from ...progress import progress
from ...randomness import simulator_seed
from ..noise import NoisyCircuit
from .dense import final_probabilities
from .lanes import LANES
from .tape import tape_of

Outcome = TypeVar("Outcome")

QUEUED_PER_CORE = 64


def on_threads(work: Callable[[int], Outcome], parts: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield ``work(seed)`` for each part. The seeds are drawn here, so the number of cores changes nothing."""
    cores = usable_cores()
    pool = ThreadPoolExecutor(cores)
    try:
        with progress("Simulating noise", parts) as advance:
            for first in range(0, parts, QUEUED_PER_CORE * cores):
                seeds = [simulator_seed(rng) for _ in range(min(QUEUED_PER_CORE * cores, parts - first))]
                for outcome in pool.map(work, seeds):
                    yield outcome
                    advance()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def dense_states(noisy: NoisyCircuit, shots: int, rng: np.random.Generator) -> np.ndarray:
    """Return the basis state in which each shot ends."""
    tape = tape_of(noisy)

    def some_shots(seed: int) -> np.ndarray:
        totals = final_probabilities(tape, seed).cumsum(axis=0, dtype=float)
        draws = np.random.default_rng(seed).random(LANES) * totals[-1]
        return np.asarray((totals <= draws).sum(axis=0))

    return np.concatenate(list(on_threads(some_shots, math.ceil(shots / LANES), rng)))[:shots]


def read_out(noisy: NoisyCircuit, states: np.ndarray, rng: np.random.Generator) -> dict[str, int]:
    """Return the counts of the classical bits, some of which are misread."""
    values = np.zeros(len(states), np.uint64)
    for bit, (wire, misread) in enumerate(zip(noisy.reads, noisy.misreads)):
        is_one = (states >> wire & 1).astype(bool) ^ (rng.random(len(states)) < misread)
        values |= is_one.astype(np.uint64) << np.uint64(bit)
    return {f"{value:0{len(noisy.reads)}b}": count for value, count in Counter(values.tolist()).items()}


def mean_distribution(noisy: NoisyCircuit, bits: int, shots: int, rng: np.random.Generator) -> np.ndarray:
    """Return the distribution of the first classical bits. A mean of whole states scatters less than counts."""
    tape = tape_of(noisy)
    parts = math.ceil(shots / LANES)
    total = sum(on_threads(lambda seed: final_probabilities(tape, seed).mean(axis=1, dtype=float), parts, rng))
    states = np.arange(2**noisy.width)
    values = sum((states >> wire & 1) << bit for bit, wire in enumerate(noisy.reads[:bits]))
    distribution = np.bincount(values, np.asarray(total) / parts, 2**bits)
    for bit, misread in enumerate(noisy.misreads[:bits]):
        distribution = (1 - misread) * distribution + misread * distribution[np.arange(2**bits) ^ (1 << bit)]
    return distribution
