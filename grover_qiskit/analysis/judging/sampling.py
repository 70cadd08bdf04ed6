"""What random sampling reaches with as many queries as minimum finding took. It is measured after the search."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from ...logic.evaluate import evaluate_all
from ...problems.counts import drawn_candidates
from ...problems.problem import Problem
from ...problems.statement import ValueStatement
from ..results.family import SampledBest

INPUTS_PER_QUERY = 16
LEAST_INPUTS = 2**12
MAX_NODE_INPUTS = 2**31  # gates times inputs: a fraction of a second
NODE_INPUTS_AT_ONCE = 2**28  # each takes a bit
LEAST_MARGIN = 4  # a sample speaks for this many times fewer queries than it has inputs
MAX_COUNTED = 2**40  # among more candidates than this, drawing one twice does not matter
POINTS = 40
QUANTILES = (0.5, 0.1, 0.9)


def sampled_bests(
    function: ValueStatement, among: Problem, queries: int, *, maximize: bool, rng: np.random.Generator
) -> tuple[SampledBest, ...]:
    """Return the best value among ever more distinct random candidates, up to so many or as far as can be told.

    The function's values are found for one large sample. The quantiles for any number of draws follow from that.
    """
    network = function.word.network
    nodes = len(network.cone([function.allowed, *function.word.bits])) + network.num_inputs
    size = max(LEAST_INPUTS, min(INPUTS_PER_QUERY * queries, MAX_NODE_INPUTS // nodes))
    drawn = np.sort(drawn_candidates(among, rng, size))
    inputs = drawn[np.append(True, drawn[1:] != drawn[:-1])]  # np.unique hashes, which takes ten times as long
    sign = -1 if maximize else 1
    parts = np.array_split(inputs, min(len(inputs), 1 + len(inputs) * nodes // NODE_INPUTS_AT_ONCE))
    best_first = np.sort(sign * np.concatenate([_values(function, part) for part in parts]))  # NaN comes last
    population = min(among.num_candidates, MAX_COUNTED)
    most = queries if len(inputs) == population else min(queries, size // LEAST_MARGIN)

    def quantile(draws: int, share: float) -> float | None:
        def is_reached(place: int) -> bool:
            return _misses_all(population, population * (place + 1) / len(inputs), draws) <= 1 - share

        value = best_first[bisect_left(range(len(inputs) - 1), True, key=is_reached)]
        return None if math.isnan(value) else float(sign * value) / function.scale + 0.0

    numbers = np.unique(np.geomspace(1, most, POINTS).round().astype(int)).tolist()
    return tuple(SampledBest(draws, *(quantile(draws, share) for share in QUANTILES)) for draws in numbers)


def _values(function: ValueStatement, inputs: np.ndarray) -> np.ndarray:
    """Return NaN where an input is not allowed."""
    terms = function.word.terms()
    is_allowed, *bits = evaluate_all(function.word.network, [function.allowed, *(bit for bit, _ in terms)], inputs)
    values = np.zeros(len(inputs), np.int64 if len(bits) < 63 else object)
    for bit, (_, weight) in zip(bits, terms):
        values += bit.astype(values.dtype) * weight
    return np.where(is_allowed, values.astype(float), np.nan)


def _misses_all(population: int, wanted: float, draws: int) -> float:
    """Return the chance that so many distinct draws hold none of the wanted: C(N - wanted, draws) / C(N, draws)."""
    if wanted + draws > population:
        return 0.0

    def log_orders(items: float) -> float:
        return math.lgamma(items + 1) - math.lgamma(items - draws + 1)

    return math.exp(log_orders(population - wanted) - log_orders(population))
