"""QUBO: minimise x^T Q x over bit vectors x. Both triangles of Q count, and its diagonal holds the linear terms."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..support.files import absolute
from ..support.messages import plural, shorten, warn
from .objective import check_terms, exact, numbers_in, objective, product_term
from .statement import ValueStatement
from .tables.columns import number_of
from .tables.reader import DataFrame
from .tables.spreadsheet import TOTAL, records_of, separators_of
from .tables.workbook import read_table_text
from .variables import MAX_SEARCH_BITS, Variable, check_search_bits, natural_order

UNNAMED_MATRIX = "the matrix"
MAX_CHARACTERS = 30_000_000
_ENTRY_TITLE = re.compile(r"val(ue)?|coef\w*|weight|bias|entry|q_?ij", re.IGNORECASE)

Entries = dict[tuple[str, str], Fraction]
Row = tuple[int, list[str]]
"""A line's number, and its cells."""


def read(matrix: Any, *, encoding: str | None, decimal: str | None, sheet: str | int | None) -> ValueStatement:
    if isinstance(matrix, str | os.PathLike):
        name = Path(matrix).name
        text = read_table_text(matrix, (), encoding=encoding, sheet=sheet)
        origin = {"qubo": absolute(matrix), "encoding": encoding, "decimal": decimal, "sheet": sheet}
        return _statement(name, *_from_text(text, name, decimal), origin)
    if isinstance(matrix, DataFrame):
        return _statement(UNNAMED_MATRIX, *_from_frame(matrix), {})
    return _statement(UNNAMED_MATRIX, *(_from_pairs if isinstance(matrix, Mapping) else _from_array)(matrix), {})


def _statement(name: str, names: Sequence[str], entries: Entries, origin: dict[str, Any]) -> ValueStatement:
    check_search_bits(len(names))
    terms = [product_term(weight, *dict.fromkeys(pair)) for pair, weight in entries.items() if weight]
    check_terms(len(terms), name)
    variables = (Variable(variable, 0, 1) for variable in names)
    statement = objective(f"{name}: x^T Q x on {plural(len(names), 'bit')}", variables, terms, origin=origin)
    return replace(statement, read_again=partial(_statement, name, names, entries, origin))


def _name_of(label: Any) -> str:
    return f"x{label}" if isinstance(label, Integral) or str(label).isdecimal() else str(label)


def _from_pairs(matrix: Mapping[Any, Any]) -> tuple[list[str], Entries]:
    entries: Entries = {}
    for pair, weight in matrix.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"A QUBO's keys are pairs, not {shorten(repr(pair))}. A linear term is (i, i).")
        entries[_name_of(pair[0]), _name_of(pair[1])] = exact(weight, f"Q{shorten(repr(pair))}")
    names = {name for pair in entries for name in pair}
    if len(names) != len({label for pair in matrix for label in pair}):
        raise InputError("Two of the QUBO's labels give one name, as 0 and 'x0' do. Rename one.")
    return sorted(names, key=natural_order), entries


def _from_frame(frame: Any) -> tuple[list[str], Entries]:
    titles, labels = ([str(label) for label in axis] for axis in (frame.columns, frame.index))
    names = _names(titles, labels, len(labels), UNNAMED_MATRIX) if len(titles) == len(labels) else ()
    return _from_array(frame.fillna(0).to_numpy(), names)


def _from_array(matrix: Any, names: Sequence[str] = ()) -> tuple[list[str], Entries]:
    if hasattr(matrix, "toarray"):  # one of SciPy's
        check_search_bits(max(matrix.shape))
        matrix = matrix.toarray()
    array = matrix if isinstance(matrix, np.ndarray) else np.array(matrix, dtype=object)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"A QUBO is a file, a dict of pairs or a square array, and this has the shape {array.shape}.")
    names = list(names or map(_name_of, range(check_search_bits(len(array)))))
    return names, {(names[i], names[j]): exact(entry, f"Q[{i}, {j}]") for (i, j), entry in np.ndenumerate(array)}


def _from_text(text: str, name: str, decimal: str | None) -> tuple[list[str], Entries]:
    """An empty cell is 0, as in a triangular matrix."""
    separator, rows = _rows_of(text, name)
    titles, labels, rows = _labels_apart(rows)
    size = len(rows)
    if not rows or len(rows[0][1]) != size:
        shape = f"{plural(size, 'row')} of {len(rows[0][1]) if rows else 0}"
        raise InputError(f"{name} has {shape} numbers, and a QUBO is a square matrix. Write each row out in full.")
    names = _names(titles[-size:], labels, size, name)
    if size == 3 and not labels:
        _check_for_listed_entries(titles, [cells for _, cells in rows], name)
    filled = {
        (names[i], names[j]): (line, cell)
        for i, (line, cells) in enumerate(rows)
        for j, cell in enumerate(cells)
        if cell
    }
    numbers = numbers_in(list(filled.values()), name, "Q", separator=separator, decimal=decimal)
    return names, dict(zip(filled, numbers))


