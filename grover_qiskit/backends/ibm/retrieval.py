"""Waiting for a job, storing its counts, and cancelling it."""

from __future__ import annotations

import contextlib
import itertools
import json
import logging
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, TypeVar

from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeJobV2

from ...circuits.plan import Plan
from ...circuits.program import REGISTER
from ...devices.native import WORK_REGISTER
from ...errors import BackendError
from ...problems.storage import dump_problem
from ...support.messages import shorten, warn
from ...support.options import command, option
from ...support.progress import progress
from ..interface import Charge, Executable, Request, Sample
from .account import pinned
from .client import EXPLANATION_CHARACTERS, ServiceError, Stalled, call, redact, status_of, timeout
from .experience import as_they_ran, measured_loss_ratio
from .journal import ENDED, NOT_SENT, STORED, UNCONFIRMED, Job, Journal, JournalError
from .payload import Payload
from .submission import reconcile

T = TypeVar("T")
log = logging.getLogger(__name__)

OUTAGE_TIMEOUTS = 60  # give up after this long without an answer; half an hour by default
MAX_POLL_SECONDS = 10.0
PASSING_FAULTS = ("1004", "9999")  # the device was unavailable; an internal error
ADVICE = "IBM advises:"
_STATES = {"ERROR": "failed"}


def describe_request(batch: Sequence[Executable], request: Request, payload: Payload) -> dict[str, Any]:
    """Return all that is needed to interpret a job's counts, with no other file."""
    return {
        "algorithm": request.algorithm,
        "problem": dump_problem(request.problem) if request.problem else None,
        "settings": request.stored_settings(),
        "circuits": [asdict(executable.plan) for executable in batch],
        "payload": asdict(payload),
    }


def _samples(stored_request: Mapping[str, Any], counts: Sequence[Mapping[str, int]], job: Job) -> list[Sample]:
    plans = list(map(Plan.from_stored, stored_request["circuits"]))
    charge = Charge(job.charged_qpu_seconds, job.charged_resource_units)
    readout = Payload.from_request(stored_request).readout(counts)
    samples = [Sample.from_raw(plan, raw, len(plan.readout_errors), job.job_id) for plan, raw in zip(plans, counts)]
    return [replace(sample, charge=charge, readout=readout) for sample in samples]


def with_charge(job: Job, remote: RuntimeJobV2, journal: Journal) -> Job:
    """Ask what IBM charged for a job that has ended. Its accounts may not be final yet; `grover jobs` asks again."""
    with contextlib.suppress(ServiceError):
        usage = call(remote.metrics).get("usage") or {}
        if usage.get("status", "pending") != "pending":
            seconds = usage.get("qpu_charge_time_seconds")
            job = replace(job, charged_qpu_seconds=seconds, charged_resource_units=usage.get("value"))
    with contextlib.suppress(JournalError):
        journal.store_outcome(job)
    return job


@contextlib.contextmanager
def interruptible(job: Job) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        log.warning("Stopped waiting. The job is left running: %s gets its result.", command("fetch", job.id))
        raise


def _persist(work: Callable[[], T], job: Job, *, calls: int = 1) -> T:
    """Repeat a call through network drops. A stalled one gets longer each time, in case it was only slow."""
    patience = calls
    started = time.monotonic()
    pause = timeout() / 60
    while True:
        try:
            return call(work, patience=patience)
        except ServiceError as error:
            if not error.may_pass or time.monotonic() - started > OUTAGE_TIMEOUTS * timeout():
                raise BackendError(f"{error} The job is on record: try {command('fetch', job.id)} later.") from None
            if pause == timeout() / 60:
                log.info("%s Trying again.", error)
            patience = min(2 * patience, 16) if isinstance(error, Stalled) else patience
        time.sleep(pause)
        pause = min(2 * pause, timeout())


