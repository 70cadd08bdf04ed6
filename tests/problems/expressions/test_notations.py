"""Expressions as people write them: other notations, `~` on bits, and warnings about likely mistakes."""

import itertools
import random
import warnings

import pytest

from grover_qiskit import GroverWarning, InputError, Problem
from tests.helpers import marked_by

pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")


def solutions(problem):
    """Return what the oracle's gates mark, once the classical check is seen to agree."""
    found = marked_by(problem)
    assert found == [index for index in range(2**problem.num_search_qubits) if problem.is_solution(index)]
    return found


def where_true(predicate):
    """Brute force over three bits, of which a is the lowest."""
    return [index for index in range(8) if predicate(index & 1, index >> 1 & 1, index >> 2)]


@pytest.mark.parametrize("declared", [{}, {"a": 1, "b": 1, "c": 1}, {"a": range(2), "b": 1}])
@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("~a & ~b & ~c", lambda a, b, c: not (a or b or c)),
        ("~a and (b | ~c)", lambda a, b, c: not a and (b or not c)),
        ("~(a ^ b) & c", lambda a, b, c: a == b and c),
        ("(b if ~a else ~c)", lambda a, b, c: (not c) if a else b),
        ("a && !b || c", lambda a, b, c: (a and not b) or c),
        ("a AND NOT b OR c", lambda a, b, c: (a and not b) or c),
        ("a XOR b AND c", lambda a, b, c: a != (b and c)),
        ("a -> b -> c", lambda a, b, c: not a or not b or c),
        ("(a <-> b) && !c", lambda a, b, c: a == b and not c),
        ("\u00aca \u2227 (b \u2228 c)", lambda a, b, c: not a and (b or c)),
        ("(a \u2295 b) \u2192 c", lambda a, b, c: a == b or c),
        ("a \u2194 (b \u2227 c)", lambda a, b, c: a == (b and c)),
        ("a ? b : !c", lambda a, b, c: b if a else not c),
        ("sum([a, b, c]) == 1", lambda a, b, c: a + b + c == 1),
    ],
)
def test_notations_of_logic(text, meaning, declared):
    assert solutions(Problem.from_expression(text, **declared)) == where_true(meaning)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("x[0] & ~x[1]", lambda x: x % 4 == 1),
        ("popcount(x) == 3", lambda x: x.bit_count() == 3),
        ("x.bit_count() == 1", lambda x: x.bit_count() == 1),
        ("x in range(2, 9)", lambda x: 2 <= x < 9),
        ("x not in range(1, 14, 3)", lambda x: x not in (1, 4, 7, 10, 13)),
        ("sum(x[i] * (i + 1) for i in range(4)) == 4", lambda x: x in (5, 8)),
        ("all(x[i] != x[i + 1] for i in range(3))", lambda x: x in (5, 10)),
        ("x BETWEEN 3 AND 6 AND x <> 4", lambda x: x in (3, 5, 6)),
        ("NOT -x < -1", lambda x: x <= 1),
        ("x > 2 and Not +x * 2 > 9", lambda x: x in (3, 4)),
        ("x = 7 OR x IN (1, 12)", lambda x: x in (1, 7, 12)),
        ("x \u2265 13 \u2227 x \u2260 14", lambda x: x in (13, 15)),
        ("x & ~1 == 6", lambda x: x & ~1 == 6),
        ("~x == -4", lambda x: x == 3),
    ],
)
def test_notations_of_integers(text, meaning):
    with warnings.catch_warnings(action="ignore"):
        problem = Problem.from_expression(text, x=4)
    assert solutions(problem) == [x for x in range(16) if meaning(x)]


def test_a_bit_against_a_wider_integer_keeps_pythons_meaning():
    with warnings.catch_warnings(action="ignore"):
        problem = Problem.from_expression("(x & ~a) == 6", x=3, a=1)
    assert solutions(problem) == [index for index in range(16) if (index & 7) & ~(index >> 3) == 6]


def test_traced_functions_read_a_tilde_alike():
    assert solutions(Problem.from_function(lambda a, b: a | ~b, a=1, b=1)) == [0b00, 0b01, 0b11]
    assert solutions(Problem.from_function(lambda x: x[2] & ~x[0], x=3)) == [4, 6]


def test_division_by_a_variable():
    problem = Problem.from_expression("143 % x == 0", x=range(2, 16))
    assert [problem.decode(index)["x"] for index in solutions(problem)] == [11, 13]


