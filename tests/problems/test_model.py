"""LP and MPS files, against HiGHS as a solver and against brute force."""

import pickle
import random
from itertools import product

import highspy
import pytest

from grover_qiskit import Function, GroverWarning, InputError, minimum

LP = """Maximize
 gain: 3 apples + 2.5 pears + [ 2 apples * pears - 3 pears ^ 2 ] / 2 + 0.25
Subject To
 room: 2 apples + pears <= 5
Bounds
 -1 <= pears <= 3
 apples <= 2
Generals
 apples pears
End
"""
MPS = """NAME fruit
ROWS
 N gain
 L room
COLUMNS
    M1 'MARKER' 'INTORG'
    a gain 1 room 2
    b gain 1.5 room 1
    M2 'MARKER' 'INTEND'
RHS
    RHS room 5
BOUNDS
 UP BND a 3
ENDATA
"""


def random_model(rng):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    variables = []
    for number in range(rng.randint(2, 5)):
        low, high = rng.choice([(0, 1), (0, 1), (-2, 1), (1, 5)])
        variables.append(highs.addIntegral(lb=low, ub=high, name=f"item_{number}"))

    def linear():
        return sum(rng.choice([-3, -1, -0.5, 0.1, 1, 1, 2.25, 7]) * variable for variable in variables)

    for _ in range(rng.randint(0, 3)):
        bound = rng.choice([-2, 0, 1, 2.5, 6])
        kind = rng.choice(["at most", "at least", "count"])
        if kind == "count":
            highs.addConstr(sum(rng.sample(variables, 2)) == 1)
        else:
            highs.addConstr(linear() <= bound if kind == "at most" else linear() >= bound)
    rng.choice([highs.minimize, highs.maximize])(linear() + rng.choice([0, -4.5]))
    return highs


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_random_models_reach_the_optimum_that_highs_does(tmp_path, suffix):
    rng = random.Random(suffix)
    feasible = 0
    for seed in range(25):
        highs = random_model(rng)
        highs.writeModel(str(tmp_path / f"model.{suffix}"))
        function = Function.from_model(tmp_path / f"model.{suffix}")
        result = minimum(function, backend="subspace", confidence=0.9999, seed=seed)
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            assert result.value is None
        else:
            feasible += 1
            assert result.value == pytest.approx(highs.getObjectiveValue())
    assert feasible > 12


def test_a_quadratic_objective_keeps_its_names_sense_and_units(write):
    function = Function.from_model(write("fruit.lp", LP))
    allowed = [(a, p) for a, p in product(range(3), range(-1, 4)) if 2 * a + p <= 5]
    gains = {(a, p): 3 * a + 2.5 * p + a * p - 1.5 * p * p + 0.25 for a, p in allowed}
    result = minimum(pickle.loads(pickle.dumps(function)), seed=1)
    assert (result.maximize, result.value) == (True, max(gains.values()))
    assert gains[result.values["apples"], result.values["pears"]] == result.value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (MPS, 0),
        ("*SENSE:Maximize\n" + MPS, 3.5),
        (MPS.replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"), 3.5),
        (MPS.replace("ROWS", "OBJSENSE\n    MAX\nROWS"), 3.5),
        (MPS.replace("ROWS", "OBJSENSE\n* why not\n    MAX\nROWS"), 3.5),
        (
            "Max\n x + 3 y\nSubject To:\n r: x + y + Rgr = 4\nBounds\n 1 <= Rgr <= 2\n x <= 3\n y <= 2\nGen\n x y\nEnd",
            7,
        ),
        ("Min\n x + 3 y\nst\n r: x + y - Rgr = 0\nBounds\n 2 <= Rgr <= 3\n x <= 1\n y <= 2\nGen\n x y\nEnd", 4),
        (MPS.replace("ENDATA", "QUADOBJ\n    a b -4\n    a a 1\nENDATA"), -2.5),
        ("Max\n a + 4 one\nst\nBounds\n a <= 5\n one = 1\nBinaries\n a\nEnd", 5),
        ("Max\n a\nst\n c: 0.333333333 a + 0.333333333 b + 0.333333333 c = 1\nBin\n a b c\nEnd", 1),
    ],
)
def test_what_highs_alone_would_misread(write, text, value):
    assert minimum(Function.from_model(write("model.txt", text.encode("utf-16"))), seed=1).value == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace(" apples pears\n", " apples\n"), "'pears' is continuous"),
        (LP.replace(" apples <= 2\n", ""), "'apples' is unbounded.*an upper"),
        (LP.replace("-1 <= pears", "-inf <= pears"), "'pears' is unbounded.*a lower"),
        (LP.replace("-1 <= pears <= 3", "0.2 <= pears <= 0.7"), "'pears' has no whole value"),
        (LP.replace("+ pears <=", "+ pears + 1 <="), "left-hand side"),
        (LP.replace("+ pears <=", "+ [ pears ^ 2 ] <="), "quadratic constraint"),
        (LP.replace("End\n", ""), "cut short"),
        (LP.replace("3 apples", "1e17 apples"), "too large"),
        ("My model\n" + LP, "above the objective"),
        ("max: 3a;\nc1: a <= 2;\nint a;", "lp_solve"),
        ("1,2\n3,4\n", "neither"),
        (MPS.replace("room 1", "space 1"), 'Row name "space"'),
        (MPS.replace("ENDATA", ""), "cut short"),
        (MPS.replace("1.5", "1,5"), "decimals a point"),
    ],
)
def test_refusals_name_the_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        Function.from_model(write("model.lp", text))


def test_gurobis_names_are_kept(write):
    text = "Maximize\n x[0] + 2x[1,a] + [ 2 x[0] * x[1,a] ] / 2\nst\n c[0]: x[0] + x[1,a] <= 1\nBin\n x[0] x[1,a]\nEnd"
    assert minimum(Function.from_model(write("m.lp", text)), seed=1).values == {"x[0]": 0, "x[1,a]": 1}


def test_what_highs_remarks_is_passed_on(write):
    with pytest.warns(GroverWarning, match="more than once"):
        Function.from_model(write("model.lp", LP.replace("2 apples + pears", "apples + apples + pears")))
