"""The textbook's values, on the builders' own matrices and statevectors."""

from math import pi, sqrt

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator, Statevector, random_unitary
from qiskit_aer import AerSimulator

from grover_qiskit import InputError, Problem, search, theory
from grover_qiskit.circuits import bit_oracle, diffusion, grover_circuit, grover_operator, phase_oracle, z0
from grover_qiskit.circuits.experiments import Amplification
from tests.helpers import on_search_qubits

both_forms = pytest.mark.parametrize("kickback", [True, False])
PROBLEMS = [
    (Problem.from_marked(["011"]), [3]),
    (Problem.from_marked(["011", "100", "110"]), [3, 4, 6]),
    (Problem.from_marked(["0", "1"]), [0, 1]),
    (Problem.from_expression("a | b & ~c"), [1, 2, 3, 5, 7]),
    (Problem.from_expression("(a | b | ~c) & (a ^ c)"), [1, 3, 6]),
    (Problem.from_expression("a & b ^ c"), [3, 4, 5, 6]),
    (Problem.from_expression("a & ~a & b"), []),
    (Problem.from_expression("x + 1 > 5", x=3), [5, 6, 7]),
]


def amplitudes(problem, iterations, **options):
    circuit = grover_circuit(problem, iterations, measure=False, **options)
    return Statevector(circuit).data[: 2**problem.num_search_qubits]


@pytest.mark.parametrize(("problem", "solutions"), PROBLEMS)
def test_bit_oracle_adds_f_onto_y(problem, solutions):
    n = problem.num_search_qubits
    expected = np.zeros((2 ** (n + 1),) * 2)
    for column in range(2 ** (n + 1)):
        expected[column ^ ((column % 2**n in solutions) << n), column] = 1
    assert np.allclose(on_search_qubits(bit_oracle(problem), n + 1), expected)


@both_forms
@pytest.mark.parametrize("phase", [pi, 0.7])
@pytest.mark.parametrize(("problem", "solutions"), PROBLEMS)
def test_phase_oracle_is_exact(problem, solutions, kickback, phase):
    n = problem.num_search_qubits
    expected = np.diag([np.exp(1j * phase * (x in solutions)) for x in range(2**n)])
    assert np.allclose(on_search_qubits(phase_oracle(problem, kickback=kickback, phase=phase), n), expected)


@both_forms
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_z0_and_diffusion(n, kickback):
    size = 2**n
    assert np.allclose(on_search_qubits(z0(n, kickback=kickback), n), np.diag([-1] + [1] * (size - 1)))
    assert np.allclose(on_search_qubits(diffusion(n, kickback=kickback), n), 2 / size - np.eye(size))


def test_diffusion_keeps_the_mean():
    state = np.random.default_rng(1).normal(size=8)
    assert np.isclose((on_search_qubits(diffusion(3), 3) @ state).mean(), state.mean())


@both_forms
@pytest.mark.parametrize("marked", ["011", "101"])
@pytest.mark.parametrize(
    ("k", "solution", "other", "success"),
    [
        (0, 1 / 2, 1 / 2, 1 / 8),
        (1, 5 / 4, 1 / 4, 25 / 32),
        (2, 11 / 8, -1 / 8, 121 / 128),
        (3, 13 / 16, -7 / 16, 169 / 512),
    ],
)
def test_worked_example(marked, k, solution, other, success, kickback):
    state = amplitudes(Problem.from_marked([marked]), k, kickback=kickback)
    assert np.allclose(state, [(solution if x == int(marked, 2) else other) / sqrt(2) for x in range(8)])
    assert abs(state[int(marked, 2)]) ** 2 == pytest.approx(success)
    assert theory.success_probability(1 / 8, k) == pytest.approx(success)


def test_first_flip():
    state = on_search_qubits(phase_oracle(Problem.from_marked(["011"])), 3) @ np.full(8, 1 / sqrt(8))
    assert np.allclose([state[3], state[6], state.mean()], [-0.354, 0.354, 0.265], atol=5e-4)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6])
def test_one_solution_follows_the_recurrence(n):
    size, problem = 2**n, Problem.from_marked([1], qubits=n)
    assert amplitudes(problem, 1)[1] == pytest.approx((3 - 4 / size) / sqrt(size))
    alpha = beta = 1 / sqrt(size)
    for k in range(1, 4):
        mean = (-alpha + (size - 1) * beta) / size
        alpha, beta = 2 * mean + alpha, 2 * mean - beta
        assert np.allclose(amplitudes(problem, k)[:2], [beta, alpha])


def test_two_qubits_succeed_with_certainty():
    problem = Problem.from_marked(["10"])
    assert np.allclose(on_search_qubits(phase_oracle(problem), 2), np.diag([1, 1, -1, 1]))
    assert np.allclose(amplitudes(problem, None), [0, 0, 1, 0])


