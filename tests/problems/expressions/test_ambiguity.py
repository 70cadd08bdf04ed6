"""Where another notation would read a text differently, there is a warning."""

import operator
import random
import warnings

import pytest

from grover_qiskit import Function, GroverWarning, Problem

# C's operators from loosest to tightest, with their meanings there. A divisor is always 3.
C_LEVELS = [
    {"||": lambda a, b: bool(a or b)},
    {"&&": lambda a, b: bool(a and b)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "%": lambda a, _: a - 3 * int(a / 3)},
]
INPUTS = [(x, y) for y in range(4) for x in range(4)]


def c_expression(rng, depth, least=0):
    """Return a text with only the brackets that C needs, and its value for each input."""
    if depth == 0:
        name = rng.choice("xy12")
        return name, [{"x": x, "y": y, "1": 1, "2": 2}[name] for x, y in INPUTS]
    if rng.random() < 0.1:
        text, values = c_expression(rng, depth - 1, len(C_LEVELS))
        return f"!{text}", [int(not value) for value in values]
    level = rng.randrange(len(C_LEVELS))
    sign, meaning = rng.choice(list(C_LEVELS[level].items()))
    left, lefts = c_expression(rng, rng.randrange(depth), level)
    right, rights = ("3", [3] * len(INPUTS)) if sign == "%" else c_expression(rng, depth - 1, level + 1)
    text = f"{left} {sign} {right}"
    return f"({text})" if level < least else text, [int(meaning(a, b)) for a, b in zip(lefts, rights)]


def read(text, **variables):
    with warnings.catch_warnings(record=True, action="always") as caught:
        problem = Problem.from_expression(text, **variables)
    return problem, " ".join(str(warning.message) for warning in caught)


def test_random_c_is_read_as_c_does_or_the_difference_is_named():
    rng = random.Random(1)
    warned = 0
    for _ in range(600):
        text, values = c_expression(rng, 3, least=1)
        problem, said = read(f"{text} && x + y > 0", x=2, y=2)
        if "as in Python" in said:
            warned += 1
        else:
            assert list(map(problem.is_solution, range(1, 16))) == list(map(bool, values[1:])), text
    assert warned < 400  # so that a warning on every text cannot pass


@pytest.mark.parametrize(
    ("text", "difference"),
    [
        ("x > 0 && x == 1 ^ y == 2", "in C they bind looser"),
        ("!(x & 1 == y)", "in C they bind looser"),
        ("y && 3 > x > 1", "C would read"),
        ("y && (x - 2) % 3 == 1", "in C it is -1"),
        ("(x && y) + x == 3", "in C they give 0 or 1"),
        ("x^2 - 6*x + 9 == 0", "For a power"),
        ("x ^ 2 + y ^ 2 == 5", "For a power"),
        ("(x - 1) ^ 4 == 5", "For a power"),
        ("x^2 = 1", "For a power"),
    ],
)
def test_each_difference_is_named(text, difference):
    assert difference in read(text, x=2, y=2)[1]


@pytest.mark.parametrize(
    "text", ["(x & 1) == y && x % 3 != 0", "(a && x[0]) ^ (y > 1 || b)", "x && !(x && y)", "x ^ 2 == y", "x & 1 == y"]
)
def test_a_text_with_one_reading_gets_no_warning(text):
    assert read(text, x=2, y=2)[1] == ""


def test_functions_and_tables_get_the_same_warnings(write):
    with pytest.warns(GroverWarning, match="For a power"):
        Function.from_expression("(x-3)^2", x=3)
    table = write("t.csv", "name,unit price\nwhy? x^2,1\nO'Neil,6\n")
    with pytest.warns(GroverWarning, match="in C they bind looser"):
        Problem.from_table(table, "name == 'O''Neil' && `unit price` & 2 == `unit price` - 4")
    with warnings.catch_warnings(action="error"):
        Problem.from_table(table, "name == 'why? x^2' and 0 < unit_price < 3")
