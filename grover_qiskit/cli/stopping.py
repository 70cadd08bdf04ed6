"""The way in and out of the command. It loads nothing heavy, so that Ctrl-C is answered from the start."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

GRACE_SECONDS = 1.5  # for a stopped command to say where its IBM job is, and to remove a half-written file
SIGNAL_STATUS = 128  # plus the signal's number, as in a shell


def main(arguments: Sequence[str] | None = None, *, example: str | None = None) -> int:
    """Run a command and return its exit status. ``example`` is a marked string to use if no problem is given.

    Without ``arguments`` the command is the process's own, and Ctrl-C or SIGTERM ends the process.
    """
    received: list[int] = []
    owns_process = arguments is None and threading.current_thread() is threading.main_thread()
    if owns_process:
        _stop_on_signals(received)
    try:
        from .app import run_command

        status = run_command(sys.argv[1:] if arguments is None else arguments, example, received)
    except KeyboardInterrupt:
        status = SIGNAL_STATUS + signal.SIGINT
    except Exception:
        if not received:  # an interrupted import can fail in any way
            raise
    if received:
        _leave(received[0])
    if owns_process:
        _flush_or_drop_output()
    return status


def _stop_on_signals(received: list[int]) -> None:
    def stop(number: int, frame: object) -> None:
        if not received:
            received.append(number)
            timer = threading.Timer(GRACE_SECONDS, _leave, [number])
            timer.start()
            raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, stop)


def _leave(number: int) -> NoReturn:
    """End now, with every worker, without waiting for the threads that libraries have left running."""
    if "joblib" in sys.modules:
        import psutil

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if "resource_tracker" not in " ".join(child.cmdline()):  # those tidy up, and end with us
                    child.kill()
    _flush_or_drop_output()
    os._exit(SIGNAL_STATUS + number)


def _flush_or_drop_output() -> None:
    """If the reader has gone, Python's own flush at exit would print an error and change the status."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
