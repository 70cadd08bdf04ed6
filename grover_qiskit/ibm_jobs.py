"""Leaving an IBM run and coming back to it."""

from __future__ import annotations

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

from .algorithms.search import search
from .analysis.judging.judge_count import count_result
from .analysis.judging.judge_search import search_result
from .analysis.judging.tallies import job_ids
from .analysis.results.family_results import RawCounts
from .analysis.results.record import Record
from .backends.ibm.job_options import Checks
from .backends.ibm.journal import ENDED, NOT_SENT, UNCONFIRMED, Job, Journal
from .backends.registry import BackendLike, is_ibm
from .errors import BackendError, InputError
from .messages import warn
from .problems.problem import load_problem
from .sweeps.points import sweep_result

ANALYSES: dict[str, Callable[..., Record]] = {"search": search_result, "count": count_result}


def detach(call: Callable[[Any], object], backend: BackendLike, stop_after: Literal["checks", "sending"]) -> Any:
    """Call an algorithm with a backend that leaves it at its first job."""
    if not is_ibm(backend):
        raise InputError("A dry run, and not waiting, are for IBM devices: use --backend ibm_NAME or least_busy.")
    from .backends.ibm.hardware import Detached, HardwareBackend

    try:
        call(HardwareBackend(backend, stop_after=stop_after))
    except Detached as left:
        return left.outcome
    raise InputError("Nothing needs to be sent to IBM for this.")


def submit(*arguments: Any, backend: BackendLike, algorithm: Callable[..., object] = search, **options: Any) -> Job:
    """Send ``algorithm(*arguments, **options)`` to IBM and return at once. ``fetch(job.id)`` gets the result."""
    job: Job = detach(lambda opened: algorithm(*arguments, backend=opened, **options), backend, "sending")
    return job


def dry_run(*arguments: Any, backend: BackendLike, algorithm: Callable[..., object] = search, **options: Any) -> Checks:
    """Make every check that comes before an algorithm's first job, and send nothing."""
    checks: Checks = detach(lambda opened: algorithm(*arguments, backend=opened, **options), backend, "checks")
    return checks


def _may_change(job: Job) -> bool:
    is_recent = datetime.now(UTC) - datetime.fromisoformat(job.created) < timedelta(hours=1)
    return is_recent if job.state == NOT_SENT else job.state not in (*ENDED, "done")  # IBM may list a job late


def jobs(*, refresh: bool = False) -> list[Job]:
    """Return the journal's jobs, newest first. ``refresh`` asks IBM about those that are still open."""
    journal = Journal()
    if refresh and (unsettled := list(filter(_may_change, journal.all()))):
        from .backends.ibm import account, retrieval

        services: dict[tuple[str | None, str], Any] = {}
        for job in unsettled:
            try:
                if (key := (job.account, job.instance)) not in services:
                    services[key] = None  # one failure to connect is enough for all of an instance's jobs
                    services[key] = account.pinned(*key)
                if services[key]:
                    retrieval.refresh(job, services[key], journal)
            except BackendError as error:
                warn(f"The state of {job.id} may be out of date. {error}")
    return journal.all()


def _find(job: str | Job, journal: Journal) -> Job:
    name = job.id if isinstance(job, Job) else job
    try:
        return journal.find(name)
    except InputError:
        if not any(one.state == UNCONFIRMED for one in journal.all()):
            raise
    jobs(refresh=True)  # after a crash while sending, the journal has yet to learn IBM's id
    return journal.find(name)


def fetch(job: str | Job) -> Any:
    """Return a job's full result, by the journal's id or IBM's, waiting if need be; offline once stored."""
    from .backends.ibm.retrieval import collect

    journal = Journal()
    found = _find(job, journal)
    samples, (stored, _) = collect(found, journal), journal.contents(found)
    if stored["algorithm"] == "sweep":
        return sweep_result(samples, found.backend, stored["settings"])
    if analysis := ANALYSES.get(stored["algorithm"]):
        return analysis(load_problem(stored["problem"]), samples, found.backend, stored["settings"])
    counts = tuple(sample.counts for sample in samples)
    return RawCounts(backend=found.backend, description=found.description, counts=counts, job_ids=job_ids(samples))


def cancel(job: str | Job) -> Job:
    """Cancel a job that has not finished, and any duplicates of it."""
    from .backends.ibm import retrieval

    journal = Journal()
    return retrieval.cancel(_find(job, journal), journal)
