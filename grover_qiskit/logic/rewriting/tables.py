"""Rewriting a search in a small table, without turning it into a list of the rows that match.

Any function of four bits takes at most three ANDs. So if the lookup and the test were rewritten together, all that
would be left of a table of 16 rows is the answer. They are rewritten apart: the lookup knows nothing of the test's
constants, and the test knows nothing of the rows.

    row number --> lookup --> the row's cells --> test --> solution or not
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import xor
from typing import NamedTuple

from ..network import Network, Node
from ..span import Span
from .blind import KEPT_GRAPHS, TRIED_CIRCUITS, rough_gates, thinned
from .forms import AndGraph, graph_of, network_of, signals_of
from .lookups import MAX_INDEX_BITS, table_bit, without_small_lookups
from .optimising import is_small, optimised, variations
from .resynthesis import Circuit, input_tables, short_circuits

TEST_VARIATIONS = 2


class Test(NamedTuple):
    """Its inputs are the row number, and then the bits that are looked up."""

    network: Network
    output: int


def with_short_test(network: Network, output: int) -> tuple[Network, int]:
    """Return the same function, with polynomials for the lookup and a rewritten test."""
    if network.num_inputs > MAX_INDEX_BITS:
        return optimised(*without_small_lookups(network, output))
    columns, test = _taken_apart(network, output)
    return _joined(network.num_inputs, _polynomials(network.num_inputs, columns), columns, Test(*optimised(*test)))


def table_graphs(network: Network, output: int) -> list[AndGraph]:
    """Return equal graphs for a device to choose among, the most promising first; none for too large a table."""
    bits = network.num_inputs
    if bits > MAX_INDEX_BITS or not is_small(*with_short_test(network, output)):
        return []
    rng = random.Random(0)
    columns, test = _taken_apart(network, output)
    tests = [Test(*network_of(graph)) for graph in variations(*test, TEST_VARIATIONS)] or [test]
    circuits = short_circuits(bits, columns, _polynomials(bits, columns), rng)[:TRIED_CIRCUITS]
    graphs = [graph_of(*_joined(bits, circuit, columns, one)) for circuit, one in product(circuits, tests)]
    best = sorted(graphs, key=lambda graph: rough_gates(graph, bits))[:KEPT_GRAPHS]
    return [thinned(graph, bits, rng) for graph in best]


def _taken_apart(network: Network, output: int) -> tuple[list[int], Test]:
    """Return the truth table of each bit that is looked up by the row number, and the test on those bits."""

    def column_of(nodes: Sequence[Node], node: Node, row: Sequence[int]) -> int | None:
        if node.kind != "bit":
            return None
        _, index, table = nodes[node.operands[0] >> 1]
        if index != tuple(row):
            return None
        return sum((entry >> node.data & 1) << number for number, entry in enumerate(table))

    found = (column_of(network.nodes, network.nodes[node], network.inputs) for node in network.cone([output]))
    columns = list(dict.fromkeys(filter(None, found)))
    test = Network(network.num_inputs + len(columns))
    row = test.inputs[: network.num_inputs]
    input_of = dict(zip(columns, test.inputs[len(row) :]))

    def made(node: Node) -> int:
        column = column_of(test.nodes, node, row)
        return input_of[column] if column else test.add_folded(node)

    return columns, Test(*without_small_lookups(test, network.copied(output, row, made)))


def _polynomials(bits: int, columns: Sequence[int]) -> Circuit:
    """Return the ANDs that ``lookups`` would take for these truth tables."""
    network = Network(bits)
    for column in columns:
        table_bit(network, network.inputs, [column >> row & 1 for row in range(2**bits)], len(columns))
    one, *tables = input_tables(bits)
    tables.insert(0, 0)
    circuit = []
    for kind, operands, _ in network.nodes[len(tables) :]:
        values = [tables[literal >> 1] ^ one * (literal & 1) for literal in operands]
        if kind == "and":
            circuit.append((values[0], values[1]))
        tables.append(values[0] & values[1] if kind == "and" else reduce(xor, values))
    return tuple(circuit)


def _joined(bits: int, circuit: Circuit, columns: Sequence[int], test: Test) -> tuple[Network, int]:
    network = Network(bits)
    literals = [1, *network.inputs]
    known = Span()
    for signal, table in enumerate(input_tables(bits)):
        known.add(table, 1 << signal)

    def literal_of(table: int) -> int:
        form = known.reduced(table)[1]
        return network.parity(literals[signal] for signal in signals_of(form)) ^ (form & 1)

    for a, b in circuit:
        literals.append(network.all_of([literal_of(a), literal_of(b)]))
        known.add(a & b, 1 << len(literals) - 1)
    inputs = [*network.inputs, *map(literal_of, columns)]
    return network, test.network.copied(test.output, inputs, network.add_folded)
