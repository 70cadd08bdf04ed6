"""How many steps to take, and with which phases."""

from __future__ import annotations

import itertools
from dataclasses import replace

from .. import theory
from ..analysis.judging.tallies import hits
from ..analysis.statistics.intervals import wilson_interval
from ..backends.interface import Request, Sample
from ..circuits.experiments import Amplification
from ..devices.visibility import could_stand_out
from .runner import Runner


def visible_rungs(runner: Runner, base: Amplification, top: int, shots: int) -> list[Amplification]:
    """Return the ladder up to top, without the rungs that noise would flatten. The first two always stay."""
    fitter = runner.backend.fitter

    def is_visible(rung: Amplification) -> bool:
        return fitter is None or rung.iterations < 2 or could_stand_out(fitter.fidelity(rung), rung.iterations, shots)

    return list(itertools.takewhile(is_visible, (replace(base, iterations=k) for k in theory.ladder(top))))


def climb(runner: Runner, rungs: list[Amplification], shots: int, request: Request) -> list[Sample]:
    """Run a ladder: as one job on hardware, and locally only until a rung is clearly amplified."""
    if runner.backend.is_remote:
        return runner.run(rungs, shots, request)
    if not runner.is_noisy:
        runner.backend.prepare(rungs[:2][-1])  # rung 0 has no oracle, so it would run before a refusal
    samples = []
    for batch in [rungs[:2], *([rung] for rung in rungs[2:])] if runner.is_noisy else ([rung] for rung in rungs):
        samples += runner.run(batch, shots, request)
        low, _ = wilson_interval(hits(batch[-1].problem, samples[-1].counts), shots)
        if low >= (0.5 if batch[-1].iterations else 0.4):  # near a half, no iteration would help
            break
    return samples
