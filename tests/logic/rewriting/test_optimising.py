"""Rewritten logic is the same function with fewer ANDs, and it comes about fairly."""

import random

import numpy as np
import pytest
from pysat.solvers import Minisat22
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from grover_qiskit import InputError, Problem, compile_search, estimate, search, verify
from grover_qiskit.circuits.starts import uniform_below
from grover_qiskit.gates.to_qiskit import append_gates
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.logic.network import Network
from grover_qiskit.logic.rewriting import cuts
from grover_qiskit.logic.rewriting.forms import network_of
from grover_qiskit.logic.rewriting.listed import logic_of_list
from grover_qiskit.logic.rewriting.optimising import optimised, variations
from grover_qiskit.problems.storage import dump_problem, load_problem
from tests.helpers import SHARED, marked_by, needs_shared


def random_network(rng, bits):
    network = Network(bits)
    literals = list(network.inputs)
    for _ in range(rng.randint(3, 14)):
        operands = [literal ^ rng.getrandbits(1) for literal in rng.sample(literals, rng.randint(2, 3))]
        literals.append(rng.choice([network.all_of, network.all_of, network.parity])(operands))
    top = [literal ^ rng.getrandbits(1) for literal in literals[-rng.randint(1, 4) :]]
    return network, network.all_of(top) ^ (rng.random() < 0.2)


def random_clauses(rng, bits, count):
    return [[rng.choice((1, -1)) * v for v in rng.sample(range(1, bits + 1), 3)] for _ in range(count)]


def network_of_clauses(clauses, bits):
    network = Network(bits)
    return network, network.all_of([network.any_of(2 * abs(v) + (v < 0) for v in clause) for clause in clauses])


def test_rewriting_keeps_any_function():
    rng = random.Random(8)
    saved = 0
    for trial in range(250):
        bits = rng.randint(3, 7)
        stated = random_network(rng, bits) if trial % 5 else network_of_clauses(random_clauses(rng, bits, 9), bits)
        expected = evaluate(*stated, range(2**bits))
        rewrites = [optimised(*stated), *map(network_of, variations(*stated, 2))]
        for rewritten in rewrites:
            assert (evaluate(*rewritten, range(2**bits)) == expected).all()
        saved += stated[0].count_ands(stated[1]) - rewrites[0][0].count_ands(rewrites[0][1])
    assert saved > 500


@pytest.mark.parametrize(
    "text", ["x + y == 9", "x * y == 12", "x + 2 * y < 7 and x != y", "(x ^ y) % 3 == 1", "not (x > 2 and y < x)"]
)
def test_the_rewritten_oracle_is_verified(text):
    problem = Problem.from_expression(text, x=3, y=range(1, 7))
    assert verify(problem).verified
    assert marked_by(problem) == marked_by(problem.with_synthesis("literal"))
    assert estimate(problem).toffolis <= estimate(problem, synthesis="literal").toffolis


def test_a_large_formula_keeps_its_solutions():
    clauses = random_clauses(random.Random(2), 60, 200)
    rewritten = optimised(*network_of_clauses(clauses, 60))
    with Minisat22(bootstrap_with=clauses) as solver:
        models = [model for model, _ in zip(solver.enum_models(), range(50))]
    solutions = [sum(1 << v - 1 for v in model if v > 0) for model in models]
    inputs = [solution ^ flip for solution in solutions for flip in (0, *(1 << bit for bit in range(60)))]
    expected = [all(any(x >> abs(v) - 1 & 1 == (v > 0) for v in clause) for clause in clauses) for x in inputs]
    assert evaluate(*rewritten, inputs).tolist() == expected
    assert 50 < sum(expected) < len(inputs)


@needs_shared
def test_public_formulas_lose_two_fifths_of_their_toffolis():
    for path in sorted((SHARED / "data").glob("uf20-*.cnf"))[:4]:
        problem = Problem.from_dimacs(path)
        assert estimate(problem).toffolis <= 0.6 * estimate(problem, synthesis="literal").toffolis


@pytest.mark.parametrize("bits", [3, 4, 6])
def test_no_window_sees_the_whole_predicate(monkeypatch, bits):
    widths = set()
    look = cuts._recipes_in
    monkeypatch.setattr(cuts, "_recipes_in", lambda *given: widths.add(len(given[3])) or look(*given))
    for seed in range(5):
        optimised(*network_of_clauses(random_clauses(random.Random(seed), bits, 2 * bits), bits))
    assert max(widths) == min(4, bits - 1)


def test_a_variable_that_must_hold_is_not_propagated():
    chain = [[1], *([-v, v + 1] for v in range(1, 9))]
    network, output = optimised(*network_of_clauses(chain, 9))
    assert network.cone(network.conjuncts(output))


def test_a_rewrite_that_leaves_the_answer_says_so():
    problem = Problem.from_expression("((a & b) | (a & b & c)) & ((c & ~d) | (c & ~d & a))")
    assert "plain list of strings" in search(problem, seed=1).notes[0]
    assert "plain list of strings" in compile_search(problem, "aer").notes[0]
    assert not search(problem, seed=1, synthesis="literal").notes


def test_logic_for_a_list():
    rng = random.Random(4)
    for _ in range(100):
        solutions = sorted(rng.sample(range(64), rng.choice([0, 1, 2, 3, 4, 9, 40, 64])))
        assert np.flatnonzero(evaluate(*logic_of_list(solutions, 6), range(64))).tolist() == solutions


def test_every_output_says_that_enumerated_answers_were_known(grover, tmp_path):
    problem = ("--expr", "x * y == 15", "--var", "x:3", "--var", "y:3", "--synthesis", "enumerated")
    for command in ("run", "compile", "estimate", "verify", "count"):
        assert "known beforehand" in grover(command, *problem).out
        assert "known beforehand" in grover(command, *problem, "--json").out
    assert grover("run", *problem, "--json", "--report", "p.html").bits == ["011101", "101011"]
    assert "--synthesis enumerated" in (tmp_path / "p.html").read_text()


def test_the_synthesis_is_stored_and_checked():
    problem = Problem.from_expression("x > 5", x=3)
    assert load_problem(dump_problem(problem.with_synthesis("literal"))).statement.synthesis == "literal"
    with pytest.raises(InputError, match="optimised, literal, enumerated"):
        search(problem, synthesis="fast")
    with pytest.raises(InputError, match="24 bits"):
        estimate(Problem.from_expression("x == 5", x=40), synthesis="enumerated")


def test_a_start_that_is_uniform_over_a_range():
    for limit in range(1, 33):
        state = Statevector(append_gates(QuantumCircuit(5), uniform_below(limit, 0))).data
        assert np.allclose(state, (np.arange(32) < limit) / np.sqrt(limit))
