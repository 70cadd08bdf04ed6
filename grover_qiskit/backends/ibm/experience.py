"""What is known of a device beyond the ``Target`` that it was compiled for: how it was when a job ran, and before."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from qiskit.exceptions import QiskitError
from qiskit_ibm_runtime import RuntimeJobV2
from qiskit_ibm_runtime.utils.backend_converter import convert_to_target

from ...circuits.plan import Plan
from ...devices.prediction.expectation import has_collapsed, loss_ratio, measures_the_ratio, own_factor
from ...devices.prediction.recalibration import recalibrated
from ..interface import Sample
from .account import with_all_gates
from .client import ServiceError, call
from .journal import Journal, JournalError

RECENT = timedelta(days=30)
MOST_RUNS = 10


def readout_flips(properties: Any, qubits: Sequence[int]) -> tuple[tuple[float, float], ...]:
    """Return each qubit's chance of reading 0 as 1, and 1 as 0; nothing unless all are listed and can be undone."""
    flips = []
    for qubit in qubits:
        try:
            listed = properties.qubit_property(qubit)
            flips.append((listed["prob_meas1_prep0"][0], listed["prob_meas0_prep1"][0]))
        except (AttributeError, KeyError, QiskitError):
            return ()
    return tuple(flips) if all(sum(pair) < 1 for pair in flips) else ()


def as_they_ran(plans: Sequence[Plan], remote: RuntimeJobV2) -> list[Plan]:
    """Return the plans under the calibration that IBM gives for their job; as they are if it gives none."""

    def look() -> list[Plan]:
        device = remote.backend()
        if any(plan.usage and plan.usage["rzz"] for plan in plans):
            device = with_all_gates(device)
        # As the job's own `properties` does, which would hide the figures of RZZ.
        started = (remote.metrics().get("timestamps") or {}).get("running")
        listed = device.properties(datetime=datetime.fromisoformat(started) if started else remote.creation_date)
        if listed is None:
            return list(plans)
        target = convert_to_target(device.configuration(), listed)
        return recalibrated(plans, target, f"{listed.last_update_date.astimezone(UTC):%Y-%m-%d %H:%M} UTC")

    if any(plan.usage for plan in plans):
        with suppress(ServiceError):  # the counts are safe, and the result says which calibration it used
            return call(look, patience=2)
    return list(plans)


def measured_loss_ratio(samples: Sequence[Sample]) -> float | None:
    """Return a job's loss ratio. Only marked strings count: a number of solutions that was stated may be wrong."""
    if any(sample.readout and sample.readout.misreading for sample in samples):  # that says little of other qubits
        return None
    ratios = []
    for sample in samples:
        plan = sample.plan
        success = sum(sample.counts.get(bits, 0) for bits in plan.marked) / sample.shots
        if plan.marked and measures_the_ratio(plan, sample.shots) and not has_collapsed(plan, (success, success)):
            ratios.append(loss_ratio(plan, success))
    known = [ratio for ratio in ratios if ratio is not None]
    return statistics.median(known) if known else None


def loss_factor(journal: Journal, device: str) -> float | None:
    """Return the usual loss ratio of the latest runs on a device, once there are a few."""
    jobs = []
    with suppress(JournalError):  # that is reported when a job is to be recorded
        jobs = journal.all()
    earliest = datetime.now(UTC) - RECENT
    recent = [job for job in jobs if job.backend == device and datetime.fromisoformat(job.created) > earliest]
    return own_factor([job.loss_ratio for job in recent if job.loss_ratio is not None][:MOST_RUNS])
