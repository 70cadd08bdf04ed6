"""Quantum counting: G turns the state by 2 theta, so measuring that angle gives M = N sin^2(theta)."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Unpack

from qiskit import QuantumCircuit

from ..analysis.judging.count import judge_count
from ..analysis.judging.requests import CountRequest
from ..analysis.results.family import CountResult
from ..backends.interface import check_shots
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..circuits.experiments import Amplification, Experiment, PhaseEstimation
from ..errors import InputError
from ..problems.imported.files import read_circuit
from ..problems.problem import Problem
from ..support.files import PathLike
from ..support.options import option
from ..support.validation import check_kind, check_range
from .ladder import visible_rungs
from .runner import Runner

MAX_PRECISION = 22
LEAST_PREPARED_PRECISION = 4  # a preparation's chance may be far below 1 / N
EXTRA_COUNTING_QUBITS = 2  # phase estimation needs them to tell neighbouring small counts apart


def count(
    problem: Problem,
    *,
    preparation: QuantumCircuit | PathLike | None = None,
    method: str = "likelihood",
    precision: int | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
    synthesis: str | None = None,
    **device: Unpack[DeviceOptions],
) -> CountResult:
    """Estimate the number of solutions, M = N sin^2(theta); or a preparation's chance of one, sin^2(theta).

    Args:
        problem: Whose solutions to count.
        preparation: A circuit A on the search qubits, or its file. Then this is amplitude estimation (Brassard,
            Hoyer, Mosca and Tapp, 2002), and the result has a ``probability`` but no number.
        method: ``"likelihood"`` fits sin^2((2k + 1) theta) to plain searches with k = 0, 1, 2, 4, ... (Suzuki
            and others, "Amplitude estimation without phase estimation", 2020). ``"phase"`` reads theta by phase
            estimation on G (Brassard, Hoyer and Tapp, "Quantum counting", 1998).
        precision: The counting qubits, or the log2 of the largest k plus one. Each one more halves the
            interval and doubles the circuit. By default a handful of solutions is counted exactly.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: For each circuit.
        seed: Makes a local run repeatable.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The likeliest value, with a 95% interval.

    Raises:
        InputError: An option is wrong, or the problem is too large for the backend.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> count(Problem.from_expression("x % 5 == 1", x=4), seed=1).estimate
        3
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    backend = adjusted(backend, **device)
    shots = check_shots(shots)
    if method not in ("likelihood", "phase"):
        raise InputError(f"The counting methods are likelihood and phase, not {method!r}.")
    if isinstance(preparation, str | os.PathLike):
        preparation = read_circuit(preparation)
    if precision is None:
        precision = _default_precision(problem.num_search_qubits, method, has_preparation=preparation is not None)
    precision = check_range(option("precision"), precision, 1, MAX_PRECISION)

    experiments: Sequence[Experiment]
    if method == "phase":
        experiments = [PhaseEstimation(problem, precision, preparation)]
        runner = Runner(backend, seed, experiments[0])
    else:
        whole_ladder = Amplification(problem, 2**precision, preparation=preparation)
        runner = Runner(backend, seed, whole_ladder)
        experiments = visible_rungs(runner, whole_ladder, 2 ** (precision - 1), shots)
    request = CountRequest(problem=problem, method=method, seed=runner.seed, has_preparation=preparation is not None)
    samples = runner.run(experiments, shots, request)
    return judge_count(request, samples, runner.backend.name)


def _default_precision(bits: int, method: str, *, has_preparation: bool) -> int:
    precision = math.ceil(bits / 2)  # one solution has theta = 2^(-bits / 2)
    if has_preparation:
        precision = max(precision, LEAST_PREPARED_PRECISION)
    if method == "phase":
        precision += EXTRA_COUNTING_QUBITS
    return min(precision, MAX_PRECISION)
