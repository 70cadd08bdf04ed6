"""Compiled circuits: native, equivalent to the textbook's, fair, and as good as promised."""

from functools import cache

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

from grover_qiskit import GroverWarning, InputError, Problem, compile_search, count, search, theory
from grover_qiskit.backends.snapshot import CURRENT, open_snapshot, outcome_probabilities, snapshot, snapshot_target
from grover_qiskit.circuits import grover_circuit
from grover_qiskit.devices.noise_model import CALIBRATION
from grover_qiskit.devices.ops import append_ops
from grover_qiskit.devices.trees.reflections import diffuse, reflect
from grover_qiskit.devices.trees.shapes import trees
from grover_qiskit.simulators.noise import for_aer, noisy_circuit
from tests.helpers import judge, needs_shared, on_search_qubits

STRING = "011010011101"


@cache
def device(name):
    return open_snapshot(name)


def compiled(marked, name="fake_kingston", **options):
    return compile_search(Problem.from_marked(marked), device(name), **options)


def couplings(circuit):
    return [(s.name, *(circuit.find_bit(q).index for q in s.qubits)) for s in circuit.data if len(s.qubits) == 2]


def final_amplitudes(result, name):
    """Simulate a compiled circuit without noise, after checking that its device can run it."""
    target, wires, circuit = snapshot_target(name), list(result.device_qubits), result.circuit
    small = QuantumCircuit(len(wires), global_phase=circuit.global_phase)
    for step in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
        assert target.instruction_supported(step.name, qubits)
        if step.name == "delay":
            continue
        assert (target[step.name][qubits].error or 0) < 1
        assert all(target.qubit_properties[qubit].t1 and target.qubit_properties[qubit].t2 for qubit in qubits)
        if step.name == "measure":
            assert circuit.find_bit(step.clbits[0]).index == wires.index(qubits[0])
        else:
            small.append(step.operation, [wires.index(qubit) for qubit in qubits])
    small.save_statevector()
    return np.asarray(AerSimulator().run(small).result().get_statevector())[: 2 ** len(circuit.cregs[0])]


def textbook_amplitudes(problem, iterations):
    return Statevector(grover_circuit(problem, iterations, measure=False)).data[: 2**problem.num_search_qubits]


@pytest.mark.parametrize("degrees", [(2, 2), (2, 3), (4, 4)])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_each_reflection_is_exact_and_clean(n, degrees):
    for tree in [tree for tree in trees(n, degrees) if len(tree.links) <= 8][:4]:

        def matrix(ops, tree=tree):
            return on_search_qubits(append_ops(QuantumCircuit(len(tree.links)), ops, {q: q for q in tree.links}), n)

        for angle in (np.pi, 0.9):
            assert np.allclose(
                matrix(reflect(tree, [0], angle)), np.diag(np.exp(1j * angle * (np.arange(2**n) == 2**n - 2)))
            )
        assert np.allclose(matrix(diffuse(tree)), 2 / 2**n - np.eye(2**n))


@pytest.mark.parametrize("name", [*CURRENT, "fake_sherbrooke"])
def test_a_reflection_takes_6n_minus_11_gates(name):
    for n in range(3, 13) if name == "fake_kingston" else (3, 6, 9):
        result = compiled([STRING[:n]], name, iterations=1)
        assert len(couplings(result.circuit)) == result.size.two_qubit_gates <= 2 * (6 * n - 11)
        if n <= 10:
            expected = np.where(np.arange(2**n) == int(STRING[:n], 2), 3 - 4 / 2**n, 1 - 4 / 2**n) / 2 ** (n / 2)
            assert np.allclose(final_amplitudes(result, name), expected)


@pytest.mark.parametrize(
    ("problem", "name", "options"),
    [
        (Problem.from_marked(["01101"]), "fake_kingston", {"kickback": True}),
        (Problem.from_marked(["0110", "1011", "0001"]), "fake_kingston", {}),
        (Problem.from_marked(["0110", "1011"]), "fake_sherbrooke", {"kickback": True}),
        (Problem.from_expression("(a | b) & (c ^ d) & ~(a & c)"), "fake_boston", {}),
        (Problem.from_marked(["01101"]), "fake_manila", {}),
        (Problem.from_marked(["0110"]), "fake_manila", {"kickback": True}),
        (Problem.from_marked(["1"]), "fake_fez", {}),
    ],
    ids=str,
)
@pytest.mark.parametrize("iterations", [0, 2, 21])
def test_everything_else_is_equivalent_too(problem, name, options, iterations):
    result = compile_search(problem, device(name), iterations=iterations, **options)
    assert result.iterations == iterations
    assert np.allclose(final_amplitudes(result, name), textbook_amplitudes(problem, iterations), atol=1e-6)


