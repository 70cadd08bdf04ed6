"""What Python writes with ``if``, ``in`` and indexing, for symbolic words and plain integers alike."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from ..errors import InputError
from .concrete import Flag, Integer, is_flag
from .network import Network
from .words import Word, as_word, flag, width_of


def _network_of(values: Iterable[Any]) -> Network | None:
    return next((value.network for value in values if isinstance(value, Word)), None)


def every(conditions: Iterable[Any]) -> Any:
    """Return whether all conditions hold."""
    conditions = list(conditions)
    network = _network_of(conditions)
    if network is None:
        return Flag(all(conditions))
    return flag(network, network.all_of(as_word(network, condition).nonzero for condition in conditions))


def some(conditions: Iterable[Any]) -> Any:
    """Return whether any condition holds."""
    return ~every(~every([condition]) for condition in conditions)


def where(condition: Any, if_true: Any, if_false: Any) -> Any:
    """Return ``if_true if condition else if_false``.

    Args:
        condition: True unless it is 0.
        if_true: An integer, symbolic or plain.
        if_false: The same.

    Returns:
        The chosen value. Both are computed.

    Raises:
        TypeError: A value is not an integer.

    Example:
        >>> where(5 % 2 == 0, 5 // 2, 3 * 5 + 1)
        16
    """
    both_flags = is_flag(if_true) and is_flag(if_false)
    network = _network_of((condition, if_true, if_false))
    if network is None:
        chosen = operator.index(if_true if condition else if_false)
        return Flag(chosen) if both_flags else Integer(chosen)
    test, a, b = (as_word(network, value) for value in (condition, if_true, if_false))
    low = min(a.low, b.low)
    high = max(a.high, b.high)
    width = width_of(low, high)
    literal = test.nonzero
    bits = [network.choose(literal, *pair) for pair in zip(a.extended(width), b.extended(width))]
    return Word(network, bits, low, high, is_flag=both_flags)


def one_of(value: Any, options: Iterable[Any]) -> Any:
    """Return ``value in options``.

    Args:
        value: An integer, symbolic or plain.
        options: Integers of either kind.

    Returns:
        1 or 0.

    Raises:
        InputError: A symbolic value is compared with something that is not an integer.

    Example:
        >>> one_of(5, [2, 3, 5, 7])
        1
    """
    options = list(options)
    if isinstance(value, Word) and all(isinstance(option, int) for option in options):
        # At most one distinct constant matches, so OR is XOR, and all the tests can share one qubit.
        tests = [(value == option).nonzero for option in sorted(set(options))]
        return flag(value.network, value.network.parity(tests))
    return some(value == option for option in options)


def all_different(*values: Any) -> Any:
    """Return whether no two values are equal. Takes the values, or one list of them.

    Args:
        *values: Integers, symbolic or plain.

    Returns:
        1 or 0.

    Raises:
        InputError: A symbolic value is compared with something that is not an integer.

    Example:
        >>> all_different(1, 2, 1)
        0
    """
    if len(values) == 1 and isinstance(values[0], Iterable):
        values = tuple(values[0])
    return every(a != b for a, b in combinations(values, 2))


def lookup(table: Sequence[int], index: Any) -> Any:
    """Return ``table[index]`` for a constant list of integers. It costs O(len(table)) gates.

    Args:
        table: Plain integers.
        index: An integer, symbolic or plain.

    Returns:
        The entry.

    Raises:
        InputError: The index could fall outside the table.

    Example:
        >>> lookup([3, 1, 4, 1], 2)
        4
    """
    low, high = (index.low, index.high) if isinstance(index, Word) else (index, index)
    if low < -len(table) or high >= len(table):
        raise InputError(
            f"An index can be {high if high >= len(table) else low}, outside a list of {len(table)} entries. "
            f"Give its variable a range (0..{len(table) - 1}), or reduce it with %."
        )
    if low == high:
        return Integer(operator.index(table[low]))
    if _network_of(table) is not None:
        raise InputError("A list that is indexed by a variable must hold constants only.")
    first = min(low, 0)
    entries = [operator.index(table[place]) for place in range(first, high + 1)]
    least = min(entries)
    most = max(entries)
    mask = (1 << width_of(least, most)) - 1
    bits = index.network.lookup((index - first).bits, [entry & mask for entry in entries])
    return Word(index.network, bits, least, most)
