"""Quantum counting."""

from __future__ import annotations

import math

from ..analysis.judging.judge_count import count_result
from ..analysis.results.family_results import CountResult
from ..backends.interface import Request, check_shots
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification, PhaseEstimation
from ..errors import InputError
from ..problems.problem import Problem, items_of
from ..validation import check_range
from .ladder import visible_rungs
from .runner import Runner

MAX_PRECISION = 22


def count(
    problem: Problem,
    *,
    method: str = "likelihood",
    precision: int | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
) -> CountResult:
    """Estimate the number of solutions, with a 95% interval.

    Args:
        method: ``"likelihood"`` fits sin^2((2k + 1) theta) to plain searches with k = 0, 1, 2, 4, ...
            ``"phase"`` reads theta by phase estimation on the controlled Grover operator.
        precision: The counting qubits, or the log2 of the largest k plus one. Each one more halves the
            interval and doubles the circuit. By default a handful of solutions is counted exactly.
    """
    bits, shots = int(math.log2(items_of(problem))), check_shots(shots)
    if method not in ("likelihood", "phase"):
        raise InputError(f"The counting methods are likelihood and phase, not {method!r}.")
    default = min(MAX_PRECISION, (bits + 1) // 2 + 2 * (method == "phase"))
    precision = check_range("precision", default if precision is None else precision, 1, MAX_PRECISION)
    if method == "phase":
        experiments: list = [PhaseEstimation(problem, precision)]
        runner = Runner(backend, seed, experiments[0])
    else:
        base = Amplification(problem, 2**precision, kickback=False)
        runner = Runner(backend, seed, base)
        experiments = visible_rungs(runner, base, 2 ** (precision - 1), shots)
    settings = {"seed": runner.seed, "method": method}
    samples = runner.run(experiments, shots, Request("count", problem, settings))
    return count_result(problem, samples, runner.backend.name, settings)