def test_grover_operator_rotates_by_twice_theta():
    matrix = on_search_qubits(grover_operator(Problem.from_marked([1, 7, 12], qubits=4)), 4)
    good = np.isin(range(16), [1, 7, 12])
    plane, turn = np.array([~good / sqrt(13), good / sqrt(3)]), 2 * np.arcsin(sqrt(3 / 16))
    assert np.allclose(plane @ matrix @ plane.T, [[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])


def test_general_step_matches_its_formula():
    a = random_unitary(8, seed=4).data
    preparation = QuantumCircuit(3)
    preparation.append(UnitaryGate(a), range(3))
    step = grover_operator(Problem.from_marked(["110"]), preparation=preparation, phases=(0.4, 1.9))
    s_f, s_0 = (np.diag(np.exp(1j * angle * (np.arange(8) == x))) for angle, x in [(0.4, 6), (1.9, 0)])
    assert np.allclose(on_search_qubits(step, 3), -a @ s_0 @ a.conj().T @ s_f)


@pytest.mark.parametrize(("k", "success"), [(6, 0.9966), (8, 0.7180), (12, 0.0001)])
def test_overshoot(k, success):
    assert abs(amplitudes(Problem.from_marked(["010011"]), k)[0b010011]) ** 2 == pytest.approx(success, abs=5e-5)


def test_transpiling_keeps_a_search_with_work_qubits():
    circuit = grover_circuit(Problem.from_expression("(~a | ~b) & b & c & (~d | a)"), 3, measure=False)
    for version in (circuit, transpile(circuit, basis_gates=["cz", "rz", "sx", "x"])):
        assert Statevector(version).probabilities(range(4))[0b0110] == pytest.approx(0.9613, abs=5e-5)


def test_default_form_is_the_textbook_figure():
    oracle = phase_oracle(Problem.from_marked(["0110"]))
    assert (oracle.name, oracle.num_qubits, oracle.count_ops()) == ("Z_f", 5, {"x": 6, "h": 2, "mcx": 1})
    assert Operator(bit_oracle(Problem.from_marked(["11"]))).equiv(Operator.from_label("III").compose(_toffoli()))


def _toffoli():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    return circuit


def test_iterations_are_needed_when_the_count_is_unknown():
    with pytest.raises(InputError, match="Give iterations"):
        grover_circuit(Problem.from_expression("a & b"))


@pytest.mark.parametrize("k", [0, 1, 2, 7])
@pytest.mark.parametrize("problem", [PROBLEMS[1][0], PROBLEMS[4][0], PROBLEMS[7][0]])
def test_size_without_unrolling_matches_qiskit(problem, k):
    program = Amplification(problem, k, kickback=True).program()
    circuit = program.circuit().remove_final_measurements(inplace=False)
    spare = QuantumCircuit(circuit.num_qubits + 1).compose(circuit)
    decomposed = transpile(spare, basis_gates=["cx", "u"], optimization_level=0)
    size = program.size()
    assert (size.qubits, size.depth) == (circuit.num_qubits, circuit.depth())
    assert size.two_qubit_gates == decomposed.count_ops().get("cx", 0)


def operations(circuit):
    return [(step.operation, [circuit.find_bit(qubit).index for qubit in step.qubits]) for step in circuit.data]


def by_wire(circuit):
    """Return what each qubit meets, in order. A relative-phase Toffoli counts as the exact one that Aer prefers."""
    wires = [[] for _ in circuit.qubits]
    for operation, qubits in operations(circuit):
        name = {"rccx": "ccx", "rcccx": "mcx", "rcccx_dg": "mcx"}.get(operation.name, operation.name)
        for qubit in qubits:
            wires[qubit].append((name, qubits))
    return wires


@both_forms
@pytest.mark.parametrize("problem", [problem for problem, _ in PROBLEMS], ids=str)
def test_aer_runs_the_circuit_that_is_drawn(problem, kickback, monkeypatch):
    received = []
    run = AerSimulator.run

    def watched(simulator, circuit, **options):
        received.append(circuit)
        return run(simulator, circuit, **options)

    monkeypatch.setattr(AerSimulator, "run", watched)
    search(problem, iterations=2, kickback=kickback, backend="aer")
    (ran,) = received
    drawn = grover_circuit(problem, 2, kickback=kickback)
    assert (ran.qregs, ran.cregs) == (drawn.qregs, drawn.cregs)
    assert by_wire(ran) == by_wire(drawn.decompose(["Z_f", "D"]))
    first, second = (Statevector(circuit.remove_final_measurements(inplace=False)) for circuit in (ran, drawn))
    assert first == second