def _rows_of(text: str, name: str) -> tuple[str, list[Row]]:
    """Return the separator and equally long rows, without comments, titles, notes, and the empty columns around."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters for a matrix.")
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError(f"{name} is a Matrix Market file. Read it with scipy.io.mmread, and pass or save the matrix.")
    text, declared = separators_of(re.sub(r"(?m)^[ \t]*#(?!\w+[/!?]).*", "", text))
    numeric = "".join(line for line in text.split("\n") if re.search(r"\d[\W_]*$", line))
    separator = next((mark for mark in "\t;|," if mark in numeric), " ") if len(declared) > 1 else declared[0]
    rows: list[Row] = []
    for line, _, cells in records_of(text, name, separator):
        rows.append((line, list(filter(None, cells)) if separator == " " else cells))
        if max(len(rows), sum(map(bool, cells))) > 2 * MAX_SEARCH_BITS:
            raise InputError(f"{name} has more rows or columns than the limit of {MAX_SEARCH_BITS:,} variables.")
    with_numbers = [
        place for place, (_, cells) in enumerate(rows) if sum(map(_is_text, cells)) < 2 and _has_number(cells)
    ]
    if not with_numbers:
        raise InputError(f"{name} holds no rows of numbers. Each may have one label before it, and no other text.")
    first, last = with_numbers[0], with_numbers[-1]
    has_header = first > 0 and sum(map(bool, rows[first - 1][1])) >= max(2, last - first + 1)
    rows = rows[first - has_header : last + 1]
    if separator == " " and len({len(cells) for _, cells in rows[1:]}) > 1:  # nothing shows where the gaps are
        raise InputError(f"{name} has rows of different lengths. Write each one out in full, with its zeros.")
    used = [place for _, cells in rows for place, cell in enumerate(cells) if cell]
    columns = range(min(used), max(used) + 1)
    longest = max(len(cells) for _, cells in rows[1:] or rows)
    for line, cells in rows[1:]:
        if len(cells) < min(longest, columns.stop):
            raise InputError(f"{name}, line {line} has fewer cells than other rows. Write it out in full.")
    return separator, [(line, [cells[i] if i < len(cells) else "" for i in columns]) for line, cells in rows]


def _is_text(cell: str) -> bool:
    return bool(cell) and all(number_of(cell, mark) is None for mark in ".,")


def _has_number(cells: Sequence[str]) -> bool:
    return any(cell and not _is_text(cell) for cell in cells)


def _is_numbering(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(first + place) for place in range(len(cells))] for first in (0, 1))


def _labels_apart(rows: list[Row]) -> tuple[list[str], list[str], list[Row]]:
    """Return the columns' titles, the rows' labels, and the rest. pandas writes 0, 1, 2 and so on for both."""
    corner, *top = rows[0][1]
    side = [cells[0] for _, cells in rows[1:]]
    has_diagonal = any("".join(cells[place : place + 1]) for place, (_, cells) in enumerate(rows[1:], start=1))
    is_labelled = top == side and not _has_number([corner]) and has_diagonal and all(map(str.isdecimal, top))
    has_titles = (
        not _has_number(rows[0][1]) or is_labelled or (len(side) == len(top) + 1 and _is_numbering([corner, *top]))
    )
    titles = list(filter(None, rows[0][1])) if has_titles else []
    rows = rows[has_titles:]
    labels = [cells[0] for _, cells in rows]
    if len(top) == len(rows) and (is_labelled or all(map(_is_text, labels)) or (has_titles and _is_numbering(labels))):
        return titles, labels, [(line, cells[1:]) for line, cells in rows]
    return titles, [], rows


def _names(titles: list[str], labels: list[str], size: int, name: str) -> list[str]:
    are_named = [bool(found) and not _is_numbering(found) for found in (titles, labels)]
    are_numbers = all(label.isdecimal() for label in (*titles, *labels))
    differ = list(map(str.casefold, titles)) != list(map(str.casefold, labels))
    if differ and titles and labels and (all(are_named) or (are_numbers and any(are_named))):
        raise InputError(f"{name} must name its rows and its columns alike, and in the same order.")
    names = list(map(_name_of, (labels if are_named == [False, True] else titles) or range(size)))
    if len(set(names)) != size:
        raise InputError(f"{name} needs a different name for each of its {size} variables, or no names.")
    if TOTAL.fullmatch(names[-1]):
        raise InputError(f"{name} ends in totals, under {shorten(names[-1])!r}. Delete that row and column.")
    return names


def _check_for_listed_entries(titles: list[str], rows: list[list[str]], name: str) -> None:
    """Three lines of row, column and entry are a square too."""
    if titles and _ENTRY_TITLE.fullmatch(titles[-1]):
        raise InputError(f"{name} seems to list entries one a line. Write the square matrix instead.")
    places = [(int(i), int(j)) for i, j, _ in rows if i in ("0", "1", "2", "3") and j in ("0", "1", "2", "3")]
    if len(places) == 3 and places == sorted(set(places)) and all(i <= j for i, j in places):
        warn(f"{name} is read as a 3 by 3 matrix. If it lists entries one a line, write the square matrix instead.")
