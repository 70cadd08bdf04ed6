import pytest

from grover_qiskit import Function, collide, minimum
from tests.helpers import ROOT

STOCK = ROOT / "configs" / "data" / "stock.csv"


@pytest.mark.parametrize("confidence", [0.6, 0.99])
def test_the_minimum_is_right_at_the_stated_confidence(confidence):
    function = Function.from_expression("(x * 37 + 11) % 128 - 50", x=7)
    found = [minimum(function, confidence=confidence, backend="subspace", seed=seed).value for seed in range(60)]
    assert found.count(-50) >= 60 * confidence - 1


@pytest.mark.parametrize("backend", ["aer", "subspace"])
def test_a_constraint_and_a_maximum(backend):
    function = Function.from_expression("x - y", where="x != 3 or y > 2", x=2, y=range(1, 4))
    result = minimum(function, maximize=True, backend=backend, seed=1)
    assert (result.value, result.values, result.history[-1]) == (1, {"x": 2, "y": 1}, 1)


def test_nothing_allowed():
    assert minimum(Function.from_expression("x", where="x > 9", x=3), seed=1).value is None


def test_a_table_column():
    cheapest = minimum(Function.from_table(STOCK, "Price", where="city != 'Orléans'"), seed=1)
    assert (cheapest.value, cheapest.values, cheapest.record["item"]) == (12.75, {"row": 8}, "vase")
    assert minimum(Function.from_table(STOCK, "quantity"), maximize=True, seed=1).value == 140


def test_auto_leaves_aer_when_an_oracle_outgrows_it(write):
    function = Function.from_table(write("t.csv", "mass\n9.109E-31\n1.673E-27\n0\n1.884E-28\n1.675E-27\n"), "mass")
    assert {minimum(function, seed=seed).value for seed in range(10)} == {0}


def test_20_bits():
    function = Function.from_expression("(x ^ 654321) >> 1", x=20)
    assert minimum(function, seed=1).value == 0
    a, b = (values["x"] for values in collide(function, seed=1).inputs)
    assert a ^ b == 1


@pytest.mark.parametrize(("backend", "bits"), [("aer", 3), ("subspace", 9)])
def test_collisions_are_true(backend, bits):
    function = Function.from_expression("x ^ (5 if x & 4 else 0)", x=bits)
    results = [collide(function, backend=backend, seed=seed) for seed in range(20)]
    assert all(result.inputs[0]["x"] ^ result.inputs[1]["x"] == 5 for result in results)
    assert sum(result.oracle_queries > result.classical_queries for result in results) > 5


def test_a_lone_collision_and_none():
    assert collide(Function.from_expression("200 if x == 7 else x", x=8), seed=1).inputs == ({"x": 7}, {"x": 200})
    assert collide(Function.from_expression("x * 3", x=6), seed=1).inputs == ()
