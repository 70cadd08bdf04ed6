"""Small helpers for wording errors and warnings."""

from __future__ import annotations

import difflib
import inspect
import warnings
from collections.abc import Iterable

from ..errors import GroverWarning

_OUR_FRAMES = ("grover_qiskit", "contextlib", "functools")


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
