"""Python functions, traced by calling them once on symbolic integers."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import InputError
from ..logic.helpers import every
from ..logic.network import Network
from ..logic.words import as_word
from ..support.messages import warn
from .expressions.mistakes import warn_of_logic
from .statement import Statement, ValueStatement
from .variables import Domain, Variable, concrete_values, declare, symbolic_values

Values = Mapping[str, Any]


def read(function: Callable[..., Any], domains: Mapping[str, Domain]) -> Statement:
    statement = _read(function, domains, as_condition=True)
    build = partial(condition_on, statement.variables, lambda values: function(**values))
    return replace(statement.where(lambda value: value != 0, statement.description), build=build)


def read_values(function: Callable[..., Any], domains: Mapping[str, Domain]) -> ValueStatement:
    return _read(function, domains, as_condition=False)


def condition_on(variables: Sequence[Variable], condition: Callable[[Values], Any], network: Network) -> int:
    """Return the literal for "within range, and meets the condition"."""
    _, words, in_range = symbolic_values(variables, network)
    return network.all_of([in_range, as_word(network, condition(words)).nonzero])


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
        word=+as_word(network, returned),  # from here on it is a plain number
        allowed=constraint,
        compute=compute,
    )


def _read(function: Callable[..., Any], domains: Mapping[str, Domain], *, as_condition: bool) -> ValueStatement:
    name = f"{getattr(function, '__name__', 'function')}({', '.join(domains)})"

    def value(values: Values) -> Any:
        try:
            returned = function(**values)
        except (TypeError, AttributeError) as error:
            if "Word" not in str(error):
                raise
            reason = re.sub(r"'Word'( object)?|\bWord\b", "a searched value", str(error))
            raise InputError(f"{name} does something that a circuit cannot: {reason}.") from error
        return every([returned]) if as_condition and hasattr(returned, "__index__") else returned

    statement = traced(name, tuple(declare(domains)), value, lambda values: True)
    warn_of_logic(statement.word.network, is_traced=True)
    if statement.word.is_constant:
        warn(f"{name} is a constant for all its arguments. Note that they are symbolic here, not ints.")
    return statement
