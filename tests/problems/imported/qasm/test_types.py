"""OpenQASM 3's classical types, against the specification's examples and NumPy's fixed-width integers."""

import math
import random

import numpy as np
import pytest

from grover_qiskit import GroverWarning, InputError
from grover_qiskit.problems.imported.files import read_circuit

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit q;\n'


@pytest.fixture
def shown(write):
    """Run a program, and return the angles of its gates: `p(value) q;` is how it prints."""
    return lambda body: [step.params[0] for step in read_circuit(write("c.qasm", START + body)).data]


BITS = 'bit[8] a = "10001111"; bit[8] b = "01110000";'
ANGLES = "angle[4] a = 7 * (pi / 8); angle[4] b = pi / 8; angle[4] c = 5 * (pi / 4); uint[4] two = 2;"


@pytest.mark.parametrize(
    ("before", "expression", "value"),
    [
        ("uint[2] k = 3; k += 1;", "k", 0),
        ("uint[2] k = 3;", "k + 1", 4),
        ("uint[4] a = 9; uint[4] b = 12; a = a * b - a;", "a", 3),
        ("uint[4] a = 13;", "int[4](a)", -3),
        ("int[4] a = -3;", "uint[4](a)", 13),
        ("", "int(-7 / 2) * 10 + -7 % 2", -31),
        ("", "pi * 2 ** -2", math.pi / 4),
        (BITS, "a << 1", 0b00011110),
        (BITS, "rotl(a, 2)", 0b00111110),
        (BITS, "~b ^ (a | b)", 0b01110000),
        (BITS, "a[0] + a[1] + ~a[4]", 3),
        ("uint[6] b = 37;", "rotr(b, 3) + popcount(b)", 47),
        ('int[32] n = 15; n[4:7] = "1010";', "n", 0xAF),
        ("int[32] n = 15;", "n[0:2:31]", 3),
        ("bit[4] m; let low = m[0:1]; low[1] = 1; m[-1] = 1;", "m", 10),
        (ANGLES, "a + b", math.pi),
        (ANGLES, "b - a", 5 * math.pi / 4),
        (ANGLES, "a / two", 3 * math.pi / 8),
        (ANGLES, "two * c", math.pi / 2),
        (ANGLES, "c / b", 10),
        (ANGLES, "-b", 15 * math.pi / 8),
        ("angle[2] a = 1.0;", "a", math.pi / 2),
        ("float[16] f = 0.1;", "f", float(np.float16(0.1))),
        ("array[int[8], 2, 2] t = {{1, 2}, {3, 4}}; t[1, 0] = 7;", "t[1][0] * 10 + t[0, 1] + sizeof(t)", 74),
        ("array[int, 2] t = {0, 0}; int i = 2;", "i < 2 && t[i] == 0", 0),
        ("int i = 0;", "i == 0 || 6 / i > 1", 1),
        ("def low(uint[2] k) -> uint[1] { return k + 1; }", "low(6)", 1),
        ("def put(mutable array[int, 2] t) { t[1] = 5; } array[int, 2] t; put(t);", "t[1]", 5),
        ("int n = 0; for int i in [0:9] { if (i == 2) continue; if (i == 5) break; n += i; }", "n", 8),
        ("int n = 2; switch (n) { case 1 { n = 10; } case 2, 3 { n = 20; } default { n = 30; } }", "n", 20),
    ],
)
def test_values(shown, before, expression, value):
    assert shown(f"{before} p({expression}) q;") == [pytest.approx(value, abs=1e-12)]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("uint[2] a = 3; uint[2] b = 1; p(a + b == 0) q;", r"overflows uint\[2\].*line 4"),
        ("uint[32] i = 0; p(i > -1) q;", r"overflows uint\[32\]"),
        ("int[4] a = 7; a += 1;", r"does not fit int\[4\]"),
        ("uint u = -1;", "does not fit uint"),
        ("bit[2] b = 5;", r"does not fit bit\[2\]"),
        ("float[20] f = 1.0;", r"float\[20\]"),
        ("input float t; p(t) q;", "unbound parameter 't'"),
        ("const int n = 1; n = 2;", "'n' is a constant"),
        ("p(1 / 0) q;", "line 4: it divides by zero"),
        ("p(9 ** 9 ** 9) q;", "too large"),
        ("array[int, 99999, 99999] t;", "more than 1,000,000"),
        ("bit c = measure q; int n = 0; if (c) { n = 1; }", "depends on a measurement"),
    ],
)
def test_what_has_no_one_value_is_refused(shown, body, words):
    with pytest.raises(InputError, match=words):
        shown(body)


@pytest.mark.parametrize("gate", ["pow(1/2) @ z", "p(1 / 2 * pi)", "p(pi * (3 / 4))"])
def test_a_lost_remainder_in_an_angle_gets_a_warning(write, gate):
    with pytest.warns(GroverWarning, match="1/2 is 0"):
        read_circuit(write("c.qasm", f"{START}{gate} q;"))


@pytest.mark.filterwarnings("error")
def test_a_division_that_is_stored_as_an_integer_gets_none(shown):
    assert shown("int half = 7 / 2; p(half * pi / 4) q;") == [pytest.approx(3 * math.pi / 4)]


ON_NUMPY = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.floor_divide, "%": np.remainder},
    **{"&": np.bitwise_and, "|": np.bitwise_or, "^": np.bitwise_xor},
}


def random_expression(rng, variables, depth):
    """Return its text, and its value in a type that wraps at every step."""
    if depth == 0:
        return rng.choice(list(variables.items()))
    (left, a), (right, b) = (random_expression(rng, variables, rng.randrange(depth)) for _ in "ab")
    sign = rng.choice([*ON_NUMPY, "~", "<<", ">>"])
    if sign == "~":
        return f"(~{left})", ~a
    if sign in ("<<", ">>"):
        places = rng.randrange(8)
        return f"({left} {sign} {places})", a << places if sign == "<<" else a >> places
    with np.errstate(all="ignore"):
        return f"({left} {sign} {right})", ON_NUMPY[sign](a, b)


def test_random_programs_on_unsigned_integers_are_right_or_refused(shown):
    rng = random.Random(3)
    read = 0
    for _ in range(150):
        kind = rng.choice([np.uint8, np.uint16, np.uint32])
        width = np.iinfo(kind).bits
        variables = {name: kind(rng.getrandbits(rng.randint(2, width))) for name in "abc"}
        lines = [f"uint[{width}] {name} = {value};" for name, value in variables.items()]
        for name in rng.choices("abc", k=2):
            text, variables[name] = random_expression(rng, variables, 2)
            lines.append(f"{name} = {text};")
        try:
            found = shown(" ".join(lines) + "p(a) q; p(b) q; p(c) q;")
        except InputError as error:
            assert "overflows" in str(error) or "divides by zero" in str(error), lines
            continue
        read += 1
        assert found == list(variables.values()), lines
    assert read > 120


def test_a_caret_after_two_is_probably_a_power(shown):
    with pytest.warns(GroverWarning, match="is XOR"):
        assert shown("const int n = 3; p(2^n) q;") == [1]
