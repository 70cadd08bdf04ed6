"""A table's decimal numbers inside a circuit: whole multiples of 1 / scale, or missing."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .helpers import every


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

    def __mul__(self, other: Any) -> Scaled:
        other = _scaled(other)
        return Scaled(self.units * other.units, self.scale * other.scale, every([self.present, other.present]))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scaled:
        return Scaled(-self.units, self.scale, self.present)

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
    return value if isinstance(value, Scaled) else Scaled(value)
