import random

import pytest

from grover_qiskit import GroverWarning, InputError, Problem, search
from grover_qiskit.oracles.choice import oracle_of
from tests.helpers import ROOT, marked_by

pytestmark = pytest.mark.usefixtures("hasty")

STOCK = ROOT / "configs" / "data" / "stock.csv"
CLEAN = "City,Unit price\nOrléans,1.5\nLyon,20\nOrléans,1234.5\nOrléans,\nOrléans,19.99\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
WHERE = "city == 'Orléans' and unit_price < 19.995"


def rows(path, where, **options):
    problem = Problem.from_table(path, where, **options)
    found = marked_by(problem)
    assert found == [row for row in range(2**problem.num_search_qubits) if problem.is_solution(row)]
    return found


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("city == 'Lyon' and price < 20", [0, 5]),
        ("PRICE == 19.99 or `price` > 1000", [5, 10]),
        ("price * quantity > 900", [2, 10]),
        ("city in ('Lille', 'Nîmes', 'Rome')", [8, 9]),
        ("'Nantes' <= city < 'P'", [3, 4, 8, 10]),
        ("price == '' or quantity == ''", [4, 9]),
        ("quantity != 5 and not quantity > 3", [1, 4, 10]),
        ("quantity % 2 == 1 and row > 6", [7, 8, 10]),
        ("item < city", []),
        ("not price", []),
        ("-price > -7", [3]),
    ],
)
def test_conditions(where, expected):
    assert rows(STOCK, where) == expected


@pytest.mark.parametrize(("wanted", "expected", "k", "ideal"), [(4, [1, 3], 1, 1), (0, [4], 2, 0.9453)])
def test_positions_come_back_and_padding_never_matches(write, wanted, expected, k, ideal):
    problem = Problem.from_table(write("t.csv", "v\n7\n4\n9\n4\n0\n"), f"v == {wanted}")
    result = search(problem, num_solutions=len(expected), seed=1)
    assert sorted((s.values["row"], s.record) for s in result.solutions) == [(r, {"v": str(wanted)}) for r in expected]
    assert (result.iterations, result.ideal_probability) == (k, pytest.approx(ideal, abs=5e-5))
    assert result.success_probability == pytest.approx(ideal, abs=0.03)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        EUROPEAN,
        EUROPEAN.replace("1234", "1.234"),
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("1234.5", '"$1,234.50"'),
        "Stock, by city\n\n" + CLEAN.replace("\n", "\n,\n"),
        "Stock;\n" + EUROPEAN,
        CLEAN.replace("é", "e\u0301").replace(",", " , "),
        CLEAN.replace(",\n", ",N/A\n").replace("City", "CITY"),
    ],
)
def test_files_as_saved(write, content):
    assert rows(write("t.csv", content), WHERE) == [0, 4]


def test_a_code_page_is_reported_or_given(write):
    with pytest.warns(GroverWarning, match="cp1252"):
        assert rows(write("t.csv", CLEAN.encode("cp1252")), WHERE) == [0, 4]
    assert rows(write("t.csv", CLEAN.encode("mac_roman")), WHERE, encoding="mac_roman") == [0, 4]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "ORLÉANS.,1\n", "compared exactly"),
        (CLEAN + "Total,1276\n", "totals"),
        (CLEAN.encode() + b"\x96,1\n", "not UTF-8"),
    ],
)
def test_likely_slips_get_a_warning(write, content, words):
    with pytest.warns(GroverWarning, match=words):
        assert rows(write("t.csv", content), WHERE) == [0, 4]


def test_percentages_and_truth_values(write):
    with pytest.warns(GroverWarning, match="percent"):
        assert rows(write("t.csv", "mark,passed\n85%,TRUE\n90%,FALSE\n70%,TRUE\n"), "mark > 80 and passed") == [0]


def test_a_doubtful_mark_needs_an_option(write):
    path = write("t.csv", "a;b\n1.234;x\n5;y\n")
    with pytest.raises(InputError, match=r"line 2: '1\.234'.*decimal="):
        rows(path, "a > 2")
    assert (rows(path, "a > 2", decimal="."), rows(path, "a > 2", decimal=",")) == ([1], [0, 1])
    assert rows(write("t.csv", "a\n1,5\n2,5\n"), "a > 2") == [1]


@pytest.mark.parametrize(
    ("content", "where", "words"),
    [
        (CLEAN, "citty == 'Lyon'", "Did you mean 'city'"),
        (CLEAN, "city > 3", "line 2: 'Orléans'"),
        (CLEAN, "city == 'Lyon' == 3", "only with columns"),
        (CLEAN + "Nice,1,5\n", WHERE, "line 7: 3 cells"),
        (CLEAN + "Total,see below\n", WHERE, "line 7: 'see below'"),
        (CLEAN + '"Nice,3\nLyon,4\n', WHERE, "line 7: a quote is never closed"),
        ("A,a \n1,2\n", "`a ` > 1", "2 columns"),
        ("d\n2/1/2024\n10/1/2024\n", "d > '3/1/2024'", "day and month are ambiguous"),
        ("a,b\n", "a > 1", "at least one row"),
    ],
)
def test_bad_tables(write, content, where, words):
    with pytest.raises(InputError, match=words):
        Problem.from_table(write("t.csv", content), where)


def test_the_lookup_is_linear_in_gates_and_logarithmic_in_qubits(write):
    values = random.Random(1).choices(range(256), k=3000)
    path = write("t.csv", "v\n" + "\n".join(map(str, values)))
    assert rows(path, "v == 77") == [row for row, value in enumerate(values) if value == 77]
    oracle = oracle_of(Problem.from_table(path, "v == 77"))
    assert oracle.width <= 3 * 12 + 8
    assert oracle.cost < 30 * len(values)
