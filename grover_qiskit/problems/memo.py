"""Remembering what was worked out about a problem, for as long as the problem itself lives."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from .problem import Problem

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def once_per_problem(
    compute: Callable[Concatenate[Problem, Arguments], Value],
) -> Callable[Concatenate[Problem, Arguments], Value]:
    """Like ``functools.cache``, which would keep every problem alive. Values must not refer to their problem."""
    memory: WeakKeyDictionary[Problem, dict[Hashable, Value]] = WeakKeyDictionary()

    @wraps(compute)
    def remembered(problem: Problem, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Value:
        known = memory.setdefault(problem, {})
        key = (arguments, tuple(options.items()))
        if key not in known:
            known[key] = compute(problem, *arguments, **options)
        return known[key]

    return remembered
