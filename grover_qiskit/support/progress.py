"""Progress lines on standard error, shown only on a terminal and only for work that proves long."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

from .processes import is_worker

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

PATIENCE_SECONDS = 0.7
_screen = threading.RLock()
_shown: set[TaskID] = set()


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Yield ``advance(steps=1, label=None)``. Without a total the bar only shows that time passes.

    Nested work gets a line below. As a decorator, this covers each call of a function.
    """
    if sys.stderr is None or not sys.stderr.isatty() or is_worker():
        yield lambda steps=1, label=None: None
        return

    bars = _bars()
    task = bars.add_task(label, total=total, visible=False)

    def show() -> None:
        with _screen:
            if task in bars.task_ids:
                _shown.add(task)
                bars.update(task, visible=True)
                bars.start()

    timer = threading.Timer(PATIENCE_SECONDS, show)
    timer.daemon = True
    timer.start()
    try:
        yield lambda steps=1, label=None: bars.update(task, advance=steps, description=label)
    finally:
        timer.cancel()
        with _screen:
            bars.remove_task(task)
            if _shown == {task}:
                bars.stop()
            _shown.discard(task)


@contextmanager
def progress_hidden() -> Iterator[None]:
    """Clear the bars while a message is printed, so that neither overwrites the other."""
    with _screen:
        for task in _shown:
            _bars().update(task, visible=False)
        if _shown:
            _bars().stop()
        try:
            yield
        finally:
            if _shown:
                _bars().start()
            for task in _shown:
                _bars().update(task, visible=True)


@cache
def _bars() -> Progress:
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(compact=True),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
