"""Small helpers for wording errors and warnings."""

from __future__ import annotations

import difflib
import inspect
import math
import warnings
from collections.abc import Iterable
from decimal import Decimal

from ..errors import GroverWarning

_OUR_FRAMES = ("grover_qiskit", "contextlib", "functools")
_LARGE_NAMES = ("", "", " million", " billion", " trillion")
YEAR = 365.25 * 86_400
TIME_UNITS = (
    (YEAR, "year"),
    (86_400, "day"),
    (3_600, "hour"),
    (60, "minute"),
    (1, "second"),
    (1e-3, "millisecond"),
    (1e-6, "microsecond"),
    (1e-9, "nanosecond"),
)


def warn(message: str) -> None:
    """Point at the user's own line, however deep in the package, or in its decorators, the doubt arose."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OUR_FRAMES:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, GroverWarning, stacklevel=level)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or nothing when none is near."""
    nearest = difflib.get_close_matches(word, list(choices), n=1)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


def shorten(text: str, limit: int = 60) -> str:
    """Fit a user's text on one line of a message."""
    text = " ".join(text.split())
    return text if len(text) <= limit else text[: limit - 3] + "..."


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def plural(count: int, noun: str, many: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def probability(value: float | None) -> str:
    """Write a probability as a decimal, which is 0 or 1 only where the value all but is."""
    if value is None:
        return "unknown"
    if 1e-300 < value < 0.01:
        return f"{value:.2g}"
    return f"{value:.6g}" if 0.999 < value < 1 - 1e-6 else f"{value:.3f}"


def rough(number: float) -> str:
    """Write a number to two digits, as people say it: 0.35, 4,200, 1.9 million, 3.6 x 10^23."""
    two_digits = Decimal(f"{Decimal(number):.1e}")
    power = two_digits.adjusted()
    if number and not -4 <= power < 15:
        return f"{two_digits.scaleb(-power)} x 10^{power}"
    thousands = power // 3 if number and power >= 6 else 0
    return f"{two_digits.scaleb(-3 * thousands).normalize():,f}{_LARGE_NAMES[thousands]}"


def counted(number: int) -> str:
    """Write an exact count in full, or roughly where nobody could read its digits."""
    return f"{number:,}" if number < 10**12 else f"{rough(number)} (2^{math.log2(number):.1f})"


def duration(seconds: float) -> str:
    """Write a time to two digits, in the largest unit that it fills."""
    size, unit = next((pair for pair in TIME_UNITS if seconds >= pair[0]), TIME_UNITS[-1])
    amount = rough(seconds / size)
    return f"{amount} {unit}" if amount == "1" else f"{amount} {unit}s"
