"""Checks on the values that a caller gives, each with a message that says what is allowed."""

from __future__ import annotations

from ..errors import InputError
from .messages import shorten


def check_range(name: str, value: int, low: int, high: int) -> int:
    """Return the value as a plain int if it is a whole number from low to high."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not low <= value <= high:
        shown = "a huge number" if isinstance(value, int) and value.bit_length() > 128 else repr(value)
        limit = f"{high:,}" if high.bit_length() <= 64 else f"about 2^{high.bit_length() - 1}"
        raise InputError(f"{name} must be a whole number from {low:,} to {limit}, not {shorten(shown)}.")
    return int(value)


def check_probability(name: str, value: float) -> float:
    if not 0 < value < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {value}.")
    return value


def check_kind(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        name = kind.__name__
        raise InputError(
            f"Expected a {name}, not {type(value).__name__}. Build one with {name}.from_expression or its kin."
        )
