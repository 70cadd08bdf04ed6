"""How many steps to take, and with which phases."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np

from .. import theory
from ..analysis.judging.judge_search import hits
from ..analysis.statistics.intervals import wilson_interval
from ..backends.interface import Purpose, Sample
from ..circuits.experiments import Amplification
from ..devices.visibility import could_stand_out
from ..errors import InputError
from ..progress import progress
from .runner import Runner

GROWTH = 6 / 5
ROUND_MISS = 2 / 3  # at most this chance that a round of full length misses, whatever the number of solutions
MAX_PHASES = 2_000_000


def exact(base: Amplification) -> Amplification:
    """Phase matching: both reflections are shortened just enough for the last step to land on the solutions."""
    if base.share is None:
        raise InputError(
            "The exact strategy needs the number of solutions. Give --num-solutions, or `grover count` first."
        )
    iterations, phase = theory.matched_phase(base.share)
    return replace(base, iterations=iterations, phases=((phase, phase),))


def fixed_point(base: Amplification, least_share: float, success: float) -> Amplification:
    """Phases that reach the given success for every share of solutions from the least upwards."""
    iterations = theory.fixed_point_iterations(least_share, success)
    if iterations > MAX_PHASES:
        raise InputError(f"Fixed-point search would need {iterations:,} phases; the limit is {MAX_PHASES:,}.")
    return replace(
        base, iterations=iterations, phases=tuple(theory.fixed_point_phases(iterations, success)) or base.phases
    )


def visible_rungs(runner: Runner, base: Amplification, top: int, shots: int) -> list[Amplification]:
    """Return the ladder up to top, without the rungs that noise would flatten. The first two always stay."""
    fitter = runner.backend.fitter

    def is_visible(rung: Amplification) -> bool:
        return fitter is None or rung.iterations < 2 or could_stand_out(fitter.fidelity(rung), rung.iterations, shots)

    return list(itertools.takewhile(is_visible, (replace(base, iterations=k) for k in theory.ladder(top))))


def climb(runner: Runner, rungs: list[Amplification], shots: int, purpose: Purpose) -> list[Sample]:
    """Run a ladder: as one job on hardware, and locally only until a rung is clearly amplified."""
    if runner.backend.is_remote:
        return runner.run(rungs, shots, purpose)
    if not runner.is_noisy:
        runner.backend.prepare(rungs[:2][-1])  # rung 0 has no oracle, so it would run before a refusal
    samples = []
    for batch in [rungs[:2], *([rung] for rung in rungs[2:])] if runner.is_noisy else ([rung] for rung in rungs):
        samples += runner.run(batch, shots, purpose)
        low, _ = wilson_interval(hits(batch[-1].problem, samples[-1].counts), shots)
        if low >= (0.5 if batch[-1].iterations else 0.4):  # near a half, no iteration would help
            break
    return samples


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


def until_found(runner: Runner, base: Amplification, rounds: list[int], purpose: Purpose) -> list[Sample]:
    """Run one shot a round until one is a solution. Rounds do not depend on each other, so hardware gets one job."""
    experiments = [replace(base, iterations=iterations) for iterations in rounds]
    if runner.backend.is_remote:
        return runner.run(experiments, 1, purpose)
    samples: list[Sample] = []
    with progress("Searching", len(rounds)) as advance:
        for experiment in experiments:
            samples += runner.run([experiment], 1, purpose)
            if hits(base.problem, samples[-1].counts):
                break
            advance()
    return samples


def bbht_workload(base: Amplification, searches: int = 1) -> Amplification:
    """Return an experiment about as costly as so many searches that find nothing."""
    return replace(base, iterations=searches * (40 + 10 * math.isqrt(2**base.problem.num_search_qubits)))
