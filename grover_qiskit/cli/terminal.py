"""Text for people. Users' text is never read as markup, and its control characters are defused."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..support.messages import printable
from ..support.progress import progress_hidden

if TYPE_CHECKING:
    from ..analysis.text.wording import Summary

HISTOGRAM_ROWS = 8
BAR_WIDTH = 30
PIPED_WIDTH = 160


def _safe(text: str, stream: Any) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def say(message: str) -> None:
    with progress_hidden():
        print(_safe(message, sys.stderr), file=sys.stderr, flush=True)


def _print(renderable: Any) -> None:
    console = Console(highlight=False, width=None if sys.stdout.isatty() else PIPED_WIDTH)
    with console.capture() as captured:
        console.print(renderable)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _text(content: str, style: str = "") -> Text:
    return Text(_safe(content, sys.stdout), style)


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print()
    _print(_grid(columns, rows))


def _grid(columns: Sequence[str], rows: Iterable[Sequence[str]], *, first_style: str = "") -> Table:
    grid = Table(box=None, show_header=any(columns), pad_edge=False, header_style="dim")
    for number, title in enumerate(columns):
        grid.add_column(_text(title), overflow="fold", style="" if number else first_style)
    for row in rows:
        grid.add_row(*map(_text, row))
    return grid


def _histogram(result: Any) -> None:
    counts = result.counts
    solutions = {solution.bits for solution in result.solutions}
    top = sorted(counts, key=lambda bits: -counts[bits])[:HISTOGRAM_ROWS]
    block = "█" if _safe("█", sys.stdout) == "█" else "#"
    rows = []
    for bits in sorted(top):
        bar = block * round(BAR_WIDTH * counts[bits] / counts[top[0]])
        rows.append([bits, bar, str(counts[bits]), "solution" if bits in solutions else ""])
    more = len(counts) - len(top)
    if more:
        rows.append([f"{more:,} more", "", str(result.shots - sum(counts[bits] for bits in top)), ""])
    table([""] * 4, rows)


def show(summary: Summary, result: Any = None) -> None:
    _print(_text(summary.headline, "bold"))
    if summary.table.rows:
        table(summary.table.columns, summary.table.rows)
    if summary.lead:
        print()
        _print(_text("\n".join(summary.lead), "bold"))
    if getattr(result, "solutions", None) and getattr(result, "shots", 0) > 1 and max(result.counts.values()) > 1:
        _histogram(result)
    label_width = max((len(name) for facts in summary.groups.values() for name, _ in facts), default=0)
    for heading, facts in summary.all_groups.items():
        print()
        if heading:
            _print(_text(heading, "bold"))
            facts = [(f"  {name.ljust(label_width)}", text) for name, text in facts]
        _print(_grid(["", ""], facts, first_style="" if heading else "bold"))
    if summary.notes:
        print()
        _print(_text("\n".join(summary.notes)))
