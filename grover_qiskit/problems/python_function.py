"""Python functions, traced by calling them on symbolic integers."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import InputError
from ..logic.helpers import every
from ..support.messages import warn
from .expressions.mistakes import warn_of_logic
from .statement import Statement, Values, ValueStatement, condition_on, traced
from .variables import Domain, declare, in_shape


def read(function: Callable[..., Any], domains: Mapping[str, Domain]) -> Statement:
    statement = _read(function, domains, as_condition=True)
    build = partial(condition_on, statement.variables, partial(_called, function, domains))
    return replace(statement.where(lambda value: value != 0, statement.description, counts=None), build=build)


def read_values(function: Callable[..., Any], domains: Mapping[str, Domain]) -> ValueStatement:
    statement = _read(function, domains, as_condition=False)
    return replace(statement, read_again=partial(read_values, function, domains))


def _called(function: Callable[..., Any], domains: Mapping[str, Domain], values: Values) -> Any:
    """An array is passed as a list."""
    return function(**{name: in_shape(name, domain, lambda leaf, _: values[leaf]) for name, domain in domains.items()})


def _read(function: Callable[..., Any], domains: Mapping[str, Domain], *, as_condition: bool) -> ValueStatement:
    name = f"{getattr(function, '__name__', 'function')}({', '.join(domains)})"

    def value(values: Values) -> Any:
        try:
            returned = _called(function, domains, values)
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
