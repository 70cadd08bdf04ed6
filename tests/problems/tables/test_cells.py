"""Tables as people keep them: each column has one type, which its cells decide."""

import datetime
import re
import warnings
import zipfile

import openpyxl
import pytest

from grover_qiskit import GroverWarning, InputError, Problem
from tests.problems.tables.test_reader import rows

pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")

CREW = "name,officer,saved,age,rank\nAda,1,1,41,4\nBen,1,0,12,NULL\nCy,0,0,66,8\nDot,0,1,7.5,3\n"
BALANCES = "Kreis;Saldo;Miete\nNord;- 31;.\nOst; 260;1 900\nWest;- 410;4 200\n"


@pytest.mark.parametrize(
    ("content", "where", "expected"),
    [
        (CREW, "officer == 1 and ~saved", [1]),
        (CREW, "~officer & ~saved", [2]),
        (CREW, "officer = 1 AND NOT saved", [1]),
        (CREW, "rank == ''", [1]),
        (CREW, "rank IS NOT NULL AND age < 50", [0, 3]),
        (CREW, "name.startswith('B')", [1]),
        (CREW, "name.endswith(('y', 't'))", [2, 3]),
        (CREW, "'d' in name", [0]),
        (CREW, "name LIKE '_o%'", [3]),
        ("id,qty\na,4\nb,25\nc,1300\nd,8\n", "qty > '10'", [1, 2]),
        ("cost,price\n8,10\n30,4\nTBD,TBD\n", "cost < price", [0]),
        ("cost,price\n8,10\n30,4\n#DIV/0!,5\n", "cost < price", [0]),
        ("id,day\na,6 Jan 2026\nb,30 Aug 2025\nc,12 Feb 2026\n", "day >= '2026-01-10'", [2]),
        ('id,day\na,"March 4, 2026"\nb,"April 1, 2025"\n', "day > '1 Jan 2026'", [0]),
        ("id,day\na,2026-02-06\nb,2025-08-30\nc,\n", "day < '2026-01-01'", [1]),
        ("id,day\na,25/03/2026\nb,04/03/2026\n", "day == '2026-03-04'", [1]),
        ("id,day\na,3/25/2026\nb,4/3/2026\n", "day == '2026-04-03'", [1]),
        ("start,end\n2026-01-09,2026-01-10\n2026-03-01,2026-02-11\n", "start > end", [1]),
        ("id,paid\na,yes\nb,no\nc,Yes\n", "not paid", [1]),
        (BALANCES, "Saldo < -100", [2]),
        (BALANCES, "Miete > 3000", [2]),
    ],
)
def test_conditions(write, content, where, expected):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* is read as a gap")
        assert rows(write("t.csv", content), where) == expected


def test_placeholders_are_gaps_with_a_warning(write):
    with pytest.warns(GroverWarning, match="TBD"):
        rows(write("t.csv", "cost\n8\n30\nTBD\n"), "cost < 10")


def test_a_bitwise_join_of_comparisons_is_explained(write):
    with pytest.warns(GroverWarning, match="bind tighter"):
        rows(write("t.csv", CREW), "officer == 1 & saved == 0")
    with pytest.raises(InputError, match="`and`"), pytest.warns(GroverWarning):
        rows(write("t.csv", CREW), "age > 60 & rank > 5")


def test_day_and_month_in_doubt_need_the_option(write, grover):
    path = write("t.csv", "id,day\na,2/6/2026\nb,5/7/2026\nc,7/5/2026\n")
    refused = grover("run", "--table", path, "--where", "day == '2026-05-07'")
    assert refused.status == 2
    assert "ambiguous" in refused.err
    assert "--day-first" in refused.err
    assert rows(path, "day == '2026-05-07'", day_first=False) == [1]
    assert rows(path, "day == '2026-05-07'", day_first=True) == [2]


def test_a_file_without_a_header(write, grover):
    path = write("t.csv", "4.5,green\n7.25,black\n")
    refused = grover("run", "--table", path, "--where", "size > 6")
    assert "no header" in refused.err
    assert "--no-header" in refused.err
    assert rows(path, "column1 > 6", header=False) == [1]


