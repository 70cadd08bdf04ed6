"""Minimum finding (Durr and Hoyer, "A quantum algorithm for finding the minimum", 1996)."""

from __future__ import annotations

import json
import math
from functools import partial
from typing import Unpack

from ..analysis.judging.baselines import baseline_rng, count_notes
from ..analysis.judging.sampling import sampled_bests
from ..analysis.judging.tallies import total_queries
from ..analysis.results.family import MinimumResult
from ..backends.options import DeviceOptions, adjusted, stated
from ..backends.registry import BackendLike
from ..errors import OverBudget
from ..problems.counts import drawn_candidates, required_counts, with_counts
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
        maximize: Find the greatest value instead. A cut, or a model that says so, is maximised in any case.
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
    given = stated(device)
    backend = adjusted(backend, **device)
    risk = 1 - check_probability(option("confidence"), confidence)
    anything = any_allowed_input(function)
    counts = required_counts(anything.statement)
    anything = with_counts(anything, counts)
    maximize = bool(maximize) or function.statement.maximize
    runner = Runner(backend, seed, workload_of(anything))
    bits = function.num_search_qubits
    expected_searches = 2 + bits * math.log(2)  # about ln N, and they share the risk
    allowed_miss = risk / expected_searches
    choose_best = max if maximize else min

    steps: list[int] = []  # inputs, each better than the last
    spent: list[int] = []  # the queries and checks so far, at each of those
    notes = []
    is_finished = False
    try:
        found = drawn_candidates(anything, runner.rng, 1).tolist() if counts else random_inputs(runner.rng, bits, 1)
        if not anything.is_solution(found[0]):
            found = find_solutions(runner, anything, allowed_miss)
        while found:
            steps.append(choose_best(found, key=partial(value_at, function)))
            spent.append(total_queries(runner.samples) + _checks(runner))
            better = with_counts(_better_than(function, steps[-1], maximize), counts)
            found = find_solutions(runner, better, allowed_miss)
        is_finished = True
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early, so a better value may exist. {error}")
    if runner.backend.is_noisy:
        notes.append("Noise can hide a better value, so no confidence is claimed.")
    notes += count_notes(anything, (sample.plan for sample in runner.samples))

    effort = total_queries(runner.samples) + _checks(runner)
    sampling = sampled_bests(function.statement, anything, effort, maximize=maximize, rng=baseline_rng(runner.seed))
    flags = {"maximize": maximize, "confidence": confidence, "max_qubits": function.statement.max_qubits, **given}
    flags = {name: value for name, value in {**function.statement.origin, **flags}.items() if value is not None}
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
        checks=_checks(runner),
        history_queries=tuple(spent),
        sampling=sampling,
        num_candidates=anything.num_candidates,
        options=json.loads(json.dumps(flags)) if function.statement.origin else {},
        **runner.result_fields(notes),
    )


def _checks(runner: Runner) -> int:
    """Each measured input is checked classically, and so is the first guess."""
    return 1 + sum(sample.shots for sample in runner.samples)


def _better_than(function: Function, index: int, maximize: bool) -> Problem:
    bound = value_at(function, index)
    shown = shown_value(function, index)
    if maximize:
        return Problem(function.statement.where(lambda value: value > bound, f"{function.description}, above {shown}"))
    return Problem(function.statement.where(lambda value: value < bound, f"{function.description}, below {shown}"))
