"""Finding every solution, as a coupon collector does."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from typing import Unpack

from .. import theory
from ..analysis.judging.requests import SearchRequest
from ..analysis.judging.search import judge_search
from ..analysis.judging.tallies import hits, tally
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.interface import check_shots
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification
from ..errors import OverBudget
from ..problems.problem import Problem, items_of, stated_share
from ..support.options import option
from ..support.validation import check_kind, check_probability
from .grover import with_iterations
from .ladder import RUNG_MISS, climb, ladder_workload, visible_rungs
from .runner import Runner

MAX_TOTAL_SHOTS = 5_000_000
SHOT_MARGIN = 1.2  # so that one more batch is usually the last
MAX_GROWTH = 4  # a batch has at most this many times the shots so far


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
    synthesis: str | None = None,
    **device: Unpack[DeviceOptions],
) -> SearchResult:
    """Keep searching until, with the given confidence, no solution is left unseen.

    Grover's iterations (1996) treat all solutions alike, so hits are uniform draws among them. Were there one
    more than the m seen, h hits would all have missed some one with chance at most (m + 1) (m / (m + 1))^h.

    Args:
        problem: What to search for.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: For each circuit, at least.
        num_solutions: M, if you know it. It sets the iterations; it does not end the search.
        confidence: The chance with which every solution must be found.
        kickback: Keep the minus ancilla in the circuit that runs, instead of the equivalent direct phase.
        mitigate: Also report the success with the device's readout error undone.
        seed: Makes a local run repeatable.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        All the solutions seen. ``miss_probability`` is None if the search was noisy or had to stop early.

    Raises:
        InputError: An option is wrong, or the problem is too large for the backend.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> result = find_all(Problem.from_expression("x % 5 == 1", x=4), seed=1)
        >>> sorted(solution.values["x"] for solution in result.solutions)
        [1, 6, 11]
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    backend = adjusted(backend, **device)
    base = Amplification(problem, iterations=0, kickback=kickback, share=stated_share(problem, num_solutions))
    shots = check_shots(shots)
    risk = 1 - check_probability(option("confidence"), confidence)
    options = SearchOptions(
        all=True, shots=shots, num_solutions=num_solutions, confidence=confidence, kickback=kickback, mitigate=mitigate
    )
    top = theory.best_iterations(1 / items_of(problem))
    planned = None if base.share is None else with_iterations(base, None)
    runner = Runner(backend, seed, planned or ladder_workload(base, top))
    rungs_planned = len(theory.ladder(top)) + 1  # and the planned circuit
    request = SearchRequest(
        problem=problem, options=options, seed=runner.seed, rungs_planned=rungs_planned, is_last=False
    )

    notes = []
    is_finished = False
    try:
        if planned:
            runner.run([planned], shots, request)
        miss = 1.0
        while miss > risk and not tally(problem, runner.samples):
            climb(runner, visible_rungs(runner, base, top, shots), shots, request)
            miss *= RUNG_MISS**shots
        is_finished = _collect(runner, base, planned, request, risk)
        if not is_finished:
            notes.append(f"Stopped near the limit of {MAX_TOTAL_SHOTS:,} shots, with solutions still turning up.")
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early. {error}")
    if runner.backend.is_noisy:
        notes.append("Noise may favour some solutions, so no chance of having missed one is claimed.")

    request = replace(request, notes=tuple(notes))
    if is_finished and not runner.backend.is_noisy:
        is_certain = _cannot_be_more(problem, len(tally(problem, runner.samples)))
        request = replace(request, miss_probability=0.0 if is_certain else risk)
    return judge_search(request, runner.samples, runner.backend.name)


def _collect(
    runner: Runner, base: Amplification, planned: Amplification | None, request: SearchRequest, risk: float
) -> bool:
    """Repeat the best circuit so far until there are enough hits. Return False if the shots ran out first."""
    problem = base.problem
    while missing := _hits_still_needed(problem, tally(problem, runner.samples), risk):
        best = max(runner.samples, key=lambda sample: hits(problem, sample.counts) / sample.shots)
        needed = math.ceil(SHOT_MARGIN * missing * best.shots / hits(problem, best.counts))
        spent = sum(sample.shots for sample in runner.samples)
        shots = min(max(request.options.shots, needed), MAX_GROWTH * spent)
        if spent + shots > MAX_TOTAL_SHOTS:
            return False
        runner.run([planned or replace(base, iterations=best.plan.iterations)], shots, request)
    return True


def _hits_still_needed(problem: Problem, seen: Counter[str], risk: float) -> int:
    found = len(seen)
    if found == 0 or _cannot_be_more(problem, found):
        return 0
    allowed = risk / (found * (found + 1))  # these sum to the risk over every m at which one might stop
    needed = math.ceil(math.log((found + 1) / allowed) / math.log1p(1 / found))
    return max(0, needed - seen.total())


def _cannot_be_more(problem: Problem, found: int) -> bool:
    return found in (items_of(problem), problem.num_solutions)
