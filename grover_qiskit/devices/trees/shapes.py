"""Trees of data qubits and ancillas along which an AND can be gathered without a swap.

A *shape* is a tree whose top qubit ends up holding the AND of all the data in it. It grows by two rules:

- an ancilla takes the AND of two neighbours in 3 CZ (or a copy of one in 1);
- a data qubit absorbs two more values through an ancilla next to it in 6 CZ (or one in 4).

Both cost 3 CZ for each new input at best. Two shapes joined by one CZ, and then undone, are a reflection:
2 * 3 (n - 2) + 1 = 6n - 11 CZ.

Shapes are grown from smaller ones by dynamic programming, keeping the shallowest few of each size. IBM's lattices are
bipartite: on heavy-hex, one side's qubits have up to three neighbours and the other's two. ``degrees`` gives those two
numbers, and a shape is kept only if each of its sides fits one side of the lattice.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

KEPT_SHAPES = 4  # for each size, kind of top and gate count
KEPT_TREES = 16  # for each gate count
KEPT_GATE_COUNTS = 3
MAX_DEGREE = 4  # more neighbours than this give no better trees


class Shape(NamedTuple):
    is_data: bool
    children: tuple[Shape, ...] = ()


class Cost(NamedTuple):
    """In CZ gates."""

    gates: int
    depth: int


FREE = Cost(0, 0)


class Root(NamedTuple):
    """A whole reflection's cost, and the edge of its middle CZ."""

    gates: int
    depth: int
    edge: tuple[int, int]


def touches(inputs: tuple[int, ...], receiver: int | None) -> tuple[int, ...]:
    """Return the neighbours that an ancilla meets in turn, one CZ each."""
    if receiver is None:
        return inputs if len(inputs) == 1 else (*inputs, inputs[0])
    if len(inputs) == 1:
        return (inputs[0], receiver, inputs[0], receiver)
    return (*inputs, receiver, *inputs[::-1], receiver)


def _finish(ready: tuple[int, ...]) -> int:
    """Return when a run of CZ gates ends, given when each one's other qubit is ready."""
    time = 0
    for moment in ready:
        time = max(time, moment) + 1
    return time


@cache
def cost(shape: Shape) -> Cost | None:
    """Return what it takes to gather a shape; None if it breaks the rules."""
    gates = time = 0
    for ancilla in shape.children if shape.is_data else (shape,):
        parts = [cost(child) for child in ancilla.children]
        if ancilla.is_data or len(parts) not in (1, 2) or None in parts:
            return None
        counts, ready = zip(*sorted(filter(None, parts), key=lambda part: part.depth))
        run = touches(ready, time if shape.is_data else None)
        gates = gates + sum(counts) + len(run)
        time = _finish(run)
    return Cost(gates, time)


@dataclass(frozen=True)
class Tree:
    """A shape laid flat. Qubits below ``num_data`` are the data, and the rest are ancillas."""

    num_data: int
    edges: frozenset[tuple[int, int]]
    middle: tuple[int, int] | None = None  # the edge of the middle CZ; by default the cheapest
    leading: frozenset[tuple[int, int]] = frozenset()  # edges that an ancilla takes first, where there is a tie

    @cached_property
    def links(self) -> dict[int, list[int]]:
        links = defaultdict(list)
        for a, b in sorted(self.edges):
            links[a].append(b)
            links[b].append(a)
        return links

    @cached_property
    def data(self) -> list[int]:
        return sorted(qubit for qubit in self.links if qubit < self.num_data)

    def children(self, qubit: int, parent: int) -> list[int]:
        """Return the neighbours away from the parent, those that are ready sooner first."""
        below = [child for child in self.links[qubit] if child != parent]

        def turn(child: int) -> tuple[int, bool]:
            return (cost(self.shape(child, qubit)) or FREE).depth, _edge(qubit, child) not in self.leading

        return sorted(below, key=turn)

    def first_edges(self) -> frozenset[tuple[int, int]]:
        """Return the edge of each ancilla's first CZ, which is also its last."""
        assert self.root is not None
        a, b = self.root.edge
        found = set()
        waiting = [(a, b), (b, a)]
        while waiting:
            qubit, parent = waiting.pop()
            children = self.children(qubit, parent)
            if qubit >= self.num_data:
                found.add(_edge(qubit, children[0]))
            waiting += [(child, qubit) for child in children]
        return frozenset(found)

    @cached_property
    def _shapes(self) -> dict[tuple[int, int], Shape]:
        return {}

    def shape(self, qubit: int, parent: int) -> Shape:
        if (qubit, parent) not in self._shapes:
            below = tuple(self.shape(child, qubit) for child in self.children(qubit, parent))
            self._shapes[qubit, parent] = Shape(qubit < self.num_data, below)
        return self._shapes[qubit, parent]

    @cached_property
    def root(self) -> Root | None:
        """The reflection on this tree; None if it allows none."""
        return min((root for root in self._roots if self.middle in (None, root.edge)), default=None)

    def rerooted(self) -> list[Tree]:
        """Return the tree once for each middle edge that takes the fewest gates."""
        return [replace(self, middle=root.edge) for root in sorted(self._roots) if root.gates == self.gates]

    @cached_property
    def _roots(self) -> list[Root]:
        options = []
        for a, b in self.edges:
            left = cost(self.shape(a, b))
            right = cost(self.shape(b, a))
            if left and right:
                gates = 2 * (left.gates + right.gates) + 1
                depth = 2 * max(left.depth, right.depth) + 1
                options.append(Root(gates, depth, (a, b)))
        return options

    @property
    def gates(self) -> int:
        assert self.root is not None
        return self.root.gates

    def parts(self) -> list[Tree]:
        """Return the subtrees that can reflect their own data: the blocks of partial diffusers."""

        def branches(qubit: int, parent: int) -> list[frozenset[tuple[int, int]]]:
            choices = [
                [frozenset(), *(branch | {_edge(qubit, child)} for branch in branches(child, qubit))]
                for child in self.children(qubit, parent)
            ]
            grown = [frozenset().union(*chosen) for chosen in product(*choices)]
            return [edges for edges in grown if edges or qubit < self.num_data]

        def tops(qubit: int, parent: int) -> Iterator[frozenset[tuple[int, int]]]:
            yield from branches(qubit, parent)
            for child in self.children(qubit, parent):
                yield from tops(child, qubit)

        leading = self.first_edges()  # a part that starts as the whole ends can merge with it
        subtrees = [Tree(self.num_data, edges, leading=leading) for edges in sorted(set(tops(0, -1)), key=sorted)]
        return [subtree for subtree in subtrees if subtree.root is not None]


