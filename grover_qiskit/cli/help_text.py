"""A command's help: examples first, then the problem, then one line for each other option."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

from .examples import EXAMPLES

FIRST_PANELS = ("Arguments", "Problem", "Options")
FLAG_COLUMN = 26
WIDTH = 98


class CompactGroup(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _introduce(ctx, formatter, "COMMAND [OPTIONS]")
        panels: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name, command in self.commands.items():
            panel = getattr(command, "rich_help_panel", None) or "Commands"
            panels[panel].append((name, (command.help or "").split(". ")[0].rstrip(".") + "."))
        panels["Options"] = [_row(parameter) for parameter in self.params]
        _write_panels(formatter, panels)
        formatter.write_paragraph()
        formatter.write_text(f"`{ctx.command_path} COMMAND --help` has a command's examples and options.")


class CompactCommand(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        arguments = [_row(one)[0] for one in self.params if one.param_type_name == "argument"]
        _introduce(ctx, formatter, " ".join([*arguments, "[OPTIONS]"]))
        with formatter.section("Examples"):
            for example in EXAMPLES[ctx.command_path.partition(" ")[2]]:
                formatter.write(f"  grover {example}\n")
        panels: dict[str, list[tuple[str, str]]] = defaultdict(list, {name: [] for name in FIRST_PANELS})
        for parameter in self.params:
            is_argument = parameter.param_type_name == "argument"
            panel = "Arguments" if is_argument else getattr(parameter, "rich_help_panel", None) or "Options"
            if getattr(parameter, "help", None):
                panels[panel].append(_row(parameter))
        _write_panels(formatter, panels)


def _introduce(ctx: Any, formatter: Any, usage: str) -> None:
    formatter.width = max(formatter.width, WIDTH)
    formatter.write_usage(ctx.command_path, usage)
    formatter.write_paragraph()
    formatter.write_text(ctx.command.help or "")


def _write_panels(formatter: Any, panels: dict[str, list[tuple[str, str]]]) -> None:
    for panel, rows in panels.items():
        if rows:
            with formatter.section(panel):
                formatter.write_dl(rows, col_max=FLAG_COLUMN)


def _row(parameter: Any) -> tuple[str, str]:
    """A switch is shown in the form that changes something; its twin still works."""
    text = parameter.help
    if parameter.param_type_name == "argument":
        return (parameter.metavar or parameter.name).strip("[]"), text
    flag = parameter.opts[0]
    if not parameter.is_flag:
        default = "" if parameter.default in (None, "") else f" [{parameter.default}]"
        return f"{flag} {parameter.metavar.strip()}", text + default
    if parameter.default is False or not parameter.secondary_opts:
        return flag, text
    return f"--[no-]{flag.removeprefix('--')}", text + (" [on]" if parameter.default else "")
