"""Python's own integers, for checking answers without the network.

They differ from ``int`` in one way, the same as symbolic words do: ``~`` on the outcome of a
comparison means "not", where Python would give -1 or -2.
"""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral
from typing import Any


class Integer(int):
    is_flag = False
    __array_ufunc__ = None  # makes NumPy scalars defer to the operators here

    def __invert__(self) -> int:
        return Flag(not self) if self.is_flag else Integer(-1 - int(self))

    def __divmod__(self, other: Any) -> tuple[int, int]:
        return self // other, self % other

    __hash__ = int.__hash__


class Flag(Integer):
    is_flag = True


def is_flag(value: Any) -> bool:
    return isinstance(value, bool) or getattr(value, "is_flag", False)


def _forward(name: str, kind: Callable[..., type]) -> None:
    plain = getattr(int, name)

    def method(self: Integer, *others: Any) -> Any:
        if others and not isinstance(others[0], int) and isinstance(others[0], Integral):
            others = (int(others[0]), *others[1:])  # a NumPy integer would wrap, and compare to its own bool
        value = plain(self, *others)
        return kind(self, *others)(value) if isinstance(value, int) else value

    setattr(Integer, name, method)


for _name in ("add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift"):
    _forward(f"__{_name}__", lambda *_: Integer)
    _forward(f"__r{_name}__", lambda *_: Integer)
for _name in ("neg", "pos", "abs"):
    _forward(f"__{_name}__", lambda *_: Integer)
for _name in ("and", "or", "xor", "rand", "ror", "rxor"):
    _forward(f"__{_name}__", lambda a, b: Flag if a.is_flag and is_flag(b) else Integer)
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    _forward(f"__{_name}__", lambda *_: Flag)
