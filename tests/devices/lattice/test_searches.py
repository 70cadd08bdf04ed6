"""Formulas synthesised on the lattice: equal to the textbook's circuit, and far cheaper than routing."""

import math
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PhaseOracleGate, grover_operator
from qiskit.quantum_info import Statevector

from grover_qiskit import Problem, amplify, compile_search, search, theory
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot
from grover_qiskit.circuits import grover_circuit
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.logic.formula import Formula
from grover_qiskit.problems.statement import Statement
from grover_qiskit.problems.variables import Variable
from tests.devices.test_compiling import final_amplitudes
from tests.logic.rewriting.test_optimising import random_network

TRIANGLE = Problem.from_expression("a != b and b != c and a != c", a=range(3), b=range(3), c=range(3))


def textbook(marks, iterations):
    state = np.full(len(marks), len(marks) ** -0.5)
    for _ in range(iterations):
        state = np.where(marks, -state, state)
        state = 2 * state.mean() - state
    return state


@pytest.mark.parametrize("name", ["fake_kingston", "fake_berlin"])
@pytest.mark.parametrize("synthesis", ["optimised", "literal"])
def test_random_formulas_give_the_textbooks_state(hasty, name, synthesis):
    rng = random.Random(name + synthesis)
    on_lattice = 0
    while on_lattice < 8:
        bits = rng.randint(3, 5)
        network, output = random_network(rng, bits)
        marks = evaluate(network, output, range(2**bits))
        if network.count_ands(output) > 7 or not 1 < marks.sum() < 2**bits:
            continue
        variables = (Variable("x", 0, 2**bits - 1),)
        statement = Statement(description="f", variables=variables, logic=Formula(network, output), check=marks.item)
        iterations = rng.randint(1, 3)
        result = compile_search(Problem(statement), name, iterations=iterations, synthesis=synthesis, fractional=True)
        if result.size.qubits <= 16:
            on_lattice += "lattice" in result.schedule
            assert np.allclose(final_amplitudes(result, name), textbook(marks, iterations), atol=1e-6)


@pytest.mark.parametrize("text", ["(a | b) & (c ^ d)", "a & b | c & d", "a ^ b & c ^ d"])
def test_other_phases(hasty, text):
    problem = Problem.from_expression(text)
    circuit = grover_circuit(problem, 2, phases=(1.0, 2.0), measure=False)
    expected = Statevector(circuit).probabilities(range(4))[[problem.is_solution(x) for x in range(16)]].sum()
    result = amplify(problem, phases=(1.0, 2.0), iterations=2, backend="fake_boston", shots=4000, seed=1)
    assert "lattice" in result.schedule
    assert result.success_probability == pytest.approx(expected, abs=0.08)


def test_a_colouring_starts_inside_its_ranges(hasty):
    result = compile_search(TRIANGLE, "fake_boston", num_solutions=6)
    assert "inside the ranges" in result.schedule
    chances = abs(final_amplitudes(result, "fake_boston")) ** 2
    expected = math.sin((2 * result.iterations + 1) * math.asin(math.sqrt(6 / 27))) ** 2
    assert chances[[TRIANGLE.is_solution(x) for x in range(64)]].sum() == pytest.approx(expected)
    assert result.ideal_probability == pytest.approx(expected)
    stated = compile_search(TRIANGLE, "fake_boston", num_solutions=6, iterations=1)
    assert stated.ideal_probability == pytest.approx(theory.success_probability(6 / 64, 1))
    assert "inside" not in stated.schedule


def test_an_unknown_number_of_solutions_gets_the_same_circuits(hasty):
    result = search(TRIANGLE, backend="fake_boston", seed=1)
    assert "lattice synthesis, starting inside the ranges" in result.schedule
    assert len(result.solutions) == 6


def test_a_formula_beats_classical_search_under_the_field_model():
    problem = Problem.from_expression("3 * a + 4 * b + 6 * c + 9 * d + 10 * e == 17")
    result = search(problem, backend="fake_kingston", noise="field", num_solutions=1, seed=1)
    assert result.verdict == "beats classical search"
    assert result.success_probability == pytest.approx(result.field_probability, abs=0.07)


@pytest.mark.parametrize("name", ["fake_kingston", "fake_berlin"])
def test_enumerated_beats_qiskits_truth_table_gate(name):
    text = "(a | b) & (~b | c) & (~c | ~d) & (~a | d)"
    problem = Problem.from_expression(text)
    solutions = [x for x in range(16) if problem.is_solution(x)]
    oracle = QuantumCircuit(4)
    oracle.append(PhaseOracleGate(text, var_order=list("abcd")), range(4))
    target = snapshot(name).target
    ours = compile_search(problem, name, num_solutions=len(solutions), synthesis="enumerated").circuit
    for iterations in (1, 2):
        theirs = QuantumCircuit(4, 4)
        theirs.h(range(4))
        for _ in range(iterations):
            theirs.compose(grover_operator(oracle), inplace=True)
        theirs.measure(range(4), range(4))
        theirs = transpile(theirs, target=target, optimization_level=3, seed_transpiler=1)
        assert (
            outcome_probabilities(ours, target)[solutions].sum()
            > outcome_probabilities(theirs, target)[solutions].sum()
        )
