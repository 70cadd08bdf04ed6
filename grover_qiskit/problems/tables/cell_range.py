"""A part of a sheet, written as spreadsheets do: ``A5:F15``, ``5:15``, ``B:D``, or several joined by commas."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass
from functools import reduce

from ...errors import InputError
from ...support.messages import shorten
from ...support.options import option

_CORNER = r"\$?([A-Z]{0,3})\$?([1-9]\d{0,8})?"
_OPEN = sys.maxsize - 1  # the end of a side that is not given


@dataclass(frozen=True)
class CellRange:
    """The rows of any of its areas, and the columns of any. Both count from 1."""

    text: str
    rows: list[range]
    columns: list[range]

    @property
    def last_row(self) -> int:
        return max(span[-1] for span in self.rows)

    def has_row(self, row: int) -> bool:
        return any(row in span for span in self.rows)

    def columns_of(self, cells: list[str]) -> list[str]:
        return [cell for column, cell in enumerate(cells, start=1) if any(column in span for span in self.columns)]


def cell_range(text: str) -> CellRange:
    rows, columns = [], []
    for area in str(text).replace(" ", "").upper().split(","):
        found = re.fullmatch(f"{_CORNER}:{_CORNER}", area)
        if found and any(found.groups()):
            left, top, right, bottom = found.groups()
            rows.append(range(int(top or 1), int(bottom or _OPEN) + 1))
            columns.append(range(_number(left) or 1, (_number(right) or _OPEN) + 1))
        if not (found and any(found.groups()) and rows[-1] and columns[-1]):
            raise InputError(
                f"{option('cells')} takes two corners, top left first, as in A5:F15 or 5:15; not "
                f"{shorten(str(text))!r}. A sheet is named with {option('sheet')}."
            )
    return CellRange(text, rows, columns)


def _number(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)
