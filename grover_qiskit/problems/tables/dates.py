"""Dates in their usual spellings, as days since 1970."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from dateutil import parser as date_parser
from dateutil.relativedelta import relativedelta

EPOCH = datetime(1970, 1, 1)
MICROSECONDS_A_DAY = 86_400_000_000

_TIME = r"(?:(?:,?\s+|T)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_YEAR = r"(?:\d\d){1,2}"
_NUMBERS = re.compile(rf"(\d\d?)([-/.])\s?(\d\d?)\2\s?({_YEAR}){_TIME}", re.IGNORECASE)
_YEAR_FIRST = re.compile(rf"\d{{4}}([-/.])(?:\d\d?|{_MONTH})\1\d\d?{_TIME}", re.IGNORECASE)
_NAMED = re.compile(rf"{_WEEKDAY}(?:{_DAY}[-/ ]?{_MONTH}|{_MONTH}[-/ ]{_DAY}),?[-/ ]{_YEAR}{_TIME}", re.IGNORECASE)
_WHOLE_MONTH = re.compile(rf"\d{{4}}[-/]\d\d|\d\d?/\d{{4}}|{_MONTH},?[-/ ]\d{{4}}", re.IGNORECASE)


class Span(NamedTuple):
    """The time that a date stands for: from its start up to, but not including, its end."""

    start: Fraction
    end: Fraction


def looks_like_a_date(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in (_YEAR_FIRST, _NUMBERS, _NAMED, _WHOLE_MONTH))


def orders_that_fit(text: str) -> set[bool]:
    """Return the values of ``day_first`` under which the text is a date. Dots always go with the day first."""
    match = _NUMBERS.fullmatch(text)
    if not match:
        return {True, False}
    first, separator, second, _ = match.groups()
    fitting = {day_first for day_first, month in ((True, second), (False, first)) if int(month) <= 12}
    return {True} if separator == "." and True in fitting else fitting


def depends_on_order(text: str) -> bool:
    match = _NUMBERS.fullmatch(text)
    return match is not None and int(match[1]) != int(match[3])


def has_short_year(text: str) -> bool:
    return not re.search(r"\d{4}", text.split(":")[0])


def moment_of(text: str, *, day_first: bool) -> datetime | None:
    if not looks_like_a_date(text):
        return None
    with suppress(ValueError):
        return datetime.fromisoformat(text)  # much quicker, for the commonest spelling
    numbers = _NUMBERS.fullmatch(text)
    if numbers:  # the library would swap day and month in silence where one order does not fit
        day, month = (numbers[1], numbers[3]) if day_first else (numbers[3], numbers[1])
        text = f"{_whole_year(numbers[4])}-{month}-{day}{text[numbers.end(4) :]}"
        if not 1 <= int(month) <= 12:
            return None
    try:
        moment = date_parser.parse(text, default=EPOCH, dayfirst=bool(_NAMED.fullmatch(text)))
    except (ValueError, OverflowError):
        return None
    return moment.replace(year=_whole_year(f"{moment.year % 100:02}")) if has_short_year(text) else moment


def _whole_year(digits: str) -> int:
    return datetime.strptime(digits, "%y").year if len(digits) == 2 else int(digits)


def days_of(moment: datetime) -> Fraction:
    """Count by the clock as it is written, whatever its time zone."""
    return Fraction((moment.replace(tzinfo=None) - EPOCH) // timedelta(microseconds=1), MICROSECONDS_A_DAY)


def zone_of(moment: datetime) -> Fraction | None:
    """Return how many days its clock is ahead of UTC, if it says."""
    offset = moment.utcoffset()
    return None if offset is None else days_of(EPOCH + offset)


def span_of(text: str, *, day_first: bool) -> Span | None:
    """Return the whole year, month, day or second that the text names."""
    if re.fullmatch(r"[1-9]\d{3}", text):
        start: datetime | None = datetime(int(text), 1, 1)
        length = relativedelta(years=1)
    else:
        start = moment_of(text, day_first=day_first)
        length = relativedelta(seconds=1) if ":" in text else relativedelta(days=1)
        if _WHOLE_MONTH.fullmatch(text):
            length = relativedelta(months=1)
    if start is None:
        return None
    try:
        return Span(days_of(start), days_of(start + length))
    except (ValueError, OverflowError):  # the year 9999 is a usual way to write "never"
        return Span(days_of(start), days_of(datetime.max) + Fraction(1, MICROSECONDS_A_DAY))
