"""Rows of a table that meet a condition. The circuit looks the cells up by row number and tests them."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from ...errors import InputError
from ...logic.decimals import Scaled
from ...logic.formula import Formula
from ...logic.helpers import every
from ...logic.network import FALSE, Mistake, Network
from ...logic.words import PLAIN_TYPES, Kind, Word, as_word, flag, width_of
from ...support.files import PathLike, absolute
from ...support.messages import shorten
from ..expressions.ambiguity import looks_like_sql, negated_names, warn_of_ambiguity
from ..expressions.division import chain_guards_a_division, guarded
from ..expressions.evaluation import evaluator
from ..expressions.mistakes import warn_of_constants, warn_of_logic, warn_of_notation
from ..expressions.syntax import has_not_before_a_sign, parse, with_truth_values
from ..expressions.tree_tools import names, rewritten
from ..statement import READING, THIRD_READING, Statement, ValueStatement, condition_on
from ..variables import Variable, symbolic_values, total_width
from .bound_columns import Cells
from .cell_range import cell_range
from .conditions import Binding
from .ranks import with_ranks
from .spreadsheet import column_key, part_of, read_sheet
from .workbook import read_table_text

UNNAMED_TABLE = "the DataFrame"
MAX_CELL_BITS = 2**24  # rows times the bits looked up in each; half of them become gates
QUOTE = "'"
ESCAPED_QUOTE = "\\'"
_QUOTED = re.compile(r"""(?P<text>'(?:\\.|[^'\\]|'')*')|"(?:\\.|[^"\\])*"|`(?P<name>[^`]+)`""")
_PERCENTAGE = re.compile(
    r"(?P<share>(?<![\w.])(?:(?<=[<>=(, ])-)?\d+(?:\.\d+)? ?%)(?=\s*(?:$|[]),<>=&|*/]|[-+]\s|!=|(?i:and|or)\b))"
)
_NOT_PYTHON = re.compile(f"{_QUOTED.pattern}|{_PERCENTAGE.pattern}")


@runtime_checkable
class DataFrame(Protocol):
    """What is needed of pandas' class, which is never imported."""

    columns: Any

    def to_csv(self, *arguments: Any, **options: Any) -> Any: ...


@dataclass(frozen=True, kw_only=True)
class TableFormat:
    """What a file may leave in doubt."""

    encoding: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    day_first: bool | None = None
    header: bool = True
    cells: str | None = None


def _text_of(path: PathLike | DataFrame, wanted: set[str], form: TableFormat) -> tuple[str, str]:
    """Return the part of the table that is read, as text, and its name in messages."""
    if isinstance(path, DataFrame):
        if form.encoding or form.sheet is not None or form.cells or not form.header:
            raise InputError("A DataFrame takes no encoding, sheet, cells or header. Select its part with pandas.")
        return _text_of_frame(path), UNNAMED_TABLE
    part = None if form.cells is None else cell_range(form.cells)
    text = read_table_text(path, wanted, encoding=form.encoding, sheet=form.sheet)
    name = Path(path).name
    return part_of(text, name, part, wanted) if part else text, name


def _text_of_frame(frame: Any) -> str:
    """The index is written too. So no row is empty, and ``row`` is the position that ``iloc`` takes."""
    titles = [" ".join(map(str, title)).strip() if isinstance(title, tuple) else str(title) for title in frame.columns]
    taken = set(map(column_key, titles))
    labels = ["index" if name is None else str(name) for name in frame.index.names]
    labels = [f"{label} (index)" if column_key(label) in taken else label for label in labels]
    return str(frame.set_axis(titles, axis=1).to_csv(index_label=labels, lineterminator="\n"))


def read_file(path: PathLike | DataFrame, where: str, form: TableFormat) -> Statement:
    statement = _statement(*_text_of(path, names(_parse(where)), form), where, form, lenient=False)
    if isinstance(path, DataFrame):
        return statement
    origin = {"table": absolute(path), "encoding": form.encoding, "sheet": form.sheet, "range": form.cells}
    return replace(statement, origin=origin)


def read(
    *,
    text: str,
    name: str,
    where: str,
    decimal: str | None,
    day_first: bool | None = None,
    header: bool = True,
    reading: int | None = None,
) -> Statement:
    """Rebuild a stored problem. It was accepted once, and a paid job may hang on it, so doubts do not refuse it."""
    return _statement(text, name, where, TableFormat(decimal=decimal, day_first=day_first, header=header), lenient=True)


