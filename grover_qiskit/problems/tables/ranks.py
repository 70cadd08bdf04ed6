"""Looking up a cell's rank in place of its value, where the condition only compares it with constants.

The prices 6.20, 18.50, 149.00 and 1250.00 take 17 bits, and their ranks 0 to 3 take two. ``price < 20`` is then
``rank < 2``. The ranks do not depend on the constants' values, so the circuit still does the comparing.
"""

from __future__ import annotations

import ast
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...logic.words import width_of
from ..expressions.tree_tools import rewritten
from .bound_columns import Cells

Number = Fraction | int
Constants = Mapping[str, Fraction]

SPARE_RANK = 1  # no cell has it. It stands for a constant that equals no cell, which must not change the circuit.
_EQUALITIES = (ast.Eq, ast.NotEq, ast.In, ast.NotIn)


def with_ranks(tree: ast.expr, columns: Mapping[str, Cells], constants: Constants) -> tuple[ast.expr, dict[str, Cells]]:
    """Rewrite the condition in place. Return it with its columns, which hold ranks wherever those are narrower."""
    tests = [node for node in ast.walk(tree) if isinstance(node, ast.Compare)]
    tested = {test: name for test in tests if (name := _tested_column(test, constants))}
    other_uses = Counter(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))
    other_uses.subtract(tested[test] for test in tests if test in tested)
    equated = {name for test, name in tested.items() if any(isinstance(kind, _EQUALITIES) for kind in test.ops)}
    levels = {name: _levels(cells, name in equated) for name, cells in columns.items() if not other_uses[name]}

    def change(node: ast.expr) -> ast.expr | None:
        if isinstance(node, ast.Compare) and levels.get(tested.get(node, "")):
            return _on_ranks(node, tested[node], levels[tested[node]], constants)
        return None

    looked_up = {name: cells for name, cells in columns.items() if not levels.get(name)}
    for name in columns:
        if rank_of := {value: rank for rank, value in enumerate(levels.get(name, ()))}:
            looked_up[_rank_name(name)] = [None if cell is None else rank_of[cell] for cell in columns[name]]
    return rewritten(tree, change), looked_up


def _rank_name(name: str) -> str:
    return f"`the rank of {name}"


def _levels(cells: Cells, has_spare: bool) -> list[Number]:
    """Return the value that each rank stands for; none if the ranks would be as wide as the values."""
    values = {cell for cell in cells if cell is not None}
    scale = math.lcm(*{value.denominator for value in values})
    levels: list[Number] = sorted(values, key=lambda value: value.numerator * (scale // value.denominator))
    if len(levels) < 2:
        return []
    if has_spare:
        levels.insert(SPARE_RANK, Fraction(levels[0] + levels[1], 2))
    is_narrower = width_of(0, len(levels) - 1) < width_of(int(levels[0] * scale), int(levels[-1] * scale))
    return levels if is_narrower else []


def _value_of(node: ast.expr, constants: Constants) -> Number | None:
    match node:
        case ast.Constant(value=int() as value):
            return value
        case ast.Name(id=name):
            return constants.get(name)
        case ast.UnaryOp(op=ast.USub()) if (positive := _value_of(node.operand, constants)) is not None:
            return -positive
    return None


def _tested_column(test: ast.Compare, constants: Constants) -> str | None:
    """Return the column, if each link of the comparison is between that and constants."""

    def is_constant(node: ast.expr) -> bool:
        return _value_of(node, constants) is not None

    match [test.left, *test.comparators], test.ops:
        case [ast.Name(id=name), ast.List(items) | ast.Tuple(items) | ast.Set(items)], [ast.In() | ast.NotIn()]:
            others = items
        case _, kinds if any(isinstance(kind, ast.In | ast.NotIn | ast.Is | ast.IsNot) for kind in kinds):
            return None
        case [ast.Name(id=name), other], _ if name not in constants:
            others = [other]
        case [first, ast.Name(id=name), *last], _ if len(last) <= 1:
            others = [first, *last]
        case _:
            return None
    return name if name not in constants and all(map(is_constant, others)) else None


def _on_ranks(test: ast.Compare, name: str, levels: Sequence[Number], constants: Constants) -> ast.Compare:
    def ranked(node: ast.expr, kind: ast.cmpop, *, is_left: bool) -> ast.expr:
        if isinstance(node, ast.List | ast.Tuple | ast.Set):
            return ast.List([ranked(item, kind, is_left=False) for item in node.elts])
        value = _value_of(node, constants)
        if value is None:
            return ast.Name(_rank_name(name))
        first_not_below, first_above = bisect_left(levels, value), bisect_right(levels, value)
        if isinstance(kind, _EQUALITIES):
            return ast.Constant(first_not_below if first_not_below < first_above else SPARE_RANK)
        # `cell < c` and `cell >= c` divide the cells just below c; the other two, just above it.
        divides_below = isinstance(kind, (ast.Gt, ast.LtE) if is_left else (ast.Lt, ast.GtE))
        return ast.Constant(first_not_below if divides_below else first_above - 1)

    rights = [ranked(side, kind, is_left=False) for side, kind in zip(test.comparators, test.ops)]
    return ast.Compare(ranked(test.left, test.ops[0], is_left=True), test.ops, rights)
