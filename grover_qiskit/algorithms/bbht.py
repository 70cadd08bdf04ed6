"""BBHT."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..analysis.judging.tallies import hits
from ..backends.interface import Request, Sample
from ..circuits.experiments import Amplification
from ..progress import progress
from .runner import Runner

GROWTH = 6 / 5
ROUND_MISS = 2 / 3  # at most this chance that a round of full length misses, whatever the number of solutions


def bbht_rounds(items: int, miss: float, budget: int | None, rng: np.random.Generator) -> tuple[list[int], float]:
    """Return the iterations of each round, and a bound on the chance that all of them miss a solution.

    Boyer, Brassard, Hoyer and Tapp (1998): draw k uniformly below m, and let m grow by 6/5 up to sqrt(N).
    """
    rounds: list[int] = []
    length, missed, spent = 1.0, 1.0, 0
    # Stopping on the longest draw, not the actual one, keeps the draws uniform and the bound true.
    while missed > miss and (budget is None or spent + math.ceil(length) - 1 <= budget):
        rounds.append(int(rng.random() * math.ceil(length)))
        spent += rounds[-1]
        missed *= ROUND_MISS if length >= math.sqrt(items) else 1
        length = min(GROWTH * length, math.sqrt(items))
    return rounds, missed


def until_found(runner: Runner, base: Amplification, rounds: list[int], request: Request) -> list[Sample]:
    """Run one shot a round until one is a solution. Rounds do not depend on each other, so hardware gets one job."""
    experiments = [replace(base, iterations=iterations) for iterations in rounds]
    if runner.backend.is_remote:
        return runner.run(experiments, 1, request)
    samples: list[Sample] = []
    with progress("Searching", len(rounds)) as advance:
        for experiment in experiments:
            samples += runner.run([experiment], 1, request)
            if hits(base.problem, samples[-1].counts):
                break
            advance()
    return samples


def bbht_workload(base: Amplification, searches: int = 1) -> Amplification:
    """Return an experiment about as costly as so many searches that find nothing."""
    return replace(base, iterations=searches * (40 + 10 * math.isqrt(2**base.problem.num_search_qubits)))