def _statement(text: str, name: str, where: str, form: TableFormat, *, lenient: bool) -> Statement:
    query = _Query(text, name, where, form, lenient=lenient)
    source: dict[str, Any] = {"kind": "table", "text": text, "name": name, "where": where, "decimal": form.decimal}
    # A sweep's keys are made from the source, so it gains only what matters.
    if form.day_first is not None:
        source["day_first"] = form.day_first
    if not form.header:
        source["header"] = False
    if query.is_read_anew:
        source["reading"] = READING
    if query.has_third_reading:
        source["reading"] = THIRD_READING
    build = query.on_ranks()
    network = Network(total_width(query.variables))
    return Statement(
        description=f"{name}: {len(query.sheet.rows):,} rows where {shorten(where, 80)}",
        variables=query.variables,
        logic=Formula(network, build(network)),
        check=query.matches,
        build=build,
        source=source,
        record=query.sheet.record,
    )


def read_values(path: PathLike | DataFrame, column: str, where: str | None, form: TableFormat) -> ValueStatement:
    condition = "True" if where is None else where
    statement = _values(*_text_of(path, {column, *names(_parse(condition))}, form), column, where, form)
    if isinstance(path, DataFrame):
        return statement
    flags = {"range": form.cells, "header": None if form.header else False}
    flags |= {name: getattr(form, name) for name in ("encoding", "sheet", "decimal", "day_first")}
    return replace(statement, origin={"table": absolute(path), "column": column, "where": where, **flags})


def _values(text: str, name: str, column: str, where: str | None, form: TableFormat) -> ValueStatement:
    query = _Query(text, name, "True" if where is None else where, form, lenient=False, also=column)
    cells = query.binding.cells[column]
    held = query.symbolic[column]
    held = held if isinstance(held, Scaled) else Scaled(held)
    allowed = as_word(query.network, every([held.present, flag(query.network, query.output)])).nonzero

    def compute(row: int) -> int | None:
        cell = cells[row] if query.matches(row) else None
        return None if cell is None else int(cell * held.scale)

    unit = " (in hours; 3:45 is 3.75)" if column != "row" and query.binding.column(column).holds == "times" else ""
    return ValueStatement(
        description=f"{column}{unit} in {name}" + ("" if where is None else f" where {shorten(where, 80)}"),
        variables=query.variables,
        word=held.units,
        allowed=allowed,
        compute=compute,
        scale=held.scale,
        record=query.sheet.record,
        read_again=partial(_values, text, name, column, where, form),
    )


class _Query:
    """A condition bound to a sheet's columns: symbolically for the circuit, and row by row for checks."""

    def __init__(
        self, text: str, name: str, where: str, form: TableFormat, *, lenient: bool, also: str | None = None
    ) -> None:
        if form.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',', not {shorten(str(form.decimal))!r}.")
        tree = _parse(where)
        is_parsed_anew = chain_guards_a_division(tree) or has_not_before_a_sign(where)
        wanted = names(tree) | ({also} if also else set())
        self.sheet = read_sheet(text, name, wanted, has_header=form.header)
        titles = set(map(column_key, self.sheet.header))
        tree = with_truth_values(tree, [name for name in wanted if column_key(name) in titles])
        warn_of_notation(tree)
        self.binding = Binding(self.sheet, form.decimal, form.day_first, lenient=lenient)
        warn_of_ambiguity(where, tree, wanted, self.binding.is_signed)
        if looks_like_sql(where):
            self.binding.warn_of_nulls(negated_names(tree))
        tree = self.binding.bind(tree)
        if also:
            self.binding.objective(also)
        self._tree = guarded(tree)
        self.condition = evaluator(self._tree, as_condition=True)

        self.variables = (Variable("row", 0, len(self.sheet.rows) - 1),)
        self.network, words, in_range = symbolic_values(self.variables)
        self.symbolic = self._values_in(words["row"], self.binding.cells)
        holds = as_word(self.network, self.condition(self.symbolic)).nonzero
        self.output = self.network.all_of([in_range, holds])
        warn_of_logic(self.network)
        if where != "True":
            warn_of_constants(tree, self.symbolic, self.network, self.binding.shown)
        has_gaps = any(None in cells for cells in self.binding.cells.values() if not isinstance(cells, range))
        self.has_third_reading = is_parsed_anew or self.binding.has_times
        self.is_read_anew = (
            self.binding.is_typed
            or Mistake.INVERTED_BIT in self.network.mistakes
            or (has_gaps and _tests_a_bare_name(tree))
        )

    def _values_in(self, row: Word, columns: Mapping[str, Cells]) -> dict[str, Any]:
        decimals = {name: Scaled(value.numerator, value.denominator) for name, value in self.binding.constants.items()}
        return _look_up(row, columns) | decimals

    def on_ranks(self) -> Callable[[Network], int]:
        """Return what states the condition for a search's circuit. Answers are still checked on the cells' values."""
        tree, columns = with_ranks(self._tree, self.binding.cells, self.binding.constants)
        condition = evaluator(tree, as_condition=True)
        return partial(condition_on, self.variables, lambda words: condition(self._values_in(words["row"], columns)))

    def matches(self, row: int) -> bool:
        if row >= len(self.sheet.rows):
            return False
        values: dict[str, Any] = dict(self.binding.constants)
        for name, cells in self.binding.cells.items():
            cell = cells[row]
            held = self.symbolic[name]
            if cell is None:
                values[name] = math.nan
            else:
                values[name] = PLAIN_TYPES[held.kind](cell) if isinstance(held, Word) else Fraction(cell)
        return bool(self.condition(values))


