"""What Python writes with ``if``, ``in`` and indexing, for symbolic words and plain integers alike."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from ..errors import InputError
from .concrete import Flag, Integer
from .network import Network
from .words import ONE_BIT, PLAIN_BITS, PLAIN_TYPES, Kind, Word, as_word, flag, kind_of, sum_of, width_of

MAX_TYPED_ENTRIES = 1024  # a longer list is not scanned on every lookup to see whether it holds only bits


def _network_of(values: Iterable[Any]) -> Network | None:
    return next((value.network for value in values if isinstance(value, Word)), None)


def _is_true(value: Any) -> bool:
    as_bit = getattr(value, "as_bit", None)
    return bool(value if as_bit is None else as_bit)


def _equal(a: Any, b: Any) -> Any:
    """Like ``a == b``, which would point out each comparison that can never hold."""
    if isinstance(a, Word) and hasattr(b, "__index__"):
        return flag(a.network, a.is_equal(as_word(a.network, b)))
    return a == b


def _shared_kind(a: Any, b: Any) -> Kind:
    kinds = {kind_of(a), kind_of(b)}
    if kinds == {Kind.FLAG}:
        return Kind.FLAG
    if kinds.issubset(PLAIN_BITS):
        return Kind.BIT
    return Kind.INVERTED_BIT if kinds.issubset(ONE_BIT) else Kind.WIDE


def every(conditions: Iterable[Any]) -> Any:
    """Return whether all conditions hold."""
    conditions = list(conditions)
    network = _network_of(conditions)
    if network is None:
        return Flag(all(map(_is_true, conditions)))
    return flag(network, network.all_of(as_word(network, condition).nonzero for condition in conditions))


def some(conditions: Iterable[Any]) -> Any:
    """Return whether any condition holds."""
    return ~every(~every([condition]) for condition in conditions)


def weighted_total(terms: Iterable[tuple[int, Any]]) -> Any:
    """Return the sum of ``weight * value``. One adder for all the terms takes far fewer gates than one for each."""
    terms = list(terms)
    network = _network_of(value for _, value in terms)
    if network is None:
        return Integer(sum(weight * int(value) for weight, value in terms))
    return sum_of(network, [(weight, as_word(network, value)) for weight, value in terms])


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
    kind = _shared_kind(if_true, if_false)
    network = _network_of((condition, if_true, if_false))
    if network is None:
        return PLAIN_TYPES[kind](operator.index(if_true if _is_true(condition) else if_false))
    test, a, b = (as_word(network, value) for value in (condition, if_true, if_false))
    low = min(a.low, b.low)
    high = max(a.high, b.high)
    width = width_of(low, high)
    literal = test.nonzero
    bits = [network.choose(literal, *pair) for pair in zip(a.extended(width), b.extended(width))]
    return Word(network, bits, low, high, kind)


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
        tests = [_equal(value, option).nonzero for option in sorted(set(options))]
        if value.kind is not Kind.INVERTED_BIT:  # which equals both -1 and 1
            return flag(value.network, value.network.parity(tests))
    return some(_equal(value, option) for option in options)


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
    return every(~every([_equal(a, b)]) for a, b in combinations(values, 2))


def lookup(table: Sequence[int], index: Any) -> Any:
    """Return ``table[index]`` for a list of integers. It costs O(len(table)) gates.

    Args:
        table: Integers, symbolic or plain.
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
    is_of_bits = len(table) <= MAX_TYPED_ENTRIES and all(kind_of(entry) in PLAIN_BITS for entry in table)
    kind = Kind.BIT if is_of_bits else Kind.WIDE
    if low == high:
        entry = table[low]
        return entry.of_kind(kind) if isinstance(entry, Word) else PLAIN_TYPES[kind](operator.index(entry))
    if _network_of(table) is not None:
        return index.select([table[place] for place in range(low, high + 1)]).of_kind(kind)
    first = min(low, 0)
    entries = [operator.index(table[place]) for place in range(first, high + 1)]
    least = min(entries)
    most = max(entries)
    mask = (1 << width_of(least, most)) - 1
    bits = index.network.lookup((index - first).bits, [entry & mask for entry in entries])
    return Word(index.network, bits, least, most, kind)
