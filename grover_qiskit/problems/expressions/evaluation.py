"""Evaluating an expression's tree: on symbolic words, to build the circuit, and on plain integers, to check answers."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import Any

from ...errors import InputError
from ...logic.concrete import Integer, constant, is_flag
from ...logic.decimals import Scaled, as_written, picked
from ...logic.helpers import all_different, every, lookup, one_of, some, where
from ...logic.words import ONE_BIT, Kind, Word, as_word, check_width, kind_of
from ...support.messages import shorten
from .notations import XOR, call
from .tree_tools import names

MAX_NESTING = 150


Evaluator = Callable[[Mapping[str, Any]], Any]


def _power(base: Any, exponent: Any, modulus: Any = None) -> Any:
    if isinstance(exponent, Word) and hasattr(base, "__index__"):
        base = as_word(exponent.network, base)
    if isinstance(base, int) and isinstance(exponent, int):
        if exponent < 0:
            raise InputError("An exponent must not be negative.")
        check_width((abs(base).bit_length() - 1) * exponent if modulus is None else 0)
    return base**exponent if modulus is None else pow(base, exponent, modulus)


def _modular_power(values: list[Any]) -> Any:
    if len(values) not in (2, 3):
        raise InputError("pow takes a base, an exponent and perhaps a modulus.")
    if len(values) == 3 and getattr(values[2], "low", values[2]) < 1:
        raise InputError("The modulus of pow must be at least 1.")
    return _power(*values)


def _shift_left(value: Any, count: Any) -> Any:
    return value << (check_width(count) if isinstance(count, int) else count)


def _truth(value: Any) -> Any:
    if hasattr(value, "__index__"):
        return every([value])
    return every([value == value, value != 0])  # a table's gap equals nothing, and is not true


def _negation(value: Any) -> Any:
    return ~_truth(value) if hasattr(value, "__index__") else every([value == 0])


def _divide(operation: Callable[[Any, Any], Any], dividend: Any, divisor: Any) -> Any:
    """Where a divisor is 0 the input is ruled out (see ``where_defined``), so any value will do there."""
    return dividend if isinstance(divisor, Fraction | float) and divisor == 0 else operation(dividend, divisor)


def _as_count(value: Any) -> Any:
    """In a sum over a list, ~a counts as "not a"."""
    return _truth(value) if hasattr(value, "__index__") and kind_of(value) is Kind.INVERTED_BIT else value


def _one(name: str, values: list[Any]) -> Any:
    if len(values) != 1:
        raise InputError(f"{name} takes one value, not {len(values)}.")
    return values[0]


def _popcount(values: list[Any]) -> Any:
    return sum(_as_count(value).bit_count() for value in values)


def _exclusive_or(values: list[Any]) -> Any:
    if not all(hasattr(value, "__index__") and kind_of(value) in ONE_BIT for value in values):
        raise InputError("XOR joins truth values. On the bits of integers, write ^ and use brackets: (x ^ y) == 3.")
    return _truth(values[0]) ^ _truth(values[1])


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    return picked(lambda options: where(condition, *options), [if_true, if_false])


def _either(values: list[Any], *, conjunction: bool) -> Any:
    if all(map(is_flag, values)):
        return every(values) if conjunction else some(values)
    # As in Python, `and` and `or` give back one of their operands.
    return reduce(lambda a, b: _where(_truth(a), b, a) if conjunction else _where(_truth(a), a, b), values)


_BINARY: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: partial(_divide, operator.floordiv),
    ast.Mod: partial(_divide, operator.mod),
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
    ast.Not: _negation,
}


_FUNCTIONS: dict[str, Callable[[list[Any]], Any]] = {
    "all_different": all_different,
    "abs": lambda values: abs(_one("abs", values)),
    "min": lambda values: reduce(lambda a, b: _where(b < a, b, a), values),
    "max": lambda values: reduce(lambda a, b: _where(b > a, b, a), values),
    "sum": lambda values: sum(map(_as_count, values), Integer(0)),
    "pow": _modular_power,
    "popcount": _popcount,
    "all": lambda values: every(map(_truth, values)),
    "any": lambda values: some(map(_truth, values)),
    XOR: _exclusive_or,
}


_SYNTAX_NAMES = {
    ast.Attribute: "a dot after a name",
    ast.Lambda: "a lambda",
    ast.Slice: "a slice; write (x >> 1) & 3 for bits 1 and 2",
    ast.Tuple: "a comma here; join conditions with 'and'",
    ast.List: "a list here; lists go after 'in', before [index], or in a function",
}


def evaluator(tree: ast.expr, *, as_condition: bool = False) -> Evaluator:
    """Return a function from the variables' values to the tree's value, or to its truth."""
    evaluate = _condition(tree, 0) if as_condition else _value(tree, 0)

    def explained(values: Mapping[str, Any]) -> Any:
        try:
            return evaluate(values)
        except InputError:
            raise
        except (TypeError, AttributeError):  # only decimals and gaps lack operators
            raise InputError(
                "Decimals, and columns with gaps, work with arithmetic and comparisons only, and are no index or "
                "exponent. To join comparisons, write `and` and `or`: & and | bind tighter than they do."
            ) from None
        except (ArithmeticError, ValueError) as error:
            raise InputError(f"The expression cannot be computed: {error}.") from None

    return explained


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


def list_depth(node: ast.expr) -> int:
    """Return 0 for a number, 1 for a list of numbers, 2 for a list of lists, and so on."""
    if isinstance(node, ast.List | ast.Tuple | ast.Set):
        return 1 + (list_depth(node.elts[0]) if node.elts else 0)
    return max(0, list_depth(node.value) - 1) if isinstance(node, ast.Subscript) else 0


def _list(node: ast.expr, depth: int) -> Evaluator:
    if isinstance(node, ast.Subscript) and list_depth(node):
        return _indexed(node, _deeper(depth))
    if not isinstance(node, ast.List | ast.Tuple | ast.Set):
        raise InputError("After 'in', and before [index], write out a list such as (1, 2, 3).")
    depths = set(map(list_depth, node.elts))
    if len(depths) > 1:
        raise InputError("A list holds either numbers or lists, and not both.")
    parts = [_list(part, _deeper(depth)) if any(depths) else _value(part, depth) for part in node.elts]
    if not names(node):
        constants = [part({}) for part in parts]
        return lambda values: constants
    return lambda values: [part(values) for part in parts]


def _flat_list(node: ast.expr, depth: int) -> Evaluator:
    """Return all the numbers in a list, however it is nested."""
    nested = _list(node, depth)

    def flat(values: Mapping[str, Any]) -> list[Any]:
        items: list[Any] = nested(values)
        while items and isinstance(items[0], list):
            items = [item for row in items for item in row]
        return items

    return flat


def _indexed(node: ast.Subscript, depth: int) -> Evaluator:
    if isinstance(node.value, ast.Set):
        raise InputError("A set has no order, so it takes no index. Write a list.")
    table = _list(node.value, depth)
    index = _value(node.slice, depth)
    return lambda values: _item(table(values), index(values))


def _item(table: list[Any], index: Any) -> Any:
    """A row of a nested list is taken column by column."""
    if not table or not isinstance(table[0], list):
        return picked(lambda options: lookup(options, index), table)
    if len(set(map(len, table))) > 1:
        raise InputError("Rows that are indexed by a variable must be equally long.")
    return [_item(list(column), index) for column in zip(*table)]


def _bit_of(value: Any, place: Any) -> Any:
    if not isinstance(value, Word) and (isinstance(place, Word) or place < 0):
        raise InputError("The index of a bit must be a constant, from 0 up.")
    return value[place]


def _check_divisor(node: ast.expr, depth: int) -> None:
    if _value(node, depth)({}) == 0:
        raise InputError("Division by zero.")


def _is_modular_power(node: ast.BinOp) -> bool:
    match node:
        case ast.BinOp(ast.BinOp(ast.Constant(int()), ast.Pow(), exponent), ast.Mod(), ast.Constant(int() as modulus)):
            return modulus > 0 and bool(names(exponent))
    return False


def _chain(node: ast.BinOp, depth: int) -> Evaluator:
    """Flatten ``a + b - c ...``, which Python nests to the left, so that length does not count as depth."""
    steps = []
    leftmost = node
    while True:
        if type(leftmost.op) not in _BINARY:
            raise InputError(
                "Circuits hold integers: / and @ are not available. Write // to divide and round down, or multiply by "
                "a decimal, as in 0.5 * x."
            )
        if isinstance(leftmost.op, ast.FloorDiv | ast.Mod) and not names(leftmost.right):
            _check_divisor(leftmost.right, depth)
        steps.append((_BINARY[type(leftmost.op)], _value(leftmost.right, depth)))
        if not isinstance(leftmost.left, ast.BinOp) or _is_modular_power(leftmost):
            break
        leftmost = leftmost.left
    start = leftmost.left
    if isinstance(start, ast.BinOp):  # reduced at once, the power stays narrow
        start = ast.Call(ast.Name("pow"), [start.left, start.right, leftmost.right], [])
    first = _value(start, depth)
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
        raise InputError("Write == or != instead of 'is'. Only tables have gaps.")
    tests = [_COMPARISONS[type(op)] for op in node.ops]
    parts = [_value(node.left, depth)]
    for op, part in zip(node.ops, node.comparators):
        parts.append((_flat_list if isinstance(op, ast.In | ast.NotIn) else _value)(part, depth))
    return lambda values: every(test(*pair) for test, pair in zip(tests, pairwise([part(values) for part in parts])))


def _value(node: ast.expr, depth: int) -> Evaluator:
    depth = _deeper(depth)
    match node:
        case ast.Name(id=name):
            return operator.itemgetter(name)
        case ast.Constant(value=int() as number):
            check_width(number.bit_length())
            value = constant(number)
            return lambda values: value
        case ast.Constant(value=float() as number):
            numerator, scale = as_written(number).as_integer_ratio()
            check_width(max(numerator.bit_length(), scale.bit_length()))
            decimal = constant(numerator) if scale == 1 else Scaled(constant(numerator), scale)
            return lambda values: decimal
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
            return lambda values: _where(test(values), a(values), b(values))
        case ast.Subscript() if list_depth(node):
            raise InputError("An item of a nested list is a list. Give it one more [index].")
        case ast.Subscript() if list_depth(node.value):
            return _indexed(node, depth)
        case ast.Subscript():
            whole = _value(node.value, depth)
            place = _value(node.slice, depth)
            return lambda values: _bit_of(whole(values), place(values))
        case ast.Call(func=ast.Attribute(attr="bit_count", value=owner), args=[]):
            return _value(call("popcount", owner), depth)
        case ast.Call(func=ast.Name(id=name), args=[_, *_], keywords=[]) if name.lower() in _FUNCTIONS:
            arguments = _flat_list(ast.List(node.args), depth)
            return lambda values: _FUNCTIONS[name.lower()](arguments(values))
        case ast.Call():
            raise InputError(
                f"The functions are {', '.join(filter(str.isidentifier, _FUNCTIONS))}, len, zip, enumerate and range, "
                "with plain arguments."
            )
        case ast.Constant(value=other):
            raise InputError(f"{shorten(repr(other))} is not an integer or a decimal. Only tables have text.")
    raise InputError(f"An expression cannot hold {_SYNTAX_NAMES.get(type(node), 'this part of Python')}.")
