"""Turning one request into one job, although the client may make several, or raise after making one."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeJobV2

from ...errors import BackendError
from ...support.messages import warn
from ...support.options import command
from .client import ServiceError, Stalled, call, status_of, timeout
from .journal import Job, Journal, JournalError

_PROGRESS = {"DONE": 0, "RUNNING": 1, "QUEUED": 2, "ERROR": 3, "CANCELLED": 4}  # the lowest is kept
LOOKUP_PAUSES = (0.0, 1 / 30, 1 / 10)  # in timeouts: a new job may take a moment to be listed
RETRY_PAUSES = (1 / 15, 1 / 4)
PATIENT_RETRY_PAUSES = (1 / 2, 1.0, 1.0)  # outlasts the rate limit's minute


def reconcile(job: Job, service: QiskitRuntimeService, journal: Journal, known: RuntimeJobV2 | None = None) -> Job:
    """Look the request's tag up, adopt one job that carries it, and cancel any others."""
    newest = call(lambda: service.jobs(job_tags=[job.tag], limit=20))
    # Were the filter ever ignored, the list would hold other people's jobs, which must be neither taken nor cancelled.
    found = {one.job_id(): one for one in reversed(newest) if job.tag in (one.tags or ())}
    if known is not None:
        found.setdefault(known.job_id(), known)
    if not found:
        return job
    statuses = {name: status_of(one) if len(found) > 1 else "" for name, one in found.items()}
    best = min(found, key=lambda name: _PROGRESS.get(statuses[name], 2))
    job = _adopt(job, journal, best)
    for name, duplicate in found.items():
        if name == job.job_id or statuses[name] in ("CANCELLED", "ERROR"):
            continue
        try:
            call(duplicate.cancel)
            warn(f"IBM made a duplicate of job {job.job_id}. The duplicate, {name}, was cancelled.")
        except ServiceError as error:
            fate = "had already run, and may be charged" if statuses[name] == "DONE" else f"is still there. {error}"
            warn(f"IBM made a duplicate of job {job.job_id}. The duplicate, {name}, {fate}")
    return job


def _adopt(job: Job, journal: Journal, job_id: str) -> Job:
    try:
        return job if job.job_id else journal.adopt(job, job_id)
    except JournalError as error:  # the job exists now, so going on is what saves its result
        warn(str(error))
        return replace(job, job_id=job_id, state="queued")


def look_for(
    job: Job,
    service: QiskitRuntimeService,
    journal: Journal,
    *,
    known: RuntimeJobV2 | None = None,
    lookups: int | None = None,
) -> Job:
    """Reconcile several times, because jobs may be listed late. Only the last lookup's failure is raised."""
    *early, last = LOOKUP_PAUSES[:lookups]
    for pause in early:
        time.sleep(pause * timeout())
        with contextlib.suppress(ServiceError):
            job = reconcile(job, service, journal, known)
    time.sleep(last * timeout())
    return reconcile(job, service, journal, known)


def submit_once(
    job: Job,
    send: Callable[[], RuntimeJobV2],
    service: QiskitRuntimeService,
    journal: Journal,
    *,
    pauses: Sequence[float],
) -> Job:
    """Send a request that the journal already holds. It is sent again only once its tag is found absent."""
    lock = journal.sending_lock(job)
    was_doubtful = False

    def send_locked() -> RuntimeJobV2:
        with lock:  # a stalled thread keeps holding it, because it may yet send
            return send()

    with lock:
        for pause in (*pauses, None):
            try:
                sent = call(send_locked, patience=10)
            except ServiceError as error:
                failure = error
            else:
                return _confirmed(job, sent, service, journal)
            try:  # even a refusal may answer the client's own retry of a request that got through
                job = look_for(job, service, journal)
            except ServiceError:
                job = journal.find(job.id)
                pause = None
                was_doubtful = True
            if job.job_id:
                return job
            was_doubtful |= failure.status is None or failure.status >= 500
            if pause is None or not failure.may_pass or isinstance(failure, Stalled):
                break
            time.sleep(pause * timeout())
    if was_doubtful:
        raise BackendError(f"{failure} Whether a job was made is not known: {command('fetch', job.id)} finds out.")
    journal.set_not_sent(job, str(failure))
    raise BackendError(f"{failure} No job was made.")


def _confirmed(job: Job, sent: RuntimeJobV2, service: QiskitRuntimeService, journal: Journal) -> Job:
    """The client retries in silence, so even a success may have left duplicates."""
    try:
        return look_for(job, service, journal, known=sent, lookups=2)
    except ServiceError as error:
        warn(f"The check for duplicate jobs failed; {command('jobs')} repeats it. {error}")
        return _adopt(job, journal, sent.job_id())
