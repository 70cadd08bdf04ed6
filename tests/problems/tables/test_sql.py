"""Conditions in SQL's notation select the rows that SQLite selects, or come with a warning of the difference."""

import random
import re
import sqlite3
import warnings
from contextlib import closing

import pytest

from grover_qiskit import GroverWarning, Problem

TABLE = [("Ada", 3, -4, 1), ("ben", 0, 2, None), ("Cy", 7, 5, 4), ("adam", 2, -1, None), ("Bo", 5, 0, 0)]
CSV = "name,a,b,c\n" + "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in TABLE)


def number(rng, depth):
    if depth == 0:
        return rng.choice(["a", "a", "b", "c", "2", "5"])
    left = number(rng, depth - 1)
    return rng.choice([f"{left} {rng.choice('+-*')} {number(rng, 0)}", f"({left}) % 3", f"- ({left})", left])


def condition(rng, depth):
    if depth:
        left, right = condition(rng, depth - 1), condition(rng, rng.randrange(depth))
        return rng.choice([f"{left} AND {right}", f"{left} OR {right}", f"NOT {left}", f"({left} OR {right})"])
    value, negated = number(rng, rng.randrange(3)), rng.choice(["", "", "NOT "])
    return rng.choice(
        [
            f"{value} {rng.choice(['=', '<>', '<', '>='])} {number(rng, 1)}",
            f"{value} {negated}BETWEEN 1 AND {number(rng, 1)}",
            f"{value} {negated}IN (0, 2, 5)",
            f"c IS {negated}NULL",
            f"name {negated}LIKE '{rng.choice(['A%', '_y', '%e%'])}'",
            f"name {rng.choice(['=', '<>', '<'])} 'Cy'",
        ]
    )


def test_random_conditions_against_sqlite(write):
    path = write("t.csv", CSV)
    rng = random.Random(2)
    silent = 0
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE t (name, a, b, c)")
        database.executemany("INSERT INTO t VALUES (?, ?, ?, ?)", TABLE)
        for _ in range(200):
            where = f"a IS NOT NULL AND {condition(rng, rng.randrange(3))}"
            with warnings.catch_warnings(record=True, action="always") as caught:
                problem = Problem.from_table(path, where)
            if not any(re.search("SQL|databases", str(warning.message)) for warning in caught):
                silent += 1
                expected = [row - 1 for (row,) in database.execute(f"SELECT rowid FROM t WHERE {where}")]
                assert list(filter(problem.is_solution, range(len(TABLE)))) == expected, where
    assert silent > 120


def test_a_remainder_of_a_variable_that_can_be_negative():
    with pytest.warns(GroverWarning, match="in C it is -1"):
        Problem.from_expression("x % 3 == 2 && x != 2", x=range(-4, 4))
