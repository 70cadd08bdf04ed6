"""Warnings about what is valid, but seldom meant. Expressions, tables and Python functions all get these."""

from __future__ import annotations

import ast
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ...logic.network import FALSE, TRUE, Mistake, Network
from ...logic.words import as_word
from ...support.messages import shorten, warn
from ...support.options import variable
from .evaluation import evaluator

MAX_WARNED_CLAUSES = 3

_WARNINGS = {
    Mistake.MINUS_FOR_NOT: "A minus sign does not negate a truth value: -c is true when c is. Write ~c.",
    Mistake.INVERTED_BIT_IN_ARITHMETIC: ("In arithmetic, ~a on one bit is Python's -1 - a. For 'not', write (1 - a)."),
}
_TRACED_WARNINGS = {
    Mistake.DIVISOR_MAY_BE_ZERO: (
        "A divisor can be 0, where a // 0 is taken as 0 and a % 0 as a. Give it a range from 1."
    ),
    Mistake.CONSTANT_COMPARISON: "A comparison has one outcome for all the values that its variables can take.",
}


def warn_of_logic(network: Network, *, is_traced: bool = False) -> None:
    """Point out what was seen while the logic was built. A tree gets better words for two of these."""
    warnings = _WARNINGS | _TRACED_WARNINGS if is_traced else _WARNINGS
    for mistake, message in warnings.items():
        if mistake in network.mistakes:
            warn(message)


def warn_of_notation(tree: ast.expr) -> None:
    for node in ast.walk(tree):
        match node:
            case ast.Compare(comparators=[*middle, _]) if any(map(_is_bitwise_join, middle)):
                warn("& and | bind tighter than comparisons. To join comparisons, write `and` and `or`.")
            case ast.Compare(comparators=[ast.BinOp(left=ast.Constant()) as right]) if _is_bitwise_join(right):
                warn("& and | bind tighter than comparisons. To join conditions, write `and` and `or`.")


def _is_bitwise_join(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd | ast.BitOr)


def warn_of_undeclared(tree: ast.expr, undeclared: Sequence[str], *, has_declared: bool) -> None:
    as_numbers: set[str] = set()
    for node in ast.walk(tree):
        match node:
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Mod() | ast.FloorDiv()):
                # Adding up booleans is a way to count them, unless integers are about.
                if has_declared or not isinstance(node.op, ast.Add):
                    as_numbers.update(side.id for side in (node.left, node.right) if isinstance(side, ast.Name))
            case ast.Compare():
                sides = [node.left, *node.comparators]
                if any(isinstance(side, ast.Constant) and side.value not in (0, 1) for side in sides):
                    as_numbers.update(side.id for side in sides if isinstance(side, ast.Name))
                constants = [side.value for side in sides if isinstance(side, ast.Constant) and type(side.value) is int]
                for added in map(_added_names, sides):
                    if max(constants, default=0) > len(added):  # more than so many bits can add up to
                        as_numbers.update(added)
            case ast.Call(func=ast.Name(id="popcount"), args=[ast.Name(id=name)]):
                as_numbers.add(name)
    bits = [name for name in undeclared if name in as_numbers]
    if bits:
        listed = shorten(", ".join(bits))
        warn(f"Undeclared variables are single bits: {listed}. For more, add {variable(bits[0], 4)}.")


def _added_names(node: ast.expr) -> list[str]:
    """Return the names in a sum of nothing but names."""
    parts = list(ast.walk(node))
    if not all(isinstance(part, ast.BinOp | ast.Add | ast.Name | ast.Load) for part in parts):
        return []
    return [part.id for part in parts if isinstance(part, ast.Name)]


def warn_of_constants(
    tree: ast.expr, words: Mapping[str, Any], network: Network, shown: Mapping[ast.expr, str]
) -> None:
    """Point out a predicate, or else the clauses of it, that the compiler can see to be always or never true."""

    def outcome(node: ast.expr) -> str | None:
        literal = as_word(network, evaluator(node, as_condition=True)(words)).nonzero
        return {FALSE: "never", TRUE: "always"}.get(literal)

    constant = [(clause, outcome(clause)) for clause in _clauses(tree, shown)]
    constant = [(clause, when) for clause, when in constant if when and clause is not tree]
    for clause, when in constant[:MAX_WARNED_CLAUSES]:
        warn(f"The clause {_quoted(clause, shown)} is {when} true, for the values that its variables can take.")
    when = outcome(tree)
    if when:
        warn(f"The condition is {when} true, for the values that its variables can take.")


def _clauses(tree: ast.expr, shown: Collection[ast.expr]) -> Iterator[ast.expr]:
    """Yield the operands of the outermost `and` and `or`, or of & and | between comparisons and brackets."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if node in shown:
            yield node
        elif isinstance(node, ast.BoolOp):
            yield from (operand for operand in node.values if isinstance(operand, ast.BoolOp) and operand not in shown)
            stack += reversed(node.values)
        elif isinstance(node, ast.BinOp) and _is_bitwise_join(node):
            for side in (node.right, node.left):
                if isinstance(side, ast.Compare) or (isinstance(side, ast.BinOp) and type(side.op) is type(node.op)):
                    stack.append(side)
                elif side in shown or isinstance(side, ast.BoolOp) or _is_bitwise_join(side):
                    yield side
        else:
            yield node


def _quoted(node: ast.expr, shown: Mapping[ast.expr, str]) -> str:
    with suppress(RecursionError):
        text = shown.get(node) or ast.unparse(node)
        if "`" not in text:  # names that a reader made up
            return f"'{shorten(text)}'"
    return "in brackets"
