"""Work on several threads, or on several processes that end when this one does."""

from __future__ import annotations

import multiprocessing
import operator
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from typing import TypeVar, cast

import psutil

from ..errors import BackendError
from .options import on_command_line

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

ALL_CORES = -1
QUEUED_PER_CORE = 4

PARENT_CHECK_SECONDS = 0.2


PATIENT_SECONDS = 0.5  # estimated; the real time can be three times as long

_is_worker = False


def is_worker() -> bool:
    return _is_worker


def usable_cores() -> int:
    """Return how many threads to compute on. A worker leaves the other cores to its fellows."""
    if _is_worker:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_on_threads(work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """Yield ``work(item)`` in order, for compiled work that lets other threads run. Few items are queued at a time."""
    cores = usable_cores()
    queued: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(cores)
    try:
        for item in items:
            queued.append(pool.submit(copy_context().run, work, item))
            if len(queued) > QUEUED_PER_CORE * cores:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def interruptibly(work: Callable[[], Outcome], seconds: float) -> Outcome:
    """Aer holds the interpreter while it runs, so nothing could answer Ctrl-C. Long work gets a process of its own."""
    if seconds < PATIENT_SECONDS or _is_worker or multiprocessing.current_process().daemon:
        return work()
    (outcome,) = map_on_processes(
        operator.call, [work], workers=2, threads=os.cpu_count() or 1
    )  # joblib runs 1 in place
    return cast(Outcome, outcome)


def map_on_processes(
    work: Callable[[Item], Outcome],
    items: Iterable[Item],
    *,
    workers: int = ALL_CORES,
    threads: int = 1,
    in_order: bool = True,
) -> Iterator[Outcome]:
    """Yield ``work(item)`` for each item, computed on processes with so many threads each."""
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", inner_max_num_threads=threads):
        pool = Parallel(
            n_jobs=workers,
            return_as="generator" if in_order else "generator_unordered",
            batch_size=1,
            max_nbytes=None,
            initializer=_start_worker,
            initargs=(os.getpid(), on_command_line.get()),
        )
    try:
        yield from pool(delayed(work)(item) for item in items)
    except BrokenExecutor:
        raise BackendError(
            "A worker process died, perhaps out of memory. Try a smaller problem, or fewer workers."
        ) from None


def _start_worker(parent: int, is_command: bool) -> None:
    global _is_worker
    _is_worker = True
    on_command_line.set(is_command)
    os.environ["RAYON_NUM_THREADS"] = "1"  # Qiskit's threads, which joblib does not know of
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """End this process once its parent has, even if that was killed outright."""
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(parent).status() != psutil.STATUS_ZOMBIE:
            time.sleep(PARENT_CHECK_SECONDS)
    os._exit(1)