def test_limits_are_named(write):
    with pytest.raises(InputError, match="limit of 50 rows"):
        rows(write("t.csv", "a remark\n" * 60 + "id,qty\na,1\n"), "qty > 0")
    with pytest.raises(InputError, match="131,072"):
        rows(write("t.csv", f"id,qty\n{'a' * 140_000},1\n"), "qty > 0")


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Nothing to search here"])
    orders = book.create_sheet("Orders")
    orders.append(["Orders of the spring"])
    orders.append([])
    orders.append(["Item", "Price", "Due", "Paid"])
    orders.append(["pen", 1.234, datetime.date(2026, 3, 4), True])
    orders.append(["ink", 0.1 + 0.2, datetime.date(2026, 4, 3), False])
    orders.append(["pad", 12, datetime.date(2025, 12, 1), False])
    book.save(tmp_path / "orders.xlsx")
    return tmp_path / "orders.xlsx"


@pytest.mark.parametrize(
    ("where", "expected"),
    [("price > 1.2 and price < 2", [0]), ("price == 0.3", [1]), ("due > '2026-03-31'", [1]), ("~paid", [1, 2])],
)
def test_workbooks(workbook, where, expected):
    assert rows(workbook, where, sheet="Orders") == expected


def test_a_sheet_is_chosen_by_name(workbook, grover):
    found = grover("run", "--table", workbook, "--sheet", "orders", "--where", "item == 'pad'", "--json", "--seed", 1)
    assert [solution["record"]["Item"] for solution in found.json["solutions"]] == ["pad"]
    with pytest.raises(InputError, match=r"Notes.*Orders"):
        Problem.from_table(workbook, "price > 1", sheet="Sales")


def test_a_damaged_workbook_is_refused(workbook):
    workbook.write_bytes(workbook.read_bytes()[:900])
    with pytest.raises(InputError, match=r"orders\.xlsx"):
        Problem.from_table(workbook, "price > 1")


@pytest.mark.parametrize(
    "edges",
    ["4 7\n7 9\n4 9\n", "source,target\nRome,Oslo\nOslo,Bern\nBern,Rome\n", "# three\n0\t1\t0.5\n1\t2\t2\n2\t0\t1\n"],
)
def test_a_graph_as_a_list_of_edges(write, edges):
    problem = Problem.from_graph(write("triangle.edges", edges), colors=3)
    colourings = [problem.decode(index) for index in range(64) if problem.is_solution(index)]
    assert len(colourings) == 6
    assert all(sorted(colouring.values()) == [0, 1, 2] for colouring in colourings)


@pytest.mark.parametrize(
    ("where", "expected"),
    [("day == '2026-03-04'", [1]), ("day < '2026-01'", [0]), ("day > '1 Jan 2026' and day < 20260400", [1])],
)
def test_eight_digits_are_a_date_beside_a_date(write, where, expected):
    assert rows(write("t.csv", "id,day\na,20251231\nb,20260304\nc,\nd,20260403\n"), where) == expected


@pytest.mark.parametrize("test", ["==", "<"])
def test_other_numbers_are_not_compared_with_a_date(write, test):
    with pytest.raises(InputError, match=r"46027.*format the column as dates"):
        rows(write("t.csv", "day\n46027\n46056\n"), f"day {test} '2026-01-05'")


def test_a_test_for_gaps_warns_of_placeholders_in_text(write):
    path = write("t.csv", "id,coat\na,grey\nb,NA\nc,\n")
    with pytest.warns(GroverWarning, match=r"in \('', 'NA'\)"):
        assert rows(path, "coat IS NULL") == [2]
    assert rows(path, "coat in ('', 'NA')") == [1, 2]


def test_a_year_as_a_name_needs_back_quotes(write):
    path = write("t.csv", "land,1990\na,2\nb,8\n")
    with pytest.warns(GroverWarning) as caught:
        rows(path, "1990 > 5")
    assert "`1990` in back quotes" in str(caught[0].message)
    assert rows(path, "`1990` > 5") == [1]


