"""Footnotes, totals and second headers: each is named, and the range that the message offers settles it."""

import re

import openpyxl
import pytest

from grover_qiskit import Function, GroverWarning, InputError, Problem, minimum
from tests.problems.tables.test_reader import rows

pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")

STAFF = [["name", "team", "age"], ["Ada", "x", 30], ["Ben", "y\nz", 61], ["Cy", "x", 45]]


@pytest.fixture(params=["xlsx", ",", ";", "sep=|"])
def saved(request, tmp_path, write):
    def save(table):
        if request.param != "xlsx":
            lines = [request.param[-1].join(f'"{cell}"' for cell in row) for row in table]
            return write("t.csv", "\n".join([request.param] * (len(request.param) > 1) + lines))
        book = openpyxl.Workbook()
        for row in table:
            book.active.append([cell or None for cell in row])
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


@pytest.mark.parametrize(
    ("table", "offered"),
    [
        ([["Staff"], [], *STAFF, [], ["", "", "checked in May"]], "3:6"),
        ([*STAFF, ["Ages are as of May"], ["Source: the office"]], "1:4"),
        ([*STAFF, ["Total", "", 136]], "1:4"),
        ([*STAFF[:2], ["Subtotal", "", 90], *STAFF[2:]], "1:2,4:5"),
        ([STAFF[0], ["", "", "years"], *STAFF[1:]], "1:1,3:5"),
    ],
)
def test_the_range_that_is_offered_reads_the_table(saved, table, offered):
    path = saved(table)
    with pytest.raises((InputError, GroverWarning), match=re.escape(f'cells="{offered}"')):
        Problem.from_table(path, "age > 60")
    assert rows(path, "not age < 60", cells=offered) == [1]


@pytest.mark.parametrize("cells", ["B2:D5", "$b$2:$d$5", "B2:D", "D2:D5"])
def test_a_table_beside_another(saved, cells):
    path = saved([["age"], *([99, *row, "", "a note"] for row in STAFF)])
    assert minimum(Function.from_table(path, "age", cells=cells), maximize=True, seed=1).value == 61


def test_two_rows_of_titles_name_each_column(saved):
    titles = [["shop", 2025, "", 2026, ""], ["", "units", "price", "units", "price"]]
    path = saved([*titles, ["a", 1, 5, 3, 6], ["b", 9, 5, 2, 7], ["c", 4, 4, 8, 8]])
    with pytest.raises(InputError, match="Write `2025 units` or `2026 units`"):
        Problem.from_table(path, "units > 5")
    assert rows(path, "`2026 units` > `2025 units` and shop != 'a'") == [2]
    assert rows(path, "units > 5", cells="A2:C5") == [1]


def test_repeated_titles_are_told_apart_by_number(write):
    path = write("t.csv", "v,v\n1,7\n8,2\n")
    with pytest.raises(InputError, match=r"`v \(column 1\)` or `v \(column 2\)`"):
        Problem.from_table(path, "v > 5")
    assert rows(path, "`v (column 2)` > 5") == [0]


@pytest.mark.parametrize("cells", ["A1", "F9:A1", ":", "Sheet1!A1:B2", "0:3", "H7:J9"])
def test_a_range_that_is_none(write, cells):
    with pytest.raises(InputError, match=r"two corners|has nothing in"):
        Problem.from_table(write("t.csv", "v\n1\n"), "v > 0", cells=cells)


def test_the_flag_is_kept_for_repeating_a_run(write, grover, tmp_path):
    write("t.csv", "v\n1\n7\n2\n3\nTotal\n")
    ran = grover("run", "--table", "t.csv", "--where", "v > 5", "--range", "A1:A5", "--json", "--report", "r.html")
    assert ran.bits == ["01"]
    assert "--range A1:A5" in (tmp_path / "r.html").read_text()


def test_a_range_that_stops_short_gets_a_warning(saved):
    with pytest.warns(GroverWarning, match="ends at row 3, but the table seems to go on"):
        assert rows(saved(STAFF), "age > 40", cells="A1:C3") == [1]
