"""Python functions, traced by calling them once on symbolic integers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import Any

from ...errors import InputError
from ...logic.words import as_word
from ...messages import warn
from ..statement import ValueStatement
from ..variables import Domain, Variable, concrete_values, declare, symbolic_values

Values = Mapping[str, Any]


def read_values(function: Callable[..., Any], domains: Mapping[str, Domain]) -> ValueStatement:
    name = f"{getattr(function, '__name__', 'function')}({', '.join(domains)})"
    statement = traced(name, tuple(declare(domains)), lambda values: function(**values), lambda values: True)
    if statement.word.low == statement.word.high:
        warn(f"{name} is a constant for all its arguments. Note that they are symbolic words here, not ints.")
    return statement


def traced(
    description: str,
    variables: tuple[Variable, ...],
    value: Callable[[Values], Any],
    allowed: Callable[[Values], Any],
) -> ValueStatement:
    """Call ``value`` and ``allowed`` on symbolic words for the circuit, and keep them for checking answers."""
    network, words, in_range = symbolic_values(variables)
    returned = value(words)
    if not hasattr(returned, "__index__"):
        raise InputError(f"{description} returned {type(returned).__name__}, not an integer or a condition.")
    constraint = network.all_of([in_range, as_word(network, allowed(words)).nonzero])

    def compute(index: int) -> int | None:
        values = concrete_values(variables, index)
        if values is None or not allowed(values):
            return None
        return int(operator.index(value(values)))

    return ValueStatement(
        description=description,
        variables=variables,
        word=as_word(network, returned),
        allowed=constraint,
        compute=compute,
    )
