"""Blind synthesis: one circuit for all data, which is right for all data."""

import random

import numpy as np
import pytest

from grover_qiskit import Problem, compile_search, count, estimate, search, sweep, verify
from grover_qiskit.logic import lookup
from grover_qiskit.oracles.choice import oracle_choices
from grover_qiskit.problems.storage import dump_problem, load_problem
from tests.devices.lattice.test_searches import textbook
from tests.devices.test_compiling import couplings, final_amplitudes
from tests.helpers import ROOT, marked_by

S_BOX = [3, 8, 15, 1, 10, 6, 5, 11, 14, 13, 4, 2, 7, 0, 9, 12]
FAMILIES = {
    "x + y == {}": ({"x": 3, "y": 2}, range(16)),
    "x * y != {}": ({"x": 2, "y": 2}, range(16)),
    "x - y == {} and x > 0": ({"x": 2, "y": range(3)}, range(-4, 4)),
    f"{S_BOX}[k ^ 9] == {{}}": ({"k": 4}, range(16)),
    "x * x % 7 == {} or x == 3": ({"x": 4}, range(8)),
    "x == {} and x != 6": ({"x": 3}, range(8)),
    "popcount(x) in (0, {})": ({"x": 4}, range(1, 8)),
}


def family(text):
    variables, constants = FAMILIES[text]
    return [Problem.from_expression(text.format(c), **variables).with_synthesis("blind") for c in constants]


def marks_of(problem):
    return np.array([problem.is_solution(x) for x in range(2**problem.num_search_qubits)])


def wide_gates(oracle):
    return [gate for gate in oracle.phase() if len(gate.qubits) > 1]


def assert_one_oracle_serves(problems):
    """Every style of the oracle marks the right inputs, and differs between the problems in one-qubit gates alone."""
    for problem in problems:
        oracles = oracle_choices(problem, True)
        assert all(marked_by(problem, oracle) == np.flatnonzero(marks_of(problem)).tolist() for oracle in oracles)
        assert list(map(wide_gates, oracles)) == list(map(wide_gates, oracle_choices(problems[0], True)))


def assert_one_circuit_serves(problems, name, **options):
    results = [compile_search(problem, name, iterations=2, fractional=True, **options) for problem in problems]
    for problem, result in zip(problems, results):
        assert (result.synthesis, result.solved_bits) == ("blind", 0)
        assert couplings(result.circuit) == couplings(results[0].circuit)
        if result.size.qubits <= 16:
            assert np.allclose(final_amplitudes(result, name), textbook(marks_of(problem), 2), atol=1e-6)
    return results[0].schedule


@pytest.mark.parametrize("text", FAMILIES)
def test_one_oracle_serves_every_constant(text, monkeypatch):
    monkeypatch.setattr("grover_qiskit.logic.rewriting.resynthesis.REGROWTHS", 20)
    assert_one_oracle_serves(family(text))


@pytest.mark.parametrize("text", FAMILIES)
def test_one_device_circuit_serves_every_constant(text, hasty):
    problems = random.Random(text).sample(family(text), 3)
    assert "lattice" in assert_one_circuit_serves(problems, "fake_kingston", decoupling=True)


def with_random_signs(write, rng, clauses, bits):
    lines = [" ".join(str(variable * rng.choice((1, -1))) for variable in clause) + " 0" for clause in clauses]
    path = write("signs.cnf", "\n".join([f"p cnf {bits} {len(clauses)}", *lines]))
    return Problem.from_dimacs(path).with_synthesis("blind")


@pytest.mark.parametrize("seed", range(4))
def test_one_circuit_serves_all_signs_even_where_clauses_repeat(seed, write, hasty):
    rng = random.Random(seed)
    clauses = [[1, 2], [2, 1], [1, 2], [2, 3, 4], [4, 2, 3], rng.choices(range(1, 5), k=seed % 3 + 1)]
    problems = [with_random_signs(write, rng, clauses, 4) for _ in range(24)]
    assert_one_oracle_serves(problems)
    assert "lattice" in assert_one_circuit_serves(problems[:5], ["fake_kingston", "fake_berlin"][seed % 2])


def test_qiskits_router_does_not_see_the_data_either():
    problems = [Problem.from_expression(f"x + y == {c}", x=2, y=2).with_synthesis("blind") for c in (0, 1, 6)]
    assert "lattice" not in assert_one_circuit_serves([one.with_max_qubits(9) for one in problems], "fake_boston")


