"""What the names in a rewritten condition stand for: a column's values, its words' codes, or a fraction."""

from __future__ import annotations

import ast
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial

from .columns import Column, Holds
from .spreadsheet import Sheet, column_key

Cells = Sequence[Fraction | int | None]


class BoundColumns:
    """The names that it makes up start with a back quote."""

    def __init__(self, sheet: Sheet, decimal: str | None, day_first: bool | None, *, lenient: bool) -> None:
        """``lenient`` compares as text whatever is in doubt, for problems that were stored before it was refused."""
        self.sheet = sheet
        self.column = cache(partial(Column, sheet, decimal=decimal, day_first=day_first))
        self.lenient = lenient
        self.cells: dict[str, Cells] = {}
        self.constants: dict[str, Fraction] = {}
        self.shown: dict[ast.expr, str] = {}  # how the user wrote each rewritten test
        self.has_times = False
        self.is_typed = False  # whether anything but plain numbers and exact text was compared

    def column_of(self, node: ast.expr) -> Column | None:
        if not isinstance(node, ast.Name) or (node.id == "row" and "row" not in map(column_key, self.sheet.header)):
            return None
        return self.column(node.id)

    def holds(self, node: ast.expr) -> Holds | None:
        column = self.column_of(node)
        return column.holds if column else None

    def values(self, node: ast.expr) -> ast.expr:
        assert isinstance(node, ast.Name)
        self.cells[node.id] = self.column(node.id).values
        return ast.Name(node.id)

    def codes(self, column: Column, words: Sequence[str]) -> ast.expr:
        code_of = {word: code for code, word in enumerate(words)}
        name = f"`{column.name} among {len(words)} words {hash(tuple(words))}"
        if name not in self.cells:
            self.cells[name] = [code_of[cell] for cell in column.cells]
        return ast.Name(name)

    def constant(self, value: Fraction) -> ast.expr:
        if value.denominator == 1:
            return ast.Constant(int(value))
        self.constants[f"`{value}"] = value
        return ast.Name(f"`{value}")


def text_of(node: ast.expr) -> str | None:
    """Return what is in quotes. None and NULL stand for an empty cell."""
    if isinstance(node, ast.Constant) and (node.value is None or isinstance(node.value, str)):
        return unicodedata.normalize("NFC", node.value or "")
    return None
