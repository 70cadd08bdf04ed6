"""Searching among a function's inputs."""

from __future__ import annotations

from ..analysis.judging.tallies import tally
from ..backends.interface import Request
from ..circuits.experiments import Amplification
from ..problems.function import Function
from ..problems.problem import Problem
from ..validation import check_kind
from .bbht import bbht_rounds, bbht_workload, until_found
from .runner import Runner


def any_allowed_input(function: Function) -> Problem:
    check_kind(function, Function)
    return function._where(lambda value: True, f"an allowed input of {function.description}")


def workload_of(problem: Problem) -> Amplification:
    return bbht_workload(Amplification(problem, 0), searches=3)


def find_solutions(runner: Runner, problem: Problem, miss: float) -> list[int]:
    """Return the solutions that one BBHT search turns up; none, with at most the given chance of a miss."""
    runner.expect(workload_of(problem))
    rounds, _ = bbht_rounds(2**problem.num_search_qubits, miss, None, runner.rng)
    request = Request("search", problem, {"seed": runner.seed, "options": {"strategy": "bbht"}}, is_last=False)
    samples = until_found(runner, Amplification(problem, 0, kickback=False), rounds, request)
    return [int(bits, 2) for bits in tally(problem, samples)]


def shown_value(function: Function, units: int) -> int | float:
    return units if function._scale == 1 else units / function._scale
