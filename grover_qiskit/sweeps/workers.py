"""Computing simulated points on a Dask cluster. The numbers are the same as here."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..analysis.results.sweep import SweepPoint
from ..errors import BackendError, InputError
from ..support.messages import shorten
from .points import PointTask, compute

CONNECT_SECONDS = 10


def on_cluster(tasks: Sequence[PointTask], address: str) -> Iterator[SweepPoint]:
    """Dask moves the points of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install this package with its extra, as in pip install '.[dask]'."
        ) from None
    try:
        with distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
            futures = [client.submit(compute, task, key=f"grover-{task.key}") for task in tasks]
            yield from (future.result() for future in distributed.as_completed(futures, loop=client.loop))
    except InputError:
        raise
    except (OSError, ValueError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise BackendError(
            f"The Dask cluster at {address} failed: {shorten(str(error), 150)}. Rerun to resume."
        ) from None
