"""Amplitude amplification: Grover's search from any starting state, and with any phases."""

from __future__ import annotations

import math
import os
from typing import Unpack

from qiskit import QuantumCircuit

from .. import theory
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.interface import check_shots
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..backends.subspace import start_probabilities
from ..circuits.experiments import Amplification
from ..circuits.steps import preparation_gates
from ..errors import InputError
from ..problems.imported.files import read_circuit
from ..problems.problem import Problem, items_of, stated_share
from ..support.files import PathLike, absolute
from ..support.options import option
from ..support.validation import check_kind, check_probability
from .grover import run_and_judge, with_iterations
from .ladder import ladder_search

LEAST_START_PROBABILITY = 1e-4  # the ladder for an unknown preparation reaches this share, or 1 / N if that is less
ROUNDING_ERROR = 1e-20


def amplify(
    problem: Problem,
    preparation: QuantumCircuit | PathLike | None = None,
    *,
    phases: theory.Phases = theory.GROVER,
    start_probability: float | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    iterations: int | None = None,
    kickback: bool = False,
    mitigate: bool = False,
    seed: int | None = None,
    synthesis: str | None = None,
    **device: Unpack[DeviceOptions],
) -> SearchResult:
    """Run a circuit A, and then steps Q = -A S_0 A^-1 S_f.

    If A alone gives a solution with chance sin^2(theta), then k steps with both phases pi raise that to
    sin^2((2k + 1) theta) (Brassard, Hoyer, Mosca and Tapp, "Quantum amplitude amplification and estimation", 2002).

    Args:
        problem: What to search for.
        preparation: A, on the search qubits: a circuit, or an OpenQASM or QPY file.
            By default H on each.
        phases: Those of S_f and of S_0, in radians.
        start_probability: A's chance of a solution. For marked strings it is read off A; otherwise a ladder
            of iteration counts stands in for it.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: For each circuit.
        iterations: Run exactly this many steps, instead of the best number.
        kickback: Keep the minus ancilla in the circuit that runs, instead of the equivalent direct phase.
        mitigate: Also report the success with the device's readout error undone.
        seed: Makes a local run repeatable.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The checked solutions, the counts, and the verdict. Its ``guess_probability`` is that of sampling A.

    Raises:
        InputError: An option is wrong, or A never gives a marked string.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> mostly_ones = QuantumCircuit(4)
        >>> _ = mostly_ones.ry(2.0, range(4))
        >>> result = amplify(Problem.from_marked(["1101"]), mostly_ones, seed=1)
        >>> result.iterations, round(result.ideal_probability, 3)
        (2, 0.995)
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    backend = adjusted(backend, **device)
    uniform_share = stated_share(problem, None)
    if len(phases) != 2 or not all(map(math.isfinite, phases)):
        raise InputError("Give two finite phases in radians: that of S_f, then that of S_0.")
    phases = (float(phases[0]), float(phases[1]))
    file = None
    if isinstance(preparation, str | os.PathLike):
        file = absolute(preparation)
        preparation = read_circuit(preparation)
    options = SearchOptions(
        shots=check_shots(shots),
        iterations=iterations,
        preparation=preparation is not None,
        preparation_file=file,
        phases=None if phases == theory.GROVER else list(phases),
        start_probability=start_probability,
        kickback=kickback,
        mitigate=mitigate,
    )
    share = _start_share(problem, preparation, start_probability)
    base = Amplification(
        problem,
        iterations=0,
        phases=(phases,),
        preparation=preparation,
        kickback=kickback,
        share=share,
        guess=uniform_share,
    )
    if iterations is None and share is not None:
        iterations = theory.first_peak(share, phases)
    if iterations is not None:
        return run_and_judge(with_iterations(base, iterations), options, backend, seed)
    least_share = 1 / items_of(problem)
    if preparation is not None:
        least_share = min(least_share, LEAST_START_PROBABILITY)
    return ladder_search(base, options, backend, seed, least_share=least_share)


def _start_share(problem: Problem, preparation: QuantumCircuit | None, stated: float | None) -> float | None:
    """Return A's chance of a solution, where what the user gave settles it."""
    if stated is not None:
        return 1.0 if stated == 1 else check_probability(option("start_probability"), stated)
    if preparation is None:
        return stated_share(problem, None)
    marked = problem.statement.marked
    if not marked:
        return None
    bits = problem.num_search_qubits
    probabilities = start_probabilities(preparation_gates(preparation, bits), bits)
    share = min(1.0, float(sum(probabilities[index] for index in marked)))
    if share < ROUNDING_ERROR:
        raise InputError("The preparation gives the marked strings no amplitude, so there is nothing to amplify.")
    return share
