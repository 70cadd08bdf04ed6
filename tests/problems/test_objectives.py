"""MaxSAT, max-cut and QUBO: random ones against brute force, and files as people save them."""

import pickle
import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import rustworkx
from scipy.sparse import csr_array

from grover_qiskit import Function, GroverWarning, InputError, minimum


def values_of(function):
    """Return the exact value on each input, or None where it is not allowed."""
    statement = function.statement
    found = map(statement.compute, range(2**function.num_search_qubits))
    return [None if units is None else Fraction(units, statement.scale) for units in found]


def assignments(bits):
    return [values[::-1] for values in product([0, 1], repeat=bits)]


def check(function, expected, best):
    assert values_of(pickle.loads(pickle.dumps(function))) == expected
    optimum = best((value for value in expected if value is not None), default=None)
    found = minimum(function, backend="subspace", confidence=0.9999, seed=1).value
    assert found == (None if optimum is None else float(optimum))


def test_random_maxsat_in_all_three_formats(write):
    rng = random.Random(1)
    for _ in range(8):
        clauses = [[v * rng.choice([1, -1]) for v in rng.sample(range(1, 6), rng.randint(1, 3))] for _ in range(9)]
        clauses.append([5])
        weights = [rng.choice([None, 1, 2, 7, 30]) for _ in clauses]
        broken = [[not any(x[abs(v) - 1] == (v > 0) for v in clause) for clause in clauses] for x in assignments(5)]
        lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
        costs = [[weight for weight, is_broken in zip(weights, row) if is_broken] for row in broken]
        expected = [None if None in cost else sum(cost) for cost in costs]
        for header, hard in (("p wcnf 5 10 999\n", 999), ("c no header\n", "h")):
            text = header + "".join(f"{weight or hard} {line}\n" for weight, line in zip(weights, lines))
            check(Function.from_dimacs(write("f.wcnf", text)), expected, min)
        check(Function.from_dimacs(write("f.cnf", "\n".join(["p cnf 5 10", *lines]))), list(map(sum, broken)), min)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p wcnf 2 1\n3 1 2", "line 2.*cut short"),
        ("p wcnf 2 1\n3 1 4 0", "variable 4"),
        ("-1 2 0\n", "cannot be negative"),
        ("p wcnf 2 1\n1.5 1 0", "whole number"),
        ("p edge 2 1\n", "p wcnf"),
        ("h 1 5000 0", "limit"),
    ],
)
def test_maxsat_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        Function.from_dimacs(write("f.wcnf", text))


def test_a_cnf_without_its_header_is_not_taken_for_weights_in_silence(write):
    with pytest.warns(GroverWarning, match="first number is taken as a weight"):
        Function.from_dimacs(write("f.cnf", "1 2 0\n2 -1 0\n"))


def test_random_cuts_and_matrices():
    rng = random.Random(2)
    for _ in range(8):
        edges = [
            (a, b, rng.choice([-2, 0.1, 1, 3.5])) for a, b in combinations(range(5), 2) if rng.random() < 0.7 or not a
        ]
        cuts = [sum(Fraction(str(w)) for a, b, w in edges if x[a] != x[b]) for x in assignments(5)]
        check(Function.from_max_cut(edges), cuts, max)
        q = [[rng.choice([-2.5, -0.1, 0, 0, 4]) for _ in range(4)] for _ in range(4)]
        sums = [sum(Fraction(str(q[i][j])) * x[i] * x[j] for i in range(4) for j in range(4)) for x in assignments(4)]
        check(Function.from_qubo(q), sums, min)


PATH = [(1, 2, 2.5), (2, 3, -4)]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 2.5\n2 3 -4\n",
        "3 2\n1 2 2.5\n2 3 -4\n",
        "5 2\n1 2 2.5\n2 3 -4\n",
        "p edge 3 2\ne 1 2 2.5\ne 3 2 -4\n",
        "1 2 {'weight': 2.5}\n2 3 {'colour': 'red', 'weight': -4}\n",
        "Roads\n\nSource;Target;Id;Weight\n1;2;0;2,5\n2;3;1;-4\n",
        "u,v,weight\n1,2.0,2.5\n2,3.000000000000000000e+00,-4\n",
        "1 2 {'cost': 2.5}\n2 3 {'cost': -4}\n",
        "cost,from,to\n2.5,1,2\n-4,2,3\n2.5,2,1\n-4,3,2\n",
    ],
)
def test_weighted_graphs_as_they_are_saved(write, text, recwarn):
    assert values_of(Function.from_max_cut(write("g.txt", text))) == values_of(Function.from_max_cut(PATH))
    assert not recwarn


