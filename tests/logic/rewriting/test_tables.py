"""A small table's logic: right, short, and still a lookup followed by a test."""

import random

import numpy as np
import pytest

from grover_qiskit import Problem, compile_search, search
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.logic.rewriting.forms import network_of
from grover_qiskit.oracles.logic_choice import graphs_for_lattice, rewritten_logic
from tests.helpers import ROOT

STOCK = ROOT / "configs" / "data" / "stock.csv"
SHUFFLED = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def table_of(write, values, where):
    rows = "".join(f"{value},{'wxyz'[value % 4]}\n" for value in values)
    return Problem.from_table(write("t.csv", f"v,word\n{rows}"), where)


def test_every_form_marks_the_right_rows(hasty, write):
    rng = random.Random(1)
    tests = ["v < 6", "v == 9", "v % 3 == 1 or row == 2", "word == 'x' and v > 2", "word in ('w', 'y')", "v > row"]
    for where in tests:
        problem = table_of(write, [9, *rng.choices(range(16), k=rng.randint(2, 20))], where)
        rows = range(2**problem.num_search_qubits)
        rewritten = rewritten_logic(problem) or problem.statement.logic
        for logic in [(rewritten.network, rewritten.output), *map(network_of, graphs_for_lattice(problem))]:
            assert evaluate(*logic, rows).tolist() == [problem.is_solution(row) for row in rows]


@pytest.mark.parametrize("where", ["v == 9", "v < 1"])
def test_the_answer_is_not_built_into_the_oracle(hasty, write, where):
    """The one matching row would take three ANDs. This lookup takes four, and its test three."""
    problem = table_of(write, SHUFFLED, where)
    assert min(graph.count_ands for graph in graphs_for_lattice(problem)) > 4
    assert search(problem, seed=1).solved_bits == 0


def test_the_stock_table_goes_on_the_lattice(hasty):
    result = compile_search(Problem.from_table(STOCK, "city == 'Lyon' and price < 20"), "fake_kingston", iterations=1)
    assert "lattice" in result.schedule
    assert result.size.two_qubit_gates < 600


@pytest.mark.slow
def test_sixteen_rows_beat_a_classical_search(write):
    values = np.random.default_rng(5).integers(16, size=16).tolist()
    problem = table_of(write, values, "v > 12")
    solutions = sum(value > 12 for value in values)
    result = search(problem, backend="fake_boston", noise="field", num_solutions=solutions, seed=1)
    assert result.verdict == "beats classical search"
