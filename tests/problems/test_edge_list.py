"""Lists of edges as graph tools and spreadsheets save them."""

import pytest

from grover_qiskit import GroverWarning, InputError, Problem
from grover_qiskit.problems.edge_list import parse_edge_list
from grover_qiskit.problems.storage import dump_problem, load_problem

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
        ("A B\nA {1, 2}\n", "line 2.*in quotes"),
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


def vertices_of(problem):
    return set(problem.decode(0))


@pytest.mark.parametrize("name", ["Lot {7}", "Mix 5 %", "Gate #5", "{7}", "C#", "5%"])
@pytest.mark.parametrize("form", ["source,target\nA,{0}\n{0},B\n", "A;{0};3\n{0};A;1\nB;A;2", "{0}\tA\nB\t{0}\nB\tA"])
def test_a_name_is_never_cut(write, name, form):
    problem = Problem.from_graph(write("g.csv", form.format(name)), colors=2)
    assert vertices_of(problem) == vertices_of(load_problem(dump_problem(problem))) == {"A", "B", name}


def test_the_files_separator_shows_where_a_name_ends(write):
    problem = Problem.from_graph(write("g.csv", "from,to\nRoute 5 % toll,B;C {1}\n"), colors=2)
    assert vertices_of(problem) == {"Route 5 % toll", "B;C {1}"}


@pytest.mark.parametrize(
    "text",
    [
        "# a path\n1 2 {'weight': 3, 'via': 'x'}\n2 3 {} # the last, at last\n",
        '1,2,{"weight": 3, "via": 1}\n2,3,{}\n',
        "% a path\n1,2,4 # one, two\n2,3,7 % heavy\n",
        "1 2 #1\n2 3 #2\n3 # again\n",
    ],
)
def test_comments_and_attributes_are_no_names(write, text):
    problem = Problem.from_graph(write("g.csv", text), colors=2)
    assert vertices_of(problem) == {"v1", "v2", "v3"}
    assert dump_problem(problem)["text"] == text  # so an older sweep on this file resumes


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (b"from,to\nA,B # far\n", "line 2: '# far' is taken as a comment"),
        (b"from,to\nLyon,Nice\nNice,lyon\n", "'Lyon' and 'lyon' differ only in letter case"),
        (b"from,to\nLyon,Nice\nNice,Lyon.\n", "'Lyon' and 'Lyon.' differ only in a final full stop"),
        ("from,to\nLyon,Nice\nNice,\uff2cyon\n".encode(), "the form of their characters"),
        ("from,to\nOrl\xe9ans,N\xeemes\n".encode("cp1252"), "not UTF-8 and was read as cp1252"),
    ],
)
def test_doubtful_names_get_a_warning(tmp_path, content, doubt):
    (tmp_path / "g.csv").write_bytes(content)
    with pytest.warns(GroverWarning, match=doubt):
        Problem.from_graph(tmp_path / "g.csv", colors=2)


def test_the_encoding_can_be_stated(tmp_path, grover):
    (tmp_path / "g.csv").write_bytes("from,to\n\u0141\xf3d\u017a,Ko\u0142o\n".encode("cp1250"))
    ran = grover("run", "--graph", tmp_path / "g.csv", "--colors", 2, "--encoding", "cp1250", "--json")
    assert set(ran.json["solutions"][0]["values"]) == {"\u0141\xf3d\u017a", "Ko\u0142o"}


def test_half_an_edge_is_refused_and_a_name_alone_is_a_vertex(write):
    with pytest.raises(InputError, match="line 3: 'C' lacks a second vertex"):
        Problem.from_graph(write("g.csv", "source,target\nA,B\nC,\n"), colors=2)
    assert vertices_of(Problem.from_graph(write("g.csv", "source,target\nA,B\nC\n"), colors=2)) == {"A", "B", "C"}


def test_a_stored_graph_keeps_the_vertices_that_its_job_ran_with():
    stored = {"kind": "graph", "name": "g.csv", "colors": 2, "text": "source,target\nA,Lot {7}\nC,\n"}
    assert vertices_of(load_problem(stored)) == {"A", "Lot", "C"}
