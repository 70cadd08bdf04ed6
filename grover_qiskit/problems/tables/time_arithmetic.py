"""Sums and differences of times and dates in a condition."""

from __future__ import annotations

import ast
from typing import Any

from ...support.messages import shorten, warn
from .bound_columns import BoundColumns, text_of
from .columns import AmbiguityError
from .times import hours_of


def is_time(bound: BoundColumns, node: ast.expr) -> bool:
    """Whether it is a column of times, or a sum or difference that starts with one."""
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        node = node.left
    return bound.holds(node) == "times"


def hours(bound: BoundColumns, node: ast.expr) -> ast.expr:
    """Bind something that stands for a time: a column, a quoted time, a difference of dates, or a sum of those."""
    bound.has_times = True
    if bound.holds(node) == "times":
        return bound.values(node)
    if is_between_dates(bound, node):
        return ast.BinOp(days_between(bound, node), ast.Mult(), ast.Constant(24))
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        if isinstance(node.op, ast.Sub) and bound.holds(node.left) == bound.holds(node.right) == "times":
            _warn_of_midnight(bound, node.left, node.right)
        return ast.BinOp(hours(bound, node.left), node.op, hours(bound, node.right))
    amount = hours_of(text_of(node) or "", among_times=True)
    if amount is None:
        raise AmbiguityError(
            f"A time cannot be compared with {shorten(ast.unparse(node))}. Write one in quotes: '9:30' or '1h 30m'."
        )
    return bound.constant(amount)


def _warn_of_midnight(bound: BoundColumns, later: Any, earlier: Any) -> None:
    end, start = bound.column(later.id), bound.column(earlier.id)
    for cell, last, first in zip(end.cells, end.values, start.values):
        if last is not None and first is not None and last < first < 24:
            warn(f"{end.place(cell)} is before its {start.name!r}. The difference is negative, and is not wrapped.")
            return


def is_between_dates(bound: BoundColumns, node: ast.expr) -> bool:
    is_difference = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub)
    return is_difference and all(bound.holds(getattr(node, side)) == "dates" for side in ("left", "right"))


def days_between(bound: BoundColumns, node: Any) -> ast.expr:
    return ast.BinOp(bound.values(node.left), ast.Sub(), on_clock_of(bound, node.left, node.right))


def on_clock_of(bound: BoundColumns, first: Any, second: Any) -> ast.expr:
    """Bind a second column of dates in the time zone of the first."""
    shift = bound.column(first.id).ahead_of(bound.column(second.id).zone)
    bound.has_times |= bool(shift)
    return ast.BinOp(bound.values(second), ast.Add(), bound.constant(shift)) if shift else bound.values(second)
