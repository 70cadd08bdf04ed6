"""The exceptions and the warning that the package raises."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable

__all__ = ["BackendError", "GroverError", "GroverWarning", "InputError"]


class GroverError(Exception):
    """Base of every error here. The message names the cause and the remedy."""


class InputError(GroverError, ValueError):
    """Bad input, or a request that was refused before any work was done (exit status 2)."""


class OverBudget(InputError):
    """The next job would pass the cap on QPU time. An algorithm that has run some jobs stops with what it has."""


class BackendError(GroverError, RuntimeError):
    """The backend or the service behind it failed (exit status 3)."""


class GroverWarning(UserWarning):
    """Something worth knowing that did not stop the run."""


def warn(message: str) -> None:
    warnings.warn(message, GroverWarning, stacklevel=3)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or nothing when none is near."""
    nearest = difflib.get_close_matches(word, list(choices), n=1)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


def shorten(text: str, limit: int = 60) -> str:
    """Fit a user's text on one line of a message."""
    text = " ".join(text.split())
    return text if len(text) <= limit else text[: limit - 3] + "..."


def plural(count: int, noun: str, many: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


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
