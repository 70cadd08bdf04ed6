"""CSV and TSV text as spreadsheets save it: finding the separator and the header."""

from __future__ import annotations

import contextlib
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, takewhile
from typing import NamedTuple

from ...errors import InputError
from ...support.messages import shorten, suggest, warn
from ...support.options import option
from .cell_range import CellRange

MAX_ROWS = 2**18
SEARCHED_ROWS = 50  # how far down the header may stand
MAX_SUGGESTED_AREAS = 5
_SEPARATORS = (",", ";", "\t", "|")
_END = "\ufeff"  # decoding removes every byte-order mark, so no file holds this
_NO_ROW = _END  # at the start, for a line that a spreadsheet does not show
TOTAL = re.compile(r"\W*(grand[\W_]+|sub)?(totals?|sum|summe|gesamt|average)(\W*| \(.*| (of|for) .*)", re.IGNORECASE)


class _Record(NamedTuple):
    line: int
    row: int  # as a spreadsheet counts: a cell may span lines
    cells: list[str]  # trimmed


def column_key(name: str) -> str:
    """Return a name as it is matched: without regard to case, and with _ for spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]+", "_", folded).strip("_") or folded


@dataclass(frozen=True)
class Sheet:
    name: str
    separator: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]  # where each row starts in the text
    row_numbers: list[int]  # as a spreadsheet shows them
    header_row: int
    other_names: dict[str, int]

    def position(self, column: str) -> int:
        found = [i for i, title in enumerate(self.header) if column_key(title) == column_key(column)]
        found = found or [i for title, i in self.other_names.items() if column_key(title) == column_key(column)]
        if len(found) > 1 and self.header.count(column) == 1:
            return self.header.index(column)
        if len(found) > 1:
            names = shorten(" or ".join(f"`{name}`" for name, i in self.other_names.items() if i in found), 200)
            raise InputError(
                f"{self.name} has {len(found)} columns named {column!r}. Write {names}, or leave the others out with "
                f"{option('cells')}."
            )
        if not found:
            raise InputError(f"{self.name} has no column {shorten(column)!r}{self._why_missing(column)}")
        return found[0]

    def _why_missing(self, column: str) -> str:
        titles = f"; it has {shorten(', '.join(self.header), 120)}."
        nearest = suggest(column.casefold(), map(column_key, self.header))
        if nearest:
            return titles + nearest
        numbers = [title for title in self.header if re.fullmatch(r"[-+]?\d[-\d.,/]*", title)]
        if any(not re.fullmatch(r"(19|20)\d\d", number) for number in numbers) or re.fullmatch(r"column\d+", column):
            return (
                f": its first row ({shorten(', '.join(self.header))}) looks like data, so it seems to have no header. "
                f"With {option('header', False)} the columns are column1, column2 and so on."
            )
        return f"{titles} Text needs 'quotes'."

    def how_to_leave_out(self, places: Collection[int]) -> str:
        """Return a sentence with the range that holds all the rows but these."""
        unwanted = set(places)
        rows = enumerate([self.header_row, *self.row_numbers], start=-1)
        runs = [[row for _, row in run] for is_out, run in groupby(rows, lambda row: row[0] in unwanted) if not is_out]
        areas = ",".join(f"{run[0]}:{run[-1]}" for run in runs) if len(runs) <= MAX_SUGGESTED_AREAS else None
        return f" If it is no part of the data, give {option('cells', areas)}."

    def cells(self, column: str) -> list[str]:
        position = self.position(column)
        return [row[position] for row in self.rows]

    def record(self, row: int) -> dict[str, str]:
        record: dict[str, str] = {}
        for number, (title, cell) in enumerate(zip(self.header, self.rows[row]), start=1):
            if title or cell:
                record[title if title and title not in record else f"{title} (column {number})".strip()] = cell
        return record


def read_sheet(text: str, name: str, wanted: Collection[str], *, has_header: bool = True) -> Sheet:
    """Split text into a header and rows. The header is the first row that names the wanted columns."""
    text, separators = separators_of(text)
    keys = {column_key(column) for column in wanted}
    _, separator, skipped = max(
        (_best_header(text, name, separator, keys if has_header else set()) for separator in separators),
        key=lambda found: found[0],
    )
    records = records_of(text, name, separator)
    above = [[], *(record.cells for record in islice(records, skipped))][-1]
    if has_header:
        top = next(records, _Record(0, 1, []))
    else:
        top = _Record(0, 1, [f"column{number + 1}" for number in range(_widest(text, name, separator))])
    header = top.cells
    if has_header and keys - {"row"} and keys.isdisjoint(map(column_key, header)):
        _check_header_is_near(text, name, keys - {"row"})
    sheet = Sheet(name, separator, header, [], [], [], top.row, _other_names(header, above if has_header else []))
    for line, row, cells in records:
        if any(cells[len(header) :]):
            is_from_r = not sheet.rows and len(cells) == len(header) + 1
            raise InputError(
                f"{name}, line {line}: {len(cells)} cells under {len(header)} column names. Put quotes around cells "
                f"that hold {separator!r} or, if they are no part of the table, give {option('cells')}."
                + (
                    f" If the first column has no name, as from R, put {separator!r} before the header."
                    if is_from_r
                    else ""
                )
            )
        if len(sheet.rows) == MAX_ROWS:
            raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows.")
        if cells != header or not has_header:  # joined exports repeat their header
            sheet.rows.append([*cells[: len(header)], *[""] * (len(header) - len(cells))])
            sheet.lines.append(line)
            sheet.row_numbers.append(row)
    if not sheet.rows:
        raise InputError(f"{name} needs a row of column names and at least one row below it.")
    _warn_of_rows_that_are_no_data(sheet)
    return sheet


def part_of(text: str, name: str, part: CellRange, wanted: Collection[str]) -> str:
    """Return the text without the other columns. The other rows are emptied, so that all keep their numbers."""
    bare, separators = separators_of(text)
    keys = set(map(column_key, wanted))

    def cut(separator: str) -> str:
        stream = io.StringIO()
        writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
        written = 0
        for _, row, cells in records_of(bare, name, separator):
            if part.has_row(row):
                stream.write("\n" * (row - written - 1))
                writer.writerow([*part.columns_of(cells), ""])  # so that a single column still shows its separator
                written = row
            if row >= part.last_row:  # a stray quote further down does no harm
                break
        return stream.getvalue()

    cuts, errors = {}, []
    for separator in separators:
        try:
            cuts[separator] = cut(separator)
        except InputError as error:
            errors.append(error)
    if not cuts:
        raise errors[0]
    best = max(cuts, key=lambda separator: _best_header(cuts[separator], name, separator, keys)[0])
    if not cuts[best].strip(f"{best}\n"):
        raise InputError(f"{name} has nothing in {option('cells', part.text)}.")
    _warn_if_it_goes_on(records_of(bare, name, best), part, name)
    return cuts[best] if bare is text else f"sep={best}\n{cuts[best]}"


def _warn_if_it_goes_on(records: Iterator[_Record], part: CellRange, name: str) -> None:
    """A range that was written for a shorter table would cut rows off in silence."""
    with contextlib.suppress(InputError):
        near = takewhile(lambda record: record.row <= part.last_row + 1, records)
        edge = [list(filter(None, part.columns_of(record.cells))) for record in near if record.row >= part.last_row]
        if len(edge) == 2 and 1 < len(edge[0]) <= len(edge[1]) and not TOTAL.fullmatch(edge[1][0]):
            warn(f"{name}: {option('cells')} ends at row {part.last_row}, but the table seems to go on below it.")


def separators_of(text: str) -> tuple[str, Sequence[str]]:
    """Return the text and the separators that it may have. Excel's line that declares one is replaced by a mark."""
    declared = re.match(r'"?sep=(.)"?\n', text, flags=re.IGNORECASE)
    return (_NO_ROW + text[declared.end() - 1 :], declared[1]) if declared else (text, _SEPARATORS)


