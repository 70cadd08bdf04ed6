"""Rows of a table that meet a condition. The circuit looks the cells up by row number and tests them."""

from __future__ import annotations

import ast
import math
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ...logic.concrete import Integer
from ...logic.helpers import every
from ...logic.words import Word, as_word, flag, width_of
from ...messages import shorten, warn
from ..parsing import syntax
from ..parsing.decimals import Scaled
from ..parsing.spreadsheet import Sheet, column_key, read_sheet
from ..statement import Formula, Statement, ValueStatement
from ..variables import Variable, symbolic_values

MAX_CELL_BITS = 2**24  # rows times the bits looked up in each; half of them become gates

Column = Sequence[Fraction | int | None]


def read(*, text: str, name: str, where: str, decimal: str | None) -> Statement:
    query = _Query(text, name, where, decimal)
    source = {"kind": "table", "text": text, "name": name, "where": where, "decimal": decimal}
    description = f"{name}: {len(query.sheet.rows):,} rows where {shorten(where, 80)}"
    formula = Formula(query.network, query.output)
    return Statement(
        description=description,
        variables=query.variables,
        logic=formula,
        check=query.matches,
        source=source,
        record=query.sheet.record,
    )


def read_values(*, text: str, name: str, column: str, where: str | None, decimal: str | None) -> ValueStatement:
    query = _Query(text, name, "True" if where is None else where, decimal, also=column)
    cells = query.columns[column]
    held = query.symbolic[column]
    held = held if isinstance(held, Scaled) else Scaled(held)
    allowed = as_word(query.network, every([held.present, flag(query.network, query.output)])).nonzero

    def compute(row: int) -> int | None:
        cell = cells[row] if query.matches(row) else None
        return None if cell is None else int(cell * held.scale)

    description = f"{column} in {name}" + ("" if where is None else f" where {shorten(where, 80)}")
    return ValueStatement(
        description=description,
        variables=query.variables,
        word=held.units,
        allowed=allowed,
        compute=compute,
        scale=held.scale,
        record=query.sheet.record,
    )


class _Query:
    """A condition bound to a sheet's columns: symbolically for the circuit, and row by row for checks."""

    def __init__(self, text: str, name: str, where: str, decimal: str | None, also: str | None = None) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',', not {shorten(str(decimal))!r}.")
        tree = _parse(where)
        wanted = syntax.names(tree) | ({also} if also else set())
        self.sheet = read_sheet(text, name, wanted)
        self.columns: dict[str, Column] = _encode_text(tree, self.sheet, decimal)
        self.constants = _name_decimals(tree)
        for column in sorted(syntax.names(tree) - {*self.columns, *self.constants} | ({also} if also else set())):
            is_row = column == "row" and "row" not in map(column_key, self.sheet.header)
            self.columns[column] = range(len(self.sheet.rows)) if is_row else self.sheet.numbers(column, decimal)
        self.condition = syntax.evaluator(tree, as_condition=True)

        self.variables = (Variable("row", 0, len(self.sheet.rows) - 1),)
        self.network, words, in_range = symbolic_values(self.variables)
        self.symbolic = _look_up(words["row"], self.columns)
        scaled = {name: Scaled(value.numerator, value.denominator) for name, value in self.constants.items()}
        holds = as_word(self.network, self.condition(self.symbolic | scaled)).nonzero
        self.output = self.network.all_of([in_range, holds])

    def matches(self, row: int) -> bool:
        if row >= len(self.sheet.rows):
            return False
        values: dict[str, Any] = dict(self.constants)
        for name, cells in self.columns.items():
            cell = cells[row]
            is_whole = isinstance(self.symbolic[name], Word)
            if cell is None:
                values[name] = math.nan
            else:
                values[name] = Integer(cell) if is_whole else cell
        return bool(self.condition(values))