@pytest.mark.parametrize("n", [4, 6, 8])
def test_a_schedule_does_what_it_says(n):
    result = compiled([STRING[:n]])
    assert "diffusers" in result.schedule
    assert "textbook" in result.schedule
    state = final_amplitudes(result, "fake_kingston")
    assert np.linalg.norm(state) == pytest.approx(1)
    assert abs(state[int(STRING[:n], 2)]) ** 2 == pytest.approx(result.ideal_probability)
    assert result.size.two_qubit_gates <= 2 * result.iterations * (6 * n - 11)


@pytest.mark.parametrize(
    ("n", "name"), [(2, "fake_fez"), (3, "fake_kingston"), (6, "fake_kingston"), (5, "fake_miami"), (4, "fake_manila")]
)
@pytest.mark.parametrize("options", [{}, {"iterations": 2}], ids=str)
def test_fair_play(n, name, options):
    results = [compiled([string], name, **options) for string in ("0" * n, "1" * n, STRING[:n])]
    choices = [(couplings(r.circuit), r.device_qubits, r.schedule, r.predicted_probability) for r in results]
    assert choices[0] == choices[1] == choices[2]


@needs_shared
@pytest.mark.parametrize(
    ("name", "n", "floor"),
    [
        *(
            ("fake_kingston", n, floor)
            for n, floor in [(3, 0.85), (4, 0.74), (5, 0.58), (6, 0.33), (7, 0.18), (8, 0.08)]
        ),
        ("fake_boston", 6, 0.50),
        ("fake_berlin", 5, 0.40),
    ],
)
@pytest.mark.slow
def test_the_judges_score(name, n, floor):
    result = compiled([STRING[:n]], name)
    score = judge().score(result.circuit, snapshot(name).target, [STRING[:n]], shots=300)
    assert score.noisy >= floor
    assert result.predicted_probability == pytest.approx(score.noisy, abs=0.05)


@needs_shared
def test_the_snapshot_backends_noise_is_the_judges():
    circuit, target = compiled(["0111"], "fake_fez").circuit, snapshot("fake_fez").target
    noisy = noisy_circuit(circuit, target, CALIBRATION)
    exact = for_aer(noisy)
    exact.save_probabilities(noisy.reads[:4])
    probabilities = AerSimulator(method="density_matrix").run(exact).result().data()["probabilities"]
    assert probabilities[0b0111] == pytest.approx(judge().score(circuit, target, ["0111"]).noisy)


@pytest.mark.parametrize(
    ("problem", "name"),
    [
        (Problem.from_marked(["0110", "1011"]), "fake_kingston"),
        (Problem.from_expression("(a | b) & (~b | c) & (~a | ~c) & ~b"), "fake_fez"),
        (Problem.from_marked(["0110"]), "fake_manila"),
    ],
    ids=str,
)
def test_no_worse_than_plain_transpile(problem, name):
    target, solutions = (
        snapshot(name).target,
        [x for x in range(2**problem.num_search_qubits) if problem.is_solution(x)],
    )
    ours = compile_search(problem, device(name), num_solutions=len(solutions)).circuit
    textbook = grover_circuit(
        problem, theory.best_iterations(len(solutions) / 2**problem.num_search_qubits), kickback=False
    )
    plain = transpile(textbook, target=target, optimization_level=3, seed_transpiler=7)
    assert outcome_probabilities(ours, target)[solutions].sum() >= outcome_probabilities(plain, target)[solutions].sum()


def test_suppressed_figures_stand_beside_the_raw_ones():
    plain, both = (
        search(Problem.from_marked(["0111"]), backend=device("fake_berlin"), seed=1, mitigate=m) for m in (False, True)
    )
    assert (both.counts, both.success_probability, plain.mitigated_probability) == (
        plain.counts,
        plain.counts["0111"] / 1024,
        None,
    )
    assert both.success_probability < min(both.mitigated_probability, both.postselected.success_probability)
    assert 0.5 < both.postselected.kept_share < 1


def test_a_drowned_signal_is_announced():
    with pytest.warns(GroverWarning, match="cannot tell"):
        search(Problem.from_marked(["110"]), backend=device("fake_fez"), iterations=150, shots=100)


def test_flattened_rungs_are_dropped():
    problem = Problem.from_expression("x == 45", x=6)
    rungs = count(problem, backend=device("fake_kingston"), precision=9, shots=20, seed=1).rungs
    assert 4 <= rungs[-1].iterations <= 16


def test_too_wide_a_noisy_simulation_is_refused():
    with pytest.raises(InputError, match="too long"):
        search(Problem.from_marked([1], qubits=23), backend=device("fake_kingston"), iterations=1)


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match="5 connected"):
        compiled(["011010"], "fake_manila")


def test_compiling_warns_of_a_circuit_that_is_pure_noise():
    with pytest.warns(GroverWarning, match="cannot tell this result from guessing. Try a smaller problem"):
        compile_search(Problem.from_marked(["0110100"]), "fake_fez", iterations=200)
