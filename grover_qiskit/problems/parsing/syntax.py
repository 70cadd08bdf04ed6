"""The expression language: a small part of Python's, parsed into a tree and never passed to ``eval``.

One tree serves symbolic words, to build the circuit, and plain integers, to check the answers.
"""

from __future__ import annotations

import ast
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from ...errors import InputError
from ...logic.concrete import Flag, Integer, is_flag
from ...logic.helpers import all_different, every, lookup, one_of, some, where
from ...logic.words import check_width
from ...messages import shorten

MAX_CHARACTERS = 1_000_000
MAX_NESTING = 150

_HINTS = {
    "invalid syntax": " The operators include == & | ^ ~ and or not. In a table, `back quotes` enclose any name.",
    "leading zeros": " Write bits as 0b011, and a date in 'quotes'.",
}

Evaluator = Callable[[Mapping[str, Any]], Any]


def parse(text: str) -> ast.expr:
    if not isinstance(text, str) or not text.strip():
        raise InputError("The expression is empty.")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The expression is longer than the limit of {MAX_CHARACTERS:,} characters.")
    line = re.sub("[\r\n\u00a0]", " ", text.strip())
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(line, mode="eval").body
    except SyntaxError as error:
        near = shorten(line[max(0, (error.offset or 1) - 15) :], 40)
        hint = next((text for sign, text in _HINTS.items() if sign in error.msg), "")
        raise InputError(
            f"Cannot read the expression near {near!r}: {shorten(error.msg.split(';')[0], 90)}.{hint}"
        ) from None
    except (RecursionError, MemoryError, ValueError):
        raise InputError(
            "The expression is nested too deeply, or chains over 2,000 operators. Group it with parentheses."
        ) from None
    if "#" in line and "#" in line.encode()[tree.end_col_offset :].decode():
        raise InputError("An expression cannot hold a # comment.")
    return tree


def names(tree: ast.expr) -> set[str]:
    """Return the variables that a tree mentions."""
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in called}


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, int) and isinstance(exponent, int):
        if exponent < 0:
            raise InputError("An exponent must not be negative.")
        check_width((abs(base).bit_length() - 1) * exponent)
    return base**exponent


def _shift_left(value: Any, count: Any) -> Any:
    return value << (check_width(count) if isinstance(count, int) else count)


def _truth(value: Any) -> Any:
    return value if is_flag(value) and not isinstance(value, bool) else every([value != 0])


def _either(values: list[Any], *, conjunction: bool) -> Any:
    if all(map(is_flag, values)):
        return every(values) if conjunction else some(values)
    # As in Python, `and` and `or` give back one of their operands.
    return reduce(lambda a, b: where(a, b, a) if conjunction else where(a, a, b), values)


_BINARY: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
    ast.LShift: _shift_left,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
}
_COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: one_of,
    ast.NotIn: lambda value, options: ~one_of(value, options),
}
_UNARY: dict[type, Callable[[Any], Any]] = {
    ast.Invert: operator.invert,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: lambda value: ~_truth(value),
}
_FUNCTIONS: dict[str, Callable[[list[Any]], Any]] = {
    "all_different": all_different,
    "abs": lambda values: abs(*values),
    "min": lambda values: reduce(lambda a, b: where(b < a, b, a), values),
    "max": lambda values: reduce(lambda a, b: where(b > a, b, a), values),
}


def evaluator(tree: ast.expr, *, as_condition: bool = False) -> Evaluator:
    """Return a function from the variables' values to the tree's value, or to its truth."""
    evaluate = _condition(tree, 0) if as_condition else _value(tree, 0)

    def guarded(values: Mapping[str, Any]) -> Any:
        try:
            return evaluate(values)
        except InputError:
            raise
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(f"The expression cannot be computed: {error}.") from None

    return guarded


def _deeper(depth: int) -> int:
    if depth >= MAX_NESTING:
        raise InputError(f"The expression is nested more than {MAX_NESTING} levels deep.")
    return depth + 1


def _condition(node: ast.expr, depth: int) -> Evaluator:
    if isinstance(node, ast.BoolOp):
        parts = [_condition(part, _deeper(depth)) for part in node.values]
        join = every if isinstance(node.op, ast.And) else some
        return lambda values: join([part(values) for part in parts])
    value = _value(node, depth)
    return lambda values: _truth(value(values))


