"""What the readers of optimisation problems share: an objective that is a weighted sum, held exactly."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..logic.decimals import as_written
from ..logic.helpers import weighted_total
from ..support.messages import shorten
from .statement import Values, ValueStatement, traced
from .tables.columns import Column, number_of
from .tables.spreadsheet import Sheet
from .variables import Variable

MAX_TERMS = 100_000  # in an objective, or in all the constraints together
FLOAT_DIGITS = 10**15


class Term(NamedTuple):
    weight: Fraction
    value: Callable[[Values], Any]  # on symbolic words or on plain integers


def check_terms(count: int, name: str) -> None:
    if count > MAX_TERMS:
        raise InputError(f"{name} has {count:,} terms; the limit is {MAX_TERMS:,}.")


def exact(number: Any, place: str) -> Fraction:
    """Return a number of Python's or NumPy's as it would be written, so that 0.1 is one tenth."""
    if isinstance(number, Integral | np.bool_):
        return Fraction(int(number))
    if not isinstance(number, Real | Decimal) or not math.isfinite(number):
        raise InputError(f"{place} is {shorten(repr(number))}, and not a finite number.")
    return Fraction(str(number))


def numbers_in(
    cells: Sequence[tuple[int, str]], name: str, column: str, *, separator: str, decimal: str | None
) -> list[Fraction]:
    """Read cells, each given with its line, as a table's column of numbers is read. None may be a gap."""
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is '.' or ',', not {shorten(str(decimal))!r}.")
    for line, cell in cells:
        if all(number_of(cell, mark) is None for mark in decimal or ".,"):
            raise InputError(f"{name}, line {line}: {shorten(cell)!r} is not a number.")
    lines = [line for line, _ in cells]
    sheet = Sheet(name, separator, [column], [[cell] for _, cell in cells], lines, lines, 0, {})
    values = [value or Fraction(0) for value in Column(sheet, column, decimal, None).values]
    # NumPy saves 0.1 as 1.000000000000000056e-01.
    return [value if value.denominator < FLOAT_DIGITS else as_written(float(value)) for value in values]


def product_term(weight: Fraction, *names: str) -> Term:
    """With no names it is a constant."""
    return Term(weight, lambda values: math.prod(values[name] for name in names))


def in_whole_units(terms: Sequence[Term]) -> tuple[Callable[[Values], Any], int]:
    """Return the sum of the terms times a scale that makes every weight whole, and that scale."""
    scale = math.lcm(*(term.weight.denominator for term in terms))
    whole = [(int(term.weight * scale), term.value) for term in terms if term.weight]
    return lambda values: weighted_total((weight, value(values)) for weight, value in whole), scale


def objective(
    description: str,
    variables: Iterable[Variable],
    terms: Sequence[Term],
    *,
    allowed: Callable[[Values], Any] = lambda values: True,
    maximize: bool = False,
    origin: Mapping[str, Any],
) -> ValueStatement:
    total, scale = in_whole_units(terms)
    statement = traced(description, tuple(variables), total, allowed)
    return replace(statement, scale=scale, maximize=maximize, origin=origin)
