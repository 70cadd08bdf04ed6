"""Minimum finding (Durr and Hoyer, "A quantum algorithm for finding the minimum", 1996)."""

from __future__ import annotations

import math
from functools import partial
from typing import Unpack

from ..analysis.results.family import MinimumResult
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..errors import OverBudget
from ..problems.function import Function
from ..problems.problem import Problem
from ..support.options import option
from ..support.randomness import random_inputs
from ..support.validation import check_probability
from .runner import Runner
from .value_search import any_allowed_input, find_solutions, shown_value, value_at, workload_of


def minimum(
    function: Function,
    *,
    maximize: bool = False,
    confidence: float = 0.99,
    backend: BackendLike = "auto",
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> MinimumResult:
    """Find where a function is least, in O(sqrt N) queries (Durr and Hoyer, 1996).

    Start anywhere, and search for an input whose value is below the best so far, until a search finds nothing.

    Args:
        function: What to minimise.
        maximize: Find the greatest value instead.
        confidence: The chance with which the answer must be the true optimum.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The best value, where it is, and the values on the way. Its ``confidence`` is None under noise.

    Raises:
        InputError: An option is wrong, or the function is too large for the backend.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> result = minimum(Function.from_expression("(x - 11) * (x - 11) + 3", x=4), seed=1)
        >>> result.value, result.values
        (3, {'x': 11})
    """
    backend = adjusted(backend, **device)
    risk = 1 - check_probability(option("confidence"), confidence)
    anything = any_allowed_input(function)
    runner = Runner(backend, seed, workload_of(anything))
    bits = function.num_search_qubits
    expected_searches = 2 + bits * math.log(2)  # about ln N, and they share the risk
    allowed_miss = risk / expected_searches
    choose_best = max if maximize else min

    steps: list[int] = []  # inputs, each better than the last
    notes = []
    is_finished = False
    try:
        found = random_inputs(runner.rng, bits, 1)
        if not anything.is_solution(found[0]):
            found = find_solutions(runner, anything, allowed_miss)
        while found:
            steps.append(choose_best(found, key=partial(value_at, function)))
            found = find_solutions(runner, _better_than(function, steps[-1], maximize), allowed_miss)
        is_finished = True
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early, so a better value may exist. {error}")
    if runner.backend.is_noisy:
        notes.append("Noise can hide a better value, so no confidence is claimed.")

    record_of = function.statement.record
    return MinimumResult(
        value=shown_value(function, steps[-1]) if steps else None,
        values=function.decode(steps[-1]) if steps else None,
        bits=format(steps[-1], f"0{bits}b") if steps else None,
        record=record_of(steps[-1]) if steps and record_of else None,
        maximize=maximize,
        confidence=confidence if is_finished and not runner.backend.is_noisy else None,
        history=tuple(shown_value(function, index) for index in steps),
        num_search_qubits=bits,
        function=function.description,
        **runner.result_fields(notes),
    )


def _better_than(function: Function, index: int, maximize: bool) -> Problem:
    bound = value_at(function, index)
    shown = shown_value(function, index)
    if maximize:
        return Problem(function.statement.where(lambda value: value > bound, f"{function.description}, above {shown}"))
    return Problem(function.statement.where(lambda value: value < bound, f"{function.description}, below {shown}"))
