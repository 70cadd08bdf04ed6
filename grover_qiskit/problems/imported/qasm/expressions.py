"""Evaluating OpenQASM 3's expressions, and reading and writing through their indices."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Sequence
from typing import Any

from openqasm3 import ast as qasm
from qiskit.circuit.classical import expr

from ....support.messages import shorten, warn
from .operators import binary, is_measured, truth, unary
from .values import (
    BOOL,
    FLOAT,
    INT,
    MAX_INTEGER_BITS,
    Array,
    Bits,
    Cell,
    Invalid,
    Number,
    Qubits,
    Type,
    Unsupported,
    converted,
    exact,
    integer,
    number,
    type_of,
)

MAX_WIDTH = 10_000
MAX_ARRAY_BITS = 1_000_000

Scope = ChainMap[str, Any]  # a name stands for one of ``values``, or for a function
_KINDS = {
    qasm.BoolType: "bool",
    qasm.BitType: "bit",
    qasm.IntType: "int",
    qasm.UintType: "uint",
    qasm.FloatType: "float",
    qasm.AngleType: "angle",
}


def evaluate(node: Any, scope: Scope) -> Any:
    match node:
        case qasm.IntegerLiteral():
            return Number(INT, node.value)
        case qasm.Identifier():
            return named(node.name, scope)
        case qasm.IndexedIdentifier():
            return indexed(named(node.name.name, scope), selectors(node.indices), scope)
        case qasm.IndexExpression():
            return indexed(evaluate(node.collection, scope), selectors([node.index]), scope)
        case qasm.FloatLiteral():
            return Number(FLOAT, node.value)
        case qasm.BooleanLiteral():
            return Number(BOOL, node.value)
        case qasm.BitstringLiteral():
            return converted(Number(INT, node.value), Type("bit", node.width))
        case qasm.ArrayLiteral():
            return Array([evaluate(item, scope) for item in node.values])
        case qasm.BinaryExpression() if node.op.name in ("&&", "||"):
            return _short_circuited(node, scope)
        case qasm.BinaryExpression():
            if node.op.name == "^" and getattr(node.lhs, "value", None) == 2:
                warn("In OpenQASM 3, ^ is XOR. For a power of 2, write **.")
            return binary(node.op.name, evaluate(node.lhs, scope), evaluate(node.rhs, scope))
        case qasm.UnaryExpression():
            return unary(node.op.name, evaluate(node.expression, scope))
        case qasm.Concatenation():
            return _joined(evaluate(node.lhs, scope), evaluate(node.rhs, scope))
        case qasm.Cast():
            return _cast(evaluate(node.argument, scope), declared_type(node.type, scope))
        case qasm.SizeOf():
            dimension = 0 if node.index is None else integer(evaluate(node.index, scope))
            return Number(INT, type_of(evaluate(node.target, scope)).shape[dimension])
        case qasm.FunctionCall():
            return named(node.name.name, scope)(*(evaluate(argument, scope) for argument in node.arguments))
    raise Unsupported("the expression")


def named(name: str, scope: Scope) -> Any:
    try:
        return scope[name]
    except KeyError:
        raise Invalid(f"{shorten(name)!r} is not defined") from None


def declared_type(node: Any, scope: Scope) -> Type:
    if isinstance(node, qasm.ArrayType):
        kind = declared_type(node.base_type, scope)
        shape = tuple(size_of(size, scope, MAX_ARRAY_BITS) for size in node.dimensions)
        if math.prod(shape) * (kind.width or 1 if kind.kind == "bit" else 1) > MAX_ARRAY_BITS:
            raise Unsupported(f"an array of more than {MAX_ARRAY_BITS:,} values")
        return kind._replace(shape=shape)
    if type(node) not in _KINDS:
        raise Unsupported("a value of that type")
    size = getattr(node, "size", None)
    most = MAX_WIDTH if isinstance(node, qasm.BitType) else MAX_INTEGER_BITS
    return Type(_KINDS[type(node)], None if size is None else size_of(size, scope, most))


def size_of(node: Any, scope: Scope, most: int) -> int:
    size = integer(evaluate(node, scope))
    if size < 1:
        raise Invalid("a size must be positive")
    if size > most:
        raise Unsupported(f"a size above the limit of {most:,}")
    return size


def _short_circuited(node: qasm.BinaryExpression, scope: Scope) -> Any:
    deciding = node.op.name == "||"
    left = truth(evaluate(node.lhs, scope))
    if left is deciding:
        return Number(BOOL, deciding)
    if not isinstance(left, bool) and mentions(node.rhs, qasm.FunctionCall):
        raise Unsupported("a call that depends on a measurement")
    right = truth(evaluate(node.rhs, scope))
    if isinstance(left, bool):
        return Number(BOOL, right) if isinstance(right, bool) else right
    return expr.logic_or(left, right) if deciding else expr.logic_and(left, right)


def mentions(tree: Any, kind: Any) -> list[Any]:
    """Return the nodes of a class, or of a union of classes, anywhere in a tree or a list of trees."""
    found, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, kind):
            found.append(node)
        if isinstance(node, qasm.QASMNode):
            waiting += vars(node).values()
        elif isinstance(node, list | tuple):
            waiting += node
    return found


def _joined(left: Any, right: Any) -> Any:
    if type(left) is not type(right) or not isinstance(left, Qubits | Bits | Array):
        raise Invalid("++ joins two registers, or two arrays")
    if len(left.each) + len(right.each) > MAX_ARRAY_BITS:
        raise OverflowError
    return type(left)([*left.each, *right.each])


def _cast(value: Any, kind: Type) -> Any:
    if is_measured(value) and kind.kind == "bool":
        return truth(value)
    if is_measured(value) and kind in (INT, Type("uint"), Type("uint", len(value.each))):
        return value  # the bits spell the same number still
    return converted(value, kind)


def inclusive_range(node: qasm.RangeDefinition, scope: Scope, length: int | None = None) -> range:
    """As an index into so many items, its ends may be left open or count from the back, and it stops at the last."""
    step = integer(evaluate(node.step, scope)) if node.step else 1
    if step == 0:
        raise Invalid("a range's step is 0")
    ends = [None if end is None else integer(evaluate(end, scope)) for end in (node.start, node.end)]
    if length is not None:
        defaults = (0, length - 1) if step > 0 else (length - 1, 0)
        ends = [default if end is None else end + length if end < 0 else end for end, default in zip(ends, defaults)]
    first, last = ends
    if first is None or last is None:
        raise Invalid("a loop's range needs both its ends")
    if length is not None and step > 0:
        last = min(last, length - 1)
    if length is not None and not (0 <= first < length and 0 <= last < length):
        raise IndexError
    return range(first, last + 1 if step > 0 else last - 1, step)


def selectors(brackets: Sequence[Any]) -> list[Any]:
    """Return the indices one after another: ``a[1, 2]`` is ``a[1][2]``."""
    found = []
    for bracket in brackets:
        parts = bracket if isinstance(bracket, list) else [bracket]
        if any(isinstance(part, qasm.RangeDefinition) for part in parts[:-1]):
            raise Unsupported("slicing several dimensions at once")
        found += parts
    return found


def _places(selector: Any, length: int, scope: Scope) -> int | Sequence[int]:
    if isinstance(selector, qasm.RangeDefinition):
        places = inclusive_range(selector, scope, length)
        if not places:
            raise Invalid("a slice is empty")
        return places
    if isinstance(selector, qasm.DiscreteSet):
        return [range(length)[integer(evaluate(item, scope))] for item in selector.values]
    return range(length)[integer(evaluate(selector, scope))]


def indexed(whole: Any, indices: Sequence[Any], scope: Scope) -> Any:
    for selector in indices:
        whole = _part(whole, selector, scope)
    return whole


def _part(whole: Any, selector: Any, scope: Scope) -> Any:
    if isinstance(whole, Qubits | Bits | Array):
        places = _places(selector, len(whole.each), scope)
        if not isinstance(places, int):
            return type(whole)([whole.each[place] for place in places], True)  # a register, or a slice
        return whole.each[places] if isinstance(whole, Array) else type(whole)([whole.each[places]], False)
    found = number(whole)
    if found.type.kind in ("bool", "float") or found.type == Type("angle"):
        raise Invalid(f"{found.type} has no bits to index")
    places = _places(selector, found.type.width or MAX_INTEGER_BITS, scope)
    is_one = isinstance(places, int)
    chosen = [places] if isinstance(places, int) else places
    return Bits([Cell(exact(found) >> place & 1) for place in chosen], not is_one)


def assigned(old: Any, indices: Sequence[Any], new: Any, scope: Scope) -> Any:
    """Return a variable's value once ``new`` is stored at those indices. Bits and arrays are changed in place."""
    if isinstance(old, Bits):
        _store_bits(indexed(old, indices, scope), new)
    elif isinstance(old, Array):
        places = _places(indices[0], len(old.each), scope) if indices else range(len(old.each))
        if isinstance(places, int):
            old.each[places] = assigned(old.each[places], indices[1:], new, scope)
        elif len(indices) > 1:
            raise Unsupported("assigning to part of a slice")
        else:
            kind = type_of(Array([old.each[place] for place in places]))
            for place, item in zip(places, converted(new, kind).each):
                old.each[place] = assigned(old.each[place], [], item, scope)
    elif not indices:
        return converted(new, type_of(old))
    else:  # some bits of a number
        kind = type_of(old)
        bits = converted(old, Type("bit", kind.width or MAX_INTEGER_BITS))
        return converted(assigned(bits, indices, new, scope), kind)
    return old


def _store_bits(target: Bits, new: Any) -> None:
    if target.is_measured:
        raise Unsupported("changing a measured bit")
    for cell, source in zip(target.each, converted(new, type_of(target)).each):
        cell.content = source.content
