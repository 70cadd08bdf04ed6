"""CSV and TSV text as spreadsheets save it: finding the separator and the header."""

from __future__ import annotations

import contextlib
import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from ...errors import InputError
from ...support.messages import shorten, suggest, warn

MAX_ROWS = 2**18
SEARCHED_ROWS = 50  # how far down the header may stand
_SEPARATORS = (",", ";", "\t", "|")
_END = "\ufeff"  # decoding removes every byte-order mark, so no file holds this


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
    lines: list[int]

    def position(self, column: str) -> int:
        found = [i for i, title in enumerate(self.header) if column_key(title) == column_key(column)]
        if len(found) > 1 and self.header.count(column) == 1:
            return self.header.index(column)
        if len(found) > 1:
            raise InputError(f"{self.name} has {len(found)} columns named {column!r}. Rename one.")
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
                "With --no-header the columns are column1, column2 and so on."
            )
        return f"{titles} Text needs 'quotes'."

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
    declared = re.match(r'"?sep=(.)"?\n', text, flags=re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    keys = {column_key(column) for column in wanted}
    _, separator, skipped = max(
        (
            _best_header(text, name, separator, keys if has_header else set())
            for separator in (declared[1] if declared else _SEPARATORS)
        ),
        key=lambda found: found[0],
    )
    records = islice(_records(text, name, separator), skipped, None)
    if has_header:
        _, header = next(records, (0, []))
    else:
        header = [f"column{number + 1}" for number in range(_widest(text, name, separator))]
    if has_header and keys - {"row"} and keys.isdisjoint(map(column_key, header)):
        _check_header_is_near(text, name, keys - {"row"})
    rows: list[list[str]] = []
    lines = []
    for line, cells in records:
        if any(cells[len(header) :]):
            raise InputError(
                f"{name}, line {line}: {len(cells)} cells under {len(header)} column names. "
                f"Put quotes around cells that hold {separator!r}."
            )
        if len(rows) == MAX_ROWS:
            raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows.")
        if cells != header or not has_header:  # joined exports repeat their header
            rows.append([*cells[: len(header)], *[""] * (len(header) - len(cells))])
            lines.append(line)
    if not rows:
        raise InputError(f"{name} needs a row of column names and at least one row below it.")
    if re.fullmatch(r"(grand_|sub)?(totals?|sum|summe|gesamt)", column_key(next(filter(None, rows[-1]), ""))):
        warn(f"{name}, line {lines[-1]} looks like a row of totals, and is searched like any other row.")
    return Sheet(name, separator, header, rows, lines)


def _widest(text: str, name: str, separator: str) -> int:
    return max((len(cells) for _, cells in _records(text, name, separator)), default=0)


def _check_header_is_near(text: str, name: str, missing: set[str]) -> None:
    """Where no wanted column was found, look further down for a line that names them all."""
    for number, line in enumerate(islice(io.StringIO(text), SEARCHED_ROWS, MAX_ROWS), start=SEARCHED_ROWS + 1):
        cells = re.split(r"[,;\t|]", line)
        if missing <= set(map(column_key, cells)):
            raise InputError(
                f"{name}: the header seems to be on line {number}, below the limit of {SEARCHED_ROWS} rows. "
                "Delete some of the rows above it."
            )


def _best_header(text: str, name: str, separator: str, keys: set[str]) -> tuple[tuple[int, ...], str, int]:
    """Return how well the likeliest header fits with this separator, and the number of rows above it."""
    top: list[list[str]] = []
    with contextlib.suppress(InputError):  # reported later, if this separator wins
        top.extend(cells for _, cells in islice(_records(text, name, separator), SEARCHED_ROWS))
    best: tuple[tuple[int, ...], str, int] = ((-1,), separator, 0)
    for above, cells in enumerate(top):
        named = len(keys & set(map(column_key, cells)))
        filled = sum(map(bool, cells))
        fits = not any(any(row[len(cells) :]) for row in top[above:])
        score = (named, filled > 1, fits, filled if named else 0)
        if score > best[0]:
            best = (score, separator, above)
    return best


def _records(text: str, name: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the trimmed cells of each row that is not empty."""
    # A last line of our own ends up inside a cell if a quote is never closed.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error("a quote is never closed")
            trimmed = [unicodedata.normalize("NFC", cell).strip() for cell in cells]
            if any(trimmed):
                yield line, trimmed
            line = reader.line_num + 1
    except csv.Error as error:
        reason = (
            f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
            if "field limit" in str(error)
            else error
        )
        raise InputError(f"{name}, line {line}: {reason}.") from None