def _note(job: Job, journal: Journal, status: str, detail: str | None = None) -> Job:
    state = _STATES.get(status, status.lower())
    with contextlib.suppress(JournalError):  # a state can be asked for again
        return journal.set_state(job, state, detail)
    return replace(job, state=state, detail=detail)


def identify(job: Job, service: QiskitRuntimeService, journal: Journal) -> Job:
    """Settle which of IBM's jobs answers a request, also after a crash in the middle of sending it."""
    try:
        job = reconcile(job, service, journal)
    except ServiceError:
        if job.job_id is None:
            raise
    return job if job.job_id else journal.set_not_sent(job, job.detail)


def refresh(job: Job, service: QiskitRuntimeService, journal: Journal) -> Job:
    """Ask IBM how an open job is doing, or what an ended one cost."""
    job = identify(job, service, journal)
    if job.job_id is None:
        return job
    remote = call(lambda: service.job(job.job_id))
    if job.state not in ENDED:
        status = status_of(remote)
        job = _note(job, journal, status, _explanation(remote) if status in ("ERROR", "CANCELLED") else None)
    return with_charge(job, remote, journal) if job.state in ENDED else job


def _not_found(job: Job) -> BackendError:
    if job.state == NOT_SENT:
        return BackendError(f"Request {job.id} never reached IBM, so nothing was spent. Run the command again.")
    return BackendError(f"Request {job.id} is still being sent by the process that made it. Try again shortly.")


def recall(keys: Sequence[str], *, wait: bool) -> dict[str, tuple[Sample, str]] | Job:
    """Return the named circuits that an earlier run paid for, each with its device; or the job not waited for."""
    journal = Journal()
    collected = {}
    places = journal.locate(keys)
    for name in dict.fromkeys(name for name, _ in places.values()):
        job = journal.find(name)
        if job.state not in ENDED:
            job = refresh(job, pinned(job.account, job.instance), journal)
        if job.state in (NOT_SENT, "failed", "cancelled"):
            continue
        if not wait and job.state not in (STORED, "done"):
            return job
        log.info("Using job %s, which ran these points before. Another seed runs them anew.", job.job_id)
        collected[name] = [(sample, job.backend) for sample in collect(job, journal)]
    return {key: collected[name][position] for key, (name, position) in places.items() if name in collected}


def collect(job: Job, journal: Journal, service: QiskitRuntimeService | None = None) -> list[Sample]:
    """Return a job's samples: from the journal if they are there, and otherwise after waiting for them."""
    stored_request, counts = journal.contents(job)
    if counts is not None:
        return _samples(stored_request, counts, job)
    if job.state == "cancelled" or (job.state == "failed" and job.detail):
        raise _ended(job)
    with interruptible(job):
        if service is None:
            service = pinned(job.account, job.instance)
            job = identify(job, service, journal)
        if job.job_id is None:
            raise _not_found(job)
        remote = _persist(lambda: service.job(job.job_id), job)
        job = _wait(job, remote, service, journal)
        counts = _persist(lambda: _download(remote, Payload.from_request(stored_request)), job)
    try:
        journal.store_counts(job, counts)
    except JournalError as error:
        warn(f"{error} The result follows, and IBM keeps a copy as job {job.job_id}.")
    plans = as_they_ran(list(map(Plan.from_stored, stored_request["circuits"])), remote)
    if any(plan.calibrated_at for plan in plans):
        stored_request["circuits"] = json.loads(json.dumps(list(map(asdict, plans))))  # as they will be read back
        with contextlib.suppress(JournalError):
            journal.store_request(job, stored_request)
    job = replace(job, loss_ratio=measured_loss_ratio(_samples(stored_request, counts, job)))
    return _samples(stored_request, counts, with_charge(job, remote, journal))


