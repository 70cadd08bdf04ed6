"""A search as a device would run it, without running it; and which device would run it best."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qiskit.transpiler import Target

from ..algorithms.runner import items_of
from ..algorithms.search import planned, stated_share
from ..analysis.results.compiled_search import CompiledSearch
from ..analysis.results.record import problem_record
from ..analysis.results.search_result import Device
from ..backends.ibm.job_options import IBM
from ..backends.registry import BackendLike, open_backend
from ..backends.snapshot import CURRENT, snapshot
from ..circuits.experiments import Amplification
from ..devices.fitter import Fitter
from ..errors import GroverError, InputError, warn
from ..problems.problem import Problem
from ..progress import progress


def _experiment(problem: Problem, iterations: int | None, num_solutions: int | None, kickback: bool) -> Amplification:
    share = stated_share(problem, num_solutions) or 1 / items_of(problem)
    experiment = planned(Amplification(problem, 0, kickback=kickback, share=share), iterations)
    assert experiment is not None
    return experiment


def compile_search(
    problem: Problem,
    backend: BackendLike,
    *,
    iterations: int | None = None,
    num_solutions: int | None = None,
    kickback: bool = False,
) -> CompiledSearch:
    """Return the circuit that ``search`` would run, and submit nothing. An unknown count is taken as one."""
    experiment = _experiment(problem, iterations, num_solutions, kickback)
    opened = open_backend("aer" if backend in ("auto", "subspace") else backend, experiment)
    ready = opened.prepare(experiment)
    plan = ready.plan
    return CompiledSearch(
        circuit=ready.circuit,
        backend=opened.name,
        iterations=plan.iterations,
        size=plan.size,
        predicted_probability=plan.ideal if plan.predicted is None else plan.predicted,
        ideal_probability=plan.ideal,
        guess_probability=plan.guess,
        num_solutions=num_solutions or problem.num_solutions,
        schedule=plan.schedule,
        device_qubits=plan.qubits,
        problem=problem_record(problem),
    )


def list_backends(
    problem: Problem | None = None,
    *,
    ibm: IBM | None = None,
    iterations: int | None = None,
    num_solutions: int | None = None,
) -> list[Device]:
    """List the snapshots of current devices and, given ``ibm``, the account's own. A problem ranks them."""
    experiment = None if problem is None else _experiment(problem, iterations, num_solutions, False)
    targets: list[tuple[str, Target, int | None]] = [(name, snapshot(name).target, None) for name in CURRENT]
    if ibm is not None:
        from ..backends.ibm.account import survey

        try:
            targets = survey(ibm) + targets
        except GroverError as error:
            warn(f"Only snapshots are listed. {error}")
    found = []
    with progress("Comparing devices", len(targets)) as advance:
        for name, target, queue in targets:
            found.append(_rated(Device(name=name, qubits=target.num_qubits, queue=queue), target, experiment))
            advance()
    return sorted(found, key=lambda device: -(device.predicted_probability or 0))


def _rated(device: Device, target: Target, experiment: Amplification | None) -> Device:
    try:
        fitter = Fitter(target)
        errors = fitter.calibration.edge_error
        device = replace(device, two_qubit_error=float(np.median(errors[np.isfinite(errors)])))
        if experiment is None:
            return device
        _, plan = fitter.fit(experiment)
    except InputError as error:
        return replace(device, note=str(error))
    return replace(device, predicted_probability=plan.predicted, iterations=plan.iterations, circuit=plan.size)
