import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.solvers import Solver

from grover_qiskit import GroverWarning, InputError, Problem
from grover_qiskit.problems.storage import load_problem
from tests.helpers import marked_by

CLEAN = "c café crème\np cnf 3 2\n1 3 2 0\n-3 0\n"
literals = st.integers(1, 7).flatmap(lambda variable: st.sampled_from([variable, -variable]))


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(literals, min_size=1, max_size=6), max_size=20))
def test_models_agree_with_a_sat_solver(clauses):
    text = f"p cnf 7 {len(clauses)}\n" + "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    with Solver(bootstrap_with=[*clauses, *([v, -v] for v in range(1, 8))]) as solver:
        models = sorted(sum(1 << v - 1 for v in model if v > 0) for model in solver.enum_models())
    problem = load_problem({"kind": "dimacs", "text": text, "name": "random"})
    assert marked_by(problem) == [index for index in range(128) if problem.is_solution(index)] == models


@pytest.mark.parametrize(
    "content",
    [
        "p cnf 3 2\n1 3\n2 0\n-3 0\n",
        "p cnf 3 2\n1 3 2 0 -3 0",
        CLEAN + "%\n0\n\n",
        "P  CNF\t3 2\r\n\t1\t3 c wraps\r\n2 0\r\n\r\n-3 0\r\n",
        CLEAN.replace("\n", "\r"),
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252", "cp850")
        ),
    ],
)
def test_files_as_found(write, content):
    assert marked_by(Problem.from_dimacs(write("f.cnf", content))) == [0b001, 0b010, 0b011]


def test_xor_lines_and_unused_variables(write):
    assert marked_by(Problem.from_dimacs(write("f.cnf", "p cnf 3 2\nx1 -2 0\nx 1 0\n"))) == [0b011, 0b111]


def test_a_wrong_count_is_a_warning(write):
    with pytest.warns(GroverWarning, match="declares 5 clauses but holds 2"):
        assert marked_by(Problem.from_dimacs(write("f.cnf", CLEAN.replace("3 2\n", "3 5\n")))) == [1, 2, 3]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1 2 0\n", "line 1: expected the header"),
        ("p cnf 2 1\n\n1 3 0\n", "line 3: variable 3"),
        ("p cnf 2 1\n1 two 0\n", "line 2: expected a whole number"),
        ("p cnf 2 2\n1 2\n-1 -2\n", "line 2: this clause does not end in 0"),
        ("p cnf 2 1\n1 0\n0\n", "line 3: a lone 0"),
        ("p cnf 2 2\n1 0\n%\n2 0\n", "line 4: text follows"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", "line 3"),
        ("p cnf 2 1\n1 x2 0\n", "line 2"),
        ("p cnf 0 0\n", "no variables"),
        ("p cnf 999999999999 1\n1 0\n", "limit is 1,000"),
        ("", "header"),
        (b"\x1f\x8b\x08\x00", "archive"),
    ],
)
def test_bad_files(write, content, words):
    with pytest.raises(InputError, match=words):
        Problem.from_dimacs(write("f.cnf", content))


@pytest.mark.parametrize(("colors", "count"), [(1, 0), (2, 0), (3, 12), (4, 72)])
def test_colourings_follow_the_chromatic_polynomial(write, colors, count):
    path = write("g.col", "c a triangle with a tail\np edge 4 5\ne 1 2\ne 2 3\ne 3 1\ne 3 4\ne 4 3\n")
    problem = Problem.from_graph(path, colors=colors)
    assert len(marked_by(problem)) == sum(map(problem.is_solution, range(2**problem.num_search_qubits))) == count


@pytest.mark.parametrize("line", ["e 1 1", "e 0 2", "e 1 3", "1 2"])
def test_bad_graphs(write, line):
    with pytest.raises(InputError, match="line 2"):
        Problem.from_graph(write("g.col", f"p edge 2 1\n{line}\n"), colors=2)