@pytest.mark.parametrize(
    ("content", "mark"), [('price,qty\n"2,5",1.200\n3,40\n', ","), ("price;qty\n2.5;1,200\n3;40\n", ".")]
)
def test_another_column_casts_doubt_on_the_decimal_mark(write, content, mark):
    path = write("t.csv", content)
    with pytest.warns(GroverWarning, match="If it holds thousands"):
        rows(path, "qty > 30")
    assert rows(path, "qty > 100", decimal=mark) == [0]


def test_without_a_name_the_sheet_with_the_columns_is_taken(workbook):
    assert rows(workbook, "item == 'pad'") == rows(workbook, "item == 'pad'", sheet=2) != []
    book = openpyxl.load_workbook(workbook)
    book.copy_worksheet(book["Orders"])
    book.save(workbook)
    with pytest.raises(InputError, match="several sheets"):
        rows(workbook, "item == 'pad'")


def test_cells_read_as_the_spreadsheet_shows_them(tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "share", "total"], [1067, 0.85, 3], [75001, 0.07, 4]):
        book.active.append(row)
    for number in "23":
        book.active[f"A{number}"].number_format = "00000"
        book.active[f"B{number}"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    assert rows(tmp_path / "t.xlsx", "code == '01067'") == [0]
    with pytest.warns(GroverWarning, match="%"):
        assert rows(tmp_path / "t.xlsx", "share == 7") == [1]
    book.active["C2"] = "=1+2"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="C2 has no stored value"):
        rows(tmp_path / "t.xlsx", "total == 3")


TRIPS = "out,back,who,host\n2026-01-30,2026-02-02,Ada,Ben\n2026-03-01,2026-02-27,Cy,\n2026-05-01,2026-05-11,Dot,Dot\n"


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("back - out == 3", [0]),
        ("back > out", [0, 2]),
        ("who < host", [0]),
        ("who >= host", [2]),
        ("host.isna()", [1]),
        ("who.isin(['Cy', 'Dot'])", [1, 2]),
        ("who.str.lower() == 'ada'", [0]),
        ("row >= 1 and host != ''", [2]),
    ],
)
def test_columns_beside_each_other(write, where, expected):
    assert rows(write("t.csv", TRIPS), where) == expected


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("Sepal.Length > 7", [1]),
        ("sepal.length < 7 AND Petal.Kind.str.startswith('b')", [2]),
        ("gain > 20%", [1]),
        ("gain BETWEEN -5% AND 20 % or gain in (25%, 7%)", [0, 1, 2]),
        ("row % 2 == 1 or row %(2) == 1 or 7 % -2 > 0", [1]),
    ],
)
def test_dotted_names_and_percentages(write, where, expected):
    path = write("t.csv", "Sepal.Length,Petal.Kind,gain\n5.1,a,-5%\n7.7,b,25%\n4.9,b,20%\n")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* is never true")
        assert rows(path, where) == expected


def test_a_percentage_beside_plain_numbers_gets_a_warning(write):
    with pytest.warns(GroverWarning, match="20% is read as 20"):
        Problem.from_table(write("t.csv", "gain\n0.1\n30\n"), "gain > 20%")


@pytest.mark.parametrize("is_calculated", [False, True])
def test_formulas_that_hold_a_zero_until_they_are_calculated(tmp_path, is_calculated):
    book = openpyxl.Workbook()
    for row in (["qty", "cost"], [2, "=A2*0"], [5, "=A3*0"]):
        book.active.append(row)
    book.calculation.fullCalcOnLoad = not is_calculated
    book.save(tmp_path / "bare.xlsx")
    path = tmp_path / "t.xlsx"
    with zipfile.ZipFile(tmp_path / "bare.xlsx") as bare, zipfile.ZipFile(path, "w") as filled:
        for name in bare.namelist():  # as XlsxWriter stores them
            filled.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", bare.read(name)))
    if is_calculated:
        assert rows(path, "cost + qty > 3") == [1]
        return
    with pytest.raises(InputError, match="never calculated, and B2"):
        Problem.from_table(path, "cost + qty > 3")
    with pytest.warns(GroverWarning, match="never calculated"):
        assert rows(path, "qty > 3") == [1]
