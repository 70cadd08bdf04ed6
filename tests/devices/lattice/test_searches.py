"""Formulas synthesised on the lattice: equal to the textbook's circuit, and far cheaper than routing."""

import math
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PhaseOracleGate, grover_operator
from qiskit.quantum_info import Statevector

from grover_qiskit import Problem, amplify, compile_search, search, theory
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot, snapshot_target
from grover_qiskit.circuits import grover_circuit
from grover_qiskit.circuits.experiments import Amplification
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.lattice.builder import LatticeBuilder
from grover_qiskit.devices.ops import append_ops, each
from grover_qiskit.gates.matrices import X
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


@pytest.mark.parametrize(("name", "kickback"), [("fake_kingston", False), ("fake_berlin", False), ("fake_fez", True)])
@pytest.mark.parametrize("synthesis", ["optimised", "literal"])
def test_random_formulas_give_the_textbooks_state(hasty, name, kickback, synthesis):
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
        options = {"iterations": iterations, "synthesis": synthesis, "kickback": kickback}
        result = compile_search(Problem(statement), name, fractional=True, **options)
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


@pytest.mark.parametrize("text", ["(a | b) & (c ^ d) & ~c", "~(a & ~b & (c ^ d))"])
def test_both_signs_come_from_the_minus_ancilla(hasty, text):
    """With the ancilla in the plus state, neither the oracle nor Z_0 may give any sign."""
    experiment = Amplification(Problem.from_expression(text), 1, kickback=True)
    builder = LatticeBuilder(experiment, read_calibration(snapshot_target("fake_kingston")), hides_string=False)
    lattice = builder._circuits[0]
    ops = [op for ops, repeats in lattice.draft(experiment.phases, 1).blocks for op in ops * repeats]
    *searched, minus = lattice.attempt.patch.qubits[lattice.attempt.design.layout].tolist()
    others = sorted({qubit for op in ops for qubit in op.qubits} - {*searched, minus})
    place = {qubit: number for number, qubit in enumerate([*searched, minus, *others])}
    circuit = append_ops(QuantumCircuit(len(place)), [*each(X, [minus]), *ops, *each(X, [minus])], place)
    assert np.allclose(Statevector(circuit).data[:16], -1 / 4)  # the start, and the diffuser's minus sign


def test_blind_kickback_is_one_circuit_for_all_data(hasty):
    found = []
    for constant in (2, 6):
        problem = Problem.from_expression(f"x * y == {constant}", x=2, y=2)
        result = compile_search(problem, "fake_boston", iterations=1, synthesis="blind", kickback=True)
        marks = np.array([problem.is_solution(x) for x in range(16)])
        assert np.allclose(final_amplitudes(result, "fake_boston"), textbook(marks, 1), atol=1e-6)
        found.append([step.qubits for step in result.circuit.data if len(step.qubits) == 2])
    assert found[0] == found[1]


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
