"""CSV and TSV text as spreadsheets save it: finding the separator, the header and the numbers."""

from __future__ import annotations

import contextlib
import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from ...errors import InputError
from ...messages import shorten, suggest, warn

MAX_ROWS = 2**18
SEARCHED_ROWS = 50  # how far down the header may stand
_SEPARATORS = (",", ";", "\t", "|")
_END = "\ufeff"  # decoding removes every byte-order mark, so no file holds this
_BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}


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
            raise InputError(
                f"{self.name} has no column {shorten(column)!r}; it has {shorten(', '.join(self.header), 120)}."
                + (suggest(column.casefold(), map(column_key, self.header)) or " Text needs 'quotes'.")
            )
        return found[0]

    def cells(self, column: str) -> list[str]:
        position = self.position(column)
        return [row[position] for row in self.rows]

    def record(self, row: int) -> dict[str, str]:
        record: dict[str, str] = {}
        for number, (title, cell) in enumerate(zip(self.header, self.rows[row]), start=1):
            if title or cell:
                record[title if title and title not in record else f"{title} (column {number})".strip()] = cell
        return record

    def numbers(self, column: str, decimal: str | None) -> list[Fraction | None]:
        """Return a column's exact values, with None for empty cells."""
        cells = self.cells(column)
        filled = [cell for cell in dict.fromkeys(cells) if cell.casefold() not in _BLANKS]
        readings = {mark: {cell: _number(cell, mark) for cell in filled} for mark in decimal or ".,"}
        whole = {mark: values for mark, values in readings.items() if None not in values.values()}

        def place(cell: str) -> str:
            return f"{self.name}, line {self.lines[cells.index(cell)]}: {shorten(cell)!r} in column {column!r}"

        if not whole:
            nearest = min(readings.values(), key=lambda values: sum(v is None for v in values.values()))
            bad = next(cell for cell, value in nearest.items() if value is None)
            raise InputError(f"{place(bad)} is not a number. (A condition compares text in 'quotes'.)")
        doubtful = [cell for cell in filled if len({values[cell] for values in whole.values()}) > 1]
        usual = "," if self.separator == ";" else "."
        if doubtful and usual not in doubtful[0]:
            raise InputError(f"{place(doubtful[0])} may hold decimals or thousands. Give --decimal . or ,")
        if share := next((cell for cell in filled if cell.endswith("%")), None):
            warn(f"{place(share)} is read without its percent sign, not as a fraction of 1.")
        values = whole.get(usual) or next(iter(whole.values()))
        return [values.get(cell) for cell in cells]


def _number(cell: str, mark: str) -> Fraction | None:
    text = {"true": "1", "false": "0"}.get(cell.casefold(), cell).replace("\u2212", "-")
    text = re.sub(r"^([-+]?)[$€£¥]\s*|\s*[$€£¥%]$", lambda match: match[1] or "", text)
    group, point = ("[,'\u2019\\s]", r"\.") if mark == "." else ("[.'\u2019\\s]", ",")
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    match = re.fullmatch(rf"([-+]?)({whole})(?:{point}([0-9]*))?([eE][-+]?[0-9]{{1,2}})?", text)
    if not match or not (match[2] or match[3]) or len(text) > 100:
        return None
    return Fraction(f"{match[1]}0{re.sub(group, '', match[2])}.{match[3] or 0}{match[4] or ''}")


def read_sheet(text: str, name: str, wanted: Collection[str]) -> Sheet:
    """Split text into a header and rows. The header is the first row that names the wanted columns."""
    declared = re.match(r'"?sep=(.)"?\n', text, flags=re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    keys = {column_key(column) for column in wanted}
    _, separator, skipped = max(
        (_best_header(text, name, separator, keys) for separator in (declared[1] if declared else _SEPARATORS)),
        key=lambda found: found[0],
    )
    records = islice(_records(text, name, separator), skipped, None)
    _, header = next(records, (0, []))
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
        if cells != header:  # joined exports repeat their header
            rows.append([*cells[: len(header)], *[""] * (len(header) - len(cells))])
            lines.append(line)
    if not rows:
        raise InputError(f"{name} needs a row of column names and at least one row below it.")
    if re.fullmatch(r"(grand_|sub)?(totals?|sum|summe|gesamt)", column_key(next(filter(None, rows[-1]), ""))):
        warn(f"{name}, line {lines[-1]} looks like a row of totals, and is searched like any other row.")
    return Sheet(name, separator, header, rows, lines)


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
        raise InputError(f"{name}, line {line}: {error}.") from None