def test_a_graph_from_rustworkx_keeps_its_lone_vertices():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(3))
    graph.add_edge(0, 2, 1.5)
    assert values_of(Function.from_max_cut(graph)) == [1.5 * (x[0] != x[2]) for x in assignments(3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [("1 2\n2 2\n", "itself"), ("1 2\n2 3\n1 2\n", "counts once"), ("from,to,year\na,b,1999\n", "'year'")],
)
def test_doubts_about_a_graph_are_said(write, text, message):
    with pytest.warns(GroverWarning, match=message):
        Function.from_max_cut(write("g.txt", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n2 1 4\n", "line 2.*another weight"),
        ("a,b,2\nb,c\n", "line 2: this edge has no weight"),
        ("from,to,weight\na,b,heavy\n", "'heavy' is not a number"),
        ("0,1,1\n1,0,1\n1,1,0\n", "adjacency matrix"),
        ("graph [\n  node [\n    id 0\n  ]\n]\n", "GML"),
        ("a b 1,5\nb c 2,5\n", "decimal mark"),
    ],
)
def test_graph_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        Function.from_max_cut(write("g.txt", text))


Q = [[-1, 0.1, 2], [0, 3, -4.5], [0, 0, 1]]


@pytest.mark.parametrize(
    ("text", "first_name"),
    [
        ("-1,0.1,2\n0,3,-4.5\n0,0,1\n", "x0"),
        ("-1,0.1,2\n,3,-4.5\n,,1\n", "x0"),
        ("My QUBO;;;\n;;;\n-1;0,1;2;\n0;3;-4,5;\n0;0;1;\nfrom the lecture;;;\n", "x0"),
        ("# saved\n-1.000e+00 1.000000000000000056e-01   2\n 0 3 -4.5\n 0 0 1\n", "x0"),
        (pd.DataFrame(Q).to_csv(), "x0"),
        (pd.DataFrame(Q, [10, 2, 7], [10, 2, 7]).to_csv(), "x10"),
        (pd.DataFrame(Q).to_csv(index=False), "x0"),
        (pd.DataFrame(Q, columns=list("abc")).to_csv(), "a"),
        (pd.DataFrame(Q, columns=list("abc")).to_csv(index=False, sep="\t"), "a"),
        (pd.DataFrame(Q, list("abc"), list("abc")).to_csv(index_label="Q"), "a"),
        (pd.DataFrame(Q, list("abc"), list("abc")).to_csv(header=False), "a"),
        ('"a" "b" "c"\n"a" -1 0.1 2\n"b" 0 3 -4.5\n"c" 0 0 1\n', "a"),
    ],
)
def test_matrices_as_they_are_saved(write, text, first_name):
    function = Function.from_qubo(write("q.csv", text))
    assert values_of(function) == values_of(Function.from_qubo(Q))
    assert next(iter(function.decode(0))) == first_name


@pytest.mark.parametrize(
    "matrix",
    [
        np.array(Q, np.float32),
        csr_array(np.array(Q)),
        pd.DataFrame(Q, list("abc"), list("abc")),
        pd.DataFrame(Q, [10, 2, 7], [10, 2, 7]),
        {(i, j): Q[i][j] for i, j in product(range(3), repeat=2)},
        {("a", "a"): -1, ("b", "a"): 0.1, ("a", "c"): 2, ("b", "b"): 3, ("b", "c"): -4.5, ("c", "c"): True},
    ],
)
def test_matrices_in_python(matrix):
    assert values_of(Function.from_qubo(matrix)) == values_of(Function.from_qubo(Q))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,5\n1,1,3\n", "square"),
        ("i,j,value\n0,0,1\n0,1,2\n1,1,3\n", "one a line"),
        ("1,2,3\n4,5\n6\n", "in full"),
        ("1 2 3\n4 5\n6\n", "in full"),
        (",a,b\nb,1,2\na,3,4\n", "same order"),
        ("1,2\n3,nan\n", "line 2: 'nan'"),
        ("a,a\n1,2\n3,4\n", "different name"),
        ("var1,var2,coef\n0,0,-1\n0,1,-2\n1,1,-3\n", "one a line"),
        ("%%MatrixMarket matrix coordinate integer general\n3 3 2\n2 2 -3\n2 3 4\n", "Matrix Market"),
        (",a,b,Total\na,-1,2,1\nb,0,-3,-3\nTotal,-1,-1,-2\n", "totals"),
        ("", "no rows"),
    ],
)
def test_matrix_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        Function.from_qubo(write("q.csv", text))


@pytest.mark.parametrize("matrix", [[[1, 2]], [[1, 2], [3]], [[float("nan")]], {0: 1}, {(0, "x0"): 1}, {}, 7])
def test_what_is_no_matrix(matrix):
    with pytest.raises(InputError):
        Function.from_qubo(matrix)


def test_three_listed_entries_are_not_taken_for_a_matrix_in_silence(write):
    with pytest.warns(GroverWarning, match="3 by 3"):
        Function.from_qubo(write("q.csv", "0,0,-1\n0,1,-2\n1,1,-3\n"))