def _wait(job: Job, remote: RuntimeJobV2, service: QiskitRuntimeService, journal: Journal) -> Job:
    pause = 0.2
    shown = None
    with progress(f"Job {job.job_id}") as advance:
        for polls in itertools.count():
            status = _persist(lambda: status_of(remote), job, calls=3)
            if status != shown or polls.bit_count() == 1:  # a duplicate may be listed late
                job = identify(job, service, journal)
            if status in remote.JOB_FINAL_STATES:
                break
            if status != shown:
                log.info("Job %s is %s.", job.job_id, status.lower())
                job = _note(job, journal, status)
                shown = status
            advance(0, f"Job {job.job_id} is {status.lower()}")
            time.sleep(pause)
            pause = min(1.3 * pause, MAX_POLL_SECONDS)
    if status == "DONE":
        return _note(job, journal, status)
    raise _ended(with_charge(_note(job, journal, status, _explanation(remote)), remote, journal))


def _explanation(remote: RuntimeJobV2) -> str | None:
    """Return IBM's reason why a job ended, with any remedy. The client shows neither for a cancelled job."""
    state: Mapping[str, Any] = {}
    with contextlib.suppress(ServiceError):
        state = call(lambda: remote._api_client.job_get(remote.job_id()))["state"]  # noqa: SLF001
    code = f"Error code {state['reason_code']}; " if state.get("reason_code") else ""
    reason = code + state["reason"] if state.get("reason") else remote.error_message()
    if not reason:
        return "IBM gave no reason" if status_of(remote) == "ERROR" else None
    if state.get("reason_solution"):
        reason = f"{reason.rstrip('.')}. {ADVICE} {state['reason_solution']}"
    return shorten(redact(reason), EXPLANATION_CHARACTERS)


def _ended(job: Job) -> BackendError:
    reason = (job.detail or "").removeprefix(f"Job {job.job_id} has failed:").strip().rstrip(".")
    if job.state == "cancelled":
        why = f" ({reason})" if reason else ""
        return BackendError(f"Job {job.job_id} was cancelled{why}, so it has no result.")
    code = re.search(r"Error code (\d+)", reason)
    sentences = [f"Job {job.job_id} failed: {reason}."]
    if "1305" in reason or "maximum execution time" in reason:
        sentences.append(f"It hit its cap on QPU time: raise {option('max_qpu_seconds')}.")
    elif ADVICE not in reason:
        is_passing = code is None or code[1] in PASSING_FAULTS
        sentences.append("Run the command again to retry." if is_passing else "IBM's error registry explains the code.")
    if job.charged_qpu_seconds:
        sentences.append(f"IBM charged {job.charged_qpu_seconds:g} QPU seconds for it.")
    elif job.charged_resource_units:
        sentences.append(f"IBM charged {job.charged_resource_units:g} resource units for it.")
    return BackendError(" ".join(sentences))


def _download(remote: RuntimeJobV2, payload: Payload) -> list[dict[str, int]]:
    result = remote.result()
    if result is None or len(result) != payload.size:
        raise RuntimeError("the result came back incomplete")
    registers = (REGISTER, WORK_REGISTER)
    return payload.counts([one.join_data([name for name in registers if name in one.data]) for one in result])


def cancel(job: Job, journal: Journal) -> Job:
    if job.state not in ENDED:
        service = pinned(job.account, job.instance)
        job = refresh(job, service, journal)
        if job.state == UNCONFIRMED:
            raise _not_found(job)
        if job.state not in (*ENDED, NOT_SENT, "done"):
            try:
                call(lambda: service.job(job.job_id).cancel())
                return journal.set_state(job, "cancelled")
            except ServiceError as error:
                if error.status != 409:  # that is, it ended meanwhile
                    raise
                job = refresh(job, service, journal)
    if job.state in (STORED, "done"):
        raise BackendError(f"Job {job.job_id} has already finished. {command('fetch', job.id)} gets its result.")
    if job.state not in (*ENDED, NOT_SENT):
        raise BackendError(f"IBM would not cancel job {job.job_id}, which is {job.state}. Try again.")
    return job
