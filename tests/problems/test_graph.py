"""Lists of edges as graph tools and spreadsheets save them."""

import pytest

from grover_qiskit import GroverWarning, InputError, Problem
from grover_qiskit.problems.graph import parse_edge_list

pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")


@pytest.mark.parametrize(
    "text",
    [
        "Id,Source,Target\n7,1,2\n8,2,3\n",
        "weight;target;source\n5;2;1\n9;3;2\n",
        "Source,Target,Type,Weight\n1,2,Undirected,1\n2,3,Undirected,\n",
        "Road map,,\n,,\nfrom,to,km\n1,2,about 4\n2,3,n/a\n",
        "source\ttarget\tweight\n1\t\t2\t5\n2\t3\n",
        "```csv\nfrom,to\n1,2\n2,3\n3,\n```\n",
        "1 2 NaN\n2 3 0.5\n",
        "1 2 {'weight': 3}\n2 3 {} # the last\n",
    ],
)
def test_the_columns_of_vertices_are_found(text):
    assert parse_edge_list(text, "g") == (["v1", "v2", "v3"], [("v1", "v2"), ("v2", "v3")])


@pytest.mark.parametrize(
    ("text", "name"),
    [("from,to\nA,B;C\n", "B;C"), ('A,"B;C"\n', "B;C"), ('A,"Gate #5" # far\n', "Gate #5"), ('A "Le Mans"', "Le Mans")],
)
def test_names_may_hold_marks(text, name):
    assert parse_edge_list(text, "g")[1] == [("A", name)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,km\nA,B,4\nTotal,,4\n", "line 3.*lacks a vertex"),
        ('from,to\nA,"B\nC"\n', "line 2.*never closed"),
        ("from,to,km\n,,-\nA,B,4\n", "line 2.*lacks a vertex"),
        ("id,from,to\n1,2\n", "line 2.*2 cells under 3"),
        ("A,B,road,4\n", "source and target"),
    ],
)
def test_broken_rows_are_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_graph(write("g.csv", text), colors=2)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("person,friend\nAda,Ben\nBen,Cy\n", "If it is a header"),
        ("5 2\n1 2\n2 3\n", "numbers of vertices and edges, delete it"),
        ("1 2 3\n2 3\n3 4\n", "If it is a neighbour"),
    ],
)
def test_doubtful_lines_get_a_warning(text, doubt):
    with pytest.warns(GroverWarning, match=doubt):
        parse_edge_list(text, "g")
