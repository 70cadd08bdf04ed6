"""A predicate as two-input ANDs of *forms*, in which XOR and NOT cost no node.

A form is the XOR of some signals, written as a bit mask: bit 0 is the constant 1, bits 1 to n are the inputs, and the
later bits are the ANDs in turn. So ``a ^ b`` is XOR, and ``a ^ 1`` is NOT.

This is an XOR-AND graph. Equal XORs are equal numbers here, which rewriting needs and a ``Network`` cannot offer. But
its memory grows with the square of its size ("Internals" in the benchmarks), so only small logic takes this form.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor

from ..network import Network

Pair = tuple[int, int]


def signals_of(form: int) -> Iterator[int]:
    """Yield a form's signals, without the constant."""
    form &= ~1
    while form:
        yield (form & -form).bit_length() - 1
        form &= form - 1


def xors_in(form: int) -> int:
    return max(0, (form >> 1).bit_count() - 1)


def lightest_operands(a: int, b: int) -> Pair:
    """AND(a, b) = AND(a, NOT (a XOR b)), so any two of those three forms will do."""
    first, second, _ = sorted((a, b, a ^ b ^ 1), key=lambda form: (xors_in(form), form))
    return first, second


@dataclass(frozen=True)
class AndGraph:
    """The predicate is the AND of the conjuncts or, if ``negated``, its opposite."""

    num_inputs: int
    ands: Sequence[Pair]
    conjuncts: Sequence[int]
    negated: bool = False

    @property
    def first_and(self) -> int:
        return self.num_inputs + 1

    @property
    def count_ands(self) -> int:
        return len(self.ands) + max(0, len(self.conjuncts) - 1)

    @cached_property
    def count_xors(self) -> int:
        return sum(map(xors_in, self.forms))

    @cached_property
    def forms(self) -> list[int]:
        return [*(form for pair in self.ands for form in pair), *self.conjuncts]

    @cached_property
    def readers(self) -> Counter[int]:
        return Counter(signal for form in self.forms for signal in self.ands_in(form))

    @cached_property
    def _cones(self) -> list[int]:
        cones: list[int] = []
        for a, b in self.ands:
            cones.append(reduce(int.__or__, (cones[signal - self.first_and] for signal in self.ands_in(a | b)), a | b))
        return cones

    def operands(self, signal: int) -> Pair:
        return self.ands[signal - self.first_and]

    def ands_in(self, form: int) -> Iterator[int]:
        return signals_of(form >> self.first_and << self.first_and)

    def cone(self, form: int) -> int:
        """Return, as a mask, every signal that the form holds or depends on."""
        return reduce(int.__or__, (self._cones[signal - self.first_and] for signal in self.ands_in(form)), form)

    def is_private_and(self, form: int) -> bool:
        """Tell whether the form is just one AND, which nothing else reads."""
        return form.bit_count() == 1 and self.readers[form.bit_length() - 1] == 1

    def is_input(self, form: int) -> bool:
        return (form >> 1).bit_count() == 1 and form >> self.first_and == 0


class GraphBuilder:
    """Makes each product once. ANDs of the same two forms in other polarities differ from it by XORs alone."""

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self.ands: list[Pair] = []
        self._known: dict[frozenset[int], int] = {}

    def product(self, a: int, b: int) -> int:
        if min(a, b) <= 1:
            return max(a, b) if min(a, b) else 0
        if a ^ b <= 1:
            return a if a == b else 0
        three = (a, b, a ^ b ^ 1)
        place = self._known.setdefault(frozenset(form | 1 for form in three), len(self.ands))
        if place == len(self.ands):
            self.ands.append(lightest_operands(a, b))
        p, q = self.ands[place]
        p_here, q_here = (next(form for form in three if form | 1 == known | 1) for known in (p, q))
        # (p + i)(q + j) = pq + jp + iq + ij
        i = p_here ^ p
        j = q_here ^ q
        return (2 << self.num_inputs + place) ^ j * p ^ i * q ^ i * j

    def finished(self, conjuncts: Iterable[int], negated: bool) -> AndGraph:
        """Return the graph without the ANDs that nothing reads, and with nested conjuncts brought to the top."""
        graph = AndGraph(self.num_inputs, self.ands, [])
        flat: set[int] = set()
        stack = list(conjuncts)
        while stack:
            form = stack.pop()
            if form.bit_count() == 1 and form >> graph.first_and:
                stack += graph.operands(form.bit_length() - 1)
            elif form != 1:
                flat.add(form)
        if 0 in flat or any(form ^ 1 in flat for form in flat):
            flat = {0}
        live = list(graph.ands_in(reduce(int.__or__, map(graph.cone, flat), 0)))
        moved = {signal: 1 << graph.first_and + place for place, signal in enumerate(live)}

        def renumbered(form: int) -> int:
            return reduce(xor, map(moved.__getitem__, graph.ands_in(form)), form % (1 << graph.first_and))

        ands = [(renumbered(a), renumbered(b)) for a, b in map(graph.operands, live)]
        return AndGraph(self.num_inputs, ands, sorted(map(renumbered, flat)), negated)


def rebuilt(graph: AndGraph, extra: Sequence[Pair], conjuncts: Iterable[int], change: Callable[[int], int]) -> AndGraph:
    """Return the graph with ``change`` applied to every form. The new forms may use the extra ANDs, numbered last."""
    builder = GraphBuilder(graph.num_inputs)
    pairs = [*((change(a), change(b)) for a, b in graph.ands), *extra]
    made: dict[int, int] = {}

    def made_form(form: int) -> int:
        result = form % (1 << graph.first_and)
        for signal in graph.ands_in(form):
            if signal not in made:
                made[signal] = builder.product(*map(made_form, pairs[signal - graph.first_and]))
            result ^= made[signal]
        return result

    return builder.finished([made_form(change(form)) for form in conjuncts], graph.negated)


def graph_of(network: Network, output: int) -> AndGraph:
    """Read a network that has no lookups."""
    builder = GraphBuilder(network.num_inputs)
    forms = {0: 0} | {node: 1 << node for node in range(1, network.num_inputs + 1)}

    def form_of(literal: int) -> int:
        return forms[literal >> 1] ^ (literal & 1)

    negated = network.nodes[output >> 1].kind == "and" and bool(output & 1)
    conjuncts = network.conjuncts(output ^ negated)
    for node in network.cone(conjuncts):
        kind, operands, _ = network.nodes[node]
        forms[node] = reduce(xor if kind == "xor" else builder.product, map(form_of, operands))
    return builder.finished(map(form_of, conjuncts), negated)


def network_of(graph: AndGraph) -> tuple[Network, int]:
    network = Network(graph.num_inputs)
    literals = [0, *network.inputs]
    factors: dict[int, list[int]] = {}  # of the ANDs that have one reader, which can take them in

    def literal_of(form: int) -> int:
        return network.parity(literals[signal] for signal in signals_of(form)) ^ (form & 1)

    for signal, pair in enumerate(graph.ands, start=graph.first_and):
        operands = [literal for form in pair for literal in factors.get(form, [literal_of(form)])]
        literals.append(network.all_of(operands))
        if graph.readers[signal] == 1:
            factors[1 << signal] = operands
    return network, network.all_of(map(literal_of, graph.conjuncts)) ^ graph.negated
