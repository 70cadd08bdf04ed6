"""Ruling out the inputs on which an expression would divide by zero."""

from __future__ import annotations

import ast
from typing import TypeGuard

from .notations import negation
from .tree_tools import names


def guarded(condition: ast.expr, *values: ast.expr) -> ast.expr:
    """Return the condition, made false wherever it, or one of the values, has no value."""
    guards = [guard for tree in (condition, *values) for guard in where_defined(tree)]
    return ast.BoolOp(ast.And(), [condition, *guards]) if guards else condition


def where_defined(tree: ast.expr) -> list[ast.expr]:
    """Return the conditions under which Python would not divide by zero.

    `and`, `or`, `if` and a chain of comparisons stop early there, and so guard the divisions that follow.
    """
    conditions: list[ast.expr] = []
    stack: list[ast.AST] = [tree]

    def unless(skipped: list[ast.expr], branch: ast.expr) -> None:
        conditions.extend(ast.BoolOp(ast.Or(), [*skipped, inner]) for inner in where_defined(branch))

    while stack:
        match stack.pop():
            case ast.BoolOp(op=join, values=operands):
                deciding = operands if isinstance(join, ast.Or) else list(map(negation, operands))
                for place, operand in enumerate(operands):
                    if _divides_by_variable(operand):
                        unless(deciding[:place], operand)
            case ast.IfExp(test=test, body=body, orelse=other):
                stack.append(test)
                unless([negation(test)], body)
                unless([test], other)
            case ast.Compare() as chain if _divides_late(chain):
                sides = [chain.left, *chain.comparators]
                links = [ast.Compare(left, [op], [right]) for left, op, right in zip(sides, chain.ops, sides[1:])]
                stack.append(ast.BoolOp(ast.And(), list(links)))
            case node:
                if _is_variable_division(node):
                    conditions.append(negation(negation(node.right)))  # after != a 0 would count as data
                stack.extend(ast.iter_child_nodes(node))
    return conditions


def _is_variable_division(node: ast.AST) -> TypeGuard[ast.BinOp]:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.FloorDiv | ast.Mod) and bool(names(node.right))


def _divides_by_variable(tree: ast.expr) -> bool:
    return any(map(_is_variable_division, ast.walk(tree)))


def _divides_late(chain: ast.Compare) -> bool:
    """Python evaluates the first two sides of a chain in any case, and the others only while it holds."""
    return any(map(_divides_by_variable, chain.comparators[1:]))


def chain_guards_a_division(tree: ast.expr) -> bool:
    return any(isinstance(node, ast.Compare) and _divides_late(node) for node in ast.walk(tree))
