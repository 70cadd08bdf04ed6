"""Decimal numbers inside a circuit: whole multiples of 1 / scale or, in a table, missing."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError
from .helpers import every
from .words import check_width


@dataclass(frozen=True, eq=False)
class Scaled:
    """The number ``units / scale``. A missing one acts as NaN does: only ``!=`` holds for it."""

    units: Any
    scale: int = 1
    present: Any = True

    def _aligned(self, other: Any) -> tuple[Any, Any, int, Any]:
        other = _scaled(other)
        scale = math.lcm(self.scale, other.scale)
        present = every([self.present, other.present])
        return self.units * (scale // self.scale), other.units * (scale // other.scale), scale, present

    def _combine(self, other: Any, operation: Callable[[Any, Any], Any]) -> Scaled:
        a, b, scale, present = self._aligned(other)
        return Scaled(operation(a, b), 1 if operation is operator.floordiv else scale, present)

    def _compare(self, other: Any, test: Callable[[Any, Any], Any]) -> Any:
        a, b, _, present = self._aligned(other)
        return every([present, test(a, b)])

    def __add__(self, other: Any) -> Scaled:
        return self._combine(other, operator.add)

    def __sub__(self, other: Any) -> Scaled:
        return self._combine(other, operator.sub)

    def __rsub__(self, other: Any) -> Scaled:
        return _scaled(other) - self

    def __floordiv__(self, other: Any) -> Scaled:
        return self._combine(other, operator.floordiv)

    def __mod__(self, other: Any) -> Scaled:
        return self._combine(other, operator.mod)

    def __rfloordiv__(self, other: Any) -> Scaled:
        return _scaled(other) // self

    def __rmod__(self, other: Any) -> Scaled:
        return _scaled(other) % self

    def __pow__(self, exponent: Any) -> Scaled:
        if not isinstance(exponent, int) or exponent < 0:
            raise InputError("The power of a decimal must be a whole constant, from 0 up.")
        check_width((self.scale.bit_length() - 1) * int(exponent))
        return Scaled(self.units**exponent, self.scale ** int(exponent), self.present)

    def __mul__(self, other: Any) -> Scaled:
        other = _scaled(other)
        return Scaled(self.units * other.units, self.scale * other.scale, every([self.present, other.present]))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scaled:
        return Scaled(-self.units, self.scale, self.present)

    def __pos__(self) -> Scaled:
        return self

    def __abs__(self) -> Scaled:
        return Scaled(abs(self.units), self.scale, self.present)

    def __eq__(self, other: Any) -> Any:
        return self._compare(other, operator.eq)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: Any) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, operator.ge)


def _scaled(value: Any) -> Scaled:
    """A table's answers are checked on fractions, with NaN for a gap."""
    if isinstance(value, Fraction):
        return Scaled(value.numerator, value.denominator)
    if isinstance(value, float) and math.isnan(value):
        return Scaled(0, present=False)
    return value if isinstance(value, Scaled) else Scaled(value)


def as_written(number: float) -> Fraction:
    """Return the shortest decimal that the float stands for, so that 0.1 is one tenth."""
    if not math.isfinite(number):
        raise InputError(f"Circuits cannot hold {number}.")
    return Fraction(repr(float(number)))


def picked(pick: Callable[[list[Any]], Any], options: Sequence[Any]) -> Any:
    """Apply a choice among integers to options that may be decimals."""
    if all(hasattr(option, "__index__") for option in options):
        return pick(list(options))
    decimals = list(map(_scaled, options))
    scale = math.lcm(*(option.scale for option in decimals))
    units = pick([option.units * (scale // option.scale) for option in decimals])
    has_gaps = any(option.present is not True for option in decimals)
    return Scaled(units, scale, pick([option.present for option in decimals]) if has_gaps else True)
