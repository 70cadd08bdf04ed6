"""The IBM backend: check, record, send once, wait, store."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit_ibm_runtime import IBMBackend
from qiskit_ibm_runtime.executor_sampler import Sampler

from ...circuits.experiments import Amplification, Experiment
from ...devices.calibration import Calibration, read_calibration
from ...devices.candidates import Candidate
from ...devices.prediction.expectation import expected_interval, field_model
from ...devices.prediction.recalibration import stored_usage
from ...devices.prediction.visibility import forecast, most_promising
from ...errors import InputError
from ...support.options import command
from ..fitted import FittedBackend
from ..interface import Executable, Request, Sample
from . import account, budget, preflight, retrieval
from .client import call
from .device_choice import chosen_device
from .experience import loss_factor, readout_flips
from .journal import Job, Journal
from .options import IBM, MAX_JOB_SECONDS, Checks, StopAfter, settings_of
from .payload import LEAST_READOUT_SHOTS, Payload, payload_of
from .submission import PATIENT_RETRY_PAUSES, RETRY_PAUSES, submit_once

log = logging.getLogger(__name__)


class Detached(Exception):
    """Leaves an algorithm early, as asked: after the checks, or after sending."""

    def __init__(self, outcome: Checks | Job) -> None:
        self.outcome = outcome


class HardwareBackend(FittedBackend):
    is_remote = True

    def __init__(self, device: str | IBM | IBMBackend, *, stop_after: StopAfter | None = None) -> None:
        self.options = device if isinstance(device, IBM) else IBM(getattr(device, "name", str(device)).lower())
        self.batch = account.open_batch(self.options)
        if self.batch:
            found = [account.batch_device(self.batch, self.options)]
        elif isinstance(device, str | IBM):
            found = account.find_devices(self.options)
        else:
            found = [(account.access_of(device), device)]
        self.journal = Journal()
        self.stop_after = stop_after
        self.spent = 0.0  # QPU seconds, over all the jobs of this algorithm
        self.settings = settings_of(self.options)
        self._choices = found  # until the work is known
        self._use(*found[0])

    def _use(self, access: account.Access, device: IBMBackend) -> None:
        self.access = access
        self.device = call(lambda: account.with_all_gates(device), patience=2)
        self._has_waited = False
        self.loss_factor = loss_factor(self.journal, device.name)
        super().__init__(device.name, self.device.target, self.settings)

    def read_calibration(self) -> Calibration:
        return read_calibration(self.target, self.settings, field_model(self.loss_factor))

    def settle(self, workload: Experiment) -> None:
        choices = self._choices
        self._choices = []
        if len(choices) > 1:
            takes_best = self.options.name.lower() == "best"
            chosen = chosen_device(choices, workload, self.settings, self.journal, takes_best=takes_best)
            if chosen is not choices[0]:
                self._use(*chosen)

    def _refresh(self) -> None:
        """A queue can outlast a calibration, so each later job is compiled for the newest."""
        if self._has_waited:
            self._has_waited = False
            known = self.device.properties()
            if call(lambda: self.device.properties(refresh=True), patience=2) != known:
                self._use(self.access, self.device)

    def prepare(self, experiment: Experiment) -> Executable:
        self._refresh()
        return super().prepare(experiment)

    def fidelity(self, experiment: Amplification) -> float | None:
        self._refresh()
        return super().fidelity(experiment)

    def fit(self, experiment: Experiment, chosen: Candidate | None = None) -> Executable:
        chosen = chosen or self.fitter.choose(experiment)
        fitted = super().fit(experiment, chosen)
        read = fitted.plan.qubits[: len(fitted.plan.readout_errors)]
        flips = readout_flips(self.device.properties(), read)
        usage = None  # a calibration that the user chose stays the one to judge by
        if not self.device.calibration_id:
            usage = stored_usage(chosen.usage, chosen.layout, self.fitter.calibration)
        plan = replace(fitted.plan, loss_factor=self.loss_factor, readout_flips=flips, usage=usage)
        return replace(fitted, plan=plan)

    def check_fits(self, experiment: Experiment, shots: int) -> None:
        """Nothing is spent before a job's own checks."""

    def affordable_shots(self, batch: Sequence[Executable]) -> int:
        payload = payload_of(batch, LEAST_READOUT_SHOTS, self.fitter.calibration, self.device)
        return budget.affordable_shots(batch, payload, self.device, self.options.max_qpu_seconds - self.spent)

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        if self.stop_after == "sending" and not request.is_last:
            raise InputError("This algorithm chooses each job from the last one's result, so it has to wait.")
        self.journal.check_writable()
        batch = list(map(self.with_timing_stated, batch))
        payload = payload_of(batch, shots, self.fitter.calibration, self.device)
        circuits = payload.circuits(batch, self.target.num_qubits)
        checks = self._checked(batch, payload, circuits)
        if self.stop_after == "checks":
            raise Detached(checks)

        job = self.journal.add(
            retrieval.describe_request(batch, request, payload),
            request.keys,
            backend=self.name,
            instance=self.access.instance["crn"],
            account=self.access.account,
            description=request.algorithm + (f": {request.problem.description}" if request.problem else ""),
            estimated_qpu_seconds=checks.estimated_qpu_seconds,
        )
        sampler = self._sampler(job.tag)
        send = partial(sampler.run, circuits, shots=payload.shots_each)
        with retrieval.interruptible(job):
            pauses = PATIENT_RETRY_PAUSES if self.spent else RETRY_PAUSES
            job = submit_once(job, send, self.access.service, self.journal, pauses=pauses)
        log.info("Sent as job %s. If you leave, %s gets the result.", job.job_id, command("fetch", job.id))
        if self.stop_after == "sending":
            raise Detached(job)
        samples = retrieval.collect(job, self.journal, self.access.service)
        self.spent += max(checks.estimated_qpu_seconds, samples[0].charge.qpu_seconds or 0.0)
        self._has_waited = True
        return samples

    def _checked(self, batch: Sequence[Executable], payload: Payload, circuits: Sequence[QuantumCircuit]) -> Checks:
        """Show what the job would cost and return, and refuse one that would fail or say nothing."""
        plans = [executable.plan for executable in batch]
        preflight.check_circuits(circuits, self.target, payload.shots_each)
        queue = preflight.check_status(self.device)
        usage = call(self.access.service.usage)
        best = most_promising(plans)
        checks = Checks(
            backend=self.name,
            instance=self.access.instance["name"],
            plan=self.access.instance["plan"],
            queue=queue,
            circuits=len(batch),
            shots=payload.shots,
            readout_circuits=payload.num_readout_circuits,
            estimated_qpu_seconds=budget.qpu_seconds(batch, payload, self.device, twirling=self.settings.twirling),
            remaining_qpu_seconds=0 if usage.get("usage_limit_reached") else usage.get("usage_remaining_seconds"),
            remaining_resource_units=usage.get("usage_remaining_ru"),
            predicted_probability=best.predicted if best else None,
            forecast=forecast(plans),
            expected_interval=expected_interval(best) if best else None,
        )
        log.info("%s", checks)
        earlier = [job for job in self.journal.all() if job.backend == self.name]
        budget.check_allowance(checks, usage, budget.units_per_second(usage, earlier))
        budget.check_cap(checks.estimated_qpu_seconds, self.options.max_qpu_seconds, self.spent)
        if not self.options.allow_noise:
            preflight.check_signal(batch, checks)
        preflight.rehearse_sending(self._sampler("rehearsal"), circuits, payload.shots_each)
        return checks

    def _sampler(self, tag: str) -> Sampler:
        """The client's own decoupling stays off: the circuits already have the pulses that were predicted."""
        options: dict[str, Any] = {
            "max_execution_time": min(MAX_JOB_SECONDS, int(self.options.max_qpu_seconds - self.spent)),
            "environment": {"job_tags": [tag]},
            "twirling": {"enable_gates": self.settings.twirling, "enable_measure": self.settings.twirling},
        }
        return Sampler(self.batch or self.device, options)
