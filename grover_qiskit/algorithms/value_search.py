"""Searching among a function's inputs, as minimum finding and collision finding do again and again."""

from __future__ import annotations

from ..analysis.judging.requests import SearchRequest
from ..analysis.judging.tallies import tally
from ..analysis.results.search import SearchOptions
from ..circuits.experiments import Amplification
from ..problems.function import Function
from ..problems.problem import Problem
from ..support.validation import check_kind
from .bbht import bbht_workload, draw_rounds, run_until_found
from .grover import planned_start
from .runner import Runner

TYPICAL_SEARCHES = 3


def any_allowed_input(function: Function) -> Problem:
    check_kind(function, Function)
    return Problem(function.statement.where(lambda value: True, f"an allowed input of {function.description}"))


def workload_of(problem: Problem) -> Amplification:
    return bbht_workload(Amplification(problem, iterations=0), searches=TYPICAL_SEARCHES)


def find_solutions(runner: Runner, problem: Problem, allowed_miss: float) -> list[int]:
    """Return the solutions that one BBHT search turns up. If there are any, it misses with at most that chance."""
    runner.choose_backend_again(workload_of(problem))
    base = planned_start(problem, None, None, has_noise=runner.backend.is_noisy)
    rounds, _ = draw_rounds(base.num_items, allowed_miss, None, runner.rng)
    options = SearchOptions(strategy="bbht", shots=1)
    request = SearchRequest(problem=problem, options=options, seed=runner.seed, is_last=False)
    samples = run_until_found(runner, base, rounds, request)
    return [int(bits, 2) for bits in tally(problem, samples)]


def value_at(function: Function, index: int) -> int:
    """Return the value at an allowed input, in the whole units that the circuit holds."""
    value = function.statement.compute(index)
    assert value is not None
    return value


def shown_value(function: Function, index: int) -> int | float:
    """Return the same value as the user wrote it, with any decimals."""
    scale = function.statement.scale
    return value_at(function, index) if scale == 1 else value_at(function, index) / scale
