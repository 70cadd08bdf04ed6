"""Running a whole circuit of the user's own, and judging it like any search."""

from __future__ import annotations

import os
from typing import Unpack

from qiskit import QuantumCircuit

from ..analysis.judging.requests import SearchRequest
from ..analysis.judging.search import judge_search
from ..analysis.results.search import SearchOptions, SearchResult
from ..backends.interface import check_shots
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..circuits.experiments import WholeCircuit
from ..circuits.readout import answer_bits, measuring
from ..errors import InputError
from ..problems.imported.files import UNNAMED_CIRCUIT, read_circuit
from ..problems.imported.measurements import with_plain_collapses
from ..problems.imported.qubit_names import QubitChoice, listed, qubit_names
from ..problems.problem import Problem, stated_share
from ..support.files import PathLike, absolute
from ..support.options import option
from ..support.validation import check_range
from .runner import Runner

MAX_QUERIES = 10**12


def run_circuit(
    circuit: QuantumCircuit | PathLike,
    problem: Problem,
    *,
    backend: BackendLike = "auto",
    shots: int = 1024,
    search_qubits: QubitChoice | None = None,
    queries: int | None = None,
    num_solutions: int | None = None,
    mitigate: bool = False,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> SearchResult:
    """Run any circuit, measured or not, and check each string that it returns against a problem.

    On a device the circuit is routed and placed where it loses least. On IBM it is checked and journalled first.

    Args:
        circuit: A circuit, or an OpenQASM or QPY file.
        problem: What counts as a solution.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` is Aer.
        shots: How often to run it.
        search_qubits: The qubits that hold the answer, lowest bit first, by number or by register name. By
            default they are the measured ones, else a register of the problem's size, else the first ones. In a
            transpiled circuit, numbers count the device's qubits, and names are those from before.
        queries: The oracle calls in one shot. Without it nothing is claimed against a classical search, and
            the result's ``iterations``, ``oracle_queries`` and ``classical_probability`` are None.
        num_solutions: M, if you know it.
        mitigate: Also report the success with the device's readout error undone.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The checked solutions, the counts, and the verdict. A note says which bits were read.

    Raises:
        InputError: The circuit cannot be read, does not fit the backend, or leaves its answer in doubt.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> from grover_qiskit.circuits import grover_circuit
        >>> problem = Problem.from_marked(["011"])
        >>> result = run_circuit(grover_circuit(problem, 2), problem, queries=2, seed=1)
        >>> result.solutions[0].bits, result.verdict
        ('011', 'beats classical search')
    """
    backend = adjusted(backend, **device)
    if not isinstance(circuit, QuantumCircuit | str | os.PathLike):
        raise InputError(f"Expected a QuantumCircuit or the path of a file, not {type(circuit).__name__}.")
    stated_share(problem, num_solutions)
    options = SearchOptions(
        shots=check_shots(shots),
        circuit=UNNAMED_CIRCUIT if isinstance(circuit, QuantumCircuit) else absolute(circuit),
        search_qubits=None if search_qubits is None else listed(search_qubits),
        queries=None if queries is None else check_range(option("queries"), queries, 0, MAX_QUERIES),
        num_solutions=num_solutions,
        mitigate=mitigate,
    )
    whole = with_plain_collapses(circuit if isinstance(circuit, QuantumCircuit) else read_circuit(circuit))
    answer = answer_bits(whole, problem.num_search_qubits, options.search_qubits)
    notes = [f"The answer was read from {qubit_names(whole, answer)}, lowest bit first."]
    if options.queries is not None:
        notes.append("The number of queries is as you stated it; it was not checked.")

    # Without a stated count the circuit is taken as one step, which only the forecast of noise looks at.
    experiment = WholeCircuit(measuring(whole, answer), 1 if options.queries is None else options.queries)
    runner = Runner(backend, seed, experiment)
    request = SearchRequest(problem=problem, options=options, seed=runner.seed, notes=tuple(notes))
    samples = runner.run([experiment], options.shots, request)
    return judge_search(request, samples, runner.backend.name)
