"""Python's own integers, for checking answers without the network.

They differ from ``int`` as symbolic words do, and ``words.py`` says how: in what ``~`` means on one bit, and in
dividing by a zero that depends on the variables.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any


class Integer(int):
    is_flag = False
    __array_ufunc__ = None  # makes NumPy scalars defer to the operators here

    @property
    def as_bit(self) -> int | None:
        """What it means among one-bit values, if it is one of them."""
        return None

    def __invert__(self) -> int:
        if self.is_flag:
            return Flag(not self)
        return Integer(~int(self)) if self.as_bit is None else InvertedBit(~int(self))

    def __neg__(self) -> Integer:
        return Integer(-int(self))

    def __pos__(self) -> Integer:
        return Integer(self)

    def __abs__(self) -> Integer:
        return Integer(abs(int(self)))

    def __pow__(self, exponent: Any, modulus: Any = None) -> Integer:  # type: ignore[override]
        return Integer(pow(int(self), int(exponent), None if modulus is None else int(modulus)))

    def __rpow__(self, base: Any, modulus: Any = None) -> Integer:
        return Integer(int(base) ** int(self))

    def __divmod__(self, other: Any) -> tuple[int, int]:
        return self // other, self % other

    def __getitem__(self, place: int) -> Flag:
        return Flag(int(self) >> int(place) & 1)

    def bit_count(self) -> Integer:
        return Integer(int(self).bit_count())

    __hash__ = int.__hash__
    __iter__ = None  # or indexing would make it an endless sequence


class Constant(Integer):
    """The same on every input, and not 0 or 1."""


class Bit(Integer):
    """0 or 1 on every input."""

    @property
    def as_bit(self) -> int:
        return int(self)


class Flag(Bit):
    is_flag = True


class InvertedBit(Integer):
    """What ``~`` makes of a bit: -1 or -2 among wider integers, and 1 or 0 among bits."""

    @property
    def as_bit(self) -> int:
        return int(self) & 1


def constant(value: int) -> Integer:
    """Return a plain integer as one of these."""
    if isinstance(value, Integer):
        return value
    if isinstance(value, bool):
        return Flag(value)
    return Bit(value) if value in (0, 1) else Constant(value)


def is_flag(value: Any) -> bool:
    return isinstance(value, bool) or getattr(value, "is_flag", False)


def _bitwise(operation: Callable[[int, int], int], a: Integer, b: Integer) -> Integer:
    value = operation(int(a), int(b))
    if a.is_flag and b.is_flag:
        return Flag(value)
    plain_bits = [isinstance(operand, Bit) for operand in (a, b)]
    if all(plain_bits) or (operation is operator.and_ and any(plain_bits)):
        return Bit(value)
    return Integer(value) if a.as_bit is None or b.as_bit is None else InvertedBit(value)


def _compare(test: Callable[[int, int], bool], a: Integer, b: Integer) -> Flag:
    if a.as_bit is None or b.as_bit is None:
        return Flag(test(int(a), int(b)))
    return Flag(test(a.as_bit, b.as_bit))


def _arithmetic(operation: Callable[[int, int], int], a: Integer, b: Integer) -> Integer:
    return Integer(operation(int(a), int(b)))


def _quotient(a: int, b: int) -> int:
    return a // b if b else 0


def _remainder(a: int, b: int) -> int:
    return a % b if b else a


def _modulo(a: Integer, b: Integer) -> Integer:
    value = _remainder(int(a), int(b))
    return Bit(value) if isinstance(b, Constant) and b == 2 else Integer(value)


def _define(name: str, apply: Callable[[Integer, Integer], Integer], *, reflected: bool = True) -> None:
    def forward(self: Integer, other: Any) -> Any:
        return apply(self, _lifted(other)) if isinstance(other, Integral) else NotImplemented

    def backward(self: Integer, other: Any) -> Any:
        return apply(_lifted(other), self) if isinstance(other, Integral) else NotImplemented

    setattr(Integer, f"__{name}__", forward)
    if reflected:
        setattr(Integer, f"__r{name}__", backward)


def _lifted(value: Any) -> Integer:
    return constant(value if isinstance(value, int) else int(value))  # a NumPy integer would wrap


for _name in ("add", "sub", "mul", "lshift", "rshift"):
    _define(_name, partial(_arithmetic, getattr(operator, _name)))
for _name in ("and", "or", "xor"):
    _define(_name, partial(_bitwise, getattr(operator, f"__{_name}__")))
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    _define(_name, partial(_compare, getattr(operator, _name)), reflected=False)
_define("floordiv", partial(_arithmetic, _quotient))
_define("mod", _modulo)