def _tests_a_bare_name(tree: ast.expr) -> bool:
    joined = [operand for node in ast.walk(tree) if isinstance(node, ast.BoolOp) for operand in node.values]
    return any(isinstance(node, ast.Name) for node in (tree, *joined))


def _parse(where: str) -> ast.expr:
    """Parse a condition, with what only a table's may hold.

    `Back quotes` enclose any column's name, R's Sepal.Length is one name, SQL's 'O''Brien' is one word, and 20% is
    read as if it were in quotes.
    """
    quoted: dict[str, str] = {}

    def plain(match: re.Match[str]) -> str:
        if match["share"]:
            return f"'{match['share']}'"
        if match["text"]:
            return f"'{match['text'][1:-1].replace(2 * QUOTE, ESCAPED_QUOTE)}'"
        if match["name"] is None:
            return match[0]
        name = f"_quoted_{len(quoted)}"
        quoted[name] = match["name"]
        return f" {name} "

    if not isinstance(where, str):
        raise InputError('The condition is missing. Give it as text, such as "price < 20".')
    tree = parse(_NOT_PYTHON.sub(plain, where))
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = quoted.get(node.id, node.id)
    methods = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return rewritten(tree, lambda node: None if node in methods else _dotted_name(node))


def _dotted_name(node: ast.expr) -> ast.Name | None:
    parts = []
    while isinstance(node, ast.Attribute) and node.attr != "str":  # as in pandas' name.str.lower()
        parts.append(node.attr)
        node = node.value
    return ast.Name(".".join([node.id, *reversed(parts)])) if parts and isinstance(node, ast.Name) else None


def _look_up(row: Word, columns: Mapping[str, Cells]) -> dict[str, Any]:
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
        has_gaps = None in units
        layout[name] = (used, width, low, high, scale, has_gaps)
        for number, unit in enumerate(units):
            entries[number] |= (1 << width if unit is None else unit % (1 << width)) << used
        used += width + 1 if has_gaps else width  # one more bit marks the gaps
        if used * len(entries) > MAX_CELL_BITS:
            raise InputError(
                f"The condition looks up more than {MAX_CELL_BITS:,} bits in all. Use fewer rows, columns or digits."
            )
    looked_up = network.lookup(row.bits, entries)
    bits = [*looked_up, *[FALSE] * (used - len(looked_up))]
    values: dict[str, Any] = {}
    for name, (first, width, low, high, scale, has_gaps) in layout.items():
        word = Word(network, bits[first : first + width], low, high)
        if has_gaps or scale > 1:
            values[name] = Scaled(word, scale, flag(network, bits[first + width] ^ 1) if has_gaps else True)
        else:
            values[name] = word.of_kind(Kind.BIT) if 0 <= low <= high <= 1 else word
    return values
