"""A DataFrame is searched in place of a file, and pandas' own `query` says what must be found."""

import pickle

import pytest

from grover_qiskit import Function, InputError, Problem, minimum, search
from grover_qiskit.analysis.report.repeat import repeat_command
from tests.problems.tables.test_reader import rows

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")


@pytest.fixture
def frame():
    columns = {
        "city": ["Lyon; Rhone", None, 'the "Hague"', "Oslo", "Oslo"],
        "price": [1.234, None, 2.5, 1e-3, 20.0],
        "paid": [True, None, False, True, False],
        "day": pandas.to_datetime(["2026-01-09", None, "2026-03-01", "2025-12-31", "2026-01-10"]),
        "wait": pandas.to_timedelta(["2h", None, "30h", "-1h", "9h"]),
    }
    return pandas.DataFrame(columns, index=[7, 3, 9, 4, 5])


@pytest.mark.parametrize(
    "where", ["price > 1.3", "city == 'Oslo' and paid == True", "day >= '2026-01-10'", "wait > '3h'", "index < 5"]
)
def test_rows_are_those_of_query(frame, where):
    assert frame.index[rows(frame, where)].tolist() == frame.query(where).index.tolist()


def test_a_result_stands_without_the_frame(frame):
    problem = pickle.loads(pickle.dumps(Problem.from_table(frame, "price == 2.5")))
    result = search(problem, num_solutions=1, seed=1)
    assert (result.solutions[0].record["index"], repeat_command(result)) == ("9", None)


def test_columns_on_two_levels_and_a_named_index():
    sales = pandas.DataFrame({"shop": list("aabc"), "sold": [1, 5, 9, 2]}).groupby("shop").agg(["sum", "max"])
    assert minimum(Function.from_table(sales, "sold_sum", where="shop != 'c'"), seed=1).value == 6
    with pytest.raises(InputError, match="Select its part with pandas"):
        Problem.from_table(sales, "sold_sum > 3", cells="A1:B2")
