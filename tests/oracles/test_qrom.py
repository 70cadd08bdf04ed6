"""Each way to look a table up, against the table itself."""

import random

import pytest

from grover_qiskit import InputError, Problem, estimate, verify
from grover_qiskit.gates import bitslice
from grover_qiskit.gates.cost import toffolis
from grover_qiskit.logic import lookup
from grover_qiskit.oracles import choice
from grover_qiskit.oracles.choice import oracle_of
from grover_qiskit.oracles.compiler import Style, compile_predicate
from grover_qiskit.oracles.oracle import Oracle
from grover_qiskit.oracles.qrom import Lookup, look_up
from grover_qiskit.oracles.wires import Wires
from tests.helpers import marked_by

SBOX = random.Random(1).sample(range(256), 256)


def looked_up(table, address_bits, output_bits, method):
    wires = Wires(address_bits + output_bits)
    outputs = {place: address_bits + place for place in range(output_bits)}
    look_up(wires, [(wire, True) for wire in range(address_bits)], table, outputs, method)
    return wires


@pytest.mark.parametrize("method", Lookup)
@pytest.mark.parametrize("seed", range(12))
def test_every_row_comes_out(method, seed):
    rng = random.Random(seed)
    bits, width = rng.randint(7, 10), rng.randint(1, 9)
    table = [rng.getrandbits(width) for _ in range(rng.randint(2**bits * 3 // 4, 2**bits))]
    places = rng.sample(range(width), rng.randint(1, width))
    negated = rng.getrandbits(bits)
    wires = Wires(bits)
    wires.reflip(range(bits), set(rng.sample(range(bits), 3)))
    outputs = {place: wires.allocate() for place in places}
    look_up(wires, [(wire, not negated >> wire & 1) for wire in range(bits)], table, outputs, method)
    wires.reflip(range(wires.width), set())

    batch = bitslice.batch_of(range(2**bits), bits)
    rows, _ = bitslice.run(wires.gates, batch.rows, wires.width)
    entries = [[*table, *[0] * 2**bits][row ^ negated] for row in range(2**bits)]
    for place, wire in outputs.items():
        assert batch.unpacked(rows[wire]).tolist() == [entry >> place & 1 for entry in entries]
    assert bitslice.first_disturbed(batch, rows[:bits]) is None
    assert not any(batch.unpacked(rows[wire]).any() for wire in wires.free)
    if method is not Lookup.PRODUCTS:
        assert len(wires.free) == wires.width - bits - len(places)


@pytest.mark.parametrize(
    ("method", "count"), [(Lookup.UNARY, 508), (Lookup.PRODUCTS, 62), (Lookup.CLEARED_PRODUCTS, 92)]
)
def test_the_toffolis_of_a_byte_permutation(method, count):
    assert toffolis(looked_up(SBOX, 8, 8, method).gates) == count


def test_long_runs_are_walked():
    steps = [row // 64 for row in range(256)]
    assert looked_up(steps, 8, 2, Lookup.PRODUCTS).gates == looked_up(steps, 8, 2, Lookup.UNARY).gates


def chained(x):
    state = x & 0xFF
    for key in (0x1B, 0x94, 0x6D, 0x32):
        state = lookup(SBOX, state ^ key) ^ x >> 1
    return state % 16 == 5


@pytest.mark.parametrize("segment", [None, 40])
@pytest.mark.parametrize("method", Lookup)
def test_lookups_in_a_chain_keep_their_meaning(method, segment):
    problem = Problem.from_function(chained, x=9)
    computation = compile_predicate(problem.statement.logic, Style(segment=segment, anywhere=True, lookup=method))
    assert marked_by(problem, Oracle(computation)) == list(filter(chained, range(2**9)))


def test_an_oracle_that_a_statevector_holds_stays_narrow():
    problem = Problem.from_function(lambda x: lookup(SBOX[:128], x) == SBOX[5], x=7)
    assert oracle_of(problem).width <= 7 + 8 + 6
    assert estimate(problem.with_max_qubits(60)).oracle_toffolis < estimate(problem).oracle_toffolis / 4


def test_a_large_oracle_trades_gates_back_for_qubits(monkeypatch):
    monkeypatch.setattr(choice, "MAX_GATES_TO_RETRY", 1000)
    sizes = [estimate(Problem.from_function(chained, x=9))]
    for _ in range(2):
        narrower = Problem.from_function(chained, x=9).with_max_qubits(sizes[-1].oracle.qubits - 1)
        assert verify(narrower).verified
        sizes.append(estimate(narrower))
    assert sizes[0].oracle_toffolis < sizes[1].oracle_toffolis < sizes[2].oracle_toffolis
    with pytest.raises(InputError, match="The least width"):
        estimate(Problem.from_function(chained, x=9).with_max_qubits(12))
