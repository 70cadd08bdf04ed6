"""Grover's search (Grover, 1996).

M of the N inputs are solutions, and sin^2(theta) = M / N. The uniform superposition stands at an angle theta
from the non-solutions, and each iteration G = D Z_f turns it by 2 theta more. So after k iterations a
measurement gives a solution with chance sin^2((2k + 1) theta), which peaks near k = pi / (4 theta) - 1/2.
"""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..analysis.judging.requests import search_request
from ..analysis.judging.search import judge_search
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.registry import BackendLike, is_noiseless
from ..circuits.experiments import Amplification
from ..circuits.starts import started_inside
from ..problems.counts import among_counted
from ..problems.problem import Problem, stated_share
from ..support.options import option
from ..support.validation import check_range
from .ladder import ladder_search
from .runner import Runner

MAX_ITERATIONS = 10**12


def grover_search(problem: Problem, options: SearchOptions, backend: BackendLike, seed: int | None) -> SearchResult:
    share = stated_share(problem, options.num_solutions)
    base = planned_start(problem, options.iterations, share, has_noise=not is_noiseless(backend))
    base = replace(base, kickback=options.kickback)
    if base.share is None and options.iterations is None:  # k depends on M, so several must be tried
        return ladder_search(replace(base, may_start_inside=True), options, backend, seed)
    return run_and_judge(with_iterations(base, options.iterations), options, backend, seed)


def planned_start(problem: Problem, iterations: int | None, share: float | None, *, has_noise: bool) -> Amplification:
    """Return the search before its first step. A stated number of iterations means the textbook's.

    Where exactly k of n bits must be 1, it may start from their Dicke state. Without noise that always takes fewer
    queries. A device weighs that against the state's gates, and decides later.
    """
    if iterations is not None:
        return Amplification(problem, iterations=0, share=share)
    problem = among_counted(problem)
    base = Amplification(problem, iterations=0, share=share, may_start_inside=bool(problem.statement.counts))
    return (started_inside(base) or base) if base.may_start_inside and not has_noise else base


def with_iterations(base: Amplification, iterations: int | None) -> Amplification:
    """Choose k: the user's, or the best for the stated share of solutions. A noisy device may adapt the latter."""
    if iterations is not None:
        return replace(base, iterations=check_range(option("iterations"), iterations, 0, MAX_ITERATIONS))
    assert base.share is not None
    return replace(base, iterations=theory.best_iterations(base.share), adaptable=True, may_start_inside=True)


def run_and_judge(
    experiment: Amplification, options: SearchOptions, backend: BackendLike, seed: int | None
) -> SearchResult:
    """Build the circuit and run it; then check every sampled string, and summarise."""
    runner = Runner(backend, seed, experiment)
    request = search_request(experiment, options, runner.seed)
    samples = runner.run([experiment], options.shots, request)  # the backend builds from experiment.program()
    return judge_search(request, samples, runner.backend.name)
