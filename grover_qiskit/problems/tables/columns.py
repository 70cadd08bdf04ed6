"""What a column holds: numbers, dates, times, truth values or text. That is decided once, from its cells.

Babel and pandas read neither currencies, percentages nor accountants' signs, so the numbers are read here.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from statistics import median
from typing import Literal

from ...errors import InputError
from ...support.messages import shorten, warn
from ...support.options import option
from . import dates, times
from .spreadsheet import Sheet

Holds = Literal["numbers", "dates", "times", "truth values", "text"]

MAX_NUMBER_CHARACTERS = 100
EARLIEST_USUAL_HOUR = 6
_SAMPLED_ROWS = 200
_PLACEHOLDER = re.compile(
    r"[-.?*/_\u2013\u2014\u2026]*|n/?a|n\.[ad]\.?|nan|nat|nil|null|none|\\n|<na>|tb[acd]|d(n[fs]|s?q)|"
    r"unknown|missing|x|k\.a\.|"
    r"#(n/a|nv|[\w/]+[!?]|#+)|err:\d+",
    re.IGNORECASE,
)
_TRUTH = {
    **dict.fromkeys(["true", "yes", "y", "t", "wahr", "ja", "vrai", "oui", "verdadero", "s\u00ed"], 1),
    **dict.fromkeys(["false", "no", "n", "f", "falsch", "nein", "faux", "non", "falso"], 0),
}


class AmbiguityError(InputError):
    """A table could be read in two ways."""


def is_placeholder(text: str) -> bool:
    return _PLACEHOLDER.fullmatch(text) is not None


def truth_of(text: str) -> int | None:
    return _TRUTH.get(text.casefold())


def number_of(text: str, mark: str) -> Fraction | None:
    """Read a number with the given decimal mark, and perhaps thousands marks, a currency or an accountant's sign."""
    if len(text) > MAX_NUMBER_CHARACTERS:
        return None
    text = {"true": "1", "false": "0"}.get(text.casefold(), text)
    text = re.sub("[\u2212\u2013]", "-", text)
    text = re.sub(r"^\((.*)\)$|^([^-]*\d)-$", lambda match: f"-{match[1] or match[2]}", text)
    text = re.sub(
        r"^([-+]?)\s*[$\u20ac\u00a3\u00a5]?\s*|\s*[$\u20ac\u00a3\u00a5%]$", lambda match: match[1] or "", text
    )
    group, point = ("[,'\u2019\\s]", r"\.") if mark == "." else ("[.'\u2019\\s]", ",")
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    match = re.fullmatch(rf"([-+]?)({whole})(?:{point}([0-9]*))?([eE][-+]?[0-9]{{1,2}})?", text)
    if not match or not (match[2] or match[3]):
        return None
    sign, digits, decimals, exponent = match.groups(default="")
    return Fraction(f"{sign}0{re.sub(group, '', digits)}.{decimals or 0}{exponent}")


def _is_date_or_time(text: str) -> bool:
    return dates.looks_like_a_date(text) or times.hours_of(text) is not None


