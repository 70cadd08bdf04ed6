"""Excel workbooks, turned into the CSV text that the sheet would be saved as.

openpyxl gives each cell's number format and formula. python-calamine gives neither, so it would read 25% as 0.25.
"""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

from ...errors import InputError
from ...support.files import PathLike, read_bytes, read_text
from ...support.messages import shorten, warn
from ...support.options import option
from .spreadsheet import SEARCHED_ROWS, column_key

MAX_UNPACKED_BYTES = 100 * 2**20
MAX_CELLS = 10_000_000
_ZERO = re.compile(r"0*%?|00:00:00|0:00:00")  # in any number format
ZIP_MARK = b"PK\x03\x04"


def read_table_text(path: PathLike, wanted: Collection[str], *, encoding: str | None, sheet: str | int | None) -> str:
    """Return a CSV file's text, or a sheet's. Among several sheets, the one with the wanted columns is taken."""
    raw = read_bytes(path)
    if not raw.startswith(ZIP_MARK):
        if sheet is not None:
            raise InputError(f"{option('sheet')} goes with an .xlsx workbook, and {path} is not one.")
        return read_text(path, encoding=encoding, report_guess=True)
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not read
        book = _open(raw, path, data_only=True)
        chosen = _named_sheet(book, sheet, path) if sheet is not None else _likely_sheet(book, wanted, path)
        if chosen.max_row * chosen.max_column > MAX_CELLS:
            raise InputError(
                f"{path}: the sheet spans more than the limit of {MAX_CELLS:,} cells. Delete the empty ones."
            )
        rows = [[_text_of(cell) for cell in row] for row in chosen.iter_rows()]
        with_formulas = _open(raw, path, read_only=True)[chosen.title]
        formulas = [cell for row in with_formulas.iter_rows() for cell in row if cell.data_type == "f"]
    if formulas:
        _check_formulas_have_values(rows, formulas, raw, wanted, path)
    for merged in chosen.merged_cells.ranges:  # a cell that spans rows holds for each of them
        for row in rows[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(row if len(row) > 1 else [*row, ""] for row in rows)
    return stream.getvalue()


def _open(raw: bytes, path: PathLike, **options: bool) -> Any:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            return openpyxl.load_workbook(io.BytesIO(raw), keep_links=False, **options)
    except Exception:  # a damaged file can fail anywhere in the library
        raise InputError(
            f"{path} is an archive, but not an .xlsx workbook that can be read. Save it as .xlsx or CSV."
        ) from None
    raise InputError(f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB. Save the sheet as CSV.")


def _named_sheet(book: Any, sheet: str | int, path: PathLike) -> Any:
    for one in book.worksheets:
        if one.title.strip().casefold() == str(sheet).strip().casefold():
            return one
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(book.worksheets):
        return book.worksheets[int(sheet) - 1]
    raise InputError(f"{path} has no sheet {shorten(str(sheet))!r}; it has {shorten(', '.join(book.sheetnames), 120)}.")


def _likely_sheet(book: Any, wanted: Collection[str], path: PathLike) -> Any:
    keys = set(map(column_key, wanted))

    def titles(sheet: Any) -> set[str]:
        top = sheet.iter_rows(max_row=min(sheet.max_row, SEARCHED_ROWS), values_only=True)
        return {column_key(str(value)) for row in top for value in row if value is not None}

    filled = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" and titles(sheet)]
    if not filled:
        raise InputError(f"{path} has no visible sheet with anything in its first {SEARCHED_ROWS} rows.")
    most = max(len(keys & titles(sheet)) for sheet in filled)
    best = [sheet for sheet in filled if len(keys & titles(sheet)) == most]
    if len(best) > 1:
        names = shorten(", ".join(sheet.title for sheet in best), 120)
        raise InputError(f"{path} has several sheets that could be meant: {names}. Name one with {option('sheet')}.")
    return best[0]


def _text_of(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.date().isoformat() if value.time() == datetime.time() else value.isoformat(" ")
    if isinstance(value, datetime.timedelta):  # as a spreadsheet shows it, with the days among the hours
        hours, rest = divmod(abs(value), datetime.timedelta(hours=1))
        return f"{'-' if value.days < 0 else ''}{hours}{str(rest).removeprefix('0')}"
    if not isinstance(value, int | float):
        return str(value).replace("\ufeff", "").replace("\u00a0", " ")
    if cell.number_format.endswith("%"):
        return f"{100 * value:.15g}%"
    if re.fullmatch("00+", cell.number_format) and value == int(value):  # as for postcodes
        return f"{int(value):0{len(cell.number_format)}}"
    return str(value) if isinstance(value, int) else f"{value:.15g}"  # Excel shows 15 digits, so 0.1 + 0.2 is 0.3


def _check_formulas_have_values(
    rows: list[list[str]], formulas: list[Any], raw: bytes, wanted: Collection[str], path: PathLike
) -> None:
    """A program that writes a formula does not compute it. It stores nothing, or 0, which would pass for a value."""
    stored = {rows[cell.row - 1][cell.column - 1] for cell in formulas}
    remedy = "Open the workbook in a spreadsheet program, and save it."
    if stored == {""}:
        raise InputError(f"{path}: the formula in {formulas[0].coordinate} has no stored value. {remedy}")
    if all(map(_ZERO.fullmatch, stored)) and _asks_to_be_calculated(raw):
        keys = set(map(column_key, wanted))
        used = {place for row in rows[:SEARCHED_ROWS] for place, cell in enumerate(row, 1) if column_key(cell) in keys}
        first = next((cell for cell in formulas if cell.column in used), formulas[0])
        message = f"{path}: its formulas were never calculated, and {first.coordinate} holds a 0 instead. {remedy}"
        if first.column in used:
            raise InputError(message)
        warn(message)


def _asks_to_be_calculated(raw: bytes) -> bool:
    """Spreadsheet programs drop this request once they have met it. openpyxl reports it even where it is absent."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
