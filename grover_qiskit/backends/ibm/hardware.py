"""The IBM backend: check, record, send once, wait, store."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit_ibm_runtime import IBMBackend, RuntimeJobV2
from qiskit_ibm_runtime.executor_sampler import Sampler

from ...circuits.experiments import Experiment
from ...errors import InputError
from ...spelling import in_users_words
from ..fitted import FittedBackend
from ..interface import Executable, Request, Sample
from . import account, retrieval
from .client import ServiceError, call
from .job_options import IBM, MAX_JOB_SECONDS, Checks, StopAfter
from .journal import Job, Journal
from .preflight import approve, check
from .submission import PATIENT_RETRY_PAUSES, RETRY_PAUSES, submit_once

log = logging.getLogger(__name__)


class Detached(Exception):
    """Leaves an algorithm early, as asked: after the checks, or after sending."""

    def __init__(self, outcome: Checks | Job) -> None:
        self.outcome = outcome


class HardwareBackend(FittedBackend):
    is_remote = True

    def __init__(self, device: str | IBM | IBMBackend, *, stop_after: StopAfter | None = None) -> None:
        if isinstance(device, str | IBM):
            self.options = IBM(device.lower()) if isinstance(device, str) else device
            self.access, self.device = account.find_device(self.options)
        else:
            self.options = IBM(device.name)
            self.access = account.access_of(device)
            self.device = device
        super().__init__(self.device.name, call(lambda: self.device.target, patience=2))
        self.journal = Journal()
        self.stop_after = stop_after
        self.spent = 0.0  # QPU seconds, over all the jobs of this algorithm

    def check_fits(self, experiment: Experiment, shots: int) -> None:
        """Nothing is spent before a job's own checks."""

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        if self.stop_after == "sending" and not request.is_last:
            raise InputError("This algorithm chooses each job from the last one's result, so it has to wait.")
        self.journal.check_writable()
        checks = check(batch, shots, self.access, self.device, self.options)
        log.info("%s", checks)
        approve(checks, batch, self.options, self.spent)
        if self.stop_after == "checks":
            raise Detached(checks)

        job = self.journal.add(
            retrieval.describe_request(batch, request),
            request.keys,
            backend=self.name,
            instance=self.access.instance["crn"],
            account=self.access.account,
            description=request.algorithm + (f": {request.problem.description}" if request.problem else ""),
            estimated_qpu_seconds=checks.estimated_qpu_seconds,
        )
        with retrieval.interruptible(job):
            pauses = PATIENT_RETRY_PAUSES if self.spent else RETRY_PAUSES
            job = submit_once(
                job, lambda: self._send(batch, shots, job.tag), self.access.service, self.journal, pauses=pauses
            )
        log.info(
            "Sent as job %s. If you leave, %s gets the result.", job.job_id, in_users_words(f"`grover fetch {job.id}`")
        )
        if self.stop_after == "sending":
            raise Detached(job)
        samples = retrieval.collect(job, self.journal, self.access.service)
        self.spent += max(checks.estimated_qpu_seconds, 0.0 if request.is_last else self._charged(job))
        return samples

    def _send(self, batch: Sequence[Executable], shots: int, tag: str) -> RuntimeJobV2:
        options: dict[str, Any] = {
            "max_execution_time": min(MAX_JOB_SECONDS, int(self.options.max_qpu_seconds - self.spent)),
            "environment": {"job_tags": [tag]},
            # Without skip_reset_qubits the client would pulse every unused qubit of the device too.
            "dynamical_decoupling": {
                "enable": self.options.decoupling,
                "sequence_type": "XY4",
                "skip_reset_qubits": True,
            },
            "twirling": {"enable_gates": self.options.twirling, "enable_measure": self.options.twirling},
        }
        return Sampler(self.device, options).run([executable.circuit for executable in batch], shots=shots)

    def _charged(self, job: Job) -> float:
        """Return the seconds that IBM charged, or 0 while it has not said."""
        with contextlib.suppress(ServiceError):
            return float(call(lambda: self.access.service.job(job.job_id).usage()) or 0)
        return 0.0