def _list(node: ast.expr, depth: int) -> Evaluator:
    if not isinstance(node, ast.List | ast.Tuple | ast.Set):
        raise InputError("After 'in', and before [index], write out a list such as (1, 2, 3).")
    parts = [_value(part, depth) for part in node.elts]
    if not names(node):
        constants = [part({}) for part in parts]
        return lambda values: constants
    return lambda values: [part(values) for part in parts]


def _chain(node: ast.BinOp, depth: int) -> Evaluator:
    """Flatten ``a + b - c ...``, which Python nests to the left, so that length does not count as depth."""
    steps = []
    leftmost = node
    while True:
        if type(leftmost.op) not in _BINARY:
            raise InputError("Circuits hold integers: / and @ are not available. Write // to divide.")
        steps.append((_BINARY[type(leftmost.op)], _value(leftmost.right, depth)))
        if not isinstance(leftmost.left, ast.BinOp):
            break
        leftmost = leftmost.left
    first = _value(leftmost.left, depth)
    operations, parts = zip(*reversed(steps))
    join = {operator.and_: every, operator.or_: some}.get(operations[0]) if len(set(operations)) == 1 else None

    def evaluate(values: Mapping[str, Any]) -> Any:
        total = first(values)
        operands = [part(values) for part in parts]
        if join and all(map(is_flag, [total, *operands])):
            return join([total, *operands])  # one wide gate instead of a chain of narrow ones
        for operation, operand in zip(operations, operands):
            total = operation(total, operand)
            if isinstance(total, int):
                check_width(total.bit_length())
        return total

    return evaluate


def _comparison(node: ast.Compare, depth: int) -> Evaluator:
    if any(type(op) not in _COMPARISONS for op in node.ops):
        raise InputError("Write == or != instead of 'is'.")
    tests = [_COMPARISONS[type(op)] for op in node.ops]
    parts = [_value(node.left, depth)]
    for op, part in zip(node.ops, node.comparators):
        parts.append((_list if isinstance(op, ast.In | ast.NotIn) else _value)(part, depth))
    return lambda values: every(test(*pair) for test, pair in zip(tests, pairwise([part(values) for part in parts])))


def _value(node: ast.expr, depth: int) -> Evaluator:
    depth = _deeper(depth)
    match node:
        case ast.Name(id=name):
            return operator.itemgetter(name)
        case ast.Constant(value=int() as number):
            check_width(number.bit_length())
            constant = Flag(number) if isinstance(number, bool) else Integer(number)
            return lambda values: constant
        case ast.BinOp():
            return _chain(node, depth)
        case ast.Compare():
            return _comparison(node, depth)
        case ast.UnaryOp(op=op, operand=inner):
            unary = _UNARY[type(op)]
            operand = _value(inner, depth)
            return lambda values: unary(operand(values))
        case ast.BoolOp(op=op):
            parts = [_value(part, depth) for part in node.values]
            return lambda values: _either([part(values) for part in parts], conjunction=isinstance(op, ast.And))
        case ast.IfExp():
            test = _condition(node.test, depth)
            a = _value(node.body, depth)
            b = _value(node.orelse, depth)
            return lambda values: where(test(values), a(values), b(values))
        case ast.Subscript(value=ast.List() | ast.Tuple()):
            table = _list(node.value, depth)
            index = _value(node.slice, depth)
            return lambda values: lookup(table(values), index(values))
        case ast.Call(func=ast.Name(id=name), args=[_, *_], keywords=[]) if name in _FUNCTIONS:
            packed = len(node.args) == 1 and isinstance(node.args[0], ast.List | ast.Tuple)
            arguments = _list(node.args[0] if packed else ast.List(node.args), depth)
            return lambda values: _FUNCTIONS[name](arguments(values))
        case ast.Call():
            raise InputError(f"The functions are {', '.join(_FUNCTIONS)}, each with plain arguments.")
        case ast.Constant(value=other):
            raise InputError(f"{shorten(repr(other))} is not an integer. Only tables have text and decimals.")
    raise InputError(f"An expression cannot hold this Python syntax: {type(node).__name__}.")
