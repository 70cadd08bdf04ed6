"""Which device would run a search best."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qiskit.transpiler import Target

from ..analysis.results.inspection import DeviceRating
from ..backends.ibm.options import IBM
from ..backends.snapshot import CURRENT, snapshot_target
from ..circuits.experiments import Amplification
from ..devices.calibration import read_calibration
from ..devices.fitter import Fitter
from ..errors import GroverError, InputError
from ..problems.problem import Problem
from ..support.messages import warn
from ..support.progress import progress
from .compilation import planned_search


def list_backends(
    problem: Problem | None = None,
    *,
    ibm: IBM | None = None,
    iterations: int | None = None,
    num_solutions: int | None = None,
) -> list[DeviceRating]:
    """List the snapshots of current devices and, given ``ibm``, the account's own. A problem ranks them.

    Args:
        problem: If given, it is compiled for each device.
        ibm: The account and instance whose devices to add. If IBM cannot be reached, that is a warning.
        iterations: As in ``compile_search``.
        num_solutions: As in ``compile_search``.

    Returns:
        One record for each device, the highest predicted success first.

    Raises:
        InputError: An option is wrong.

    Example:
        >>> [device.qubits for device in list_backends() if device.name == "fake_kingston"]
        [156]
    """
    experiment = None if problem is None else planned_search(problem, iterations, num_solutions)
    targets: list[tuple[str, Target, int | None]] = [(name, snapshot_target(name), None) for name in CURRENT]
    if ibm is not None:
        from ..backends.ibm.account import survey

        try:
            targets = survey(ibm) + targets
        except GroverError as error:
            warn(f"Only snapshots are listed. {error}")
    found = []
    with progress("Comparing devices", len(targets)) as advance:
        for name, target, queue in targets:
            found.append(_rated(DeviceRating(name=name, qubits=target.num_qubits, queue=queue), target, experiment))
            advance()
    return sorted(found, key=lambda device: -(device.predicted_probability or 0))


def _rated(device: DeviceRating, target: Target, experiment: Amplification | None) -> DeviceRating:
    try:
        fitter = Fitter(read_calibration(target))
        errors = fitter.calibration.edge_error
        device = replace(device, two_qubit_error=float(np.median(errors[np.isfinite(errors)])))
        if experiment is None:
            return device
        _, plan = fitter.fit(experiment)
    except InputError as error:
        return replace(device, note=str(error))
    return replace(device, predicted_probability=plan.predicted, iterations=plan.iterations, circuit=plan.size)
