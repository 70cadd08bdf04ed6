"""Running many shots on all cores, and reading their bits."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from ...errors import InputError
from ...support.lanes import FLOAT_LANES
from ...support.messages import warn
from ...support.options import command
from ...support.processes import map_on_threads
from ...support.progress import progress
from ...support.randomness import simulator_seed
from ..noise import NoisyCircuit
from .dense import final_probabilities
from .shortcuts import shortcuts_of
from .sparse import capacity_for, final_states
from .tape import Tape, tape_of

Outcome = TypeVar("Outcome")

SPARSE_SHOTS_PER_PART = 32
NOTABLY_THINNED = 0.01


def _in_parts(work: Callable[[int], Outcome], parts: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield ``work(seed)`` for each part. The seeds are drawn here, so the number of cores changes nothing."""
    seeds = [simulator_seed(rng) for _ in range(parts)]
    with progress("Simulating noise", parts) as advance:
        for outcome in map_on_threads(work, seeds):
            yield outcome
            advance()


def dense_states(tape: Tape, shots: int, rng: np.random.Generator) -> np.ndarray:
    """Return the basis state in which each shot ends."""

    def some_shots(seed: int) -> np.ndarray:
        totals = final_probabilities(tape, seed).cumsum(axis=0, dtype=float)
        draws = np.random.default_rng(seed).random(FLOAT_LANES) * totals[-1]
        return np.asarray((totals <= draws).sum(axis=0))

    return np.concatenate(list(_in_parts(some_shots, math.ceil(shots / FLOAT_LANES), rng)))[:shots]


def sparse_states(tape: Tape, shots: int, rng: np.random.Generator) -> np.ndarray:
    shortcuts = shortcuts_of(tape)
    capacity = capacity_for(tape, shortcuts)
    if capacity is None:
        raise InputError(
            "Even without errors, this circuit spreads over too many basis states to simulate its noise. "
            f"{command('compile')} gives a search's predicted success."
        )
    each = min(shots, SPARSE_SHOTS_PER_PART)
    some_shots = partial(final_states, tape, shortcuts, capacity, each)
    parts, thinned = zip(*_in_parts(some_shots, math.ceil(shots / each), rng))
    if np.mean(thinned) > NOTABLY_THINNED:
        warn(
            "This simulation is approximate. Noise spread the circuit over more basis states than can be followed, so "
            f"a share of {np.mean(thinned):.2f} of its amplitude lost its interference. That acts like further noise."
        )
    return np.concatenate(parts)[:shots]


def read_out(noisy: NoisyCircuit, states: np.ndarray, rng: np.random.Generator) -> dict[str, int]:
    """Return the counts of the classical bits, some of which are misread."""
    values = np.zeros(len(states), np.uint64)
    for bit, (wire, misread) in enumerate(zip(noisy.reads, noisy.misreads)):
        is_one = (states >> wire & 1).astype(bool) ^ (rng.random(len(states)) < misread)
        values |= is_one.astype(np.uint64) << np.uint64(bit)
    return {f"{value:0{len(noisy.reads)}b}": count for value, count in Counter(values.tolist()).items()}


def mean_distribution(noisy: NoisyCircuit, bits: int, shots: int, rng: np.random.Generator) -> np.ndarray:
    """Return the distribution of the first classical bits. A mean of whole states scatters less than counts."""
    tape = tape_of(noisy, bits)
    parts = math.ceil(shots / FLOAT_LANES)
    total = sum(_in_parts(lambda seed: final_probabilities(tape, seed).mean(axis=1, dtype=float), parts, rng))
    states = np.arange(2**noisy.width)
    values = sum((states >> wire & 1) << bit for bit, wire in enumerate(noisy.reads[:bits]))
    distribution = np.bincount(values, np.asarray(total) / parts, 2**bits)
    for bit, misread in enumerate(noisy.misreads[:bits]):
        distribution = (1 - misread) * distribution + misread * distribution[np.arange(2**bits) ^ (1 << bit)]
    return distribution
