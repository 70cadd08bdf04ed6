"""The front door: check the options, and hand the problem to a strategy."""

from __future__ import annotations

import pkgutil
from collections.abc import Iterable

from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.interface import check_shots
from ..backends.options import adjusted
from ..backends.registry import BackendLike
from ..errors import InputError
from ..problems.problem import Problem
from ..support.messages import suggest
from ..support.options import option
from ..support.validation import check_kind, check_probability, check_range
from .strategies import STRATEGIES

MAX_STATED_NUMBER = 2**1000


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
    fractional: bool | None = None,
    rzz: bool | None = None,
    decoupling: bool | None = None,
    noise: str | None = None,
    avoid_qubits: Iterable[int] | None = None,
    synthesis: str | None = None,
) -> SearchResult:
    """Search for solutions, check every sampled string, and compare the success with chance.

    After k iterations a shot succeeds with chance sin^2((2k + 1) theta), where sin^2(theta) = M / N
    (Grover, "A fast quantum mechanical algorithm for database search", 1996).

    Args:
        problem: What to search for.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: For each circuit.
        iterations: Run exactly this many textbook iterations. Otherwise the best number is used where
            the number of solutions is known (on a device, the best under noise), and a ladder where not.
        num_solutions: M, if you know it.
        strategy: ``"grover"``; ``"exact"``, which needs M and never fails; ``"fixed-point"``, which cannot
            overshoot; or ``"bbht"``, which takes one shot a round until a solution turns up.
        min_solutions: For fixed-point search, a floor on M. By default 1.
        max_queries: For BBHT, give up after this many queries.
        confidence: For those two, the chance with which a solution must be found.
        kickback: Keep the minus ancilla in the circuit that runs, instead of the equivalent direct phase.
        mitigate: Also report the success with the device's readout error undone.
        seed: Makes a local run repeatable.
        fractional: Use a device's RX gate, where it has one. On unless turned off.
        rzz: Let RZZ stand in for CZ where its listed error is lower. Off unless turned on.
        decoupling: Echo a device's waiting qubits, where that pays. On unless turned off.
        noise: The model that a snapshot simulates: ``"calibration"``, the default, or ``"field"``.
        avoid_qubits: Keep off these qubits of the device.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.

    Returns:
        The checked solutions, the counts, and the verdict.

    Raises:
        InputError: An option is wrong, or the problem is too large for the backend.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> result = search(Problem.from_marked(["011"]), seed=1)
        >>> result.solutions[0].bits, result.iterations, result.verdict
        ('011', 2, 'beats classical search')
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    if strategy not in STRATEGIES:
        hint = suggest(str(strategy), STRATEGIES)
        raise InputError(f"Unknown strategy {strategy!r}.{hint} Choose from {', '.join(STRATEGIES)}.")
    chosen = STRATEGIES[strategy]
    _check_option("iterations", iterations, strategy)
    _check_option("min_solutions", min_solutions, strategy)
    _check_option("max_queries", max_queries, strategy)
    check_probability(option("confidence"), confidence)
    options = SearchOptions(
        shots=check_shots(shots),
        strategy=strategy,
        iterations=iterations,
        num_solutions=num_solutions,
        min_solutions=min_solutions,
        max_queries=max_queries,
        confidence=confidence if "confidence" in chosen.takes else None,
        kickback=kickback,
        mitigate=mitigate,
    )
    backend = adjusted(
        backend, fractional=fractional, rzz=rzz, decoupling=decoupling, noise=noise, avoid_qubits=avoid_qubits
    )
    run_strategy = pkgutil.resolve_name(f"{__package__}.{chosen.function}")
    result: SearchResult = run_strategy(problem, options, backend, seed)
    return result


def _check_option(name: str, value: int | None, strategy: str) -> None:
    if value is None:
        return
    flag = option(name)
    check_range(flag, value, 0, MAX_STATED_NUMBER)
    if name not in STRATEGIES[strategy].takes:
        owners = " or ".join(other for other, entry in STRATEGIES.items() if name in entry.takes)
        raise InputError(f"{flag} goes with the strategy {owners}, not with {strategy}.")
