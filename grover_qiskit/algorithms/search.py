"""Grover search, amplitude amplification, and finding every solution."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit

from .. import theory
from ..analysis.judging.judge_search import search_result
from ..analysis.judging.tallies import hits, tally
from ..analysis.results.search_result import SearchResult
from ..backends.interface import Request, check_shots
from ..backends.registry import BackendLike
from ..backends.subspace import start_probabilities
from ..circuits.experiments import Amplification
from ..errors import InputError, OverBudget
from ..messages import suggest
from ..problems.problem import Problem, items_of
from ..validation import check_probability, check_range
from .bbht import bbht_rounds, bbht_workload, until_found
from .exact import exact
from .fixed_point import fixed_point
from .grover import planned, stated_share
from .ladder import climb, visible_rungs
from .runner import Runner

STRATEGIES = ("grover", "exact", "fixed-point", "bbht")
LEAST_START_PROBABILITY = 1e-4  # the ladder for an unknown preparation reaches this share, or 1 / N if that is less
MAX_ALL_SHOTS = 5_000_000


def search(
    problem: Problem,
    *,
    backend: BackendLike = "auto",
    shots: int = 1024,
    iterations: int | None = None,
    num_solutions: int | None = None,
    strategy: str = "grover",
    min_solutions: int | None = None,
    max_queries: int | None = None,
    confidence: float = 0.99,
    kickback: bool = False,
    mitigate: bool = False,
    seed: int | None = None,
) -> SearchResult:
    """Search for solutions, check every sampled string, and compare the success with chance.

    Args:
        iterations: Run exactly this many textbook iterations. Otherwise the best number is used where
            the number of solutions is known (on a device, the best under noise), and a ladder where not.
        strategy: ``"grover"``; ``"exact"``, which needs the number of solutions; ``"fixed-point"``, which
            succeeds with at least ``confidence`` given ``min_solutions``; or ``"bbht"``, one shot a round
            until a solution turns up, ``confidence`` is reached or ``max_queries`` are spent.
        kickback: Keep the minus ancilla in the circuit that runs, instead of the equivalent direct phase.
        mitigate: Also report the success with the device's readout error undone.
    """
    items, shots = items_of(problem), check_shots(shots)
    _check_strategy(strategy, iterations=iterations, min_solutions=min_solutions, max_queries=max_queries)
    check_probability("confidence", confidence)
    base = Amplification(problem, 0, kickback=kickback, share=stated_share(problem, num_solutions))
    options = _given(
        shots=shots,
        iterations=iterations,
        num_solutions=num_solutions,
        strategy=strategy,
        min_solutions=min_solutions,
        max_queries=max_queries,
        confidence=confidence if strategy in ("fixed-point", "bbht") else None,
        kickback=kickback,
        mitigate=mitigate,
    )
    if strategy == "bbht":
        runner = Runner(backend, seed, bbht_workload(base))
        rounds, miss = bbht_rounds(items, 1 - confidence, max_queries, runner.rng)
        request = _purpose(runner, problem, options, miss_probability=None if runner.is_noisy else miss)
        until_found(runner, base, rounds, request)
        return _result(runner, request)
    if strategy == "exact":
        chosen: Amplification | None = exact(base)
    elif strategy == "fixed-point":
        least = check_range("min_solutions", 1 if min_solutions is None else min_solutions, 1, items)
        chosen = fixed_point(base, least / items, confidence)
    else:
        chosen = planned(base, iterations)
    return _result(*_sample(base, chosen, 1 / items, backend, shots, seed, options))


def amplify(
    problem: Problem,
    preparation: QuantumCircuit | None = None,
    *,
    phases: theory.Phases = theory.GROVER,
    start_probability: float | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    iterations: int | None = None,
    kickback: bool = False,
    mitigate: bool = False,
    seed: int | None = None,
) -> SearchResult:
    """Amplitude amplification: A, then steps Q = -A S_0 A^-1 S_f, with ``phases`` for S_f and for S_0.

    The iterations follow A's own chance of a solution. That is ``start_probability`` if given, is read
    off A for marked strings, and is otherwise found with a ladder.
    """
    items, shots, guess = items_of(problem), check_shots(shots), stated_share(problem, None)
    if len(phases) != 2 or not all(map(math.isfinite, phases)):
        raise InputError("Give two finite phases in radians: that of S_f, then that of S_0.")
    share = guess if preparation is None else None
    if start_probability is not None:
        share = 1.0 if start_probability == 1 else check_probability("start_probability", start_probability)
    elif preparation is not None and problem.num_solutions and problem._source:
        start = start_probabilities(preparation, problem.num_search_qubits)
        share = min(1.0, float(sum(start[int(bits, 2)] for bits in problem._source["marked"])))
        if share < 1e-20:
            raise InputError("The preparation gives the marked strings no amplitude, so there is nothing to amplify.")
    base = Amplification(problem, 0, ((float(phases[0]), float(phases[1])),), preparation, kickback, share, guess)
    steps = theory.first_peak(share, base.phases[0]) if iterations is None and share is not None else iterations
    options = _given(
        shots=shots,
        iterations=iterations,
        preparation=preparation is not None,
        phases=None if base.phases == (theory.GROVER,) else list(base.phases[0]),
        start_probability=start_probability,
        kickback=kickback,
        mitigate=mitigate,
    )
    least = 1 / items if preparation is None else min(1 / items, LEAST_START_PROBABILITY)
    return _result(*_sample(base, planned(base, steps), least, backend, shots, seed, options))


def find_all(
    problem: Problem,
    *,
    backend: BackendLike = "auto",
    shots: int = 1024,
    num_solutions: int | None = None,
    confidence: float = 0.99,
    kickback: bool = False,
    mitigate: bool = False,
    seed: int | None = None,
) -> SearchResult:
    """Keep searching until, with the given confidence, no solution is left unseen.

    Amplification treats all solutions alike, so hits are uniform draws among them. Were there one more
    than the m seen, h hits would all have missed some one with chance at most (m + 1) (m / (m + 1))^h.
    """
    items, shots, risk = items_of(problem), check_shots(shots), 1 - check_probability("confidence", confidence)
    base = Amplification(problem, 0, kickback=kickback, share=stated_share(problem, num_solutions))
    options = _given(
        all=True, shots=shots, num_solutions=num_solutions, confidence=confidence, kickback=kickback, mitigate=mitigate
    )
    runner, request = _sample(base, planned(base, None), 1 / items, backend, shots, seed, options, is_last=False)
    top, notes, ladders = theory.best_iterations(1 / items), [], int(base.share is None)
    try:
        while not tally(problem, runner.samples) and 0.5 ** (shots * ladders) > risk:
            climb(runner, visible_rungs(runner, base, top, shots), shots, request)
            ladders += 1
        while missing := _hits_still_needed(runner, problem, risk):
            best = max(runner.samples, key=lambda sample: hits(problem, sample.counts) / sample.shots)
            more = max(shots, math.ceil(1.2 * missing * best.shots / hits(problem, best.counts)))
            more = min(more, 4 * sum(sample.shots for sample in runner.samples))
            if more + sum(sample.shots for sample in runner.samples) > MAX_ALL_SHOTS:
                notes.append(f"Stopped near the limit of {MAX_ALL_SHOTS:,} shots, with solutions still turning up.")
                break
            runner.run([planned(base, None) or replace(base, iterations=best.plan.iterations)], more, request)
    except OverBudget as error:
        notes.append(f"Stopped early. {error}")
    if runner.is_noisy:
        notes.append("Noise may favour some solutions, so no chance of having missed one is claimed.")
    miss = None if notes else 0.0 if len(tally(problem, runner.samples)) in (items, problem.num_solutions) else risk
    return _result(runner, replace(request, settings={**request.settings, "miss_probability": miss, "notes": notes}))


def _hits_still_needed(runner: Runner, problem: Problem, risk: float) -> int:
    seen = tally(problem, runner.samples)
    if (found := len(seen)) in (0, 2**problem.num_search_qubits, problem.num_solutions):
        return 0
    allowed = risk / (found * (found + 1))  # these sum to the risk over every m at which one might stop
    return max(0, math.ceil(math.log((found + 1) / allowed) / math.log1p(1 / found)) - seen.total())


def _sample(
    base: Amplification,
    chosen: Amplification | None,
    least_share: float,
    backend: BackendLike,
    shots: int,
    seed: int | None,
    options: dict[str, Any],
    is_last: bool = True,
) -> tuple[Runner, Request]:
    """Run the chosen circuit or, without one, a ladder that reaches the least share of solutions."""
    top = theory.first_peak(least_share, base.phases[0])
    runner = Runner(backend, seed, chosen or replace(base, iterations=3 * top + 1))
    is_bounded = chosen is None and base.is_textbook and not runner.is_noisy
    request = _purpose(runner, base.problem, options, miss_probability=0.5**shots if is_bounded else None)
    request = replace(request, is_last=is_last)
    if chosen is None:
        climb(runner, visible_rungs(runner, base, top, shots), shots, request)
    else:
        runner.run([chosen], shots, request)
    return runner, request


def _check_strategy(strategy: str, **options: int | None) -> None:
    if strategy not in STRATEGIES:
        raise InputError(
            f"Unknown strategy {strategy!r}.{suggest(str(strategy), STRATEGIES)} Choose from {', '.join(STRATEGIES)}."
        )
    for name, owner in (("iterations", "grover"), ("min_solutions", "fixed-point"), ("max_queries", "bbht")):
        if (value := options[name]) is not None:
            check_range(name, value, 0, 2**1000)
            if strategy != owner:
                raise InputError(f"{name} goes with the strategy {owner}, not with {strategy}.")


def _given(**options: Any) -> dict[str, Any]:
    """Return the options that were set, as JSON values."""
    kept = {name: value for name, value in options.items() if value is not None and value is not False}
    return {name: value.item() if hasattr(value, "item") else value for name, value in kept.items()}


def _purpose(runner: Runner, problem: Problem, options: dict[str, Any], **settings: Any) -> Request:
    return Request("search", problem, {"seed": runner.seed, "options": options, **settings})


def _result(runner: Runner, request: Request) -> SearchResult:
    assert request.problem is not None
    return search_result(request.problem, runner.samples, runner.backend.name, request.settings)
