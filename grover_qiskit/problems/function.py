"""Integer-valued functions, for minimum finding, collisions and hidden subgroups."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.reading import read_text
from ..files.writing import PathLike
from ..logic.words import Word, as_word
from ..messages import shorten, warn
from ..validation import check_range
from .parsing import syntax
from .problem import Formula, Problem
from .readers.expression import variables_of
from .variables import Domain, Variable, concrete_values, declare, decode, symbolic_values, total_width


@dataclass(frozen=True, eq=False, repr=False)
class Function:
    """Named variables and an integer that depends on them. Build one with a ``from_`` method."""

    description: str
    _variables: tuple[Variable, ...]
    _word: Word
    _allowed: int  # the literal for "within range, and meets the constraint"
    _compute: Callable[[int], int | None]  # None where the input is not allowed
    _scale: int = 1  # a table's decimals are held as whole multiples of 1 / scale
    _record: Callable[[int], dict[str, str]] | None = None
    _max_qubits: int | None = None

    @property
    def num_search_qubits(self) -> int:
        return total_width(self._variables)

    def decode(self, bits: str | int) -> dict[str, int]:
        """Return each variable's value."""
        return decode(self._variables, int(bits, 2) if isinstance(bits, str) else bits)

    def with_max_qubits(self, max_qubits: int | None) -> Function:
        """Return the same function, to be compiled on at most this many qubits."""
        if max_qubits is not None:
            check_range("max_qubits", max_qubits, 1, 10**9)
        return replace(self, _max_qubits=max_qubits)

    def _excluding(self, inputs: frozenset[int]) -> Function:
        network = self._word.network
        listed = network.parity(network.equals(network.inputs, index) for index in sorted(inputs))
        return replace(
            self,
            _allowed=network.all_of([self._allowed, listed ^ 1]),
            _compute=lambda index: None if index in inputs else self._compute(index),
        )

    def _where(self, test: Callable[[Any], Any], description: str) -> Problem:
        """Return the problem of finding an allowed input whose value passes a test."""
        network = self._word.network
        output = network.all_of([self._allowed, as_word(network, test(self._word)).nonzero])

        def check(index: int) -> bool:
            value = self._compute(index)
            return value is not None and bool(test(value))

        return Problem(
            description,
            self._variables,
            Formula(network, output),
            check,
            _record=self._record,
            _max_qubits=self._max_qubits,
        )

    @staticmethod
    def from_expression(text: str, /, *, where: str | None = None, **variables: Domain) -> Function:
        """An integer expression, on the inputs that meet ``where``."""
        tree, constraint = syntax.parse(text), syntax.parse("True" if where is None else where)
        value, allowed = syntax.evaluator(tree), syntax.evaluator(constraint, as_condition=True)
        description = shorten(text if where is None else f"{text} where {where}", 100)
        return _traced(description, variables_of(variables, tree, constraint), value, allowed)

    @staticmethod
    def from_function(function: Callable[..., Any], /, **variables: Domain) -> Function:
        """A Python function, traced on symbolic words. Each keyword names one of its arguments."""
        name = f"{getattr(function, '__name__', 'function')}({', '.join(variables)})"
        traced = _traced(name, tuple(declare(variables)), lambda values: function(**values), lambda values: True)
        if traced._word.low == traced._word.high:
            warn(f"{name} is a constant for all its arguments. Note that they are symbolic words here, not ints.")
        return traced

    @staticmethod
    def from_table(
        path: PathLike,
        column: str,
        *,
        where: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Function:
        """A numeric column of a table, on the rows that have a value there and meet ``where``."""
        from .readers.table import read_column

        text = read_text(path, encoding=encoding, report_guess=True)
        return read_column(text=text, name=Path(path).name, column=column, where=where, decimal=decimal)

    def __repr__(self) -> str:
        return f"<Function: {self.description}; {self.num_search_qubits} search qubits>"


def _traced(
    description: str,
    variables: tuple[Variable, ...],
    value: Callable[[Mapping[str, Any]], Any],
    allowed: Callable[[Mapping[str, Any]], Any],
) -> Function:
    network, words, in_range = symbolic_values(variables)
    returned = value(words)
    if not hasattr(returned, "__index__"):
        raise InputError(f"{description} returned {type(returned).__name__}, not an integer or a condition.")
    constraint = network.all_of([in_range, as_word(network, allowed(words)).nonzero])

    def compute(index: int) -> int | None:
        values = concrete_values(variables, index)
        return int(operator.index(value(values))) if values is not None and allowed(values) else None

    return Function(description, variables, as_word(network, returned), constraint, compute)
