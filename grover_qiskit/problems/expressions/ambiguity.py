"""Warnings about a text that another notation would read differently. The meaning here is always Python's."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterator

from ...support.messages import warn
from .notations import C_LEVELS, Unreadable, parse_notation

LARGEST_LIKELY_EXPONENT = 9

_QUOTED = re.compile(r"`[^`]*`|('[^']*')+|\"[^\"]*\"")
_SIGN_OF_C = re.compile(r"&&|\|\||\?|!(?!=)")
_UNSPACED_POWER = re.compile(r"\S\^[23]\b")
_ARITHMETIC = ast.Add | ast.Sub | ast.Mult | ast.FloorDiv | ast.Mod


def warn_of_ambiguity(text: str, tree: ast.expr, integers: Collection[str]) -> None:
    """``integers`` names the variables that may be other than 0 or 1."""
    bare = _QUOTED.sub("name", text)
    if _UNSPACED_POWER.search(bare) or any(map(_is_power_among_arithmetic, ast.walk(tree))):
        warn("^ is XOR. For a power, write **.")
    if _SIGN_OF_C.search(bare):
        for difference in _differences_from_c(bare, tree, integers):
            warn(difference)


def _is_arithmetic(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, _ARITHMETIC)


def _is_power_among_arithmetic(node: ast.AST) -> bool:
    """Since ^ binds loosely, ``x ^ 2 - 6 * x`` has its exponent at the start of the right operand."""
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor)):
        return False
    first = node.right
    while isinstance(first, ast.BinOp) and _is_arithmetic(first):
        first = first.left
    is_exponent = isinstance(first, ast.Constant) and first.value in range(2, LARGEST_LIKELY_EXPONENT + 1)
    return is_exponent and (_is_arithmetic(node.left) or _is_arithmetic(node.right))


def _differences_from_c(line: str, tree: ast.expr, integers: Collection[str]) -> Iterator[str]:
    nodes = list(ast.walk(tree))
    if _is_grouped_otherwise_in_c(line):
        yield "& ^ | bind tighter than comparisons here, as in Python; in C they bind looser. Add brackets."
    if any(isinstance(node, ast.Compare) and len(node.ops) > 1 for node in nodes):
        yield "a < b < c means a < b && b < c here, as in Python; C would read (a < b) < c. Write the one you mean."
    if any(map(_is_remainder_of_difference, nodes)):
        yield "-7 % 3 is 2 here, as in Python; in C it is -1. That matters if an operand of % can be negative."
    for value in (value for node in nodes for value in _used_as_numbers(node)):
        if isinstance(value, ast.BoolOp) and _may_be_wide(value, integers):
            yield "&& and || give one of their operands here, as in Python; in C they give 0 or 1. Write x != 0 for x."
            break


def _is_grouped_otherwise_in_c(line: str) -> bool:
    try:
        ours = parse_notation(line)
        theirs = parse_notation(line, C_LEVELS)
    except Unreadable:  # only Python's own syntax gets here, with a sign of C in an odd place
        return False
    return list(map(type, ast.walk(ours))) != list(map(type, ast.walk(theirs)))


def _is_remainder_of_difference(node: ast.AST) -> bool:
    is_remainder = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mod)
    return is_remainder and any(isinstance(part, ast.Sub | ast.USub | ast.Invert) for part in ast.walk(node))


def _used_as_numbers(node: ast.AST) -> list[ast.AST]:
    """Return the node's operands, without those of which it takes only the truth."""
    match node:
        case ast.BoolOp() | ast.UnaryOp(op=ast.Not()):
            return []
        case ast.IfExp():
            return [node.body, node.orelse]
    return list(ast.iter_child_nodes(node))


def _may_be_wide(node: ast.expr, integers: Collection[str]) -> bool:
    """Tell whether the node may be other than 0 or 1."""
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()) | ast.Subscript(value=ast.Name()):
            return False
        case ast.Name(id=name):
            return name in integers
        case ast.Constant(value=value):
            return value not in (0, 1)
        case ast.BoolOp(values=operands):
            return any(_may_be_wide(operand, integers) for operand in operands)
    return True
