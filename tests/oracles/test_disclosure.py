"""A result says how much the compiler solved, and measures that on the logic that ran."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit

from grover_qiskit import Problem, SearchResult, compile_search, estimate, run_circuit, search
from grover_qiskit.algorithms.grover import with_iterations
from grover_qiskit.backends.snapshot import open_snapshot
from grover_qiskit.circuits.experiments import Amplification
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.oracles.choice import oracle_of
from tests.helpers import FIXTURES, ROOT, SHARED, needs_shared
from tests.logic.rewriting.test_optimising import random_clauses


def random_formula(rng, bits):
    """Return a 3-SAT formula with few solutions, as a device would be given."""
    while True:
        clauses = random_clauses(rng, bits, 4 * bits)
        text = " & ".join("(" + " | ".join("~" * (v < 0) + f"x{abs(v)}" for v in clause) + ")" for clause in clauses)
        problem = Problem.from_expression(text)
        if 0 < sum(map(problem.is_solution, range(2**bits))) <= 2**bits // 4:
            return problem


def equations_by_brute_force(logic):
    """Find the conditions whose truth table is a parity, and count the bits by which they narrow the search."""
    inputs = np.arange(2**logic.network.num_inputs)
    parities = np.bitwise_count(inputs[:, None] & inputs) % 2
    allowed = np.ones(len(inputs), bool)
    for condition in logic.network.conjuncts(logic.output):
        table = evaluate(logic.network, condition, inputs)
        if not logic.network.count_ands(condition) and (parities == table ^ table[0]).all(axis=1).any():
            allowed &= table
    return logic.network.num_inputs - int(np.log2(allowed.sum()))


def assert_discloses(result, problem, logic):
    assert result.solved_bits == equations_by_brute_force(logic)
    stated = problem.statement.logic
    ands = f"{stated.network.count_ands(stated.output)} ANDs became {logic.network.count_ands(logic.output)}."
    sentence = f"solved {result.solved_bits} of {problem.num_search_qubits} search bits before the search ran: {ands}"
    assert (sentence in str(result)) == (result.solved_bits > 0)
    assert 'synthesis="blind"' in str(result) or not result.solved_bits


def test_random_formulas():
    rng = random.Random(1)
    solved = 0
    shrunk_unsolved = 0
    for trial in range(45):
        problem = random_formula(rng, 4 + trial % 3)
        result = search(problem, iterations=1, backend="subspace", seed=1)
        assert_discloses(result, problem, oracle_of(problem).logic)
        solved += result.solved_bits > 0
        before, after = (
            one.network.count_ands(one.output) for one in (problem.statement.logic, oracle_of(problem).logic)
        )
        shrunk_unsolved += result.solved_bits == 0 and after < before / 2
        assert "optimised, with the whole problem in view" in str(result)
        assert search(problem, iterations=1, backend="subspace", synthesis="literal").solved_bits == 0
    assert solved > 45 / 3
    assert shrunk_unsolved  # which is why the manual says that 0 proves nothing


def test_random_formulas_on_a_device(hasty):
    rng = random.Random(2)
    device = open_snapshot("fake_kingston")
    differs_from_the_simulators = 0
    for trial in range(15):
        problem = random_formula(rng, 4 + trial % 3)
        logic = device.fitter.choose(with_iterations(Amplification(problem, 0), 1)).draft.logic
        result = search(problem, iterations=1, backend=device, shots=64, seed=1)
        assert_discloses(result, problem, logic)
        differs_from_the_simulators += result.solved_bits != equations_by_brute_force(oracle_of(problem).logic)
    assert differs_from_the_simulators


@needs_shared
def test_a_formula_that_ends_as_its_own_answer(grover, hasty):
    problem = ("--cnf", SHARED / "cases" / "solved.cnf", "--num-solutions", 1, "--backend", "fake_kingston")
    for command in ("run", "compile"):
        assert (
            "Rewriting solved 5 of 5 search bits before the search ran: 62 ANDs became 4."
            in grover(command, *problem).out
        )


def test_the_summary_the_json_and_the_report_all_say_it(grover, tmp_path):
    problem = ("--expr", "x + y == 11 and x < y", "--var", "x:3", "--var", "y:3", "--seed", 1)
    printed = grover("run", *problem, "--report", "page.html", "--out", "result.json").out
    saved = SearchResult.load(tmp_path / "result.json")
    assert (saved.synthesis, saved.solved_bits) == ("optimised", 4)  # of five equations, x0 XOR y0 = 1 was stated
    for text in (printed, (tmp_path / "page.html").read_text()):
        assert "Rewriting solved 4 of 6 search bits" in text
        assert "--synthesis blind" in text
        assert "but with some or all of the answer built into the oracle" in text
        assert "Only XOR equations are left" in text
    assert "Rewriting solved 4" in grover("estimate", *problem[:-2]).out
    for synthesis, solved in (("literal", 0), ("blind", 0), ("enumerated", 6)):
        for command, options in (("run", problem), ("compile", problem[:-2])):
            found = grover(command, *options, "--synthesis", synthesis, "--json").json
            assert (found["synthesis"], found["solved_bits"]) == (synthesis, solved)


def test_a_fetched_job_says_it_too(grover, ibm, hasty):
    problem = ("--expr", "x + y == 5 and x < y", "--var", "x:2", "--var", "y:2", "--num-solutions", 1)
    sent = grover("run", *problem, "--backend", "ibm_kingston", "--no-wait", "--json").json
    fetched = grover("fetch", sent["id"], "--json").json
    assert fetched["solved_bits"] > 0
    assert any("Rewriting solved" in note for note in fetched["notes"])


def test_what_has_no_rewritten_logic():
    marked = Problem.from_marked(["0110", "1011"])
    assert compile_search(marked, "fake_fez").solved_bits == 0
    own = search(Problem.from_circuit(ROOT / "configs" / "data" / "oracle.qasm"), seed=1)
    assert (own.synthesis, own.solved_bits) == ("literal", 0)
    old = SearchResult.load(FIXTURES / "result-1.json")
    assert (old.synthesis, old.solved_bits) == (None, None)


def test_a_circuit_without_queries_beats_nothing():
    circuit = QuantumCircuit(3)
    circuit.x([0, 1])
    result = run_circuit(circuit, Problem.from_marked(["011"]), queries=0, seed=1)
    assert (result.verdict, result.synthesis, result.solved_bits) == ("no better than guessing", None, None)
    assert "No query was made" in str(result)


@pytest.mark.parametrize("string", ["01101", "010110"])
def test_the_textbooks_count_is_compared_under_the_model_that_chose(string, hasty):
    for problem in (Problem.from_marked([string]), Problem.from_expression(f"x * 3 % 32 == {int(string, 2)}", x=5)):
        chosen = compile_search(problem, "fake_kingston", num_solutions=1)
        if "textbook" in chosen.schedule:
            assert "by the field model" in chosen.schedule
            assert float(chosen.schedule.split()[-1]) <= chosen.field_probability + 0.0005


def test_a_large_estimate_has_no_false_digits():
    # pi / 4 to 40 digits, times 2^64; the other terms are far below 1.
    expected = 7853981633974483096156608458198757210493 * 2**64 // 10**40
    assert estimate(Problem.from_marked([5], qubits=128)).iterations == expected == 14_488_038_916_154_245_684
