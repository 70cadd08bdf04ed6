"""Warnings about a text that another notation would read differently. The meaning here is always Python's."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Collection, Iterator

from ...support.messages import warn
from .notations import C_LEVELS, XOR, Unreadable, parse_notation
from .tree_tools import names

LARGEST_LIKELY_EXPONENT = 9

_QUOTED = re.compile(r"`[^`]*`|('[^']*')+|\"[^\"]*\"")
_SIGN_OF_C = re.compile(r"&&|\|\||\?|!(?!=)")
_SIGN_OF_SQL = re.compile(r"\b(AND|OR|NOT|IN|(?i:between|like|null))\b|<>|(?<![<>=!])=(?![=>])")
_UNSPACED_POWER = re.compile(r"\S\^[23]\b")
_ARITHMETIC = ast.Add | ast.Sub | ast.Mult | ast.FloorDiv | ast.Mod


def warn_of_ambiguity(text: str, tree: ast.expr, integers: Collection[str], is_signed: Callable[[str], bool]) -> None:
    """``integers`` names the variables that may be other than 0 or 1, and ``is_signed`` tells those below 0."""
    bare = _QUOTED.sub("name", text)
    if _UNSPACED_POWER.search(bare) or any(map(_is_power_among_arithmetic, ast.walk(tree))):
        warn("^ is XOR. For a power, write **.")
    is_c = bool(_SIGN_OF_C.search(bare))
    if is_c and _is_grouped_otherwise_in_c(bare):
        warn("& ^ | bind tighter than comparisons here, as in Python; in C they bind looser. Add brackets.")
    if is_c or looks_like_sql(text):
        for difference in _differences_from("C" if is_c else "SQL", tree, integers, is_signed):
            warn(difference)


def looks_like_sql(text: str) -> bool:
    return bool(_SIGN_OF_SQL.search(_QUOTED.sub("name", text)))


def negated_names(tree: ast.expr) -> set[str]:
    """Return the names in a test that is negated, apart from a test for NULL."""
    found: set[str] = set()
    waiting: list[tuple[ast.AST, bool]] = [(tree, False)]
    while waiting:
        node, is_negated = waiting.pop()
        tests = tuple(map(type, getattr(node, "ops", ())))
        if isinstance(node, ast.Name) and is_negated:
            found.add(node.id)
        if ast.Is not in tests and ast.IsNot not in tests:
            negates = ast.NotEq in tests or ast.NotIn in tests or isinstance(getattr(node, "op", None), ast.Not)
            waiting += [(child, is_negated or negates) for child in ast.iter_child_nodes(node)]
    return found & names(tree)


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


def _differences_from(
    other: str, tree: ast.expr, integers: Collection[str], is_signed: Callable[[str], bool]
) -> Iterator[str]:
    """Yield where Python differs from both C and SQL."""
    nodes = list(ast.walk(tree))
    both, either = ("&&", "||") if other == "C" else ("AND", "OR")
    if any(isinstance(node, ast.Compare) and len(node.ops) > 1 and not hasattr(node, "is_between") for node in nodes):
        yield (
            f"a < b < c means a < b {both} b < c here, as in Python; {other} would read (a < b) < c. "
            "Write the one you mean."
        )
    if any(_is_signed_remainder(node, is_signed) for node in nodes):
        yield f"-7 % 3 is 2 here, as in Python; in {other} it is -1. That matters if an operand of % can be negative."
    for value in (value for node in nodes for value in _used_as_numbers(node)):
        if isinstance(value, ast.BoolOp) and _may_be_wide(value, integers):
            yield (
                f"{both} and {either} give one of their operands here, as in Python; in {other} they give 0 or 1. "
                "Write x != 0 for x."
            )
            break


def _is_grouped_otherwise_in_c(line: str) -> bool:
    try:
        ours = parse_notation(line)
        theirs = parse_notation(line, C_LEVELS)
    except Unreadable:  # only Python's own syntax gets here, with a sign of C in an odd place
        return False
    return list(map(type, ast.walk(ours))) != list(map(type, ast.walk(theirs)))


def _is_signed_remainder(node: ast.AST, is_signed: Callable[[str], bool]) -> bool:
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mod)):
        return False
    return any(isinstance(part, ast.Sub | ast.USub | ast.Invert) for part in ast.walk(node)) or any(
        map(is_signed, names(node))
    )


def _used_as_numbers(node: ast.AST) -> list[ast.AST]:
    """Return the node's operands, without those of which it takes only the truth."""
    match node:
        case ast.BoolOp() | ast.UnaryOp(op=ast.Not()):
            return []
        case ast.Call(func=ast.Name(id=name)) if name == XOR:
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
