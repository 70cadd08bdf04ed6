"""A user's oracle on a device: compiled like the formula that it computes, or kept, and the output says which."""

import math
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import MCMTGate, ZGate

from grover_qiskit import Problem, compile_search, count, search
from grover_qiskit.oracles import reading
from tests.devices.lattice.test_searches import textbook
from tests.devices.test_compiling import final_amplitudes
from tests.gates.test_to_logic import random_oracle, signs_of


def tutorial_oracle(*strings):
    bits = len(strings[0])
    oracle = QuantumCircuit(bits)
    for string in strings:
        zeros = [qubit for qubit in range(bits) if string[-1 - qubit] == "0"]
        oracle.x(zeros)
        oracle.append(MCMTGate(ZGate(), bits - 1, 1), range(bits))
        oracle.x(zeros)
    return oracle


def sudoku_oracle():
    clauses = QuantumCircuit(9)
    for number, cells in enumerate([(0, 1), (0, 2), (1, 3), (2, 3)]):
        clauses.cx(cells, 4 + number)
    oracle = clauses.copy()
    oracle.mcx([4, 5, 6, 7], 8)
    return oracle.compose(clauses)


@pytest.mark.parametrize("strings", [["01101"], ["0010", "0111"]])
def test_the_tutorials_oracle_gets_the_circuit_of_its_marked_strings(hasty, strings):
    own = compile_search(Problem.from_circuit(tutorial_oracle(*strings)), "fake_boston", num_solutions=len(strings))
    assert own.circuit == compile_search(Problem.from_marked(strings), "fake_boston").circuit
    assert (own.synthesis, own.solved_bits) == ("optimised", 0)
    assert own.notes[0].startswith("The logic was read out of your oracle")


def test_the_textbooks_sudoku_gets_the_circuit_of_its_formula(hasty):
    stated = Problem.from_expression("a != b and a != c and b != d and c != d")
    own, direct = (
        compile_search(problem, "fake_kingston", num_solutions=2)
        for problem in (Problem.from_circuit(sudoku_oracle()), stated)
    )
    assert own.field_probability > 0.95 * direct.field_probability
    assert own.solved_bits == direct.solved_bits


def test_what_rewriting_solved_is_disclosed(hasty):
    clauses = QuantumCircuit(6)  # (a OR b) AND (a OR NOT b) AND c AND d
    clauses.ccx(0, 1, 4, ctrl_state="00")
    clauses.ccx(0, 1, 5, ctrl_state="10")
    oracle = clauses.copy()
    oracle.mcp(math.pi, [4, 5, 2], 3, ctrl_state="100")
    problem = Problem.from_circuit(oracle.compose(clauses), qubits=4)
    result = search(problem, backend="fake_boston", num_solutions=2, seed=1)
    assert result.solved_bits == 1
    assert any("Rewriting solved 1 of 4" in note for note in result.notes)
    blind = compile_search(problem, "fake_boston", num_solutions=2, synthesis="blind")
    assert (blind.synthesis, blind.solved_bits) == ("blind", 0)


def test_random_oracles_give_the_textbooks_state_on_a_device(hasty):
    rng = random.Random(2)
    checked = 0
    while checked < 4:
        oracle = random_oracle(rng, 4, 2)
        marks = signs_of(oracle, 4).real < 0
        problem = Problem.from_circuit(oracle, qubits=4, kind="phase", marks="negative")
        result = compile_search(problem, "fake_berlin", iterations=1, kickback=checked % 2 == 1)
        if result.size.qubits <= 16 and result.synthesis == "optimised":
            checked += 1
            assert np.allclose(final_amplitudes(result, "fake_berlin"), textbook(marks, 1), atol=1e-6)


def test_counting_reads_the_oracle_too():
    problem = Problem.from_circuit(tutorial_oracle("010", "110"))
    result = count(problem, backend="fake_boston", seed=1)
    assert result.interval[0] <= 2 <= result.interval[1]


@pytest.mark.parametrize(
    ("oracle", "backend", "synthesis", "reason"),
    [
        (tutorial_oracle("110"), "fake_boston", "literal", "as you asked"),
        (transpile(tutorial_oracle("110"), basis_gates=["u", "cx"]), "fake_boston", None, "cannot be read"),
    ],
)
def test_kept_gates_are_called_literal_with_the_reason(oracle, backend, synthesis, reason):
    result = search(Problem.from_circuit(oracle), backend=backend, num_solutions=1, synthesis=synthesis, seed=1)
    assert (result.synthesis, result.solved_bits, result.solutions[0].bits) == ("literal", 0, "110")
    assert any("gates were kept" in note and reason in note for note in result.notes)


def test_a_simulator_runs_the_users_gates():
    result = search(Problem.from_circuit(sudoku_oracle()), backend="aer", iterations=2, seed=1)
    assert (result.synthesis, result.circuit.qubits) == ("literal", 9)


def test_a_limit_on_qubits_that_only_the_users_gates_meet_keeps_them():
    problem = Problem.from_circuit(tutorial_oracle("0110")).with_max_qubits(4)
    assert compile_search(problem, "fake_boston", iterations=1).synthesis == "literal"


def test_logic_that_differs_from_the_gates_is_never_used(monkeypatch):
    problem, other = (Problem.from_circuit(tutorial_oracle(string)) for string in ("110", "011"))
    misread = reading.followed_oracle(other)
    monkeypatch.setattr(reading, "followed_oracle", lambda _: misread)
    assert reading.with_logic_read(problem) is problem
