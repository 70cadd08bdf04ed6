"""The replacements of cut rewriting, against truth tables."""

import random
from functools import reduce
from operator import xor

import pytest

from grover_qiskit.logic.rewriting.small_circuits import ALWAYS, WIRES, Known, degree, recipes

KNOWN = [Known(2 << place, table) for place, table in enumerate(WIRES)]
A, B, C, D = WIRES


def table_of(recipe):
    tables = [ALWAYS, *WIRES]

    def value(form):
        return reduce(xor, (table for signal, table in enumerate(tables) if form >> signal & 1), 0)

    for a, b in recipe.new_ands:
        tables.append(value(a) & value(b))
    return value(recipe.form)


@pytest.mark.parametrize(
    ("table", "ands", "expected_degree"),
    [
        (A ^ C ^ ALWAYS, 0, 1),
        (A & B | B & C | C & A, 1, 2),
        (A & B | ~A & D, 1, 2),
        (A & B & D, 2, 3),
        (A & B ^ C & D, 2, 2),
    ],
)
def test_known_functions_get_their_fewest_ands(table, ands, expected_degree):
    (recipe,) = recipes(table, ALWAYS, KNOWN, 2, 5)
    assert (table_of(recipe), len(recipe.new_ands), degree(table)) == (table, ands, expected_degree)


def test_a_recipe_is_right_wherever_it_matters():
    rng = random.Random(5)
    found = 0
    for _ in range(200):
        table, care = rng.getrandbits(16), rng.getrandbits(16)
        for recipe in recipes(table, care, KNOWN, 2, 5):
            assert (table_of(recipe) ^ table) & care == 0
            found += 1
    assert found > 150
    assert not list(recipes(A & B & C & D, ALWAYS, KNOWN, 2, 5))
