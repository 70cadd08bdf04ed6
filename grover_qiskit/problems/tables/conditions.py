"""Rewriting a table's condition so that it holds nothing but numbers, which is all that a circuit can compare.

A date becomes its days, and a time its hours. Text becomes its place among the column's sorted words.
"""

from __future__ import annotations

import ast
import copy
import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from ...errors import InputError
from ...support.messages import shorten, warn
from ..expressions.notations import LIKE, negation
from ..expressions.tree_tools import rewritten
from .bound_columns import BoundColumns, text_of
from .columns import AmbiguityError, Column, number_of, truth_of
from .dates import looks_like_a_date
from .spreadsheet import column_key
from .time_arithmetic import days_between, hours, is_between_dates, is_time, on_clock_of
from .times import hours_of

NAMES_HINT = "A column's name takes `back quotes`."
_MIRRORED: dict[type, type] = {ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE}
_WILDCARDS = str.maketrans("%_", "*?")
_TEXT_TESTS: dict[str, Callable[[str, str], bool]] = {
    "startswith": str.startswith,
    "endswith": str.endswith,
    "contains": str.__contains__,
    LIKE: lambda word, pattern: fnmatchcase(word, re.sub(r"[*?[]", r"[\g<0>]", pattern).translate(_WILDCARDS)),
}
_TEXT_CHANGES: dict[str, Callable[[str], str]] = {
    "lower": str.lower,
    "upper": str.upper,
    "strip": str.strip,
    "casefold": str.casefold,
}


