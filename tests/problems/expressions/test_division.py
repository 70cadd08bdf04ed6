"""An input is ruled out by a division just where Python would raise an error."""

import random

import pytest

from grover_qiskit import Problem
from grover_qiskit.problems.storage import dump_problem
from tests.helpers import marked_by

pytestmark = pytest.mark.filterwarnings("ignore::grover_qiskit.GroverWarning")


def number(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "(x - 1)", "1", "6"])
    if rng.random() < 0.2:
        return f"({number(rng, depth - 1)} if {condition(rng, depth - 1)} else {number(rng, depth - 1)})"
    return f"({number(rng, depth - 1)} {rng.choice(['//', '%', '+'])} {rng.choice(['x', 'y', '(y - 2)'])})"


def condition(rng, depth):
    if depth and rng.random() < 0.5:
        a, b = condition(rng, depth - 1), condition(rng, depth - 1)
        return rng.choice([f"({a} and {b})", f"({a} or {b})", f"(not {a})"])
    links = (
        f" {rng.choice(['<', '<=', '!=', '>'])} {number(rng, rng.randint(0, depth))}" for _ in range(rng.randint(1, 3))
    )
    return f"({number(rng, 0)}{''.join(links)})"


def holds_in_python(text, index):
    try:
        return eval(text, {"x": index % 4, "y": index // 4})  # the tests' own text
    except ZeroDivisionError:
        return False


def test_random_conditions_against_python():
    rng = random.Random(1)
    for _ in range(150):
        text = f"not {condition(rng, 2)} or x + y == 5"
        problem = Problem.from_expression(text, x=2, y=2)
        expected = [index for index in range(16) if holds_in_python(text, index)]
        assert marked_by(problem) == list(filter(problem.is_solution, range(16))) == expected, text


def test_a_chain_guards_its_later_sides(write):
    expression = Problem.from_expression("0 < x <= 6 // x or x == 0", x=2)
    table = Problem.from_table(write("t.csv", "price,qty\n10,0\n10,5\n10,1\n"), "not (0 < qty <= price // qty)")
    assert marked_by(expression) == [0, 1, 2]
    assert marked_by(table) == [0, 1]
    assert dump_problem(expression)["reading"] == dump_problem(table)["reading"] == 3  # no sweep mixes in older rows
    assert "reading" not in dump_problem(Problem.from_expression("0 < 6 // x <= 3", x=2))
