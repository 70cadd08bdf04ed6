"""Turning one request into one job, although the client may make several, or raise after making one."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeJobV2

from ...errors import BackendError, warn
from .client import ServiceError, Stalled, call, timeout
from .journal import NOT_SENT, Job, Journal, JournalError

_PROGRESS = {"DONE": 0, "RUNNING": 1, "QUEUED": 2, "ERROR": 3, "CANCELLED": 4}  # the lowest is kept
LOOKUP_PAUSES = (0.0, 1 / 30, 1 / 10)  # in timeouts: a new job may take a moment to be listed
RETRY_PAUSES = (1 / 15, 1 / 4)
PATIENT_RETRY_PAUSES = (1 / 2, 1.0, 1.0)  # outlasts the rate limit's minute


def reconcile(
    job: Job, service: QiskitRuntimeService, journal: Journal, known: RuntimeJobV2 | None = None
) -> Job:
    """Look the request's tag up, adopt one job that carries it, and cancel any others."""
    found = {
        one.job_id(): one
        for one in call(lambda: service.jobs(job_tags=[job.tag], limit=20, descending=False))
    }
    if known is not None:
        found.setdefault(known.job_id(), known)
    if not found:
        return job
    statuses = {name: call(one.status) if len(found) > 1 else "" for name, one in found.items()}
    best = min(found, key=lambda name: _PROGRESS.get(statuses[name], 2))
    job = _adopt(job, journal, best)
    for name, duplicate in found.items():
        if name == job.job_id or statuses[name] in ("CANCELLED", "ERROR"):
            continue
        try:
            call(duplicate.cancel)
            warn(f"IBM made a duplicate of job {job.job_id}. The duplicate, {name}, was cancelled.")
        except ServiceError as error:
            fate = (
                "had already run, and may be charged"
                if statuses[name] == "DONE"
                else f"is still there. {error}"
            )
            warn(f"IBM made a duplicate of job {job.job_id}. The duplicate, {name}, {fate}")
    return job


def _adopt(job: Job, journal: Journal, job_id: str) -> Job:
    try:
        return job if job.job_id else journal.adopt(job, job_id)
    except JournalError as error:  # the job exists now, so going on is what saves its result
        warn(str(error))
        return replace(job, job_id=job_id, state="queued")


def submit_once(
    job: Job,
    send: Callable[[], RuntimeJobV2],
    service: QiskitRuntimeService,
    journal: Journal,
    *,
    pauses: Sequence[float],
) -> Job:
    """Send a request that the journal already holds. It is sent again only once its tag is known to be absent."""
    look_up = partial(reconcile, service=service, journal=journal)
    for pause in (*pauses, None):
        try:
            sent = call(send, patience=10)
        except ServiceError as error:
            failure = error
        else:
            try:
                return look_up(job, known=sent)  # the client retries in silence, so even success is doubtful
            except ServiceError:
                return _adopt(journal.find(job.id), journal, sent.job_id())  # waiting looks the tag up again

        was_refused = failure.status is not None and failure.status < 500
        try:
            for wait in LOOKUP_PAUSES[: 1 if was_refused else None]:
                time.sleep(wait * timeout())
                if (job := look_up(job)).job_id:
                    return job
        except ServiceError:
            raise _unconfirmed(job, failure) from None
        if isinstance(failure, Stalled):
            raise _unconfirmed(job, failure)
        if pause is None or not failure.may_pass:
            break
        time.sleep(pause * timeout())
    if not was_refused:
        raise _unconfirmed(job, failure)
    journal.set_state(job, NOT_SENT, str(failure))
    raise BackendError(f"{failure} No job was made.")


def _unconfirmed(job: Job, failure: ServiceError) -> BackendError:
    return BackendError(f"{failure} Whether a job was made is not known: `grover fetch {job.id}` finds out.")