def test_the_schedule_and_the_start_follow_from_the_shape_and_the_number_of_solutions(hasty):
    problems = [Problem.from_expression(f"x + y == {c}", x=range(5), y=range(3)) for c in (1, 5)]
    first, second = (compile_search(one, "fake_boston", num_solutions=2, synthesis="blind") for one in problems)
    assert (first.schedule, first.device_qubits) == (second.schedule, second.device_qubits)
    assert couplings(first.circuit) == couplings(second.circuit)
    chances = abs(final_amplitudes(second, "fake_boston")) ** 2
    assert chances[marks_of(problems[1])].sum() == pytest.approx(second.ideal_probability)


def test_a_constant_for_all_the_search_bits_is_a_marked_string():
    blind = compile_search(Problem.from_expression("x == 11", x=5), "fake_fez", num_solutions=1, synthesis="blind")
    marked = compile_search(Problem.from_marked(["00110"]), "fake_fez", synthesis="blind")
    assert "tree reflections" in blind.schedule
    assert couplings(blind.circuit) == couplings(marked.circuit)


@pytest.mark.parametrize("text", ["(a | ~b) & (b | x[0])", "2 * x == 7", "6 // x > 2"])
def test_typed_clauses_a_constant_that_cannot_fit_and_a_guarded_divisor_are_no_data(text):
    problem = Problem.from_expression(text, x=3)
    assert "no data to hide" in estimate(problem, synthesis="blind").notes[0]


def test_lists_tables_and_functions_have_data_too():
    assert_one_oracle_serves(
        [Problem.from_marked(pair, qubits=4).with_synthesis("blind") for pair in ([1, 3], [2, 13])]
    )
    stock = ROOT / "configs" / "data" / "stock.csv"
    assert_one_oracle_serves([Problem.from_table(stock, f"quantity == {c}").with_synthesis("blind") for c in (3, 140)])
    functions = [Problem.from_function(lambda k, c=c: lookup(S_BOX, k) == c, k=4) for c in (1, 14)]
    stored = [load_problem(dump_problem(problem.with_synthesis("blind"))) for problem in functions]
    assert_one_oracle_serves([*stored, functions[0].with_synthesis("blind")])
    assert sweep(stored[1], iterations=3, seed=1).points[0].success > 0.9


def test_the_other_algorithms_take_it():
    problem = Problem.from_expression("x + y == 5", x=2, y=2)
    assert verify(problem, synthesis="blind").verified
    assert count(problem, synthesis="blind", method="phase", seed=1).estimate == 2
    for backend in ("aer", "subspace"):
        result = search(problem, synthesis="blind", strategy="exact", num_solutions=2, backend=backend)
        assert result.success_probability == 1
        assert any("data (3 bits) enter through one-qubit gates alone" in note for note in result.notes)


def test_a_problem_without_data_says_so_and_stays_as_stated(hasty):
    for problem in (
        Problem.from_graph(ROOT / "configs" / "data" / "australia.col", colors=3),
        Problem.from_expression("x * y > 14 and x * y < 16", x=2, y=3),
    ):
        blind = estimate(problem, synthesis="blind")
        assert blind.oracle == estimate(problem, synthesis="literal").oracle
        assert "no data to hide" in blind.notes[0]
    blind, literal = (compile_search(problem, "fake_fez", synthesis=one) for one in ("blind", "literal"))
    assert blind.circuit == literal.circuit


def test_a_lookup_takes_fewer_gates_as_logic_and_fewest_with_its_data():
    problem = Problem.from_expression(f"{S_BOX}[k] == 6", k=4)
    gates = [estimate(problem, synthesis=one).oracle.two_qubit_gates for one in ("optimised", "blind", "literal")]
    assert gates[0] <= gates[1] < gates[2] / 2


@pytest.mark.parametrize("synthesis", ["blind", "optimised"])
def test_inverting_an_s_box_beats_classical_search(synthesis):
    problem = Problem.from_expression(f"{S_BOX}[k] == 6", k=4)
    result = search(problem, backend="fake_kingston", noise="field", num_solutions=1, synthesis=synthesis, seed=1)
    assert (result.solutions[0].values, result.verdict) == ({"k": 5}, "beats classical search")
    assert result.circuit.two_qubit_gates < 150 * result.iterations
