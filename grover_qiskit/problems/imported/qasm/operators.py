"""OpenQASM 3's operators and built-in functions, with the types of their results."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr

from .values import (
    ANGLE_BITS,
    BOOL,
    FLOAT,
    INT,
    MAX_INTEGER_BITS,
    Bits,
    Invalid,
    Number,
    Type,
    Unsupported,
    converted,
    exact,
    integer,
    number,
    real,
    rounded,
)

C_INT_BITS = 32  # an integer at least this wide keeps its type beside a literal, as in C

Operation = Callable[[Any, Any], Any]
_COMPARISONS: dict[str, Operation] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# The low bits of these results depend only on the low bits of the operands, so an overflow may pass through them.
_MODULAR: dict[str, Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}
_ON_FLOATS: dict[str, Operation] = {
    **{sign: _MODULAR[sign] for sign in "+-*"},
    "/": operator.truediv,
    "%": math.fmod,
    "**": math.pow,
}


def truth(value: Any) -> bool | expr.Expr:
    """Return a condition's value or, if it depends on a measurement, Qiskit's expression for it."""
    if isinstance(value, expr.Expr):
        return value
    if is_measured(value):
        return expr.logic_not(_spells(value, 0))
    return bool(exact(number(value)))


def is_measured(value: Any) -> bool:
    return isinstance(value, Bits) and value.is_measured


def _spells(bits: Bits, wanted: int) -> expr.Expr:
    if not 0 <= wanted < 2 ** len(bits.each):
        raise Unsupported("comparing measured bits with a value that does not fit them")
    tests = []
    for place, cell in enumerate(bits.each):
        bit = expr.lift(cell.content if isinstance(cell.content, Clbit) else bool(cell.content))
        tests.append(bit if wanted >> place & 1 else expr.logic_not(bit))
    return reduce(expr.logic_and, tests)


def unary(sign: str, value: Any) -> Any:
    if sign == "!" or (sign == "~" and is_measured(value) and len(value.each) == 1):
        holds = truth(value)
        return Number(BOOL, not holds) if isinstance(holds, bool) else expr.logic_not(holds)
    found = number(value)
    if found.type.kind == "float" and sign == "-":
        return found._replace(value=-found.value)
    if sign == "-":
        kind = found.type if found.type.kind == "angle" else _common_integer(found.type, found.type)
        return _wrapped_if_angle(Number(kind, -found.value, found.is_rounded))
    if found.type.kind in ("float", "bool"):
        raise Invalid(f"~ does not apply to {found.type}")
    if _is_pattern(found):
        return Number(found.type, exact(found) ^ _all_ones(found))
    return Number(found.type if found.type.width else INT, ~exact(found))


def binary(sign: str, left: Any, right: Any) -> Any:
    if sign in ("==", "!=") and (is_measured(left) or is_measured(right)):
        equal = _spells(left, integer(right)) if is_measured(left) else _spells(right, integer(left))
        return equal if sign == "==" else expr.logic_not(equal)
    a, b = number(left), number(right)
    kinds = {a.type.kind, b.type.kind}
    if sign in ("<<", ">>"):
        return _shifted(sign, a, integer(b))
    if "angle" in kinds:
        return _on_angles(sign, a, b)
    if "float" in kinds or (sign == "**" and exact(b) < 0):
        return _on_floats(sign, a, b)
    return _on_integers(sign, a, b)


def _common_integer(first: Type, second: Type) -> Type:
    """The wider type wins, and of two as wide the unsigned one. A single bit or a bool counts as an ``int``."""
    sized = [kind for kind in (first, second) if (kind.width or 0) > 1]
    widest = max(sized, key=lambda kind: (kind.width, kind.kind == "uint"), default=INT)
    return widest if len(sized) == 2 or (widest.width or 0) >= C_INT_BITS else INT


def _on_integers(sign: str, a: Number, b: Number) -> Number:
    kind = _common_integer(a.type, b.type)
    is_rounded = a.is_rounded or b.is_rounded
    if sign in _MODULAR:
        result = _MODULAR[sign](*(int(side.value if side.type == kind else exact(side)) for side in (a, b)))
        if sign in "&|^" and a.type.width == b.type.width == 1:
            kind = a.type  # so that ~ flips just that bit
        return _within_limit(Number(kind, result, is_rounded))
    first, second = (int(exact(Number(kind, exact(side)))) for side in (a, b))
    if sign in _COMPARISONS:
        return Number(BOOL, _COMPARISONS[sign](first, second))
    if sign == "**":
        if second * (abs(first).bit_length() - 1) > MAX_INTEGER_BITS:
            raise OverflowError
        return _within_limit(Number(kind, first**second, is_rounded))
    quotient = abs(first) // abs(second) * (1 if (first < 0) == (second < 0) else -1)  # towards zero, as in C
    remainder = first - quotient * second
    return Number(kind, remainder) if sign == "%" else Number(kind, quotient, is_rounded or remainder != 0)


def _within_limit(result: Number) -> Number:
    if not INT.holds(result.value):
        raise OverflowError
    return result


def _on_floats(sign: str, a: Number, b: Number) -> Number:
    width = max((side.type.width or 64 for side in (a, b) if side.type.kind == "float"), default=64)
    first, second = (rounded(real(side), width) for side in (a, b))
    if sign in _COMPARISONS:
        return Number(BOOL, _COMPARISONS[sign](first, second))
    if sign not in _ON_FLOATS:
        raise Invalid(f"{sign} does not apply to a float")
    return Number(Type("float", width), rounded(_ON_FLOATS[sign](first, second), width))


def _on_angles(sign: str, a: Number, b: Number) -> Number:
    """Angles compute as the unsigned integers that their bits spell, and wrap at a full turn."""
    if sign == "*" and b.type.kind == "angle":
        a, b = b, a
    if sign in ("*", "/") and a.type.kind == "angle" and b.type.is_integer and (sign == "*" or exact(b) >= 0):
        return _wrapped_if_angle(Number(a.type, a.value * exact(b) if sign == "*" else a.value // exact(b)))
    angles = [side.type for side in (a, b) if side.type.kind == "angle"]
    kind = max(angles, key=lambda angle: angle.width or ANGLE_BITS)
    first, second = (converted(side, kind).value for side in (a, b))
    if sign in _COMPARISONS:
        return Number(BOOL, _COMPARISONS[sign](first, second))
    if sign == "/" and len(angles) == 2:
        return Number(Type("uint", kind.width), first // second)
    if sign in ("+", "-") or (sign in ("&", "|", "^") and len(angles) == 2):
        return _wrapped_if_angle(Number(kind, _MODULAR[sign](first, second)))
    raise Invalid(f"{sign} does not apply to {a.type} and {b.type}")


def _is_pattern(value: Number) -> bool:
    """Whether it is a row of bits, off whose ends shifts fall."""
    return value.type.kind == "angle" or (value.type.kind == "uint" and value.type.width is not None)


def _all_ones(value: Number) -> int:
    return int(2 ** (value.type.width or ANGLE_BITS)) - 1


def _wrapped_if_angle(result: Number) -> Number:
    return result._replace(value=result.value & _all_ones(result)) if result.type.kind == "angle" else result


def _shifted(sign: str, value: Number, places: int) -> Number:
    pattern = value.value if value.type.kind == "angle" else integer(value)
    if sign == "<<" and places > MAX_INTEGER_BITS:
        raise OverflowError
    result = pattern << places if sign == "<<" else pattern >> places
    if _is_pattern(value):
        return Number(value.type, result & _all_ones(value))
    return _within_limit(Number(value.type if value.type.width else INT, result))


def _rotated(direction: int, value: Any, places: Any) -> Number:
    found = number(value)
    width = found.type.width
    if width is None or not _is_pattern(found):
        raise Invalid(f"{found.type} cannot be rotated")
    left = direction * integer(places) % width
    return Number(found.type, (exact(found) << left | exact(found) >> (width - left)) & _all_ones(found))


def _popcount(value: Any) -> Number:
    pattern = exact(number(value))
    if isinstance(pattern, float) or pattern < 0:
        raise Invalid("popcount takes bits or an unsigned integer")
    return Number(INT, pattern.bit_count())


def _of_a_float(function: Callable[[float], float], value: Any) -> Number:
    return Number(FLOAT, float(function(real(value))))


FUNCTIONS: dict[str, Callable[..., Number]] = {
    **{
        name: partial(_of_a_float, getattr(math, name)) for name in ("sqrt", "sin", "cos", "tan", "exp", "log", "floor")
    },
    **{f"arc{name}": partial(_of_a_float, getattr(math, f"a{name}")) for name in ("sin", "cos", "tan")},
    "ceiling": partial(_of_a_float, math.ceil),
    "mod": partial(binary, "%"),
    "popcount": _popcount,
    "rotl": partial(_rotated, 1),
    "rotr": partial(_rotated, -1),
}
CONSTANTS = {
    name: Number(FLOAT, value)
    for names, value in ((("pi", "\u03c0"), math.pi), (("tau", "\u03c4"), math.tau), (("euler", "\u2107"), math.e))
    for name in names
}
