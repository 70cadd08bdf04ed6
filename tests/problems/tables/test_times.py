"""Times of day and durations are compared as amounts of time, and never as text."""

import datetime
from fractions import Fraction

import openpyxl
import pytest

from grover_qiskit import Function, GroverWarning, InputError, Problem, minimum
from grover_qiskit.problems.storage import dump_problem, load_problem
from grover_qiskit.problems.tables.times import hours_of
from tests.problems.tables.test_reader import rows

pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")

SHIFTS = "start,end\n08:30,17:00\n10:00,9:45 pm\n9:15,12:00\n13:00,\n"


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *{"9:05": 545, "38:00:30": 2280.5, "-1:30": -90, "3:41.25": 3.6875, "12:10 AM": 10, "1 p.m.": 780}.items(),
        *{"1 day, 2:00:00": 1560, "-1 days +23:00:00": -60, "1h 30m": 90, "PT1H5M": 65, "45 min": 45}.items(),
    ],
)
def test_spellings(text, minutes):
    assert hours_of(text) == Fraction(minutes) / 60


@pytest.mark.parametrize("text", ["", "9", "2:1", "9:75", "13 pm", "5m", "1990s", "3D", "P5M", "pt"])
def test_what_is_no_time(text):
    assert hours_of(text) is None


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("start > '9:00'", [1, 2, 3]),
        ("start == '9:15 am' or start in ('8:30', 'never')", [0, 2]),
        ("start BETWEEN '9:15' AND '10:00'", [1, 2]),
        ("end - start > '8h 15m'", [0, 1]),
        ("start + '3:00' > end", [2]),
        ("end == ''", [3]),
    ],
)
def test_conditions(write, where, expected):
    assert rows(write("t.csv", SHIFTS), where) == expected


def test_a_workbooks_times_and_durations(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["start", "worked"])
    for hour, worked in ((8, 7), (10, 38.5), (11, 100)):
        book.active.append([datetime.time(hour), datetime.timedelta(hours=worked)])
    book.save(path := tmp_path / "t.xlsx")
    assert (rows(path, "start <= '10:00'"), rows(path, "worked > '30:00'")) == ([0, 1], [1, 2])
    longest = minimum(Function.from_table(path, "worked", where="start < '11 am'"), maximize=True, seed=1)
    assert longest.value == 38.5


def test_the_time_between_two_dates(write):
    path = write("t.csv", "sent,came\n2026-01-09 22:00,2026-01-10 03:00\n2026-01-09 08:00,2026-01-09 09:00\n")
    assert rows(path, "came - sent > '2:00'") == [0]


@pytest.mark.parametrize(
    ("cells", "where", "words"),
    [
        ("59:10\n1:02:03", "t > '1:00:00'", "'59:10' in column 't' is read as hours"),
        ("0:03:10\n0:04:20", "t > '4:00'", "write '0:04:00'"),
        ("3:10\n4:20", "t > '4 min'", "'3:10' in column 't' is read as hours"),
        ("0:01:30\n0:02:10\n2:19:10", "t < '2:00'", "write '0:02:00'"),
        ("12:45\n1:15", "t > '1:10'", "'1:15' in column 't' is read on a 24-hour clock"),
        ("9:30 AM\n1:30", "t > '12 pm'", "'1:30' in column 't' is read on a 24-hour clock"),
        ("4:00 PM\n5:00 PM", "t > '4:30'", "in the morning"),
        ("09:30\nclosed\n10:00", "t == '9:30'", "mend or empty 'closed'"),
        ("25%\n0.5", "t > 20%", "'0.5' in column 't' has no percent sign"),
        ("25\n10", "t > 20% + 3", "In arithmetic, write a plain number"),
        ("9:00\n10:00", "t > 9", "Write one in quotes"),
        ("9:00\n10:00\nnoon", "t > '9:30'", "'noon' in column 't' is unlike"),
    ],
)
def test_doubts_are_said(write, cells, where, words):
    with pytest.raises((GroverWarning, InputError), match=words):
        Problem.from_table(write("t.csv", f"t\n{cells}\n"), where)


def test_a_stored_comparison_of_times_as_text_still_opens(write):
    stored = dump_problem(Problem.from_table(write("t.csv", SHIFTS), "start > '9:00'"))
    assert stored["reading"] == 3
    assert load_problem(stored | {"where": "start < '1'"}).is_solution(0)


@pytest.mark.parametrize(
    ("where", "expected"),
    [("came - left > '7h'", [0]), ("left > '2026-01-01T09:30:00Z'", [1]), ("came - left < '5h'", [1])],
)
def test_time_zones_hold_between_columns_and_against_the_condition(write, where, expected):
    flights = "2026-01-01T10:00+01:00,2026-01-01T12:00-05:00\n2026-01-01T11:00+01:00,2026-01-01T09:00-05:00\n"
    assert rows(write("t.csv", f"left,came\n{flights}"), where) == expected


def test_other_cells_show_that_45m_is_a_time(write):
    assert rows(write("t.csv", "t\n1h 30m\n45m\n2h05\n"), "t > '50m'") == [0, 2]


@pytest.mark.parametrize(
    ("cells", "where", "words"),
    [
        ("22:00,06:00", "b - a > '7h'", "difference is negative"),
        ("2026-01-01 09:00,2026-01-01 14:00", "b - a > 4", "counted in days"),
    ],
)
def test_differences_that_may_surprise(write, cells, where, words):
    with pytest.raises(GroverWarning, match=words):
        Problem.from_table(write("t.csv", f"a,b\n{cells}\n"), where)