def _parse(where: str) -> ast.expr:
    """Parse a condition in which `back quotes` may enclose any column name."""
    quoted: dict[str, str] = {}

    def replace(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        name = f"_quoted_{len(quoted)}"
        quoted[name] = match[1]
        return f" {name} "

    tree = syntax.parse(re.sub(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`([^`]+)`""", replace, where))
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = quoted.get(node.id, node.id)
    return tree


def _encode_text(tree: ast.expr, sheet: Sheet, decimal: str | None) -> dict[str, Column]:
    """Number the words of text columns in sorted order, and rewrite the tree to compare the numbers."""

    def holds_text(node: ast.expr) -> bool:
        assert isinstance(node, ast.Name)
        try:
            sheet.numbers(node.id, decimal)
        except InputError:
            return node.id != "row" and not all(re.search(r"^\W*\d|^$", cell) for cell in sheet.cells(node.id))
        return False

    columns: dict[str, Column] = {}
    for comparison in [node for node in ast.walk(tree) if isinstance(node, ast.Compare)]:
        sides = [part for side in (comparison.left, *comparison.comparators) for part in _items(side)]
        names = [side for side in sides if isinstance(side, ast.Name)]
        strings = [side for side in sides if isinstance(side, ast.Constant) and isinstance(side.value, str)]
        if not strings and not (len(names) == len(sides) and all(map(holds_text, names))):
            continue
        if len(names) + len(strings) < len(sides):
            raise InputError("Text can be compared only with columns and with other text.")
        cells = {name.id: sheet.cells(name.id) for name in names}
        seen = {cell for column in cells.values() for cell in column}
        words = [unicodedata.normalize("NFC", str(string.value)) for string in strings]
        _warn_of_near_misses(words, seen)
        is_ordered = any(isinstance(op, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for op in comparison.ops)
        dates = sorted(cell for cell in seen if re.match(r"\d\d?[./-]\d\d?[./-]\d", cell))
        if is_ordered and dates:
            raise InputError(f"Dates such as {shorten(dates[0])!r} cannot be put in order. Save them as 2026-01-31.")
        rank = {word: number for number, word in enumerate(sorted(seen.union(words)))}
        for string, word in zip(strings, words):
            string.value = rank[word]
        for name in names:
            codes = [rank[cell] for cell in cells[name.id]]
            name.id = next((key for key, known in columns.items() if known == codes), f"`text {len(columns)}")
            columns[name.id] = codes
    return columns


def _warn_of_near_misses(words: Sequence[str], cells: set[str]) -> None:
    wanted = {column_key(word): word for word in words}
    for cell in sorted(cells.difference(words)):
        if word := wanted.pop(column_key(cell), None):
            warn(f"Text is compared exactly, so the cells that read {shorten(cell)!r} do not equal {word!r}.")


def _items(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else [node]


def _name_decimals(tree: ast.expr) -> dict[str, Fraction]:
    """Replace each decimal constant by a name, and return the exact values that were typed."""
    constants = {}

    def named(node: Any) -> Any:
        if isinstance(node, ast.Constant) and isinstance(node.value, float) and math.isfinite(node.value):
            name = f"`{node.value}"
            constants[name] = Fraction(repr(node.value))
            return ast.Name(name)
        return node

    for parent in ast.walk(tree):
        for key, child in ast.iter_fields(parent):
            setattr(parent, key, [*map(named, child)] if isinstance(child, list) else named(child))
    return constants


def _look_up(row: Word, columns: dict[str, Column]) -> dict[str, Any]:
    """Return each column's cell in the given row. All share one lookup, so the rows are walked once."""
    network = row.network
    entries = [0] * (row.high + 1)
    layout = {}
    used = 0
    for name, cells in columns.items():
        scale = math.lcm(*{cell.denominator for cell in cells if cell is not None})
        units = [None if cell is None else int(cell * scale) for cell in cells]
        filled = [unit for unit in units if unit is not None] or [0]
        low = min(filled)
        high = max(filled)
        width = width_of(low, high)
        layout[name] = (used, width, low, high, scale, None in units)
        for number, unit in enumerate(units):
            entries[number] |= (1 << width if unit is None else unit % (1 << width)) << used
        used += width + 1 if None in units else width  # one more bit marks the gaps
        if used * len(entries) > MAX_CELL_BITS:
            raise InputError(
                f"The condition looks up more than {MAX_CELL_BITS:,} bits in all. Use fewer rows, columns or digits."
            )
    bits = Word(network, network.lookup(row.bits, entries), 0, (1 << used) - 1).bits
    values: dict[str, Any] = {}
    for name, (first, width, low, high, scale, has_gaps) in layout.items():
        word = Word(network, bits[first : first + width], low, high)
        present = flag(network, bits[first + width] ^ 1) if has_gaps else True
        values[name] = Scaled(word, scale, present) if has_gaps or scale > 1 else word
    return values
