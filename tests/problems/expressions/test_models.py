"""What optimisation problems need of an expression, against Python itself on exact fractions."""

import pickle
import random
import re
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from grover_qiskit import Function, InputError, Problem, minimum, search
from grover_qiskit.logic import lookup
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.problems.storage import dump_problem, load_problem
from tests.helpers import marked_by

DOMAINS = {"x": range(4), "s": range(-2, 2), "q": [range(3), range(2)]}
DECIMALS = ["0.1", "0.25", "1.5", "2.0", "1e-3", "12.75"]


def random_number(rng, depth):
    if not depth:
        return rng.choice(["x", "s", "q[0]", "q[1]", "q[-1]", "3", *DECIMALS])
    a, b, c = (random_number(rng, depth - 1) for _ in range(3))
    d, e = rng.choices(DECIMALS, k=2)
    return rng.choice(
        [
            f"({a} {rng.choice('+-*')} {b})",
            f"({a} {rng.choice(['//', '%'])} {d})",
            f"({a} if {b} < {c} else {d})",
            f"{rng.choice(['min', 'max'])}({a}, {b})",
            f"({a} {rng.choice(['or', 'and'])} {b})",
            f"abs(-{a})",
            f"{a} ** 2",
            f"[{a}, {d}, 7, {b}][x]",
            f"[[1, {d}], [-4, 0], [{e}, 9]][q[0]][q[1]]",
            f"sum(w * v for w, v in zip([{d}, {e}], q))",
            "sum(u - 2 * v for u, v in zip(q[:-1], q[1:]))",
            f"sum(i * v + {a} for i, v in enumerate(q))",
            "sum(q[i] * q[j] for i, j in [(0, 1), (1, 1)] if i < len(q))",
            "(s ** x + 3 ** q[0] % 5 + pow(x, q[0], 3))",
            "((s << x) + (-45 >> x) + (s >> q[1]) + q[q[1]])",
        ]
    )


def in_python(text, values):
    exact = re.sub(r"\d+\.\d+|1e-3", lambda match: f"Fraction('{match[0]}')", text)
    return eval(exact, {"Fraction": Fraction, **values, "q": [values["q[0]"], values["q[1]"]]})


def test_random_functions_have_pythons_exact_values():
    rng = random.Random(1)
    for _ in range(80):
        text = random_number(rng, 2)
        function = Function.from_expression(text, **DOMAINS)
        statement = function.statement
        inputs = [index for index in range(2**function.num_search_qubits) if function.decode(index)["q[0]"] < 3]
        word = statement.word
        in_circuit = sum(
            evaluate(word.network, literal, inputs).astype(object) * weight for literal, weight in word.terms()
        ) + np.zeros(len(inputs), object)
        for index, units in list(zip(inputs, in_circuit))[::5]:
            expected = in_python(text, function.decode(index))
            assert Fraction(units, statement.scale) == expected == Fraction(statement.compute(index), statement.scale)


@pytest.mark.parametrize(
    ("text", "variables", "options", "value", "at"),
    [
        ("-0.5*a + 1.25*b - 0.75*a*b", {}, {}, -0.5, {"a": 1, "b": 0}),
        ("sum(x[i] != x[j] for i, j in [(0,1),(1,2)])", {"x": 3}, {"maximize": True}, 2, None),
        ("[[5,2],[1,7]][a][b]", {"a": 1, "b": 1}, {}, 1, {"a": 1, "b": 0}),
        ("0.1 * a + 0.2 * b", {}, {"maximize": True}, 0.3, {"a": 1, "b": 1}),
    ],
)
def test_minima(text, variables, options, value, at):
    result = minimum(Function.from_expression(text, **variables), seed=1, **options)
    assert result.value == value
    assert at in (None, result.values)


@pytest.mark.parametrize(
    ("text", "variables", "solutions"),
    [
        ("3**x % 17 == 13", {"x": 4}, [4]),
        ("(180 >> i) & 1", {"i": 3}, [2, 4, 5, 7]),
        ("0.1 * x + 0.2 == 0.3", {"x": 3}, [1]),
        ("2**x % 1019 == 700", {"x": range(1018)}, [x for x in range(1018) if pow(2, x, 1019) == 700]),
        ("sum(sum(x + i for i in range(2)) * i for i in range(3)) == 9", {"x": 2}, [1]),
        ("sum([[1, 2], [3], [4, 5]][1]) == x", {"x": 2}, [3]),
    ],
)
def test_searches(text, variables, solutions):
    assert marked_by(Problem.from_expression(text, **variables)) == solutions


def test_four_queens_as_an_array(grover):
    text = "all_different(q) and all(abs(q[i] - q[j]) != i - j for i in range(4) for j in range(i))"
    result = grover("run", "--expr", text, "--var", "q[4]:0..3", "--seed", 1, "--json").json
    boards = {tuple(one["values"][f"q[{row}]"] for row in range(4)) for one in result["solutions"]}
    assert boards == {(1, 3, 0, 2), (2, 0, 3, 1)}


def test_arrays_are_stored_pickled_and_passed_to_functions_as_lists():
    problem = Problem.from_expression("sum(m[0]) == 3 and m[1][0] > m[1][1]", m=[[range(3), 1]] * 2)
    traced = Problem.from_function(lambda m: (sum(m[0]) == 3) & (m[1][0] > m[1][1]), m=[[range(3), 1]] * 2)
    expected = [6 | a << 3 | b << 5 for b, a in product(range(2), range(3)) if a > b]
    for one in (problem, traced, load_problem(dump_problem(problem)), pickle.loads(pickle.dumps(problem))):
        assert marked_by(one) == expected
    assert list(search(problem, seed=1).solutions[0].values) == ["m[0][0]", "m[0][1]", "m[1][0]", "m[1][1]"]


def test_a_list_of_variables_may_be_indexed_by_one():
    problem = Problem.from_function(lambda i, a: lookup([a, 2, a + 1], i) == 2, i=range(3), a=1)
    assert marked_by(problem) == [1, 5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("q[2] == 1", "no \\[2\\] among 2 items"),
        ("q[x] == 1", "index can be 3"),
        ("q == 1", "a list here"),
        ("[[1, 2], [3, 4]][q[1]] == 1", "one more"),
        ("[[1, 2], [3]][q[1]][0] == 1", "equally long"),
        ("[[1, 2], 3][q[1]][0] == 1", "either numbers or lists"),
        ("any(i == x for i, j in [(1, 2), (3,)])", "needs 2 values"),
        ("sum(a * b for a, b in zip(q, [1, 2, 3])) > 1", "differ in length"),
        ("2 ** s > 1", "must not be negative"),
        ("1 << (x * 1000) > 1", "at most 1,024 values"),
        ("0.5 ** x < 0.2", "whole constant"),
        ("x & 0.5", "Decimals"),
        ("x < 1e999", "cannot hold inf"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        Problem.from_expression(text, **DOMAINS)


@pytest.mark.parametrize("declaration", ["q[0]:1", "q[999999999][999999999]:1", "q[x]:1", "q" + "[1]" * 20 + ":1"])
def test_arrays_that_cannot_be(grover, declaration):
    assert grover("run", "--expr", "sum(q) == 1", "--var", declaration).status == 2
