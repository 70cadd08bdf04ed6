"""The cheapest way to make a function of at most four wires from what is there already, with up to two new ANDs.

A function is its truth table: a number of 16 bits, with bit r for the row in which the wires spell r. So the first
wire is 0xAAAA, the second 0xCCCC, and their AND 0x8888. All the XORs of what is known are listed first. One new AND
then suffices if the wanted table, XOR the AND of two of those, is in the list again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .forms import Pair, xors_in

ALWAYS = 0xFFFF
WIRES = (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)
MAX_OPERANDS = 48  # the lightest forms that are tried as the operands of a new AND
FEW_OPERANDS = 32
_ABSENT = 1000  # as a count of terms: no XOR makes this table
CONSTANTS = 2  # the first entries of a span
ROWS = 16


class Known(NamedTuple):
    form: int
    table: int


class Recipe(NamedTuple):
    form: int
    new_ands: Sequence[Pair]
    xors: int


def degree(table: int) -> int:
    """Return the degree of the function as a polynomial. It takes at least one AND fewer than that."""
    for place, wire in enumerate(WIRES):
        table ^= (table & ~wire) << 2**place
    return max((term.bit_count() for term in range(ROWS) if table >> term & 1), default=0)


def _span(known: Sequence[Known], care: int) -> list[Known]:
    """Return the lightest XOR of the known forms for each function that they can make, lightest first."""
    lightest = {0: 0, care: 1}
    for form, table in known:
        for other_table, other_form in list(lightest.items()):
            combined = other_table ^ (table & care)
            if combined not in lightest or _terms(other_form ^ form) < _terms(lightest[combined]):
                lightest[combined] = other_form ^ form
    return sorted((Known(form, table) for table, form in lightest.items()), key=lambda one: _terms(one.form))


def _terms(form: int) -> int:
    return (form >> 1).bit_count()


def recipes(table: int, care: int, known: Sequence[Known], most_ands: int, next_signal: int) -> Iterator[Recipe]:
    """Yield the lightest recipe with no new AND, with one and with two. Where ``care`` is 0, any value will do."""
    table &= care
    span = _span(known, care)
    place_of = np.full(ALWAYS + 1, len(span), np.int16)
    place_of[[one.table for one in span]] = range(len(span))
    if place_of[table] < len(span):
        form = span[place_of[table]].form
        yield Recipe(form, [], xors_in(form))
        return
    if most_ands < 1:
        return
    terms = np.array([*(_terms(one.form) for one in span), _ABSENT], np.int16)
    operands = span[CONSTANTS : CONSTANTS + MAX_OPERANDS]
    tables = np.array([one.table for one in operands], np.uint16)
    weights = terms[CONSTANTS : CONSTANTS + len(operands)] - 1

    rest = place_of[(tables[:, None] & tables) ^ table]
    costs = terms[rest] + weights[:, None] + weights
    if costs.size and costs.min() < _ABSENT:
        p, q = np.unravel_index(costs.argmin(), costs.shape)
        form = span[rest[p, q]].form ^ 1 << next_signal
        yield Recipe(form, [(operands[p].form, operands[q].form)], int(costs.min()))
    elif costs.size and most_ands >= 2:
        yield from _with_two_ands(table, span, place_of, terms, next_signal)


def _with_two_ands(
    table: int, span: Sequence[Known], place_of: np.ndarray, terms: np.ndarray, first: int
) -> Iterator[Recipe]:
    """Try g = a b, then (p + i g) q + j g + the rest."""
    operands = span[: CONSTANTS + FEW_OPERANDS]
    tables = np.array([one.table for one in operands], np.uint16)
    weights = terms[: len(operands)]
    products: dict[int, Pair] = {}
    for a, b in sorted(
        combinations(range(CONSTANTS, len(operands)), 2), key=lambda pair: weights[pair[0]] + weights[pair[1]]
    ):
        products.setdefault(operands[a].table & operands[b].table, (a, b))
    inner = np.array(list(products), np.uint16)[:, None, None]
    inner_cost = np.array([weights[a] + weights[b] - 2 for a, b in products.values()], np.int16)[:, None, None]
    options = []
    for i, j in ((1, 0), (1, 1), (0, 1)):
        rest = place_of[((tables[:, None] ^ inner * i) & tables) ^ inner * j ^ table]
        costs = terms[rest] + inner_cost + weights[:, None] + weights + (i + j - 2)
        g, p, q = np.unravel_index(costs.argmin(), costs.shape)
        if rest[g, p, q] < len(span):
            a, b = list(products.values())[g]
            ands = [(operands[a].form, operands[b].form), (operands[p].form ^ i << first, operands[q].form)]
            options.append(Recipe(span[rest[g, p, q]].form ^ j << first ^ 2 << first, ands, int(costs.min())))
    yield from sorted(options, key=lambda recipe: recipe.xors)[:1]
