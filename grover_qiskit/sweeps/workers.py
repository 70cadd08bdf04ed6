"""Computing simulated points here, on local processes, or on a Dask cluster. The numbers are the same."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from ..analysis.results.sweep_result import SweepPoint
from ..errors import BackendError, InputError
from ..messages import shorten
from .points import PointTask, compute

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1")


@contextmanager
def _single_threaded() -> Iterator[None]:
    saved = {name: os.environ[name] for name in _ONE_THREAD if name in os.environ}
    os.environ.update(_ONE_THREAD)
    try:
        yield
    finally:
        for name in _ONE_THREAD:
            del os.environ[name]
        os.environ.update(saved)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def on_processes(tasks: Sequence[PointTask], workers: int) -> Iterator[SweepPoint]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    before = set(multiprocessing.active_children())
    try:
        with _single_threaded():  # workers start here, and read it as they load their libraries
            futures = [pool.submit(compute, task) for task in tasks]
        yield from (future.result() for future in as_completed(futures))
    except BrokenProcessPool:
        raise BackendError(
            "A worker process died, perhaps out of memory. Rerun with fewer --workers to resume."
        ) from None
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in set(multiprocessing.active_children()) - before:
            process.terminate()


def on_cluster(tasks: Sequence[PointTask], address: str) -> Iterator[SweepPoint]:
    """Dask moves the points of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install this package with its extra, as in pip install '.[dask]'."
        ) from None
    try:
        with distributed.Client(address, timeout=10, set_as_default=False) as client:
            futures = [client.submit(compute, task, key=f"grover-{task.key}") for task in tasks]
            yield from (future.result() for future in distributed.as_completed(futures, loop=client.loop))
    except InputError:
        raise
    except (OSError, ValueError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise BackendError(
            f"The Dask cluster at {address} failed: {shorten(str(error), 150)}. Rerun to resume."
        ) from None
