"""Marked strings, expressions and Python functions."""

import numpy as np
import pytest

from grover_qiskit import Function, GroverWarning, InputError, Problem
from grover_qiskit.logic import all_different, lookup, one_of, where
from grover_qiskit.problems.storage import dump_problem, load_problem
from tests.helpers import marked_by


@pytest.mark.parametrize(
    ("marked", "qubits", "expected"),
    [
        (["011", "011", "100"], None, [3, 4]),
        (["110", "5"], 3, [5, 6]),
        (["10"], 4, [10]),
        ([6, "0x0F", "0"], 4, [0, 6, 15]),
    ],
)
def test_marked(marked, qubits, expected):
    problem = Problem.from_marked(marked, qubits=qubits)
    assert (marked_by(problem), problem.num_solutions) == (expected, len(expected))


@pytest.mark.parametrize(
    ("marked", "qubits", "words"),
    [
        (["10110"], 4, "length 5"),
        ([], 4, "no solutions"),
        (["011"], 4, "leading zeros"),
        (["01", "011"], None, "one length"),
        (["5"], None, "give `qubits`"),
        ([16], 4, "from 0 to 15"),
        ([-1], 4, "from 0 to 15"),
        ([1.5], 4, "bit string or an integer"),
        ([1], 10**9, "from 1 to 1,000"),
    ],
)
def test_bad_marked(marked, qubits, words):
    with pytest.raises(InputError, match=words):
        Problem.from_marked(marked, qubits=qubits)


@pytest.mark.parametrize(
    ("text", "solution", "values"),
    [
        ("a & b & ~c & ~d", "0011", {"a": 1, "b": 1, "c": 0, "d": 0}),
        ("c & ~a & ~b", "100", {"a": 0, "b": 0, "c": 1}),
        ("x10 and not (x2 or b)", "100", {"b": 0, "x2": 0, "x10": 1}),
    ],
)
def test_bit_and_variable_order(text, solution, values):
    problem = Problem.from_expression(text)
    assert marked_by(problem) == [int(solution, 2)]
    assert list(problem.decode(solution).items()) == list(values.items())


def test_declared_variables_come_first_and_in_order():
    problem = Problem.from_expression("a and y == 2 and x == -1", y=range(1, 4), x="-2..1")
    (index,) = marked_by(problem)
    assert (format(index, "05b"), problem.decode(index)) == ("10101", {"y": 2, "x": -1, "a": 1})


def test_tilde_negates_comparisons_and_inverts_integers():
    assert marked_by(Problem.from_expression("~(x < 3)", x=2)) == [3]
    assert marked_by(Problem.from_expression("~x == -3", x=2)) == [2]


def test_long_formulas_are_not_deep():
    problem = Problem.from_expression(" & ".join(f"(a | x{i % 5} | ~b)" for i in range(1500)))
    assert len(marked_by(problem)) == 3 * 32 + 1


@pytest.mark.parametrize(
    ("text", "words"), [("x + y == 5", "single bits: y"), ("x == 3 | x == 5", "bind tighter"), ("x^2 == 9", "XOR")]
)
def test_likely_slips_get_a_warning(text, words):
    with pytest.warns(GroverWarning, match=words):
        Problem.from_expression(text, x=4)


def test_a_function_that_ignores_its_symbolic_arguments_gets_a_warning():
    with pytest.warns(GroverWarning, match="constant"):
        Problem.from_function(lambda x: isinstance(x, int) and x == 3, x=3)


def test_numpy_integers_do_not_wrap():
    weights = np.array([100, 120, 7], dtype=np.int8)
    problem = Problem.from_function(lambda x: sum(w * (x >> i & 1) for i, w in enumerate(weights)) > weights[1], x=3)
    assert marked_by(problem) == [x for x in range(8) if problem.is_solution(x)] == [3, 6, 7]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x == 9**9**9", "1,024 bits"),
        ("x ** 10**9 == 1", "1,024 bits"),
        ("x << 10**9 == 1", "1,024 bits"),
        ("1 << 10**9 == x", "1,024 bits"),
        ("(" * 5000 + "x" + ")" * 5000, "nested"),
        ("~" * 50_000 + "x", "nested"),
        ("-" * 200 + "x", "nested"),
        ("x" + " + x" * 50_000, "chains"),
        ("__import__('os').getcwd()", "functions are"),
        ("x.real", "a dot after a name"),
        ("[x for x in (1, 2)]", "a list here"),
        ("x / 2 == 1", "//"),
        ("x % 0 == 1", "zero"),
        ("1 // 0 == x", "zero"),
        ("2 ** (x - 1) == 4", "negative"),
        ("[1, 2, 3][x] == 1", "outside a list of 3"),
        ("x == 1.5j", "not an integer"),
        ("x +* x", "operators"),
        ("x > 1 # and\n x < 3", "comment"),
        ("", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_expressions(text, words):
    with pytest.raises(InputError, match=words):
        Problem.from_expression(text, x=4)


@pytest.mark.parametrize("domain", [0, 10**9, "4..1", "four", range(0, 9, 2), 2.5])
def test_bad_domains(domain):
    with pytest.raises(InputError, match="x"):
        Problem.from_expression("x == 1", x=domain)


def puzzle(a, b):
    total = sum(lookup([3, -1, 4, 1], a >> shift & 3) for shift in (0, 1))
    return ~(total > 4) & one_of(where(b > 2, a, -a), [1, 3, -5, b]) & all_different([a, b, 2])


def test_a_function_is_traced_and_survives_storage():
    def plain(a, b):
        total = sum([3, -1, 4, 1][a >> shift & 3] for shift in (0, 1))
        return total <= 4 and (a if b > 2 else -a) in (1, 3, -5, b) and len({a, b, 2}) == 3

    expected = [index for index in range(64) if plain(index % 8, index // 8)]
    problem = Problem.from_function(puzzle, a=3, b=3)
    for version in (problem, load_problem(dump_problem(problem))):
        assert marked_by(version) == [index for index in range(64) if version.is_solution(index)] == expected != []


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x: 1 if x > 2 else 0, r"where\(c, a, b\)"),
        (lambda x: x > 1 and x < 3, "&, | and ~"),
        (lambda x: x in (1, 2), "one_of"),
        (lambda x: [1, 2, 3, 4][x], r"lookup\(table, i\)"),
        (lambda x: {0: 1}[x], "lookup"),
        (lambda x: x == 2.5, "integer"),
        (lambda x: str(x) == "3", "no text"),
        (lambda x: f"{x:b}" == "11", "no text"),
        (lambda x: None, "returned NoneType"),
    ],
)
def test_untraceable_functions_say_what_to_write(function, words):
    with pytest.raises(InputError, match=words):
        Function.from_function(function, x=2)