def _warn_of_rows_that_are_no_data(sheet: Sheet) -> None:
    totals = [place for place, row in enumerate(sheet.rows) if TOTAL.fullmatch(next(filter(None, row), ""))]
    if totals:
        warn(
            f"{sheet.name}, line {sheet.lines[totals[0]]} looks like a row of totals, and is searched like any other "
            f"row.{sheet.how_to_leave_out(totals)}"
        )
    filled = [sum(map(bool, row)) for row in sheet.rows[-SEARCHED_ROWS:]]
    notes = len(list(takewhile(lambda cells: cells == 1, reversed(filled))))
    has_words = re.search(r"[^\W\d]\S* \S", "".join(sheet.rows[-1]))
    if has_words and 0 < notes < len(filled) and min(filled[:-notes]) > 1:
        warn(
            f"{sheet.name}, line {sheet.lines[-notes]} looks like a note below the table, and is searched like any "
            f"other row.{sheet.how_to_leave_out(range(len(sheet.rows) - notes, len(sheet.rows)))}"
        )


def _other_names(header: list[str], above: list[str]) -> dict[str, int]:
    """Return a name for each column whose title is repeated, or stands only in the row above; and its position.

    A label in the row above spans the columns up to the next label, as 2025 does over `units` and `price`.
    """
    keys = Counter(column_key(title) for title in header if title)
    if max(keys.values(), default=0) < 2:
        return {}
    spanning = [*above, *[""] * len(header)]
    for place in range(1, len(header)):
        spanning[place] = spanning[place] or spanning[place - 1]
    joined = [f"{label} {title}".strip() for label, title in zip(spanning, header)]
    uses = Counter(map(column_key, joined))
    names = {}
    for place, (title, name) in enumerate(zip(header, joined)):
        is_unique = uses[column_key(name)] == 1 and column_key(name) not in keys
        if name and is_unique and keys[column_key(title)] != 1:
            names[name] = place
        elif keys[column_key(title)] > 1:
            names[f"{title} (column {place + 1})"] = place
    return names


