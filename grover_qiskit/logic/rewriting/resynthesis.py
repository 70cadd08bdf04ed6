"""Searching for a circuit with few ANDs for several outputs together, from their truth tables.

XORs cost no AND, so a circuit is just its list of products. It computes the outputs once they all lie in the span of
the inputs and the products. A circuit is *regrown* from the inputs: as long as some product of two short XORs brings
one more combination of outputs into the span, that product is taken. Where none does, the old circuit's next product
is taken, or now and then a random one. Repeating this, and keeping what is no longer, is a random walk toward the
fewest ANDs, which the field calls the function's multiplicative complexity.

A truth table is a number of 2^n bits, for at most six inputs.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from ..span import Span

MAX_INPUTS = 6
MAX_TERMS = 3  # in an operand of a new product
MAX_OPERANDS = 300
REGROWTHS = 300
RANDOM_SHARE = 0.3

Circuit = tuple[tuple[int, int], ...]
"""For each AND in turn, the truth tables of its operands."""


def input_tables(num_inputs: int) -> list[int]:
    """Return the truth tables of the constant 1, and then of each input."""
    rows = range(2**num_inputs)
    inputs = [sum(1 << row for row in rows if row >> place & 1) for place in range(num_inputs)]
    return [2 ** len(rows) - 1, *inputs]


def short_circuits(num_inputs: int, outputs: Sequence[int], circuit: Circuit, rng: random.Random) -> list[Circuit]:
    """Return circuits for the outputs that the walk from the given one has met, those with the fewest ANDs first."""
    inputs = input_tables(num_inputs)
    circuit = _pruned(inputs, outputs, circuit)
    met = {circuit: None}
    for _ in range(REGROWTHS):
        regrown = _pruned(inputs, outputs, _regrown(inputs, outputs, circuit, rng))
        met[regrown] = None
        if len(regrown) <= len(circuit):
            circuit = regrown
    return sorted(met, key=len)


def _span_of(tables: Sequence[int]) -> Span:
    span = Span()
    for number, table in enumerate(tables):
        span.add(table, 1 << number)
    return span


def _regrown(inputs: Sequence[int], outputs: Sequence[int], old: Circuit, rng: random.Random) -> Circuit:
    signals = list(inputs)
    made = _span_of(inputs)
    wanted = _span_of([*inputs, *outputs])
    circuit = []
    while len(made) < len(wanted):
        pair = _useful_product(signals, made, wanted, rng)
        if pair is None and rng.random() < RANDOM_SHARE:
            pair = (_random_sum(signals, rng), _random_sum(signals, rng))
        elif pair is None:
            pair = rng.choice([(a, b) for a, b in old if a in made and b in made and a & b not in made])
        product = pair[0] & pair[1]
        if made.add(product):
            wanted.add(product)
            signals.append(product)
            circuit.append(pair)
    return tuple(circuit)


def _random_sum(signals: Sequence[int], rng: random.Random) -> int:
    table = 0
    for signal in rng.choices(signals[1:], k=rng.randint(1, MAX_TERMS)):
        table ^= signal
    return table


@cache
def _short_sums(num_signals: int) -> np.ndarray:
    """Return the sums of few signals, shortest first, as rows of their numbers. Those count from 1, and 0 fills up."""
    numbers = range(1, num_signals)
    sums = (terms for count in range(1, MAX_TERMS + 1) for terms in combinations(numbers, count))
    return np.array([(*terms, *[0] * (MAX_TERMS - len(terms))) for terms in sums])


def _useful_product(signals: Sequence[int], made: Span, wanted: Span, rng: random.Random) -> tuple[int, int] | None:
    """Return two short sums whose product is wanted and not yet made. The shorter, the likelier."""
    shuffled = np.array([0, *rng.sample(signals[1:], len(signals) - 1)], np.uint64)
    terms = _short_sums(len(signals))[:MAX_OPERANDS]
    sums = np.bitwise_xor.reduce(shuffled[terms], axis=1)

    def products_outside(span: Span) -> np.ndarray:
        """AND distributes over XOR, so the remainders of few products give those of all."""
        remainders = span.remainders(shuffled[:, None] & sums)
        return np.bitwise_xor.reduce(remainders[terms.T], axis=0)

    is_wanted = products_outside(wanted) == 0
    first, second = np.nonzero(is_wanted)
    is_new = made.remainders(sums[first] & sums[second]) != 0
    first, second = first[is_new], second[is_new]
    if not len(first):
        return None
    lengths = np.count_nonzero(terms[first], axis=1) + np.count_nonzero(terms[second], axis=1)
    chosen = rng.choice(np.flatnonzero(lengths <= lengths.min() + rng.getrandbits(1)).tolist())
    return int(sums[first[chosen]]), int(sums[second[chosen]])


def _pruned(inputs: Sequence[int], outputs: Sequence[int], circuit: Circuit) -> Circuit:
    """Drop the products that no output needs."""
    span = _span_of([*inputs, *(a & b for a, b in circuit)])
    needed = 0
    for output in outputs:
        needed |= span.reduced(output)[1]
    kept = []
    for number, pair in reversed(list(enumerate(circuit, start=len(inputs)))):
        if needed >> number & 1:
            kept.append(pair)
            needed |= span.reduced(pair[0])[1] | span.reduced(pair[1])[1]
    return tuple(reversed(kept))
