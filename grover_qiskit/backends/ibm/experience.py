"""What is known of a device beyond its ``Target``: its two readout errors, and how the user's own runs went."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from qiskit.exceptions import QiskitError

from ...devices.prediction.expectation import has_collapsed, loss_ratio, measures_the_ratio, own_factor
from ..interface import Sample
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
