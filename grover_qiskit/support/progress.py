"""A progress line on standard error, shown only on a terminal and only once the work proves long."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

PATIENCE_SECONDS = 0.7
_screen = threading.Lock()  # nested work leaves the line to whoever took it first


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Yield ``advance(steps=1, label=None)``. Without a total the bar only shows that time passes."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps=1, label=None: None
        return

    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        *([TimeRemainingColumn(), TextColumn("left")] if total else []),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(label, total=total)
    started = time.monotonic()
    shown = False

    def advance(steps: int = 1, label: str | None = None) -> None:
        nonlocal shown
        bar.update(task, advance=steps, description=label)
        if not shown and time.monotonic() - started > PATIENCE_SECONDS and _screen.acquire(blocking=False):
            shown = True
            bar.start()

    try:
        yield advance
    finally:
        if shown:
            bar.stop()
            _screen.release()
