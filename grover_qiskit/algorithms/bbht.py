"""Search in rounds (Boyer, Brassard, Hoyer and Tapp, "Tight bounds on quantum searching", 1998).

Draw k uniformly below a length m, run k iterations once, and check the outcome. After a miss, let m grow by 6/5,
up to sqrt(N). Without knowing M, that finds a solution in O(sqrt(N / M)) queries.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..analysis.judging.requests import SearchRequest
from ..analysis.judging.search import judge_search
from ..analysis.judging.tallies import hits
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.interface import Request, Sample
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..problems.problem import Problem, items_of, stated_share
from ..support.progress import progress
from .runner import Runner

GROWTH = 6 / 5
ROUND_MISS = 2 / 3  # at most this chance that a round of full length misses, whatever the number of solutions
TYPICAL_ROUNDS = 40
TYPICAL_QUERIES = 10  # in units of sqrt(N), when nothing is found


def bbht_search(problem: Problem, options: SearchOptions, backend: BackendLike, seed: int | None) -> SearchResult:
    assert options.confidence is not None
    base = Amplification(
        problem, iterations=0, kickback=options.kickback, share=stated_share(problem, options.num_solutions)
    )
    runner = Runner(backend, seed, bbht_workload(base))
    rounds, miss = draw_rounds(items_of(problem), 1 - options.confidence, options.max_queries, runner.rng)
    guaranteed_miss = None if runner.backend.is_noisy else miss
    request = SearchRequest(
        problem=problem,
        options=options,
        seed=runner.seed,
        miss_probability=guaranteed_miss,
        rungs_planned=len(set(rounds)),
    )
    samples = run_until_found(runner, base, rounds, request)
    return judge_search(request, samples, runner.backend.name)


def draw_rounds(
    items: int, allowed_miss: float, budget: int | None, rng: np.random.Generator
) -> tuple[list[int], float]:
    """Return the iterations of each round, and a bound on the chance that all of them miss a solution."""
    rounds: list[int] = []
    full_length = math.sqrt(items)
    length = 1.0
    miss = 1.0
    while miss > allowed_miss:
        choices = math.ceil(length)
        # Stopping on the longest draw, not the actual one, keeps the draws uniform and the bound true.
        if budget is not None and sum(rounds) + choices - 1 > budget:
            break
        rounds.append(int(rng.random() * choices))
        if length >= full_length:
            miss *= ROUND_MISS
        length = min(GROWTH * length, full_length)
    return rounds, miss


def run_until_found(runner: Runner, base: Amplification, rounds: list[int], request: Request) -> list[Sample]:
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
    one_search = TYPICAL_ROUNDS + TYPICAL_QUERIES * math.isqrt(items_of(base.problem))
    return replace(base, iterations=searches * one_search)
