"""The rewrites in their order: factor the clauses, then improve small cuts."""

from __future__ import annotations

import random
from collections.abc import Iterator

from ..network import Network
from .cuts import improved
from .factoring import factored
from .forms import AndGraph, graph_of, network_of
from .lookups import has_lookups

MAX_REWRITTEN_ANDS = 64  # a larger predicate is only factored, which keeps the time near linear
MAX_REWRITTEN_NODES = 1000
MAX_RETRIED_ANDS = 500
RETRIES = 8
AND_COST = 6.0  # in XORs


def is_small(network: Network, output: int) -> bool:
    is_short = len(network.cone([output])) <= MAX_REWRITTEN_NODES and network.count_ands(output) <= MAX_REWRITTEN_ANDS
    return is_short and not has_lookups(network, output)


def optimised(network: Network, output: int) -> tuple[Network, int]:
    attempts = [factored(network, output)]
    if MAX_REWRITTEN_ANDS < attempts[0][0].count_ands(attempts[0][1]) <= MAX_RETRIED_ANDS:
        attempts += [factored(network, output, random.Random(seed)) for seed in range(RETRIES)]
    network, output = min(attempts, key=lambda attempt: attempt[0].count_ands(attempt[1]))
    if not is_small(network, output):
        return network, output
    return network_of(improved(graph_of(network, output), and_cost=AND_COST))


def variations(network: Network, output: int, count: int) -> Iterator[AndGraph]:
    """Yield different rewrites of a small predicate, for a device to choose among."""
    starts = set()
    for seed in range(count):
        start = factored(network, output, random.Random(seed) if seed else None)
        if not is_small(*start):
            return
        graph = graph_of(*start)
        and_cost = AND_COST / 2 if seed % 2 else AND_COST
        key = (tuple(graph.ands), tuple(graph.conjuncts), and_cost)
        if key not in starts:
            starts.add(key)
            yield improved(graph, and_cost=and_cost)