class Binding(BoundColumns):
    """Rewrites one condition, and collects what its names stand for."""

    def bind(self, tree: ast.expr) -> ast.expr:
        return rewritten(tree, self._change)

    def numbers(self, name: str, *, compared_with: str = "") -> ast.expr:
        if name == "row" and "row" not in map(column_key, self.sheet.header):
            self.cells[name] = range(len(self.sheet.rows))
        elif self.column(name).holds == "dates":
            column = self.column(name)
            raise InputError(
                f"{column.place(column.filled[0])} is a date. Compare it with one in quotes: '2026-01-31', or '2026'."
            )
        elif self.column(name).holds == "times":
            column = self.column(name)
            raise InputError(f"{column.place(column.filled[0])} is a time. Compare it with one in quotes: '9:30'.")
        else:
            self.cells[name] = self.column(name).values
            self.column(name).warn_of_percent_signs(is_compared_with_one=compared_with.endswith("%"))
        return ast.Name(name)

    def is_signed(self, name: str) -> bool:
        column = self.column_of(ast.Name(name))
        return column is not None and column.holds == "numbers" and min(filter(None, column.values), default=0) < 0

    def warn_of_nulls(self, negated: Collection[str]) -> None:
        """In SQL a test on NULL fails, and so does its negation."""
        for column in filter(None, (self.column_of(ast.Name(name)) for name in sorted(negated))):
            if column.gaps.intersection(column.words):
                warn(
                    f"NOT and <> hold for a gap in column {column.name!r} here, though not for SQL's NULL. To leave "
                    "those rows out, require that it IS NOT NULL."
                )

    def objective(self, name: str) -> None:
        """Bind the column whose least or greatest value is sought."""
        if self.holds(ast.Name(name)) == "times":
            self.values(ast.Name(name))
        else:
            self.numbers(name)

    def _change(self, node: ast.expr) -> ast.expr | None:
        match node:
            case ast.Name(id=name):
                return self.numbers(name)
            case ast.Constant(value=float() as number) if math.isfinite(number):
                return self.constant(Fraction(repr(number)))
            case ast.Constant(value=str() as text):
                raise _misplaced(text, f"The text {shorten(text)!r}")
            case ast.Compare() if not any(isinstance(part, ast.Name) for part in ast.walk(node)):
                self._warn_of_numbered_columns(node)
                return self._noting(node, self._comparison) if self._needs_types(node) else None
            case ast.Compare() if self._needs_types(node):
                return self._noting(node, self._comparison)
            case ast.Call(func=ast.Name(id=name)) if name != LIKE:
                return ast.Call(node.func, [self.bind(argument) for argument in node.args], node.keywords)
            case ast.Call() if getattr(node.func, "attr", None) != "bit_count":
                return self._noting(node, self._method)
            case ast.BinOp() if is_between_dates(self, node):
                days = days_between(self, node)
                if any(value % 1 for value in filter(None, self.cells[getattr(node.left, "id", "")])):
                    warn(f"{ast.unparse(node)} is counted in days. For hours, compare it with a time such as '4h'.")
                return days
            case ast.UnaryOp(op=ast.Invert()) if self._is_bit_with_gaps(node.operand):
                return _compared(self.bind(node.operand), ast.Eq, ast.Constant(0))
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr() | ast.BitXor()):
                for side in ("left", "right"):  # a gap has no bits, but is certainly not 1
                    if self._is_bit_with_gaps(getattr(node, side)):
                        setattr(node, side, _compared(getattr(node, side), ast.Eq, ast.Constant(1)))
        return None

    def _warn_of_numbered_columns(self, node: ast.Compare) -> None:
        """Years often head columns, and a comparison of numbers alone is surely meant for one of those."""
        numbers = [str(part.value) for part in ast.walk(node) if isinstance(part, ast.Constant)]
        titles = [number for number in numbers if number in self.sheet.header]
        if titles:
            warn(f"{titles[0]} is read as a number. For the column of that name, write `{titles[0]}` in back quotes.")

    def _noting(self, node: Any, rewrite: Callable[[Any], ast.expr]) -> ast.expr:
        text = ast.unparse(node)
        result = rewrite(node)
        self.shown[result] = text
        return result

    def _is_bit_with_gaps(self, node: ast.expr) -> bool:
        if self.holds(node) not in ("numbers", "truth values"):
            return False
        values = set(self.column(getattr(node, "id", "")).values)
        return None in values and values <= {0, 1, None}

    def _needs_types(self, node: ast.Compare) -> bool:
        sides = [item for side in (node.left, *node.comparators) for item in _items(side)]
        typed = ("dates", "times", "text")
        return any(text_of(side) is not None or self.holds(side) in typed or is_time(self, side) for side in sides)

    def _comparison(self, node: ast.Compare) -> ast.expr:
        pairs = pairwise([node.left, *node.comparators])
        tests = [self._pair(left, type(test), right) for test, (left, right) in zip(node.ops, pairs)]
        return ast.BoolOp(ast.And(), tests)

    def _pair(self, left: ast.expr, test: type, right: ast.expr, *, listed: bool = False) -> ast.expr:
        if test in (ast.NotIn, ast.NotEq, ast.IsNot):
            return negation(self._pair(left, ast.In if test is ast.NotIn else ast.Eq, right))
        if test is ast.In and isinstance(right, ast.List | ast.Tuple | ast.Set):
            return ast.BoolOp(ast.Or(), [self._pair(left, ast.Eq, item, listed=True) for item in right.elts])
        if test is ast.In and self._words_of(right):
            return self._method(ast.Call(ast.Attribute(right, "contains"), [left], []))
        if test in (ast.In, ast.Is):  # ('Lyon') is not a list to Python, but was meant as one
            test = ast.Eq
        if text_of(left) is not None:
            left, right = right, left
            test = _MIRRORED.get(test, test)
        text = text_of(right)
        column = self.column_of(left)
        if text is not None and column is None and self._words_of(left) and test is ast.Eq:
            return self._test_words(left, text.__eq__)
        if text and column is None and (is_time(self, left) or is_between_dates(self, left)):
            return _compared(hours(self, left), test, hours(self, right))
        if text is not None and column is None:
            raise _misplaced(text, "Text")
        if text == "" and column is not None and not listed:  # a list shows that the user has chosen what counts
            column.warn_of_spelled_gaps()
        try:
            if text is not None and column is not None:
                return self._with_text(column, test, text)
            return self._with_another(left, test, right)
        except AmbiguityError:
            other = self.column_of(right)
            if not self.lenient or column is None:
                raise
            return self._as_words(column, test, other) if other else self._as_text(column, test, text or "")

    def _with_text(self, column: Column, test: type, text: str) -> ast.expr:
        """Compare a column with something in quotes, which is read as whatever the column holds."""
        if column.holds == "text" and test is not ast.Eq:
            column.check_text_order()
        if column.holds == "text" and test is ast.Eq and column.is_mostly_values:
            self._warn_of_other_spellings(column, text)
        if column.holds == "text" or (test is ast.Eq and text and text in column.gaps):
            return self._as_text(column, test, text)
        self.is_typed = True
        if text == "" and test is ast.Eq:
            return self._test_words(ast.Name(column.name), column.gaps.__contains__)
        if column.holds == "dates":
            return self._with_date(column, test, text)
        if column.holds == "times":
            if column.hours_in(text) is None and test is ast.Eq:
                return self._as_text(column, test, text)
            return _compared(hours(self, ast.Name(column.name)), test, hours(self, ast.Constant(text)))
        if column.holds == "numbers" and column.filled and looks_like_a_date(text) and column.number_in(text) is None:
            return self._with_date(column.as_dates(), test, text)
        value = truth_of(text) if column.holds == "truth values" else None
        is_label = test is ast.Eq and any(re.match(r"0\d", cell) for cell in column.filled)  # a postcode, say
        if value is None and test is ast.Eq and (is_label or text in column.words or column.number_in(text) is None):
            self._warn_of_other_spellings(column, text)
            return self._as_text(column, test, text)
        number = column.number_in(text) if value is None else Fraction(value)
        if number is None:
            raise AmbiguityError(
                f"Column {column.name!r} holds {column.holds}, so it cannot be put in order with {shorten(text)!r}."
            )
        return _compared(self.numbers(column.name, compared_with=text), test, self.constant(number))

    def _warn_of_other_spellings(self, column: Column, text: str) -> None:
        for read in (partial(number_of, mark="."), hours_of):
            value = read(text)
            others = [cell for cell in column.filled if cell != text and value is not None and read(cell) == value]
            if others:
                remedy = "drop the quotes" if column.holds != "text" else f"mend or empty {shorten(column.stray)!r}"
                warn(
                    f"{column.place(others[0])} does not equal {text!r} as text. To compare numbers or times, {remedy}."
                )

    def _with_date(self, column: Column, test: type, text: str) -> ast.expr:
        """A date stands for all of its day, so `== day` holds for any time in it, and `<= day` includes it."""
        try:
            # Numbers that are read as dates here may be compared as numbers elsewhere, so they get another name.
            name = column.name if column.sheet is self.sheet else f"`{column.name} as dates"
            self.cells[name] = column.values
        except AmbiguityError:
            if test is ast.Eq and text in column.words:  # the same spelling is the same day, in either order
                return self._as_text(column, test, text)
            raise
        value = ast.Name(name)
        span = column.span_in(text)
        if span is None:
            raise AmbiguityError(
                f"Column {column.name!r} holds dates, and {shorten(text)!r} is none. Write it as 2026-01-31."
            )
        self.has_times |= column.zone is not None and ":" in text
        if test is ast.Eq:
            return ast.Compare(self.constant(span.start), [ast.LtE(), ast.Lt()], [value, self.constant(span.end)])
        bound = span.start if test in (ast.Lt, ast.GtE) else span.end
        return _compared(value, ast.Lt if test in (ast.Lt, ast.LtE) else ast.GtE, self.constant(bound))

    def _with_another(self, left: ast.expr, test: type, right: ast.expr) -> ast.expr:
        first = self.column_of(left)
        second = self.column_of(right)
        if first and second and first.holds == second.holds == "dates":
            self.is_typed = True
            return _compared(self.values(left), test, on_clock_of(self, left, right))
        if first and second and "text" in (first.holds, second.holds):
            if test is not ast.Eq:
                for column in sorted((first, second), key=lambda column: column.holds != "text"):
                    if column.holds != "text":
                        raise AmbiguityError(
                            f"Column {column.name!r} holds {column.holds}, which cannot be put in order with text."
                        )
                    column.check_text_order()
            for column in (first, second) if test is ast.Eq else ():
                if column.holds == "text" and column.is_mostly_values:
                    warn(f"{column.place(column.stray)} makes that column text, so only equal spellings are equal.")
            return self._as_words(first, test, second)
        if is_time(self, left) or is_time(self, right):
            return _compared(hours(self, left), test, hours(self, right))
        return _compared(self.bind(copy.deepcopy(left)), test, self.bind(copy.deepcopy(right)))

    def _as_text(self, column: Column, test: type, text: str) -> ast.expr:
        words = column.words
        codes = self.codes(column, words)
        if test is ast.Eq:
            _warn_of_near_miss(text, words)
            return _compared(codes, test, ast.Constant(words.index(text))) if text in words else ast.Constant(False)
        bound = bisect_left(words, text) if test in (ast.Lt, ast.GtE) else bisect_right(words, text)
        first_filled = 1 if words[0] == "" else 0
        self.is_typed |= bool(first_filled)
        if test in (ast.Lt, ast.LtE):
            return ast.Compare(ast.Constant(first_filled), [ast.LtE(), ast.Lt()], [codes, ast.Constant(bound)])
        return _compared(codes, ast.GtE, ast.Constant(max(bound, first_filled)))

    def _as_words(self, first: Column, test: type, second: Column) -> ast.expr:
        words = sorted({*first.words, *second.words})
        codes = [self.codes(column, words) for column in (first, second)]
        compared = _compared(codes[0], test, codes[1])
        if test is ast.Eq or words[0] != "":
            return compared
        self.is_typed = True
        return ast.BoolOp(ast.And(), [compared, *codes])  # an empty cell has the code 0

    def _method(self, node: ast.Call) -> ast.expr:
        if isinstance(node.func, ast.Attribute):
            name = node.func.attr
            owner = node.func.value
            arguments = node.args
        else:
            name = LIKE
            owner = node.args[0]
            arguments = node.args[1:]
        if name == "isin" and len(arguments) == 1:
            return self.bind(ast.Compare(owner, [ast.In()], arguments))
        if name in ("isna", "isnull", "notna", "notnull") and not arguments:
            return self._pair(owner, ast.Eq if name.startswith("is") else ast.NotEq, ast.Constant(""))
        texts = [text_of(item) for argument in arguments for item in _items(argument)]
        if (
            name not in _TEXT_TESTS
            or len(arguments) != 1
            or None in texts
            or node.keywords
            or not self._words_of(owner)
        ):
            raise InputError(
                "A column's methods are startswith, endswith and contains, each with text in quotes; isin, isna and "
                "notna; and lower or upper before one of those or ==."
            )
        if name == LIKE:
            self._warn_of_letter_case(owner, texts[0] or "")
        return self._test_words(owner, lambda word: any(_TEXT_TESTS[name](word, text or "") for text in texts))

    def _warn_of_letter_case(self, owner: ast.expr, pattern: str) -> None:
        _, words = self._words_of(owner) or (None, [])
        like = _TEXT_TESTS[LIKE]
        near = next((word for word in words if like(word.lower(), pattern.lower()) and not like(word, pattern)), None)
        if near is not None:
            warn(f"LIKE heeds letter case here, unlike in some databases, so {shorten(near)!r} does not match.")

    def _words_of(self, node: ast.expr) -> tuple[Column, list[str]] | None:
        """Return the column behind something like ``name.str.lower()``, and what that makes of each of its words."""
        match node:
            case ast.Attribute(attr="str"):
                return self._words_of(node.value)
            case ast.Call(func=ast.Attribute(attr=name, value=owner), args=[]) if name in _TEXT_CHANGES:
                found = self._words_of(owner)
                return found and (found[0], list(map(_TEXT_CHANGES[name], found[1])))
        column = self.column_of(node)
        return (column, column.words) if column else None

    def _test_words(self, node: ast.expr, test: Callable[[str], bool]) -> ast.expr:
        """Decide a test once for each distinct word, and let the circuit look the row's word up in that list."""
        found = self._words_of(node)
        assert found is not None
        column, words = found
        passing = [code for code, word in enumerate(words) if test(word)]
        codes = self.codes(column, column.words)
        if not passing:
            return ast.Constant(False)
        if passing[-1] - passing[0] == len(passing) - 1:
            return ast.Compare(ast.Constant(passing[0]), [ast.LtE(), ast.LtE()], [codes, ast.Constant(passing[-1])])
        return ast.Subscript(ast.List([ast.Constant(test(word)) for word in words]), codes)


def _misplaced(text: str, subject: str) -> InputError:
    if text.endswith("%") and number_of(text, ".") is not None:
        return InputError(f"{text} can be compared only with a column. In arithmetic, write a plain number.")
    is_moment = looks_like_a_date(text) or hours_of(text) is not None
    advice = "Dates may be subtracted, and times added too; nothing else." if is_moment else NAMES_HINT
    return InputError(f"{subject} can be compared only with columns. {advice}")


def _compared(left: ast.expr, test: type, right: ast.expr) -> ast.expr:
    return ast.Compare(left, [test()], [right])


def _items(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else [node]


def _warn_of_near_miss(text: str, words: Sequence[str]) -> None:
    key = column_key(text)
    near = [word for word in words if word != text and column_key(word) == key]
    if near:
        warn(f"Text is compared exactly, so the cells that read {shorten(near[0])!r} do not equal {text!r}.")
