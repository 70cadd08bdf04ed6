"""The commands' table, and the one place where errors become exit statuses."""

from __future__ import annotations

import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from .._version import __version__
from ..errors import BackendError, GroverWarning, InputError
from . import family_commands, hsp_commands, job_commands, search_commands, study_commands
from .binding import register
from .terminal import say

PANELS: dict[str, Sequence[Any]] = {
    "Search": (search_commands.run, search_commands.compile, search_commands.verify, search_commands.estimate),
    "The Grover family": (
        family_commands.count,
        family_commands.minimum,
        family_commands.collide,
        family_commands.classical,
    ),
    "Study": (study_commands.sweep, study_commands.report),
    "Devices and IBM jobs": (job_commands.backends, job_commands.jobs, job_commands.fetch, job_commands.cancel),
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
    app = typer.Typer(add_completion=False, callback=_root, context_settings={"help_option_names": ["-h", "--help"]})
    for panel, commands in PANELS.items():
        for command in commands:
            register(app, command, panel)
    group = typer.Typer(help="Hidden subgroups: Simon's problem, orders, logarithms and factoring.")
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


def main(arguments: Sequence[str] | None = None, *, example: str | None = None) -> int:
    """Run a command and return its exit status. ``example`` is a marked string to use if no problem is given."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    command = typer.main.get_command(_application())
    try:
        with _messages_to_stderr():
            if given in ([], ["hsp"]):
                given.append("--help")
            return int(command.main(given, "grover", standalone_mode=False, obj=example) or 0)
    except typer.TyperException as error:
        status = 2
        message = f"{getattr(error, 'format_message', error.__str__)()} (--help lists the options)"
    except InputError as error:
        status = 2
        message = str(error)
    except BackendError as error:
        status = 3
        message = str(error)
    except MemoryError:
        status = 3
        message = "The machine ran out of memory. Try a smaller problem, or fewer shots."
    except Exception as error:  # status 1 would read as "no solution"
        if os.environ.get("GROVER_DEBUG"):
            raise
        status = 3
        message = f"Unexpected {type(error).__name__}: {error}. Set GROVER_DEBUG=1 for the traceback."
    say(f"Error: {message}")
    return status
