"""Choosing among an account's devices: by the queue for ``least_busy``, and by the prediction for ``best``."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from qiskit_ibm_runtime import IBMBackend

from ...circuits.experiments import Amplification, Experiment
from ...devices.calibration import read_calibration
from ...devices.fitter import Fitter
from ...devices.prediction.expectation import field_model
from ...devices.settings import DeviceSettings
from ...errors import GroverError
from ...support.messages import warn
from ...support.options import option
from ...support.progress import progress
from .account import Access, with_all_gates
from .client import call
from .experience import loss_factor
from .journal import Journal

log = logging.getLogger(__name__)

Choice = tuple[Access, IBMBackend]
CLEARLY_BETTER = 1.05


def chosen_device(
    choices: Sequence[Choice], workload: Experiment, settings: DeviceSettings, journal: Journal, *, takes_best: bool
) -> Choice:
    """``choices`` has the shortest queue first."""
    scores = []
    with progress("Comparing devices", len(choices)) as advance:
        for _, device in choices:
            scores.append(_score(device, workload, settings, journal))
            advance()
    best = choices[scores.index(max(scores))]
    measure = "success" if _is_planned(workload) else "fidelity"
    if takes_best:
        ranking = sorted(zip(scores, (device.name for _, device in choices)), reverse=True)
        log.info("Expected %s: %s.", measure, ", ".join(f"{name} {score:.2g}" for score, name in ranking))
        return best
    if max(scores) > CLEARLY_BETTER * scores[0]:
        warn(
            f"{choices[0][1].name} has the shortest queue, but {best[1].name} should do better: an expected {measure} "
            f"of {max(scores):.2g} against {scores[0]:.2g}. {option('backend', 'best')} takes it."
        )
    return choices[0]


def _is_planned(workload: Experiment) -> bool:
    return isinstance(workload, Amplification) and workload.adaptable and bool(workload.share)


def _score(device: IBMBackend, workload: Experiment, settings: DeviceSettings, journal: Journal) -> float:
    """Return the field model's success or, where that is not known, its fidelity; 0 if the device cannot serve."""
    try:
        target = call(partial(with_all_gates, device), patience=2).target
        fitter = Fitter(read_calibration(target, settings, field_model(loss_factor(journal, device.name))))
        if not fitter.calibration.has_errors:
            return 0.0
        if not isinstance(workload, Amplification):
            return fitter.choose(workload).fidelity
        if not _is_planned(workload):
            return fitter.fidelity(replace(workload, phases=workload.phases[:1], iterations=1))
        return fitter.fit(workload)[1].field_predicted or 0.0
    except GroverError:
        return 0.0
