"""Lookups as logic, and the search for few ANDs."""

import random

import pytest

from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.logic.network import Network
from grover_qiskit.logic.rewriting.lookups import has_lookups, without_small_lookups
from grover_qiskit.logic.rewriting.resynthesis import input_tables, short_circuits
from grover_qiskit.logic.span import Span

PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


@pytest.mark.parametrize(("bits", "most_ands"), [(1, 0), (3, 4), (4, 11), (5, 15), (6, 23)])
def test_a_lookup_becomes_logic(bits, most_ands):
    rng = random.Random(bits)
    table = [15, *(rng.randrange(16) for _ in range(2**bits - 2))]  # the last entry is left out, and reads as 0
    network = Network(bits)
    outputs = network.lookup(network.inputs, table)
    for place, output in enumerate(outputs):
        logic = without_small_lookups(network, output)
        assert not has_lookups(*logic)
        assert evaluate(*logic, range(2**bits)).tolist() == [bool(entry >> place & 1) for entry in [*table, 0]]
    logic, output = without_small_lookups(network, network.all_of(outputs))
    assert logic.count_ands(output) <= most_ands + 3


def monomials(bits):
    """A circuit that computes any function: every product of inputs."""
    products = input_tables(bits)[:1]
    circuit = []
    for table in input_tables(bits)[1:]:
        circuit += [(table, product) for product in products[1:]]
        products += [table & product for product in products]
    return tuple(circuit)


def sums_of(tables):
    sums = {0}
    for table in tables:
        sums |= {table ^ other for other in sums}
    return sums


@pytest.mark.parametrize(
    ("bits", "function", "fewest"),
    [(4, PRESENT.__getitem__, 4), (3, int.bit_count, 1), (4, int.bit_count, 3), (4, lambda x: (x & 3) + (x >> 2), 2)],
)
def test_the_search_reaches_the_known_multiplicative_complexity(bits, function, fewest):
    outputs = [sum((function(x) >> place & 1) << x for x in range(2**bits)) for place in range(4)]
    circuits = short_circuits(bits, outputs, monomials(bits), random.Random(1))
    assert len(circuits[0]) == fewest
    for circuit in circuits[:10]:
        made = input_tables(bits)
        for a, b in circuit:
            assert {a, b} <= sums_of(made)
            made.append(a & b)
        assert set(outputs) <= sums_of(made)


def test_a_span_holds_just_the_sums_of_its_vectors():
    rng = random.Random(3)
    vectors = [rng.getrandbits(7) for _ in range(5)]
    span = Span()
    for vector in vectors:
        span.add(vector, label=vector)
    assert {vector for vector in range(128) if vector in span} == sums_of(vectors)
    assert all(span.label_of(vector) == vector for vector in sums_of(vectors))
    assert 2 ** len(span) == len(sums_of(vectors))
