"""Rewriting a problem's shape, by steps that hold whatever its data are.

The graph's inputs are the search bits and then the data. Two things are done, and neither reads a value of the data.

1. The function that is compared with the data is searched for a circuit with few ANDs (``resynthesis``).
2. The XORs are thinned out. Where one condition fails, the others may compute anything. So they may take it as given,
   and use its bit of data in place of the value that must equal it. In ``x + y == c``, each carry then needs no XOR.

Conditions that have no data are left as they were stated.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import or_, xor

from ..span import Span
from .forms import AndGraph, rebuilt, signals_of
from .resynthesis import MAX_INPUTS, Circuit, input_tables, short_circuits

TRIED_CIRCUITS = 30
SPARE_ANDS = 1  # a circuit with this many more ANDs than the best may still win, by its XORs
THINNING_STEPS = 600
HEAT = 0.4  # in XORs
GATES_PER_AND = 3
KEPT_GRAPHS = 8


def for_any_data(graph: AndGraph, num_bits: int) -> list[AndGraph]:
    """Return equal graphs for a device to choose among, the most promising first."""
    if not _compared_forms(graph, num_bits):  # as in a CNF, whose data meet the search bits themselves
        return [graph]
    rng = random.Random(0)
    graphs = [graph]
    for part in _separate_functions(graph, num_bits):
        graphs = list(_resynthesised(graphs[0], num_bits, part, rng))
    starts = [graphs[number % len(graphs)] for number in range(max(len(graphs), KEPT_GRAPHS))]
    finished = (thinned(start, num_bits, rng) for start in [graph, *starts])
    distinct = {(*one.ands, *one.conjuncts): one for one in finished}
    return sorted(distinct.values(), key=lambda one: rough_gates(one, num_bits))[:KEPT_GRAPHS]


def _data_mask(graph: AndGraph, num_bits: int) -> int:
    return (1 << graph.first_and) - (2 << num_bits)


def _compared_forms(graph: AndGraph, num_bits: int) -> list[int]:
    """Return the values that meet the data, where they take an AND and do not themselves depend on data."""
    data = _data_mask(graph, num_bits)
    values = {form & ~data & ~1 for form in graph.forms if form & data}
    return sorted(value for value in values if value >> graph.first_and and not graph.cone(value) & data)


def _separate_functions(graph: AndGraph, num_bits: int) -> list[int]:
    """Return the sets of search bits, as masks, that the compared values fall into. Large sets are left out."""
    parts: list[int] = []
    for form in _compared_forms(graph, num_bits):
        bits = graph.cone(form) % (1 << graph.first_and) & ~1
        joined = reduce(or_, (part for part in parts if part & bits), bits)
        parts = [*(part for part in parts if not part & bits), joined]
    return [part for part in parts if part.bit_count() <= MAX_INPUTS]


def _resynthesised(graph: AndGraph, num_bits: int, part: int, rng: random.Random) -> Iterator[AndGraph]:
    """Yield the graph with other circuits for the compared values on these search bits, fewest ANDs first."""
    forms = [form for form in _compared_forms(graph, num_bits) if graph.cone(form) & part]
    signals = [0, *signals_of(part)]
    tables = dict(zip(signals, input_tables(part.bit_count())))

    def table_of(form: int) -> int:
        return reduce(xor, (tables[signal] for signal in signals_of(form)), tables[0] * (form & 1))

    stated = []
    for signal in graph.ands_in(reduce(or_, map(graph.cone, forms), 0)):
        a, b = map(table_of, graph.operands(signal))
        tables[signal] = a & b
        stated.append((a, b))
    data = _data_mask(graph, num_bits)

    def with_circuit(circuit: Circuit) -> AndGraph:
        known = Span()
        for signal in signals:
            known.add(tables[signal], 1 << signal)
        pairs = []
        for signal, (a, b) in enumerate(circuit, start=graph.first_and + len(graph.ands)):
            pairs.append((known.reduced(a)[1], known.reduced(b)[1]))
            known.add(a & b, 1 << signal)
        changes = {form: form ^ known.reduced(table_of(form))[1] for form in forms}
        return rebuilt(
            graph, pairs, graph.conjuncts, lambda form: form ^ changes.get(form & ~data & ~1, 0) * bool(form & data)
        )

    circuits = short_circuits(part.bit_count(), list(map(table_of, forms)), tuple(stated), rng)
    graphs = [with_circuit(circuit) for circuit in circuits if len(circuit) <= len(circuits[0]) + SPARE_ANDS]
    yield from islice(sorted(graphs, key=lambda one: rough_gates(one, num_bits)), TRIED_CIRCUITS)


def rough_gates(graph: AndGraph, num_bits: int) -> int:
    return GATES_PER_AND * graph.count_ands + _xors(graph.forms, _data_mask(graph, num_bits))


def _xors(forms: Sequence[int], data: int) -> int:
    """Estimate the CNOTs. Data cost none, and a form may be made from an earlier one."""
    total = 0
    earlier: list[int] = []
    for form in forms:
        form &= ~data & ~1
        total += min([abs(form.bit_count() - 1), *((form ^ other).bit_count() for other in earlier)])
        if form & form - 1:
            earlier.append(form)
    return total


def thinned(graph: AndGraph, num_bits: int, rng: random.Random) -> AndGraph:
    """Anneal the forms for the fewest XORs. The ANDs stay as many as they are."""
    data = _data_mask(graph, num_bits)
    forms = best = graph.forms
    cost = least = _xors(forms, data)
    for _ in range(THINNING_STEPS if cost else 0):
        changed = _changed(graph, forms, data, rng)
        new_cost = cost if changed == forms else _xors(changed, data)
        if new_cost <= cost - HEAT * math.log(1 - rng.random()):
            forms, cost = changed, new_cost
        if cost < least:
            best, least = forms, cost
    operands = best[: 2 * len(graph.ands)]
    return AndGraph(graph.num_inputs, list(zip(operands[::2], operands[1::2])), best[len(operands) :], graph.negated)


def _changed(graph: AndGraph, forms: list[int], data: int, rng: random.Random) -> list[int]:
    """Apply one random identity. ``forms`` are the operands of each AND in turn, and then the conditions."""
    num_operands = 2 * len(graph.ands)
    place = rng.randrange(len(forms))
    signal = graph.first_and + place // 2
    changed = list(forms)
    if place < num_operands and rng.random() < 0.5:
        other = forms[place ^ 1]
        if rng.random() < 0.5:  # a AND b = (a == b) AND b
            changed[place] ^= other ^ 1
        else:  # a AND b = (NOT a AND b) XOR b
            changed = [form ^ other * (form >> signal & 1) for form in forms]
            changed[place] ^= 1
        return changed
    given = rng.randrange(num_operands, len(forms))
    is_earlier = forms[given] >> signal == 0 if place < num_operands else given != place
    if forms[given] & data and is_earlier:
        changed[place] ^= forms[given] ^ 1
    return changed
