"""A command's help: examples first, then the problem, then one line for each other option."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand

from .examples import EXAMPLES

FIRST_PANELS = ("Arguments", "Problem", "Options")
FLAG_COLUMN = 26


class CompactCommand(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.width = max(formatter.width, 98)
        self.format_usage(ctx, formatter)
        formatter.write_paragraph()
        formatter.write_text(self.help or "")
        with formatter.section("Examples"):
            for example in EXAMPLES[ctx.command_path.partition(" ")[2]]:
                formatter.write(f"  grover {example}\n")
        panels: dict[str, list[tuple[str, str]]] = defaultdict(list, {name: [] for name in FIRST_PANELS})
        for parameter in self.params:
            is_argument = parameter.param_type_name == "argument"
            panel = "Arguments" if is_argument else getattr(parameter, "rich_help_panel", None) or "Options"
            if getattr(parameter, "help", None):
                panels[panel].append(_row(parameter))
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
    if parameter.default is False:
        return flag, text
    return f"--[no-]{flag.removeprefix('--')}", text + (" [on]" if parameter.default else "")
