"""The one adder behind +, -, *, comparisons and division, and the one choice behind indexing, powers and shifts."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest

from .network import FALSE, TRUE, Network


def weighted_sum(network: Network, terms: Iterable[tuple[int, int]], width: int) -> list[int]:
    """Return the low bits of the sum of ``literal * weight``, by adding up each column in turn.

    A full adder turns three bits of a column into one, and a carry for the next, in a single AND.
    """
    weights: dict[int, int] = defaultdict(int)
    constant = 0
    for literal, weight in terms:
        if literal & 1:  # NOT p is 1 - p
            constant = constant + weight
            weight = -weight
        weights[literal & ~1] += weight
    weights.pop(FALSE, None)

    columns: list[deque[int]] = [deque() for _ in range(width + 1)]
    for literal, weight in weights.items():
        if weight < 0:  # -p is (NOT p) - 1
            constant = constant + weight
            literal = literal ^ 1
            weight = -weight
        for place in _set_places(weight, width):
            columns[place].append(literal)
    for place in _set_places(constant, width):
        columns[place].appendleft(TRUE)

    for column, carries in pairwise(columns):
        while len(column) > 1:
            a = column.popleft()
            b = column.popleft()
            c = column.popleft() if column else FALSE
            column.append(network.parity([a, b, c]))
            carry = network.majority(a, b, c)
            if carry != FALSE:
                carries.append(carry)
    return [column[0] if column else FALSE for column in columns[:width]]


def _set_places(value: int, width: int) -> Iterable[int]:
    value &= (1 << width) - 1
    while value:
        yield (value & -value).bit_length() - 1
        value &= value - 1


def selected_bits(network: Network, address: Sequence[int], options: Sequence[Sequence[int]]) -> list[int]:
    """Return the bits of ``options[address]``, which are all as long: by a lookup, or else by a tree of choices."""
    if all(bit <= TRUE for option in options for bit in option):
        return network.lookup(address, [sum(bit << place for place, bit in enumerate(option)) for option in options])
    for literal in address:
        pairs = zip_longest(options[::2], options[1::2], fillvalue=options[-1])
        options = [[network.choose(literal, one, zero) for zero, one in zip(*pair)] for pair in pairs]
    return list(options[0])
