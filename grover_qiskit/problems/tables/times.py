"""Times of day and durations in their usual spellings. Both are a number of hours."""

from __future__ import annotations

import re
from fractions import Fraction

_SECONDS = r"[0-5]\d(?:[.,]\d{1,9})?"
_DAYS = r"(?:(?P<days>-?\d{1,9}) days?,? \+?)?"  # as Python and pandas print a duration
_CLOCK = re.compile(rf"{_DAYS}(?P<minus>-)?(?P<hours>\d{{1,9}}):(?P<minutes>[0-5]\d)(?::(?P<seconds>{_SECONDS}))?")
_STOPWATCH = re.compile(r"(?P<minutes>\d{1,9}):(?P<seconds>[0-5]\d[.,]\d{1,9})")
_HALF_DAY = re.compile(
    rf"(?P<hours>0?[1-9]|1[0-2])(?::(?P<minutes>[0-5]\d)(?::(?P<seconds>{_SECONDS}))?)?\s?(?P<half>[ap])\.?m\.?"
)
_AMOUNT = r"\d{1,9}(?:\.\d{1,9})?"
_WITH_UNITS = re.compile(
    rf"(?P<iso>p)?(?:(?P<days>{_AMOUNT})\s?(?:d|days?),?\s?)?(?(iso)t?)"
    rf"(?:(?P<hours>{_AMOUNT})\s?(?:h|hrs?|hours?),?\s?)?"
    rf"(?:(?P<minutes>{_AMOUNT})\s?(?:m|mins?|minutes?),?\s?)?"
    rf"(?:(?P<seconds>{_AMOUNT})\s?(?:s|secs?|seconds?))?"
)
_HOURS_IN = {"days": Fraction(24), "hours": Fraction(1), "minutes": Fraction(1, 60), "seconds": Fraction(1, 3600)}


def hours_of(text: str, *, among_times: bool = False) -> Fraction | None:
    """Read 9:30, 38:00:05, 3:41.2 (minutes and seconds), 9 pm, 1h 30m or PT1H30M. Among such times, also 45m."""
    lowered = re.sub(r"(?<=\dh)\d\d$", r"\g<0>m", text.lower())  # 9h05
    patterns = (_CLOCK, _STOPWATCH, _HALF_DAY, _WITH_UNITS)
    found = next(filter(None, (pattern.fullmatch(lowered) for pattern in patterns)), None)
    parts = {name: part for name, part in found.groupdict().items() if part} if found else {}
    amounts = {name: Fraction(parts[name].replace(",", ".")) for name in _HOURS_IN if name in parts}
    if not amounts or re.fullmatch(r"p[^t]*m.*", lowered):  # P5M is five months
        return None
    if not among_times and re.fullmatch(r"[\d.]+\s?[mds]", lowered):  # metres, millions, a decade or a label
        return None
    if "half" in parts:
        amounts["hours"] = amounts["hours"] % 12 + (12 if parts["half"] == "p" else 0)
    hours = sum((amount * _HOURS_IN[name] for name, amount in amounts.items()), Fraction(0))
    return -hours if "minus" in parts else hours


def has_two_parts(text: str) -> bool:
    """Whether it is like 3:45, which is read as hours and minutes but could be minutes and seconds."""
    return bool(re.fullmatch(r"-?\d+:\d\d", text))


def says_which_half(text: str) -> bool:
    """Whether it has am or pm."""
    return bool(_HALF_DAY.fullmatch(text.lower()))


def may_be_either_half(text: str) -> bool:
    """Whether it is like 4:30, which a 12-hour clock also shows in the afternoon."""
    return bool(re.fullmatch(r"([1-9]|1[01]):\d\d(:\d\d)?", text))