@dataclass(frozen=True, eq=False)
class Column:
    sheet: Sheet
    name: str
    decimal: str | None
    day_first: bool | None

    @cached_property
    def cells(self) -> list[str]:
        return self.sheet.cells(self.name)

    @cached_property
    def words(self) -> list[str]:
        """The distinct cells, in order of code point."""
        return sorted(set(self.cells))

    @cached_property
    def filled(self) -> list[str]:
        """The distinct cells that are neither empty nor a placeholder, from the top."""
        return [cell for cell in dict.fromkeys(self.cells) if not is_placeholder(cell)]

    @cached_property
    def holds(self) -> Holds:
        if not self.filled:
            return "numbers"
        if all(truth_of(cell) is not None for cell in self.filled):
            return "truth values"
        if all(map(dates.looks_like_a_date, self.filled)):
            return "dates"
        if self._number_readings:
            return "numbers"
        could_be = all(times.hours_of(cell, among_times=True) is not None for cell in self.filled)
        return "times" if could_be and any(times.hours_of(cell) is not None for cell in self.filled) else "text"

    @cached_property
    def gaps(self) -> set[str]:
        """The cells that stand for no value. In text only an empty one does: NA may be Namibia."""
        return {""} if self.holds == "text" else set(self.words).difference(self.filled)

    @cached_property
    def values(self) -> list[Fraction | None]:
        """Each cell as an exact number, or None for a gap: days since 1970, hours, or 0 and 1 for truth values."""
        match self.holds:
            case "numbers":
                value_of = self._numbers()
            case "dates":
                value_of = self._dates()
            case "times":
                value_of = self._times()
            case "truth values":
                value_of = {cell: Fraction(truth_of(cell) or 0) for cell in self.filled}
            case "text":
                raise InputError(
                    f"{self.place(self.stray)} is not a number. (A condition compares text in 'quotes'.)"
                    + self._if_outside()
                )
        placeholders = sorted(self.gaps - {""}, key=self.cells.index)
        if placeholders:
            warn(f"{self.place(placeholders[0])} is read as a gap, for which only != holds.")
        return [value_of.get(cell) for cell in self.cells]

    @cached_property
    def stray(self) -> str:
        """In text, the first cell that keeps the column from being what most of it looks like."""
        others = [cell for cell in self.filled if not _is_date_or_time(cell)]
        if 2 * len(others) > len(self.filled):
            marks = self.decimal or ".,"
            others = min(([cell for cell in self.filled if number_of(cell, mark) is None] for mark in marks), key=len)
        return others[0]

    def _if_outside(self) -> str:
        """A stray cell above all the values or below them is likely a second header, or a note."""
        is_value = [_is_date_or_time(cell) or self.number_in(cell) is not None for cell in self.cells]
        if not any(is_value):
            return ""
        first, last = is_value.index(True), len(is_value) - 1 - is_value[::-1].index(True)
        place = self.cells.index(self.stray)
        if first < place < last or self.stray[0].isdigit():  # such as 100*
            return ""
        return self.sheet.how_to_leave_out(range(first) if place < first else range(place, len(is_value)))

    def as_dates(self) -> Column:
        """Return a column of numbers such as 20260131 as one of dates. Only a condition can show that they are."""
        others = [cell for cell in self.filled if not re.fullmatch(r"[12]\d{3}[01]\d[0-3]\d", cell)]
        if others:
            raise AmbiguityError(
                f"{self.place(others[0])} is a number, so it cannot be compared with a date. Compare it with a "
                "number or, if it is a spreadsheet's count of days, format the column as dates and save it again."
            )
        spelled = {cell: f"{cell[:4]}-{cell[4:6]}-{cell[6:]}" for cell in self.filled}
        rows = [[spelled.get(cell, cell)] for cell in self.cells]
        return replace(self, sheet=replace(self.sheet, header=[self.name], rows=rows, other_names={}))

    def warn_of_spelled_gaps(self) -> None:
        """R and databases write NA or NULL for a gap in text too, where it cannot be told from a word."""
        spelled = [
            word for word in self.words if word not in self.gaps and is_placeholder(word) and word.lower() != "x"
        ]
        if spelled:
            listed = ", ".join(map(repr, ["", *spelled]))
            warn(
                f"{self.place(spelled[0])} is read as text, and not as a gap. To count it as one, test whether the "
                f"column is in ({shorten(listed)})."
            )

    def warn_of_percent_signs(self, *, is_compared_with_one: bool) -> None:
        """85% is 85, which needs saying where only the cells, or only the condition, have the sign."""
        shares = [cell for cell in self.filled if cell.endswith("%")]
        if shares and not is_compared_with_one:
            warn(f"{self.place(shares[0])} is read without its percent sign, not as a fraction of 1.")
        plain = [cell for cell in self.filled if not cell.endswith("%") and re.search("[1-9]", cell)] if shares else []
        if plain:
            warn(
                f"{self.place(plain[0])} has no percent sign, unlike {shares[0]!r}. Both are read as they are written."
            )
        if self.filled and not shares and is_compared_with_one:
            warn(f"{self.place(self.filled[0])} has no percent sign. Beside it 20% is read as 20, and not as 0.2.")

    @cached_property
    def is_mostly_values(self) -> bool:
        values = [cell for cell in self.filled if _is_date_or_time(cell) or self.number_in(cell) is not None]
        return 2 * len(values) >= len(self.filled)

    def check_text_order(self) -> None:
        """Refuse to order as text what is mostly numbers or dates, and warn where it only starts like them."""
        if self.is_mostly_values:
            raise AmbiguityError(
                f"{self.place(self.stray)} is unlike the numbers, dates or times around it, so they cannot be put in "
                f"order. Mend or empty it.{self._if_outside()}"
            )
        numbered = [cell for cell in self.filled if re.search(r"\d", cell)]
        if 2 * len(numbered) > len(self.filled):
            warn(f"{self.place(numbered[0])} is no plain number or date, so it is ordered as text: 10 before 9.")

    def number_in(self, text: str) -> Fraction | None:
        """Read a number that is quoted in a condition: with a decimal point, unless it is spelled as a cell is."""
        if self.holds == "numbers" and text in self.cells:
            return self.values[self.cells.index(text)]
        readings = (number_of(text, mark) for mark in self.decimal or ".,")
        return next((number for number in readings if number is not None), None)

    def span_in(self, text: str) -> dates.Span | None:
        """Read a date that is quoted in a condition."""
        orders = dates.orders_that_fit(text)
        if len(orders) == 2 and dates.depends_on_order(text):
            orders = self._orders
            if len(orders) == 2:
                raise AmbiguityError(
                    f"In {shorten(text)!r} day and month are ambiguous. Write it as 2026-01-31, or give "
                    f"{option('day_first', True)} or --no-day-first."
                )
        span = dates.span_of(text, day_first=True in orders)
        moment = dates.moment_of(text, day_first=True in orders)
        zone = dates.zone_of(moment) if moment else None
        if zone is not None and self.zone is None:
            warn(f"Column {self.name!r} has no time zone, so that of {shorten(text)!r} is ignored.")
        return span and dates.Span(*(end + self.ahead_of(zone) for end in span))

    def hours_in(self, text: str) -> Fraction | None:
        """Read a time that is quoted in a condition."""
        hours = times.hours_of(text, among_times=True)
        if times.may_be_either_half(text) and any(map(times.says_which_half, self.filled)):
            warn(f"{text!r} is read as a time in the morning. Add am or pm, as column {self.name!r} does.")
        short = [cell for cell in self.filled if times.has_two_parts(cell)]
        if hours and times.has_two_parts(text) != bool(short):  # see whether minutes and seconds would fit better
            cells = [value for value in self.values if value is not None]
            if not short and hours / 60 < max(cells) and 10 * median(cells) < hours:
                warn(f"{text!r} is read as hours and minutes. For minutes and seconds, write '0:{text.zfill(5)}'.")
            if short and hours < min(filter(None, cells), default=0) and hours < 1:
                warn(
                    f"{self.place(short[0])} is read as hours and minutes. If those are minutes, compare as in '4:30'."
                )
        return hours

    def place(self, cell: str) -> str:
        line = self.sheet.lines[self.cells.index(cell)]
        return f"{self.sheet.name}, line {line}: {shorten(cell)!r} in column {self.name!r}"

    @cached_property
    def _number_readings(self) -> dict[str, dict[str, Fraction]]:
        """For each decimal mark under which every cell is a number, those numbers."""
        readings = {}
        for mark in self.decimal or ".,":
            numbers = {}
            for cell in self.filled:
                number = number_of(cell, mark)
                if number is None:
                    break
                numbers[cell] = number
            else:
                readings[mark] = numbers
        return readings

    def _numbers(self) -> dict[str, Fraction]:
        readings = self._number_readings
        doubtful = [cell for cell in self.filled if len({numbers[cell] for numbers in readings.values()}) > 1]
        usual = "," if self.sheet.separator == ";" else "."
        if doubtful and usual not in doubtful[0]:
            raise AmbiguityError(
                f"{self.place(doubtful[0])} may hold decimals or thousands. "
                f"Give {option('decimal', '.')} or {option('decimal', ',')}"
            )
        if doubtful:
            self._warn_if_others_differ(doubtful[0], usual)
        return readings[usual] if usual in readings else next(iter(readings.values()))

    def _warn_if_others_differ(self, doubtful: str, mark: str) -> None:
        """The separator suggests a decimal mark, but a column that can be read only with the other one says more."""
        other = "," if mark == "." else "."
        for column in zip(*self.sheet.rows[:_SAMPLED_ROWS]):
            cells = [cell for cell in column if not is_placeholder(cell)]
            telling = next((cell for cell in cells if number_of(cell, mark) is None), None)
            if telling and all(number_of(cell, other) is not None for cell in cells):
                warn(
                    f"{self.place(doubtful)} is read as a decimal, though the table also has {shorten(telling)!r}. "
                    f"If it holds thousands, give {option('decimal', other)}."
                )
                return

    @cached_property
    def _orders(self) -> set[bool]:
        """The values of ``day_first`` that fit every cell."""
        if self.day_first is not None:
            return {self.day_first}
        return {True, False}.intersection(*map(dates.orders_that_fit, self.filled))

    @cached_property
    def zone(self) -> Fraction | None:
        """How many days the clock of ``values`` is ahead of UTC; None if no cell says. Several zones become UTC."""
        offsets = {dates.zone_of(moment) for moment in self._moments.values()} - {None}
        return Fraction(0) if len(offsets) > 1 else next(iter(offsets), None)

    def _dates(self) -> dict[str, Fraction]:
        if len({moment.utcoffset() for moment in self._moments.values()} - {None}) > 1:
            warn(f"{self.sheet.name}: column {self.name!r} has several time zones, so its times are compared in UTC.")
        return {
            cell: dates.days_of(moment) + self.ahead_of(dates.zone_of(moment)) for cell, moment in self._moments.items()
        }

    def ahead_of(self, zone: Fraction | None) -> Fraction:
        """Return the days to add to a clock in that zone, to read it on this column's. No zone is taken as the same."""
        return Fraction(0) if zone is None or self.zone is None else self.zone - zone

    @cached_property
    def _moments(self) -> dict[str, datetime]:
        open_to_both = [cell for cell in self.filled if dates.depends_on_order(cell)]
        if not self._orders:
            raise AmbiguityError(
                f"{self.sheet.name}: the dates in column {self.name!r} fit neither day first nor month first."
            )
        if len(self._orders) == 2 and open_to_both:
            raise AmbiguityError(
                f"{self.place(open_to_both[0])}: day and month are ambiguous. "
                f"Give {option('day_first', True)} or --no-day-first."
            )
        moments = {}
        for cell in self.filled:
            moment = dates.moment_of(cell, day_first=True in self._orders)
            if moment is None:
                raise AmbiguityError(
                    f"{self.place(cell)} is no date that exists. Mend it, or check {option('day_first', True)}."
                )
            moments[cell] = moment
        short = [cell for cell in self.filled if dates.has_short_year(cell)]
        if short:
            warn(f"{self.place(short[0])} has a two-digit year, which is read as one from 1969 to 2068.")
        return moments

    def _times(self) -> dict[str, Fraction]:
        short = [cell for cell in self.filled if times.has_two_parts(cell)]
        if short and any(cell.count(":") == 2 or re.search(r":\d\d[.,]", cell) for cell in self.filled):
            warn(f"{self.place(short[0])} is read as hours and minutes, though other cells there have seconds.")
        hours = {cell: times.hours_of(cell, among_times=True) or Fraction(0) for cell in self.filled}
        unsure = [cell for cell in self.filled if times.may_be_either_half(cell)]
        wraps_at_noon = 1 <= min(hours.values()) < EARLIEST_USUAL_HOUR and 12 <= max(hours.values()) < 13
        if unsure and (wraps_at_noon or any(map(times.says_which_half, self.filled))):
            earliest = min(unsure, key=hours.__getitem__)
            warn(f"{self.place(earliest)} is read on a 24-hour clock. If it is in the afternoon, add pm.")
        return hours
