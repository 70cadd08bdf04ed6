"""A result as ``print`` shows it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...support.messages import printable
from .summaries import summarise


def plain_text(result: Any) -> str:
    summary = summarise(result)
    table = [summary.table.columns, *summary.table.rows] if summary.table.rows else []
    parts = [summary.headline, _aligned(table), _aligned(summary.facts), "\n".join(summary.notes)]
    return printable("\n\n".join(part for part in parts if part))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
