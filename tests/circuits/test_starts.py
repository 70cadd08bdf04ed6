"""Starting inside a problem's constraints: the Dicke state, when it is used, and the baseline that goes with it."""

import math
from collections import Counter

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from scipy.stats import chisquare

from grover_qiskit import Function, Problem, compile_search, fetch, jobs, minimum, search, sweep
from grover_qiskit.circuits.starts import dicke_state
from grover_qiskit.gates.to_qiskit import append_gates
from grover_qiskit.logic.counting import Count
from grover_qiskit.problems.counts import among_counted, drawn_candidates
from tests.devices.test_compiling import final_amplitudes

TWO_OF_SIX = Problem.from_expression("popcount(x) == 2 and x % 11 == 1 and x > 12", x=6)  # only 34


@pytest.mark.parametrize(("bits", "ones"), [(bits, ones) for bits in range(2, 8) for ones in range(1, bits)])
def test_the_dicke_state(bits, ones):
    state = Statevector(append_gates(QuantumCircuit(bits), dicke_state(range(bits), ones))).data
    assert np.allclose(state, [(x.bit_count() == ones) / math.sqrt(math.comb(bits, ones)) for x in range(2**bits)])


@pytest.mark.parametrize(
    ("text", "variables", "counts"),
    [
        ("a + b + c == 1 and (a | d)", {}, [((0, 1, 2), 1)]),
        ("2 == sum(x[i] for i in range(1, 4)) and x > 7", {"x": 4}, [((1, 2, 3), 2)]),
        (
            "sum(q) == 1 and sum(r) == 1 and q[0] + r[0] == 1",
            {"q": [1] * 3, "r": [1] * 3},
            [((0, 1, 2), 1), ((3, 4, 5), 1)],
        ),
        ("a + b + c == 1", {}, None),  # nothing would be left to search for
        ("a + b + c == 1 or d", {}, None),
        ("a + b + c != 1 and d", {}, None),
        ("a + b + b == 2 and d", {}, None),
        ("a + 2 * b + c == 2 and d", {}, None),
        ("a + b + (not c) == 2 and d", {}, None),
        ("a + b + 1 == 2 and d", {}, None),
        ("x + a == 2 and d", {"x": 2}, None),
        ("popcount(x) == 1 and d", {"x": range(6)}, None),
    ],
)
def test_only_a_required_count_of_distinct_bits_narrows_the_candidates(text, variables, counts):
    problem = Problem.from_expression(text, **variables)
    found = among_counted(problem).statement.counts
    assert found == (counts and tuple(Count(*count) for count in counts))


def test_candidates_are_drawn_uniformly():
    problem = among_counted(Problem.from_expression("popcount(x) == 2 and y > 0", y=range(3), x=4))
    drawn = Counter(drawn_candidates(problem, np.random.default_rng(1), 9000).tolist())
    assert set(drawn) == {y | x << 2 for y in range(3) for x in range(16) if x.bit_count() == 2}
    assert len(drawn) == problem.num_candidates
    assert chisquare(list(drawn.values())).pvalue > 1e-3


@pytest.mark.parametrize("backend", ["aer", "subspace"])
def test_a_search_amplifies_among_those_states_and_is_compared_with_guessing_among_them(backend):
    problem = Problem.from_expression("popcount(x) == 2 and x[5] and x[1]", x=6)
    result = search(problem, backend=backend, num_solutions=1, shots=4000, seed=1)
    assert (result.iterations, result.num_candidates) == (3, 15)
    assert result.ideal_probability == pytest.approx(math.sin(7 * math.asin(15**-0.5)) ** 2)
    assert result.success_probability == pytest.approx(result.ideal_probability, abs=0.02)
    assert {bits.count("1") for bits in result.counts} == {2}
    assert (result.guess_probability, result.classical_probability) == pytest.approx((1 / 15, 4 / 15))
    assert any("exactly 2 of 6 bits" in note and "Dicke" in note for note in result.notes)


def test_an_unknown_number_of_solutions_and_none_at_all():
    assert [one.values for one in search(TWO_OF_SIX, seed=1).solutions] == [{"x": 34}]
    result = search(Problem.from_expression("popcount(x) == 2 and x % 16 == 7", x=6), seed=1)
    assert result.verdict == "none found"
    assert result.miss_probability < 1e-9


def test_stated_iterations_other_syntheses_and_sweeps_stay_the_textbooks():
    for options in ({"iterations": 2}, {"synthesis": "literal"}, {"synthesis": "blind"}):
        assert search(TWO_OF_SIX, backend="subspace", num_solutions=1, seed=1, **options).guess_probability == 1 / 64
    assert [point.guess for point in sweep(TWO_OF_SIX, num_solutions=1, seed=1).points] == [1 / 64]


def test_a_device_starts_inside_where_that_does_better(hasty):
    problem = Problem.from_expression("a + b + c + d + e + f == 1 and not (a | b | c | e | f)")
    result = compile_search(problem, "fake_boston", num_solutions=1)
    assert "inside the constraints" in result.schedule
    chances = abs(final_amplitudes(result, "fake_boston")) ** 2
    expected = math.sin((2 * result.iterations + 1) * math.asin(6**-0.5)) ** 2
    assert (chances[0b001000], result.ideal_probability) == pytest.approx((expected, expected))
    assert result.guess_probability == pytest.approx(1 / 6)


def test_a_fetched_job_keeps_that_baseline(ibm, hasty):
    problem = Problem.from_expression("a + b + c + d == 1 and not (a | b | d)")
    result = search(problem, backend="ibm_kingston", num_solutions=1, shots=64, seed=1)
    fetched = fetch(jobs()[0].id)
    assert fetched.guess_probability == result.guess_probability == 1 / 4
    assert any("exactly 1 of 4" in note for note in fetched.notes)


def test_minimum_takes_fewer_queries_inside_a_count():
    weights = [7, 3, 9, 4, 8, 1, 6, 2, 5, 11, 13, 10]
    total = f"sum(w * v for w, v in zip({weights}, q))"
    counted = Function.from_expression(total, where="sum(q) == 2", q=[1] * 12)
    bounded = Function.from_expression(total, where="1 < sum(q) < 3", q=[1] * 12)
    inside, outside = (minimum(function, seed=1) for function in (counted, bounded))
    assert (inside.value, outside.value, inside.num_candidates) == (3, 3, 66)
    assert 4 * inside.oracle_queries < outside.oracle_queries
    assert any("Dicke" in note for note in inside.notes)


@pytest.mark.slow
def test_minimum_inside_a_count_keeps_its_confidence():
    function = Function.from_expression("(x * 37) % 61", where="popcount(x) == 3", x=7)
    least = min(x * 37 % 61 for x in range(128) if x.bit_count() == 3)
    found = [minimum(function, backend="subspace", confidence=0.9, seed=seed).value for seed in range(60)]
    assert found.count(least) >= 54
