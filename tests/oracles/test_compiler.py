"""Random predicates, compiled in every style, against Python's own evaluation."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from grover_qiskit import Function, InputError, Problem
from grover_qiskit.circuits import bit_oracle, grover_circuit
from grover_qiskit.gates import bitslice
from grover_qiskit.gates.from_qiskit import read_gates
from grover_qiskit.gates.gate import Gate, classical_form, spelled_out
from grover_qiskit.gates.to_qiskit import append_gates
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.oracles.choice import oracle_choices, oracle_of
from grover_qiskit.problems.storage import load_problem
from tests.helpers import marked_by

pytestmark = pytest.mark.usefixtures("hasty")

small = st.integers(-9, 9)


def grow(parts):
    def form(template, *pieces):
        return st.tuples(*pieces).map(lambda values: template.format(*values))

    operators = st.sampled_from(["+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", ">", ">=", "and", "or"])
    return st.one_of(
        form("({} {} {})", parts, operators, parts),
        form("({} {} {})", parts, operators, parts),
        form("({} {} {})", parts, st.sampled_from(["%", "//"]), small.filter(bool)),
        form("({} {} {})", parts, st.sampled_from(["<<", ">>", "**"]), st.integers(0, 2)),
        form("({}(+{}))", st.sampled_from(["-", "~", "not ", "abs"]), parts),
        form("({} if {} else {})", parts, parts, parts),
        form("({} < {} <= {})", parts, parts, parts),
        form("({} {} ({}, {}, 3))", parts, st.sampled_from(["in", "not in"]), small, parts),
        form("{}({}, {})", st.sampled_from(["min", "max"]), parts, parts),
        form("all_different({}, {}, {})", parts, parts, parts),
        form("{}[{} % 5 - {}]", st.lists(small, min_size=5, max_size=7), parts, st.integers(0, 3)),
    )


leaves = st.sampled_from(["x", "y", "z"]) | st.sampled_from(["x", "y"]) | small.map("({})".format)
integers = st.recursive(leaves, grow, max_leaves=8)
booleans = st.recursive(
    st.sampled_from("abcde"),
    lambda parts: st.tuples(parts, st.sampled_from(["&", "|", "^", "& ~", "| ~", "^ ~"]), parts).map(
        lambda pieces: "({} {} {})".format(*pieces)
    ),
    max_leaves=25,
)
DOMAINS = {"x": 3, "y": range(-3, 3), "z": range(1, 4)}
NAMES = {"all_different": lambda *values: len(set(values)) == len(values)}
seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)


def python_values(text):
    """Yield each input within range, with what Python makes of the test's own expression there."""
    code = compile(text, "<test>", "eval")
    for index in range(2**8):
        values = {"x": index & 7, "y": (index >> 3 & 7) - 3, "z": (index >> 6) + 1}
        if values["y"] < 3 and values["z"] < 4:
            yield index, eval(code, NAMES | values)


@seeded
@given(integers)
def test_integer_predicates_agree_with_python(text):
    problem = Problem.from_expression(text, **DOMAINS)
    expected = [index for index, value in python_values(text) if value]
    assert [index for index in range(2**8) if problem.is_solution(index)] == expected
    assert (
        np.flatnonzero(evaluate(problem.statement.logic.network, problem.statement.logic.output, range(2**8))).tolist()
        == expected
    )
    for oracle in oracle_choices(problem, True):
        assert marked_by(problem, oracle) == expected


@seeded
@given(integers)
def test_value_oracles_agree_with_python(text):
    function = Function.from_expression(text, **DOMAINS)
    circuit, width = bit_oracle(function), len(function.statement.word.bits)
    batch = bitslice.batch_of(range(2**8), 8)
    rows, _ = bitslice.run(classical_form(read_gates(circuit)), batch.rows, circuit.num_qubits)
    bits = [batch.unpacked(row) for row in rows[8 : 8 + width]]
    for index, value in python_values(text):
        assert function.statement.word.low <= value <= function.statement.word.high
        assert sum(int(row[index]) << place for place, row in enumerate(bits)) == value % 2**width
    assert bitslice.first_disturbed(batch, rows[:8] + rows[8 + width :]) is None


@seeded
@given(booleans)
def test_boolean_formulas_agree_with_python(text):
    problem = Problem.from_expression(text)
    points = range(2**problem.num_search_qubits)
    expected = [index for index in points if eval(text, problem.decode(index)) & 1]
    for oracle in oracle_choices(problem, True):
        assert marked_by(problem, oracle) == expected


@pytest.mark.parametrize(
    "gate", [Gate("relative_x", (0, 1, 2)), Gate("relative_x", (2, 0, 3, 1)), Gate("relative_x_dg", (0, 1, 2, 3))]
)
def test_relative_phases_are_qiskits(gate):
    matrices = [Operator(append_gates(QuantumCircuit(4), gates)) for gates in ([gate], spelled_out(gate))]
    assert matrices[0] == matrices[1]


def random_cnf(variables, clauses):
    rng = random.Random(clauses)
    lines = [[v * rng.choice([1, -1]) for v in rng.sample(range(1, variables + 1), 3)] for _ in range(clauses)]
    text = f"p cnf {variables} {clauses}\n" + "".join("{} {} {} 0\n".format(*line) for line in lines)
    return load_problem({"kind": "dimacs", "text": text, "name": "random"})


def test_gates_are_linear_and_work_qubits_are_reused():
    for clauses in (100, 400, 1600):
        oracle = oracle_of(random_cnf(40, clauses))
        assert oracle.cost < 40 * clauses
        assert oracle.width - 40 <= 3.5 * clauses**0.5


@pytest.mark.parametrize(
    "text", ["(x * y + [5, 0, 9, 2][x & 3]) % 11 == x // 3", "x * x - 3 * y < max(x, y) * 7 != x ^ y"]
)
def test_every_style_agrees_on_a_deep_network(text):
    problem = Problem.from_expression(text, x=5, y=5)
    expected = [x + 32 * y for y in range(32) for x in range(32) if eval(text)]
    assert all(marked_by(problem, oracle) == expected for oracle in oracle_choices(problem, True))


def test_adders_are_linear():
    costs = [oracle_of(Problem.from_expression("x + y == z", x=n, y=n, z=n)).cost for n in (50, 200)]
    assert costs[1] < 4.2 * costs[0]


def test_max_qubits_trades_gates_for_width():
    problem = random_cnf(8, 30)
    wide, narrow = (problem.with_max_qubits(limit) for limit in (60, 20))
    assert grover_circuit(narrow, 1).num_qubits <= 20 < grover_circuit(wide, 1).num_qubits
    assert oracle_of(narrow).cost > oracle_of(wide).cost
    assert marked_by(narrow) == marked_by(wide)
    with pytest.raises(InputError, match=r"least width .* is (\d+)") as refusal:
        oracle_of(problem.with_max_qubits(10))
    least = int(str(refusal.value).split(" is ")[1].split(":")[0])
    assert grover_circuit(problem.with_max_qubits(least), 1).num_qubits == least
