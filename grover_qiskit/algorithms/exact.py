"""Exact search (Long, "Grover algorithm with zero theoretical failure rate", 2001).

Grover's last iteration overshoots a little. So take k = ceil(pi / (4 theta) - 1/2) steps, and shorten each by
giving both reflections one phase phi, with sin(phi / 2) = sin(pi / (4k + 2)) / sin(theta). The last step then
lands on the solutions.
"""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..errors import InputError
from ..problems.problem import Problem, stated_share
from ..support.options import command, option
from .grover import run_and_judge


def exact_search(problem: Problem, options: SearchOptions, backend: BackendLike, seed: int | None) -> SearchResult:
    base = Amplification(
        problem, iterations=0, kickback=options.kickback, share=stated_share(problem, options.num_solutions)
    )
    return run_and_judge(with_matched_phases(base), options, backend, seed)


def with_matched_phases(base: Amplification) -> Amplification:
    if base.share is None:
        raise InputError(
            f"The exact strategy needs the number of solutions. Give {option('num_solutions')}, "
            f"or {command('count')} first."
        )
    iterations, phase = theory.matched_phase(base.share)
    return replace(base, iterations=iterations, phases=((phase, phase),))
