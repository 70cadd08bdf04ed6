"""Ranks in place of values: the same rows, from a narrower lookup."""

import random

import pytest

from grover_qiskit import Problem
from tests.helpers import ROOT, marked_by

STOCK = ROOT / "configs" / "data" / "stock.csv"


def lookup_of(problem):
    network = problem.statement.logic.network
    (table,) = (node.data for node in network.nodes if node.kind == "lookup")
    return table


def test_random_comparisons_mark_the_rows_that_python_does(write):
    rng = random.Random(1)
    values = [-250.5, -3, 0, 0.25, 7, 7.5, 1900]
    signs = ["<", "<=", ">", ">=", "==", "!="]
    forms = ["v {0} {2}", "{2} {0} v", "{2} {0} v {1} {3}", "v in [{2}, {3}]", "v not in ({2}, {3})"]
    forms += ["v {0} {2} or not v {1} {3}", "v {0} {2} and v + 1 {1} {3}"]
    for _ in range(150):
        cells = [rng.choice([*values, None]) for _ in range(rng.randint(3, 9))] + [7]
        path = write("t.csv", "name,v\n" + "".join(f"a,{'' if cell is None else cell}\n" for cell in cells))
        where = rng.choice(forms).format(*rng.choices(signs, k=2), *rng.choices([*values, -999, 3, 7.25, 5000], k=2))
        expected = [row for row, cell in enumerate(cells) if eval(where, {"v": float("nan") if cell is None else cell})]
        assert marked_by(Problem.from_table(path, where)) == expected, (where, cells)


def test_what_is_looked_up_is_narrow_and_the_same_for_any_threshold():
    tables = {lookup_of(Problem.from_table(STOCK, f"price < {limit}")) for limit in (13, 20, 59.5)}
    assert len(tables) == 1
    assert max(tables.pop()).bit_length() == 5  # nine prices, and a gap


def test_arithmetic_needs_the_values():
    assert max(lookup_of(Problem.from_table(STOCK, "price < 20 and 2 * price > 25"))).bit_length() == 18


@pytest.mark.parametrize("absent", [1, 7, 10_000])
def test_a_constant_that_equals_no_cell_leaves_the_shape_alone(absent):
    present, other = (Problem.from_table(STOCK, f"quantity == {value}").statement.shape for value in (31, absent))
    assert present.network.nodes == other.network.nodes
