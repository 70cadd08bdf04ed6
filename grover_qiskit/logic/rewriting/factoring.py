"""Factoring a conjunction of clauses.

Take the commonest variable v. The clauses (v OR a), ... and (NOT v OR b), ... together say ``B if v else A``, where A
and B are the ANDs of what is left of them. That choice is one AND and two XORs. A and B are factored in turn, and so
are the other clauses. Each clause goes to one group only, so the work is nearly linear.

(v OR a) AND (v OR b) AND (NOT v OR c) has five ANDs, counting its ORs. As ``c if v else a AND b`` it has two.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ..network import FALSE, TRUE, Network, Node

Clause = frozenset[int]
MAX_DEPTH = 100
TIE_BREAK = 1.5  # in clauses: how much rarer a variable may be, and still go first by chance


def factored(network: Network, output: int, rng: random.Random | None = None) -> tuple[Network, int]:
    """Return the same function in a new network. ``rng`` varies the choice among nearly as common variables."""
    cone = network.cone([output])
    readers = Counter(operand >> 1 for node in cone for operand in network.nodes[node].operands)
    new = Network(network.num_inputs)
    renamed = {node: 2 * node for node in range(network.num_inputs + 1)}

    def is_private_and(literal: int) -> bool:
        return network.nodes[literal >> 1].kind == "and" and readers[literal >> 1] == 1

    def factors(node: int) -> Iterator[int]:
        stack = list(network.nodes[node].operands)
        while stack:
            literal = stack.pop()
            if is_private_and(literal) and not literal & 1:
                stack += network.nodes[literal >> 1].operands
            else:
                yield literal

    def translated(literal: int) -> int:
        return renamed[literal >> 1] ^ (literal & 1)

    def clause_of(literal: int) -> Clause:
        if is_private_and(literal):  # negated, so an OR
            return frozenset(translated(factor) ^ 1 for factor in factors(literal >> 1))
        return frozenset([translated(literal)])

    ands = [node for node in cone if network.nodes[node].kind == "and"]
    nested = {literal >> 1 for node in ands for literal in network.nodes[node].operands if not literal & 1}
    for node in cone:
        kind, operands, data = network.nodes[node]
        if kind == "xor":
            renamed[node] = new.parity(map(translated, operands))
        elif kind != "and":
            renamed[node] = new.add(Node(kind, tuple(map(translated, operands)), data))
        elif node not in nested or readers[node] > 1:
            clauses = list(dict.fromkeys(map(clause_of, factors(node))))
            # Fair play: a variable that must hold is not put into the other clauses, as a solver would.
            units = [literal for clause in clauses if len(clause) == 1 for literal in clause]
            longer = [clause for clause in clauses if len(clause) > 1]
            renamed[node] = new.all_of([*units, _conjunction(new, longer, rng, MAX_DEPTH)])
    return new, translated(output)


def _conjunction(network: Network, clauses: Iterable[Clause], rng: random.Random | None, depth: int) -> int:
    left = dict.fromkeys(clause for clause in clauses if not any(literal ^ 1 in clause for literal in clause))
    if frozenset() in left:
        return FALSE
    holding: dict[int, dict[Clause, None]] = defaultdict(dict)  # by node; a dict keeps its order, and a set would not
    for clause in left:
        for literal in clause:
            holding[literal >> 1][clause] = None
    bonus = {node: TIE_BREAK * rng.random() if rng else 0.0 for node in holding}
    queue = [(-len(group) - bonus[node], node) for node, group in holding.items() if depth]
    heapq.heapify(queue)
    parts = []
    while queue:
        priority, node = heapq.heappop(queue)
        group = list(holding[node])
        if len(group) < 2:
            continue
        if priority != -len(group) - bonus[node]:  # other groups have taken some of its clauses
            heapq.heappush(queue, (-len(group) - bonus[node], node))
            continue
        for clause in group:
            del left[clause]
            for literal in clause:
                del holding[literal >> 1][clause]
        variable = 2 * node
        if_false, if_true = (
            _conjunction(network, [clause - {literal} for clause in group if literal in clause], rng, depth - 1)
            for literal in (variable, variable ^ 1)
        )
        parts.append(choice(network, variable, if_true, if_false))
    return network.all_of([*parts, *map(network.any_of, left)])


def choice(network: Network, variable: int, if_true: int, if_false: int) -> int:
    """With a constant on either side, a choice needs no XOR."""
    if if_true <= TRUE:
        if_true, if_false = if_false, if_true
        variable ^= 1
    if if_false == FALSE:
        return network.all_of([variable, if_true])
    if if_false == TRUE:
        return network.any_of([variable ^ 1, if_true])
    return network.choose(variable, if_true, if_false)