@pytest.mark.parametrize("operator", ["//", "%"])
@pytest.mark.parametrize("wanted", [-2, 0, 1])
def test_division_rounds_as_python_does_and_never_by_zero(operator, wanted):
    with warnings.catch_warnings(action="ignore"):
        problem = Problem.from_expression(f"(x - 9) {operator} (y - 3) == {wanted}", x=4, y=3)
    part = 0 if operator == "//" else 1
    expected = [x + 16 * y for y in range(8) for x in range(16) if y != 3 and divmod(x - 9, y - 3)[part] == wanted]
    assert solutions(problem) == expected


SPELLINGS = {
    "python": {"not": "not ", "and": "and", "or": "or", "xor": "!=", "implies": "<="},
    "bitwise": {"not": "~", "and": "&", "or": "|", "xor": "^", "implies": "<="},
    "c": {"not": "!", "and": "&&", "or": "||", "xor": "^", "implies": "->"},
    "sql": {"not": "NOT ", "and": "AND", "or": "OR", "xor": "XOR", "implies": "=>"},
    "logic": {"not": "\u00ac", "and": "\u2227", "or": "\u2228", "xor": "\u2295", "implies": "\u2192"},
}
TRUTH = {
    "and": lambda p, q: p and q,
    "or": lambda p, q: p or q,
    "xor": lambda p, q: p != q,
    "implies": lambda p, q: not p or q,
}


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice("abc")
    if rng.random() < 0.3:
        return ("not", random_formula(rng, depth - 1))
    return (rng.choice(list(TRUTH)), random_formula(rng, depth - 1), random_formula(rng, depth - 1))


def spelled(formula, signs):
    if isinstance(formula, str):
        return formula
    parts = [spelled(part, signs) for part in formula[1:]]
    return f"({signs['not']}{parts[0]})" if formula[0] == "not" else f"({parts[0]} {signs[formula[0]]} {parts[1]})"


def truth(formula, values):
    if isinstance(formula, str):
        return bool(values["abc".index(formula)])
    parts = [truth(part, values) for part in formula[1:]]
    return not parts[0] if formula[0] == "not" else TRUTH[formula[0]](*parts)


@pytest.mark.parametrize("notation", SPELLINGS)
def test_random_formulas_mean_the_same_in_every_notation(notation):
    rng = random.Random(5)
    for _ in range(40):
        formula = random_formula(rng, 3)
        text = spelled(formula, SPELLINGS[notation])
        with warnings.catch_warnings(action="ignore"):
            problem = Problem.from_expression(text, a=1, b=1, c=1)
        expected = [i for i, bits in enumerate(itertools.product((0, 1), repeat=3)) if truth(formula, bits[::-1])]
        assert solutions(problem) == expected, text


def as_expression(text, write):
    return Problem.from_expression(text, a=1, b=1, c=1)


def as_table(text, write):
    return Problem.from_table(write("bits.csv", "a,b,c\n0,1,1\n1,0,0\n1,1,0\n0,0,1\n"), text)


@pytest.mark.parametrize("reader", [as_expression, as_table])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(a | b) & -c", "minus sign does not negate"),
        ("a == 1 & b == 0", "bind tighter"),
        ("a or b > 1", "'b > 1' is never true"),
        ("a + b + c < 9", "always true"),
    ],
)
def test_likely_slips_get_the_same_warning_everywhere(reader, text, words, write):
    with pytest.warns(GroverWarning, match=words):
        reader(text, write)


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda a, b: a & -b, "minus sign does not negate"), (lambda a, b: (a + b < 9) & a, "one outcome")],
)
def test_traced_functions_get_them_too(function, words):
    with pytest.warns(GroverWarning, match=words):
        Problem.from_function(function, a=1, b=1)


def test_messages_name_flags_on_the_command_line_and_parameters_in_python(grover):
    with pytest.raises(InputError) as refusal:
        Problem.from_marked([5])
    assert "qubits" in str(refusal.value)
    assert "--" not in str(refusal.value)
    assert "--qubits" in grover("run", "--marked", "5").err


def test_a_sum_that_single_bits_cannot_reach_points_to_the_declaration():
    with pytest.warns(GroverWarning) as caught:
        Problem.from_expression("x + y == 5")
    assert "Undeclared variables are single bits: x, y" in str(caught[0].message)
    with warnings.catch_warnings(action="error"):
        Problem.from_expression("a + b + c == 2")
