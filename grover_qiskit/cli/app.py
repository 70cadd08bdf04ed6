"""The commands' table, and the one place where errors become exit statuses."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from .._version import __version__
from ..errors import BackendError, GroverWarning, InputError
from ..support.options import on_command_line
from . import family_commands, hsp_commands, job_commands, search_commands, study_commands
from .binding import register
from .help_text import CompactGroup
from .terminal import say

BAD_INPUT = 2
FAILURE = 3  # also for an unexpected error, since 1 would read as "no solution"

PANELS: dict[str, Sequence[Any]] = {
    "Search": (search_commands.run, search_commands.compile, search_commands.verify, search_commands.estimate),
    "The Grover family": (
        family_commands.count,
        family_commands.minimum,
        family_commands.collide,
        family_commands.classical,
    ),
    "Study": (study_commands.sweep, study_commands.report),
    "Devices and IBM jobs": (
        job_commands.backends,
        study_commands.benchmark,
        job_commands.jobs,
        job_commands.fetch,
        job_commands.cancel,
    ),
}
HSP_COMMANDS = (hsp_commands.simon, hsp_commands.order, hsp_commands.dlog, hsp_commands.factor, hsp_commands.subgroup)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"grover-qiskit {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Grover search on Aer and IBM quantum computers. Try: grover run --marked 011"""


def _application() -> typer.Typer:
    settings = {"help_option_names": ["-h", "--help"]}
    app = typer.Typer(cls=CompactGroup, add_completion=True, callback=_root, context_settings=settings)
    for panel, commands in PANELS.items():
        for command in commands:
            register(app, command, panel)
    group = typer.Typer(cls=CompactGroup, help="Hidden subgroups: Simon's problem, orders, logarithms and factoring.")
    for command in HSP_COMMANDS:
        register(group, command)
    app.add_typer(group, name="hsp", rich_help_panel="The Grover family")
    return app


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def _messages_to_stderr() -> Iterator[None]:
    log = logging.getLogger("grover_qiskit")
    handler = _Notices()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("default", GroverWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def run_command(arguments: Sequence[str], example: str | None, signals_received: Sequence[int]) -> int:
    given = list(arguments)
    if given in ([], ["hsp"]):
        given.append("--help")
    command = typer.main.get_command(_application())
    mode = on_command_line.set(True)
    try:
        with _messages_to_stderr():
            return int(command.main(given, "grover", standalone_mode=False, obj=example) or 0)
    except Exception as error:
        if signals_received:
            raise
        status, message = _explain(error)
        say(f"Error: {message}")
        return status
    finally:
        on_command_line.reset(mode)


def _explain(error: Exception) -> tuple[int, str]:
    match error:
        case typer.TyperException():
            return BAD_INPUT, f"{getattr(error, 'format_message', error.__str__)()} (--help lists the options)"
        case InputError():
            return BAD_INPUT, str(error)
        case BackendError():
            return FAILURE, str(error)
        case MemoryError():
            return FAILURE, "The machine ran out of memory. Try a smaller problem, or fewer shots."
    if os.environ.get("GROVER_DEBUG"):
        raise error
    return FAILURE, f"Unexpected {type(error).__name__}: {error}. Set GROVER_DEBUG=1 for the traceback."
