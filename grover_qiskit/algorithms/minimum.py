"""Minimum finding and collision finding: searches whose predicate depends on what was found before."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from ..analysis.judging.judge_search import tally
from ..analysis.results.search_result import CollisionResult, MinimumResult
from ..backends.interface import Purpose
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..errors import InputError, OverBudget, check_probability
from ..gates.signs import random_inputs
from ..logic.helpers import one_of
from ..problems.function import Function
from ..problems.problem import Problem
from . import ladder as strategies
from .runner import Runner, check_kind

MAX_TABLE = 2**13


def _anything(function: Function) -> Problem:
    check_kind(function, Function)
    return function._where(lambda value: True, f"an allowed input of {function.description}")


def _workload(problem: Problem) -> Amplification:
    return strategies.bbht_workload(Amplification(problem, 0), searches=3)


def _find(runner: Runner, problem: Problem, miss: float) -> list[int]:
    """Return the solutions that one BBHT search turns up; none, with at most the given chance of a miss."""
    runner.expect(_workload(problem))
    rounds, _ = strategies.bbht_rounds(2**problem.num_search_qubits, miss, None, runner.rng)
    purpose = Purpose("search", problem, {"seed": runner.seed, "options": {"strategy": "bbht"}}, is_last=False)
    samples = strategies.until_found(runner, Amplification(problem, 0, kickback=False), rounds, purpose)
    return [int(bits, 2) for bits in tally(problem, samples)]


def _shown(function: Function, units: int) -> int | float:
    return units if function._scale == 1 else units / function._scale


def minimum(
    function: Function,
    *,
    maximize: bool = False,
    confidence: float = 0.99,
    backend: BackendLike = "auto",
    seed: int | None = None,
) -> MinimumResult:
    """Find where a function is least (Durr and Hoyer, 1996), in O(sqrt N) queries.

    Search for anything below the best value so far, until a search finds nothing. About ln N searches
    are expected, and they share the allowed chance of a miss.
    """
    risk = 1 - check_probability("confidence", confidence)
    anything, bits = _anything(function), function.num_search_qubits
    runner = Runner(backend, seed, _workload(anything))
    sign, notes, history, best = -1 if maximize else 1, [], [], None

    def value_at(index: int) -> int:
        value = function._compute(index)
        assert value is not None
        return value

    def improves(value: Any, bound: int) -> Any:
        return value > bound if maximize else value < bound

    try:
        (guess,) = random_inputs(runner.rng, bits, 1)
        miss = risk / (2 + bits * math.log(2))
        found = [guess] if anything.is_solution(guess) else _find(runner, anything, miss)
        while found:
            best = min(found, key=lambda index: sign * value_at(index))
            history.append(_shown(function, value_at(best)))
            description = f"{function.description}, {'above' if maximize else 'below'} {history[-1]}"
            found = _find(runner, function._where(partial(improves, bound=value_at(best)), description), miss)
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early, so a better value may exist. {error}")
    if runner.is_noisy:
        notes.append("Noise can hide a better value, so no confidence is claimed.")
    return MinimumResult(
        value=history[-1] if history else None,
        values=None if best is None else function.decode(best),
        bits=None if best is None else format(best, f"0{bits}b"),
        record=function._record(best) if function._record and best is not None else None,
        maximize=maximize,
        confidence=None if notes else confidence,
        history=tuple(history),
        num_search_qubits=bits,
        function=function.description,
        **runner.report(notes),
    )


def collide(
    function: Function, *, confidence: float = 0.99, backend: BackendLike = "auto", seed: int | None = None
) -> CollisionResult:
    """Find two inputs with one value (Brassard, Hoyer and Tapp, 1997): O(N^1/3) queries if it is two-to-one.

    Evaluate N^1/3 inputs classically, then search the others for a value in that table. If none is
    found, collisions are rarer than promised: the table is doubled, up to 8,192 entries.
    """
    miss = 1 - check_probability("confidence", confidence)
    runner, bits = Runner(backend, seed, _workload(_anything(function))), function.num_search_qubits
    size, largest = math.ceil(2 ** (bits / 3)), min(MAX_TABLE, 2**bits)
    if size > MAX_TABLE:
        raise InputError(f"Collision search on {bits} bits needs a table past the limit of {MAX_TABLE:,} entries.")
    table: dict[int, int] = {}  # value to input
    tried: set[int] = set()
    pair: tuple[int, ...] = ()
    notes = []
    try:
        while not pair and len(tried) < largest:
            if pair := _fill(table, tried, min(size, largest), function, runner):
                notes.append("The pair turned up in the classical table, with no quantum search needed for it.")
            elif table and len(tried) < 2**bits and (found := _find(runner, _partners(function, table), miss)):
                pair = (table[function._compute(found[0]) or 0], found[0])
            size *= 2
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early. {error}")
    if not pair:
        is_certain = len(tried) == 2**bits
        notes.append("In the end every input was tried classically." if is_certain else "One may still exist.")
    classical = len(tried) + len(runner.samples)
    return CollisionResult(
        inputs=tuple(function.decode(index) for index in sorted(pair)),
        value=_shown(function, function._compute(pair[0]) or 0) if pair else None,
        classical_queries=classical,
        num_search_qubits=bits,
        function=function.description,
        **runner.report(notes, classical_queries=classical),
    )


def _fill(table: dict[int, int], tried: set[int], size: int, function: Function, runner: Runner) -> tuple[int, ...]:
    """Evaluate new random inputs until so many are tried, or until two of them collide."""
    while len(tried) < size:
        (index,) = random_inputs(runner.rng, function.num_search_qubits, 1)
        if index not in tried:
            tried.add(index)
            value = function._compute(index)
            if value is not None and table.setdefault(value, index) != index:
                return table[value], index
    return ()


def _partners(function: Function, table: dict[int, int]) -> Problem:
    """Return the search for an input outside the table whose value is in it."""
    values = frozenset(table)
    others = function._excluding(frozenset(table.values()))
    return others._where(
        lambda value: one_of(value, values), f"{function.description}, among {len(table)} known values"
    )
