"""Leaving an IBM run and coming back to it. IBM's client is slow to load, so it is imported only where needed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from .algorithms.search import search
from .analysis.judging.benchmark import BenchmarkRequest, judge_benchmark
from .analysis.judging.count import judge_count
from .analysis.judging.requests import CountRequest, SearchRequest
from .analysis.judging.search import judge_search
from .analysis.judging.tallies import job_ids
from .analysis.results.benchmark import BenchmarkResult
from .analysis.results.family import CountResult, RawCounts
from .analysis.results.search import SearchResult
from .analysis.results.sweep import SweepResult
from .backends.ibm.journal import ENDED, NOT_SENT, UNCONFIRMED, Job, Journal
from .backends.ibm.options import Checks, StopAfter
from .backends.registry import BackendLike, is_ibm
from .errors import BackendError, InputError
from .problems.storage import load_problem
from .support.messages import warn
from .support.options import option
from .sweeps.paid_points import SweepRequest, judge_sweep

LATE_LISTING = timedelta(hours=1)  # how long IBM may take to list a job whose submission seemed to fail
LATE_CHARGE = timedelta(days=3)  # a long queue, and then IBM's accounting


def submit(
    problem: Any = None,
    *arguments: Any,
    backend: BackendLike,
    algorithm: Callable[..., object] = search,
    shots: int | None = None,
    iterations: int | None = None,
    num_solutions: int | None = None,
    strategy: str | None = None,
    seed: int | None = None,
    **options: Any,
) -> Job:
    """Send an algorithm's job to IBM, and return without waiting.

    Args:
        problem: The algorithm's first argument; for a search, the ``Problem``.
        *arguments: Its further positional arguments, such as the preparation for ``amplify``.
        backend: An IBM device, by name, as ``IBM(...)`` or as the client's backend object.
        algorithm: ``search``, ``amplify``, ``run_circuit``, ``count``, ``sweep`` or ``benchmark``.
        shots: As the algorithm takes it. Here and below, None leaves the algorithm's own default.
        iterations: As the algorithm takes it.
        num_solutions: As the algorithm takes it.
        strategy: As the algorithm takes it.
        seed: As the algorithm takes it.
        **options: Any other of the algorithm's keyword arguments.

    Returns:
        The journal's record. ``fetch(job)`` gets the result, from any process.

    Raises:
        InputError: A check failed, or the algorithm needs each job's result to choose the next.
        BackendError: IBM could not be reached, or refused.

    Example:
        >>> job = submit(Problem.from_marked(["011"]), backend="ibm_kingston", shots=500)
        >>> job.backend, job.state
        ('ibm_kingston', 'queued')
    """
    common = _CommonOptions(shots, iterations, num_solutions, strategy, seed)
    call = _bound(algorithm, problem, arguments, common, options)
    job: Job = _leave_early(call, backend, "sending")
    return job


def dry_run(
    problem: Any = None,
    *arguments: Any,
    backend: BackendLike,
    algorithm: Callable[..., object] = search,
    shots: int | None = None,
    iterations: int | None = None,
    num_solutions: int | None = None,
    strategy: str | None = None,
    seed: int | None = None,
    **options: Any,
) -> Checks:
    """Make every check that comes before an algorithm's first job, and send nothing.

    Args:
        problem: The algorithm's first argument; for a search, the ``Problem``.
        *arguments: Its further positional arguments, such as the preparation for ``amplify``.
        backend: An IBM device, by name, as ``IBM(...)`` or as the client's backend object.
        algorithm: ``search``, ``amplify``, ``run_circuit``, ``count``, ``sweep`` or ``benchmark``, or any other.
        shots: As the algorithm takes it. Here and below, None leaves the algorithm's own default.
        iterations: As the algorithm takes it.
        num_solutions: As the algorithm takes it.
        strategy: As the algorithm takes it.
        seed: As the algorithm takes it.
        **options: Any other of the algorithm's keyword arguments.

    Returns:
        The instance, the queue, the estimated QPU time and the predicted success.

    Raises:
        InputError: A check failed, so the job would have been refused.
        BackendError: IBM could not be reached, or the device is not taking jobs.

    Example:
        >>> checks = dry_run(Problem.from_marked(["011"]), backend="ibm_kingston")
        >>> checks.circuits, checks.shots, checks.estimated_qpu_seconds < 5
        (1, 1024, True)
    """
    common = _CommonOptions(shots, iterations, num_solutions, strategy, seed)
    call = _bound(algorithm, problem, arguments, common, options)
    checks: Checks = _leave_early(call, backend, "checks")
    return checks


def fetch(job: str | Job) -> SearchResult | CountResult | SweepResult | BenchmarkResult | RawCounts:
    """Get a job's result, waiting if need be. Once it is stored in the journal, this needs no network.

    Args:
        job: The journal's record, its id, or IBM's id.

    Returns:
        What the algorithm would have returned; for one step of a longer algorithm, that step's result or counts.

    Raises:
        InputError: The journal has no such job.
        BackendError: The job failed or was cancelled, or IBM could not be reached.

    Example:
        >>> job = submit(Problem.from_marked(["011"]), backend="ibm_kingston")
        >>> fetch(job.id).solutions[0].bits
        '011'
    """
    from .backends.ibm.retrieval import collect

    journal = Journal()
    found = _find(job, journal)
    samples = collect(found, journal)
    stored, _ = journal.contents(found)
    settings = stored["settings"]
    match stored["algorithm"]:
        case SearchRequest.algorithm:
            return judge_search(
                SearchRequest.from_stored(load_problem(stored["problem"]), settings), samples, found.backend
            )
        case CountRequest.algorithm:
            return judge_count(
                CountRequest.from_stored(load_problem(stored["problem"]), settings), samples, found.backend
            )
        case SweepRequest.algorithm:
            return judge_sweep(SweepRequest.from_stored(settings), samples, found.backend)
        case BenchmarkRequest.algorithm:
            return judge_benchmark(BenchmarkRequest.from_stored(settings), samples, found.backend)
    counts = tuple(sample.counts for sample in samples)
    return RawCounts(backend=found.backend, description=found.description, counts=counts, job_ids=job_ids(samples))


def jobs(*, refresh: bool = False) -> list[Job]:
    """List the IBM runs in the journal.

    Args:
        refresh: Ask IBM about those that are still open. If it cannot be reached, that is a warning.

    Returns:
        The records, newest first.

    Raises:
        InputError: The journal is damaged, or from a newer version.

    Example:
        >>> _ = submit(Problem.from_marked(["011"]), backend="ibm_kingston")
        >>> jobs()[0].description
        'search: marked 011'
    """
    journal = Journal()
    if refresh:
        _refresh([job for job in journal.all() if _may_change(job)], journal)
    return journal.all()


def cancel(job: str | Job) -> Job:
    """Cancel a job that has not finished, and any duplicates of it.

    Args:
        job: The journal's record, its id, or IBM's id.

    Returns:
        The record as it is now.

    Raises:
        InputError: The journal has no such job.
        BackendError: The job has already finished, or IBM could not be reached.

    Example:
        >>> cancel(submit(Problem.from_marked(["011"]), backend="ibm_kingston")).state
        'cancelled'
    """
    from .backends.ibm import retrieval

    journal = Journal()
    return retrieval.cancel(_find(job, journal), journal)


@dataclass(frozen=True)
class _CommonOptions:
    shots: int | None
    iterations: int | None
    num_solutions: int | None
    strategy: str | None
    seed: int | None


def _bound(
    algorithm: Callable[..., object],
    first: Any,
    others: Sequence[Any],
    common: _CommonOptions,
    options: Mapping[str, Any],
) -> Callable[..., object]:
    """Return the algorithm with everything but its backend filled in."""
    arguments = others if first is None and not others else (first, *others)
    given = {name: value for name, value in vars(common).items() if value is not None}
    return partial(algorithm, *arguments, **given, **options)


def _leave_early(call: Callable[..., object], backend: BackendLike, stop_after: StopAfter) -> Any:
    """Call an algorithm with a backend that leaves it at its first job."""
    if not is_ibm(backend):
        raise InputError(
            f"A dry run, and not waiting, are for IBM devices: use {option('backend', 'ibm_NAME')}, least_busy or best."
        )
    from .backends.ibm.hardware import Detached, HardwareBackend

    try:
        call(backend=HardwareBackend(backend, stop_after=stop_after))
    except Detached as left:
        return left.outcome
    raise InputError("Nothing needs to be sent to IBM for this.")


def _may_change(job: Job) -> bool:
    if job.state == NOT_SENT:
        return datetime.now(UTC) - datetime.fromisoformat(job.created) < LATE_LISTING
    if job.state in ENDED:  # its charge may have become final since
        is_uncharged = job.charged_qpu_seconds is None and job.charged_resource_units is None
        return is_uncharged and datetime.now(UTC) - datetime.fromisoformat(job.created) < LATE_CHARGE
    return job.state != "done"


def _refresh(unsettled: list[Job], journal: Journal) -> None:
    if not unsettled:
        return
    from .backends.ibm import account, retrieval

    services: dict[tuple[str | None, str], Any] = {}
    for job in unsettled:
        key = (job.account, job.instance)
        try:
            if key not in services:
                services[key] = None  # one failure to connect is enough for all of an instance's jobs
                services[key] = account.pinned(*key)
            if services[key]:
                retrieval.refresh(job, services[key], journal)
        except BackendError as error:
            warn(f"The state of {job.id} may be out of date. {error}")


def _find(job: str | Job, journal: Journal) -> Job:
    name = job.id if isinstance(job, Job) else job
    try:
        return journal.find(name)
    except InputError:
        if not any(one.state == UNCONFIRMED for one in journal.all()):
            raise
    jobs(refresh=True)  # after a crash while sending, the journal has yet to learn IBM's id
    return journal.find(name)
