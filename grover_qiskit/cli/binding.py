"""Turning a function that takes groups of options into a Typer command that also reads a config file."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from .help_text import CompactCommand
from .problem_options import FUNCTION_COMPANIONS, PROBLEM_KINDS, FunctionOptions, ProblemOptions
from .terminal import say

Config = Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Read options from a file; flags beat it.")]

_every_option: set[str] = set()  # of any command, so that one config can serve several


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(function, eval_str=True).parameters)


def _protect_inputs(values: dict[str, Any]) -> None:
    """Refuse to write over a file that the same command reads, or writes for another purpose."""
    paths = {name: value.expanduser().resolve() for name, value in values.items() if isinstance(value, Path)}
    for output in paths.keys() & {"out", "plot", "report"}:
        for other, path in paths.items():
            if other != output and path == paths[output]:
                raise InputError(
                    f"--{output} would overwrite {values[other]}, which is also given as {other}. Rename one."
                )


def register(app: typer.Typer, command: Callable[..., int], panel: str | None = None) -> None:
    """Add a command. Each of its parameters is an option, an argument, or a dataclass of options."""
    own = _parameters(command)
    groups: dict[str, Any] = {
        name: parameter.annotation for name, parameter in own.items() if is_dataclass(parameter.annotation)
    }
    flat: dict[str, inspect.Parameter] = {}
    for name, parameter in own.items():
        flat |= _parameters(groups[name]) if name in groups else {name: parameter}
    optional = {
        name: parameter.annotation for name, parameter in flat.items() if parameter.default is not parameter.empty
    }
    _every_option.update(optional)

    def callback(context: typer.Context, config: Path | None, **values: Any) -> int:
        if config is not None:
            from .config import read_config

            typed = {name for name in flat if getattr(context.get_parameter_source(name), "name", "") == "COMMANDLINE"}
            stored = read_config(config, optional, _every_option)
            kinds = {*PROBLEM_KINDS, *FUNCTION_COMPANIONS}
            if typed & kinds and not typed & kinds & set(stored):  # another kind of problem replaces the file's
                typed |= {*_parameters(ProblemOptions), *_parameters(FunctionOptions)}
            values |= {name: value for name, value in stored.items() if name not in typed}
        if context.obj and not any(values.get(kind) is not None for kind in PROBLEM_KINDS):
            say(f"No problem was given, so this runs the example --marked {context.obj}.")
            values["marked"] = [context.obj]
        _protect_inputs({**values, "config": config})
        for name, group in groups.items():
            values[name] = group(**{field: values.pop(field) for field in _parameters(group)})
        return command(**values)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter("context", keyword, annotation=typer.Context),
        *(parameter.replace(kind=keyword) for parameter in flat.values()),
        inspect.Parameter("config", keyword, annotation=Config, default=None),
    ]
    callback.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(command.__name__, cls=CompactCommand, help=inspect.getdoc(command), rich_help_panel=panel)(callback)
