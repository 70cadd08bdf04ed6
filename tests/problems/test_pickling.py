"""Problems, functions and results can be sent to another process."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

from grover_qiskit import Function, Problem, minimum, search
from tests.helpers import ROOT, marked_by

DATA = ROOT / "configs" / "data"


def copied(value):
    return pickle.loads(pickle.dumps(value))


def bowl(x):
    return (x - 5) * (x - 5)


@pytest.mark.parametrize(
    ("make", "solutions"),
    [
        (lambda: Problem.from_marked(["011"]), [3]),
        (lambda: Problem.from_expression("x * x == 9", x=3).with_synthesis("literal").with_max_qubits(40), [3]),
        (lambda: Problem.from_function(lambda x: 3 * x % 8 == 2, x=3), [6]),
        (lambda: Problem.from_table(DATA / "stock.csv", "city == 'Lyon' and price < 20"), [0, 5]),
        (lambda: Problem.from_circuit(DATA / "oracle.qasm"), [6]),
    ],
)
def test_a_problem_keeps_its_solutions_and_options(make, solutions):
    problem = make()
    copy = copied(problem)
    assert list(filter(copy.is_solution, range(2**copy.num_search_qubits))) == solutions
    for name in ("description", "synthesis", "max_qubits"):
        assert getattr(copy.statement, name) == getattr(problem.statement, name)


def test_a_python_functions_data_can_still_be_hidden_afterwards():
    problem = Problem.from_function(lambda x: 3 * x % 8 == 2, x=3)
    blind = copied(copied(problem)).with_synthesis("blind")
    assert list(blind.statement.shape.data) == list(problem.statement.shape.data)
    assert marked_by(blind) == [6]


def test_a_function_keeps_its_values_and_needs_no_file(write):
    path = write("t.csv", "item,price\npen,2.5\nink,0.75\ncap,1\n")
    table = Function.from_table(path, "price", where="item != 'ink'")
    path.unlink()
    assert minimum(copied(table), seed=1).values == {"row": 2}
    assert minimum(copied(Function.from_function(bowl, x=3)), seed=1).values == {"x": 5}
    limited = Function.from_expression("9 - x", where="x < 7", x=3).with_max_qubits(30)
    assert minimum(copied(limited), seed=1).values == {"x": 6}
    assert copied(limited).statement.max_qubits == 30


def test_a_process_pool_gives_the_same_result():
    problem = Problem.from_expression("x * x == 9", x=3)
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        (result,) = pool.map(partial(search, seed=1), [problem])
    assert result.counts == search(problem, seed=1).counts