def _edge(a: int, b: int) -> tuple[int, int]:
    return (a, b) if a < b else (b, a)


class _Grown(NamedTuple):
    shape: Shape
    own_side: int  # the most neighbours needed by a qubit on the top's side of the lattice, its parent included
    other_side: int


def _grown(is_data: bool, children: tuple[_Grown, ...], base: _Grown | None = None) -> _Grown:
    """Return a new top over the children or, given a base, that base with more children."""
    base = base or _Grown(Shape(is_data), 2, 2)
    shape = Shape(is_data, base.shape.children + tuple(child.shape for child in children))
    own_side = max(len(shape.children) + 1, base.own_side, *(child.other_side for child in children))
    other_side = max(base.other_side, *(child.own_side for child in children))
    return _Grown(shape, own_side, other_side)


def _fits(one_side: int, other_side: int, degrees: tuple[int, int]) -> bool:
    return min(one_side, other_side) <= max(2, degrees[0]) and max(one_side, other_side) <= max(2, degrees[1])


def _best(found: list[_Grown], degrees: tuple[int, int]) -> list[_Grown]:
    """Keep the shallowest few of each kind, at the least gate count and at one more."""
    kinds = defaultdict(list)
    for grown in dict.fromkeys(found):
        price = cost(grown.shape)
        if price and _fits(grown.own_side, grown.other_side, degrees):
            needs = (grown.own_side > degrees[0], grown.other_side > degrees[0])
            kinds[grown.shape.is_data, len(grown.shape.children), needs].append((price, grown))
    kept = []
    for options in kinds.values():
        options.sort()
        fewest = min(price.gates for price, _ in options)
        for gates in (fewest, fewest + 1):
            kept += [(price, grown) for price, grown in options if price.gates == gates][:KEPT_SHAPES]
    fewest = min(price.gates for price, _ in kept)
    return [grown for price, grown in kept if price.gates <= fewest + 1]


@cache
def _shapes(size: int, degrees: tuple[int, int]) -> tuple[list[_Grown], list[_Grown]]:
    """Return good shapes over this many data qubits, and the ancillas through which one can absorb them."""
    if size == 1:
        leaf = _Grown(Shape(True), 2, 2)
        copy = _grown(False, (leaf,))
        return [leaf, copy], [copy]
    forks = []
    merged = []
    for part in range(1, size):
        values = _shapes(part, degrees)[0]
        helpers = _shapes(size - part, degrees)[1]
        merged += [_grown(True, (helper,), base) for base in values if base.shape.is_data for helper in helpers]
        if 2 * part <= size:
            forks += [_grown(False, pair) for pair in product(values, _shapes(size - part, degrees)[0])]
    values = _best(forks + merged, degrees)
    copies = [_grown(False, (value,)) for value in values]
    copies = [copy for copy in copies if _fits(copy.own_side, copy.other_side, degrees)]
    return _best(values + copies, degrees), [value for value in values if not value.shape.is_data] + copies


@cache
def trees(num_data: int, degrees: tuple[int, int]) -> list[Tree]:
    """Return reflection trees for a lattice, cheapest first."""
    degrees = (min(degrees[0], MAX_DEGREE), min(degrees[1], MAX_DEGREE))
    joined = []
    for part in range(1, num_data // 2 + 1):
        for a, b in product(_shapes(part, degrees)[0], _shapes(num_data - part, degrees)[0]):
            left = cost(a.shape)
            right = cost(b.shape)
            if left and right and _fits(max(a.own_side, b.other_side), max(a.other_side, b.own_side), degrees):
                joined.append((left.gates + right.gates, max(left.depth, right.depth), a.shape, b.shape))
    found: dict[int, dict[Shape, Tree]] = defaultdict(dict)
    for gates, _, first, second in sorted(joined):
        if len(found[gates]) < KEPT_TREES:
            tree = _flattened(first, second, num_data)
            found[gates].setdefault(min(_unordered(tree.shape(q, -1)) for q in tree.data), tree)
    return [tree for group in list(found.values())[:KEPT_GATE_COUNTS] for tree in group.values()]


def _unordered(shape: Shape) -> Shape:
    return Shape(shape.is_data, tuple(sorted(map(_unordered, shape.children))))


def _flattened(first: Shape, second: Shape, num_data: int) -> Tree:
    edges = set()
    numbers = {True: itertools.count(), False: itertools.count(num_data)}  # data, and ancillas

    def lay(shape: Shape) -> int:
        qubit = next(numbers[shape.is_data])
        edges.update([_edge(qubit, lay(child)) for child in shape.children])
        return qubit

    edges.add(_edge(lay(first), lay(second)))
    return Tree(num_data, frozenset(edges))