def _widest(text: str, name: str, separator: str) -> int:
    return max((len(cells) for _, _, cells in records_of(text, name, separator)), default=0)


def _check_header_is_near(text: str, name: str, missing: set[str]) -> None:
    """Where no wanted column was found, look further down for a line that names them all."""
    for number, line in enumerate(islice(io.StringIO(text), SEARCHED_ROWS, MAX_ROWS), start=SEARCHED_ROWS + 1):
        cells = re.split(r"[,;\t|]", line)
        if missing <= set(map(column_key, cells)):
            raise InputError(
                f"{name}: the header seems to be on line {number}, below the limit of {SEARCHED_ROWS} rows. "
                f"Give {option('cells', f'{number}:')}."
            )


def _best_header(text: str, name: str, separator: str, keys: set[str]) -> tuple[tuple[int, ...], str, int]:
    """Return how well the likeliest header fits with this separator, and the number of rows above it."""
    top: list[list[str]] = []
    with contextlib.suppress(InputError):  # reported later, if this separator wins
        top.extend(record.cells for record in islice(records_of(text, name, separator), SEARCHED_ROWS))
    best: tuple[tuple[int, ...], str, int] = ((-1,), separator, 0)
    for above, cells in enumerate(top):
        others = {column_key(name): i for name, i in _other_names(cells, top[above - 1] if above else []).items()}
        is_second_header = any(cells[others[key]] for key in keys.intersection(others))
        named = len(keys & {*map(column_key, cells), *(others if is_second_header else ())})
        filled = sum(map(bool, cells))
        fits = not any(any(row[len(cells) :]) for row in top[above:])
        score = (named, filled > 1, fits, filled if named else 0)
        if score > best[0][: len(score)]:
            best = ((*score, len(cells) if named else 0), separator, above)  # `age;` is one column and an empty one
    return best


def records_of(text: str, name: str, separator: str) -> Iterator[_Record]:
    """Yield each row that is not empty."""
    first_row = 0 if text.startswith(_NO_ROW) else 1
    text = text.removeprefix(_NO_ROW)
    # A last line of our own ends up inside a cell if a quote is never closed.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row, cells in enumerate(reader, start=first_row):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error("a quote is never closed")
            trimmed = [unicodedata.normalize("NFC", cell).strip() for cell in cells]
            if any(trimmed):
                yield _Record(line, row, trimmed)
            line = reader.line_num + 1
    except csv.Error as error:
        reason = (
            f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
            if "field limit" in str(error)
            else error
        )
        raise InputError(f"{name}, line {line}: {reason}.") from None
