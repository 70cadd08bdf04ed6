"""Search with an unknown number of solutions: run k = 0, 1, 2, 4, ... iterations, with many shots each.

Each rung at most triples the angle (2k + 1) theta. So one of them lands between 45 and 135 degrees, and
succeeds at least half of the time.
"""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..analysis.judging.requests import search_request
from ..analysis.judging.search import judge_search
from ..analysis.judging.tallies import hits
from ..analysis.results.search import SearchOptions, SearchResult
from ..analysis.statistics.intervals import wilson_interval
from ..backends.interface import Request
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..devices.prediction.visibility import could_stand_out
from .runner import Runner

RUNG_MISS = 1 / 2  # at most this chance that a shot of the best rung misses
AMPLIFIED = 0.5  # a success rate that ends the climb
COMMON = 0.4  # the same for rung 0: from near a half, the first iteration gains little


def ladder_search(
    base: Amplification,
    options: SearchOptions,
    backend: BackendLike,
    seed: int | None,
    *,
    least_share: float | None = None,
) -> SearchResult:
    """Climb as far as the least share of solutions needs; by default, one solution."""
    top = theory.first_peak(least_share or 1 / base.num_items, base.phases[0])
    runner = Runner(backend, seed, ladder_workload(base, top))
    is_guaranteed = base.has_grover_phases and not base.has_users_start and not runner.backend.is_noisy
    miss = RUNG_MISS**options.shots if is_guaranteed else None
    rungs = visible_rungs(runner, base, top, options.shots)
    request = replace(search_request(base, options, runner.seed), miss_probability=miss, rungs_planned=len(rungs))
    climb(runner, rungs, options.shots, request)
    return judge_search(request, runner.samples, runner.backend.name)


def ladder_workload(base: Amplification, top: int) -> Amplification:
    """Return an experiment as costly as the whole ladder, whose rungs add up to less than three times its top."""
    return replace(base, iterations=3 * top + 1)


def visible_rungs(runner: Runner, base: Amplification, top: int, shots: int) -> list[Amplification]:
    """Return the ladder up to top, without the rungs that noise would flatten. The first two always stay."""
    runner.backend.check_size(replace(base, iterations=min(top, 1)), shots)
    rungs = []
    for iterations in theory.ladder(top):
        rung = replace(base, iterations=iterations)
        fidelity = runner.backend.fidelity(rung) if iterations > 1 else None
        if fidelity is not None and not could_stand_out(fidelity, iterations, shots):
            break
        rungs.append(rung)
    return rungs


def climb(runner: Runner, rungs: list[Amplification], shots: int, request: Request) -> None:
    """Run a ladder: as one job on hardware, and locally only until a rung is clearly amplified."""
    if runner.backend.is_remote:
        runner.run(rungs, shots, request)
        return
    if len(rungs) > 1:
        # Rung 0 has no oracle, so it fits anywhere. The top rung is as much work as rung 1 with more shots.
        runner.backend.check_fits(rungs[1], shots * rungs[-1].iterations // rungs[1].iterations)
    for rung in rungs:
        (sample,) = runner.run([rung], shots, request)
        least_success, _ = wilson_interval(hits(rung.problem, sample.counts), shots)
        if least_success >= (AMPLIFIED if rung.iterations else COMMON):
            return
