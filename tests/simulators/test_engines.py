"""The simulations that follow a circuit's structure, against those that do not."""

import random
import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_circuit
from qiskit_aer import AerSimulator
from scipy.stats import chisquare

from grover_qiskit import BackendError, Function, InputError, Problem, compile_search, hsp, minimum, search
from grover_qiskit.backends.snapshot import snapshot, snapshot_target
from grover_qiskit.circuits.fourier import FourierSampling
from grover_qiskit.circuits.modular import OrderFinding, power_oracle
from grover_qiskit.devices.noise_model import CALIBRATION, FIELD, NoiseModel
from grover_qiskit.gates.gate import Gate, inverse
from grover_qiskit.simulators import marking, noisy_sampling, permutations
from grover_qiskit.simulators.live_states import sample_characters, sample_phases
from grover_qiskit.simulators.noise import for_aer, noisy_circuit
from grover_qiskit.simulators.noisy_sampling import Size, noisy_counts
from grover_qiskit.simulators.permutations import Permutation
from grover_qiskit.simulators.trajectories import sampling, sparse
from tests.helpers import ROOT, judge, needs_shared

SHOTS = 20_000


def assert_drawn_from(counts, chances):
    """A chi-squared test on the whole distribution, with the rare outcomes pooled."""
    seen = np.zeros(len(chances))
    for outcome, times in counts.items():
        seen[int(outcome, 2) if isinstance(outcome, str) else outcome] += times
    expected = np.asarray(chances) / np.sum(chances) * seen.sum()
    assert not seen[expected < 1e-9].any()
    common = expected >= 10
    bins = [np.append(values[common], values[~common].sum() + 1e-6) for values in (seen, expected)]
    assert chisquare(*bins).pvalue > 1e-4


def as_sent(marked):
    return compile_search(Problem.from_marked(marked), "fake_kingston", fractional=True, decoupling=True).circuit


def routed_at_random(name, qubits=5):
    circuit = random_circuit(qubits, 6, max_operands=3, measure=True, seed=3)
    return transpile(circuit, snapshot(name), optimization_level=2, seed_transpiler=1)


@pytest.mark.parametrize("method", ["dense", pytest.param("sparse", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("name", "build", "scale"),
    [
        ("fake_kingston", lambda: as_sent(["01101"]), 1),
        ("fake_kingston", lambda: as_sent(["0111"]), 8),
        ("fake_sherbrooke", lambda: routed_at_random("fake_sherbrooke"), 1),
        ("fake_kingston", lambda: routed_at_random("fake_kingston", 7), 4),
        ("fake_manila", lambda: routed_at_random("fake_manila"), 1),
    ],
)
def test_all_qubits_agree_with_aers_density_matrix(name, build, scale, method):
    circuit = build()
    noisy = noisy_circuit(circuit, snapshot_target(name), NoiseModel(scale, 0))
    exact = for_aer(noisy)
    exact.save_probabilities(noisy.reads)
    chances = AerSimulator(method="density_matrix").run(exact).result().data()["probabilities"]
    assert_drawn_from(noisy_counts(noisy, len(circuit.cregs[0]), SHOTS, np.random.default_rng(1), method), chances)


@needs_shared
@pytest.mark.parametrize("method", ["dense", pytest.param("sparse", marks=pytest.mark.slow)])
def test_frequency_errors_agree_with_the_judge(method):
    circuit = compile_search(Problem.from_marked(["0111"]), "fake_kingston", fractional=True).circuit
    target = snapshot_target("fake_kingston")
    model = NoiseModel(1.3, 40e3)  # strong enough to show
    noisy = noisy_circuit(circuit, target, model)
    steps, width, _ = judge()._steps(circuit, target, model.scale)
    measured = [circuit.find_bit(step.qubits[0]).index for step in circuit.data if step.name == "measure"]
    bits = [circuit.find_bit(step.clbits[0]).index for step in circuit.data if step.name == "measure"]
    wires = [sorted(measured).index(qubit) for _, qubit in sorted(zip(bits, measured))]
    chances = judge()._trajectories(steps, width, wires, model.detuning, 12_000, np.random.default_rng(2)).mean(axis=0)
    noisy = noisy._replace(misreads=[*noisy.misreads[:4], *[0] * (width - 4)])  # the judge reads work qubits exactly
    assert_drawn_from(noisy_counts(noisy, 4, 4000, np.random.default_rng(1), method), chances)


def test_work_qubits_cost_next_to_nothing():
    """Forty qubits in a line, all copies of two."""
    path = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 24]
    path += [23, 22, 21, 36, 41, 42, 43, 44, 45, 46, 47]
    circuit = QuantumCircuit(40, 40)
    circuit.h([0, 39])
    for qubit in range(19):
        circuit.cx([qubit, 39 - qubit], [qubit + 1, 38 - qubit])
    circuit.measure(range(40), range(40))
    routed = transpile(circuit, snapshot("fake_kingston"), initial_layout=path, optimization_level=1)
    noisy = noisy_circuit(routed, snapshot_target("fake_kingston"), CALIBRATION._replace(scale=0))
    counts = noisy_counts(noisy, 2, 400, np.random.default_rng(1), "sparse")
    assert set(counts) == {a * 20 + b * 20 for a in "01" for b in "01"}


@pytest.mark.slow
def test_a_routers_swaps_keep_the_state_sparse(monkeypatch):
    monkeypatch.setattr(sparse, "MAX_ROWS", 512)
    problem = Problem.from_table(ROOT / "configs" / "data" / "stock.csv", "2 * price < 40")
    routed = problem.with_synthesis("literal").with_max_qubits(100)  # a limit on qubits takes it off the lattice
    compiled = compile_search(routed, "fake_kingston", iterations=1)
    assert "lattice" not in compiled.schedule
    assert compiled.size.qubits > 20
    noisy = noisy_circuit(compiled.circuit, snapshot_target("fake_kingston"), CALIBRATION._replace(scale=0))
    marked = np.array([problem.is_solution(row) for row in range(16)])
    amplitudes = np.where(marked, -1, 1)
    counts = noisy_counts(noisy, 4, 4000, np.random.default_rng(1), "sparse")
    assert_drawn_from(counts, (2 * amplitudes.mean() - amplitudes) ** 2)  # any work qubit at 1 would be out of range
    drifting = noisy_circuit(compiled.circuit, snapshot_target("fake_kingston"), FIELD)
    assert sum(noisy_counts(drifting, 4, 32, np.random.default_rng(1), "sparse").values()) == 32


def test_a_seed_repeats_a_noisy_run():
    first, again = (search(Problem.from_marked(["011010"]), backend="fake_kingston", seed=5) for _ in range(2))
    assert first.counts == again.counts


def test_small_runs_load_no_compiler():
    code = (
        "import sys; from grover_qiskit.cli import main\n"
        "main(['--help']); main(['run', '--expr', 'x + y == 5', '--var', 'x:3', '--var', 'y:2'])\n"
        "main(['run', '--marked', '011', '--backend', 'fake_kingston'])\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_the_two_bit_sliced_engines_agree(monkeypatch):
    rng = random.Random(6)
    compute = [Gate("x", tuple(rng.sample(range(26), rng.randint(1, 4)))) for _ in range(300)]
    gates = [*compute, Gate("x", (3, 22, 26)), Gate("x", (17, 27)), Gate("x", (28,)), *inverse(compute)]
    rows = []
    for work in (np.inf, 0):
        monkeypatch.setattr(permutations, "LEAST_COMPILED_WORK", work)
        rows.append(np.hstack(list(Permutation(gates, 29, 20, [26, 27, 28]).on_all_blocks(lambda rows: rows, ""))))
        with pytest.raises(BackendError, match="dirty"):
            Permutation([*gates, Gate("x", (*range(19), 24))], 29, 20, [26, 27, 28]).on_block(1)
    assert rows[0][:2].any(axis=1).all()
    assert (rows[0] == rows[1]).all()


@pytest.mark.parametrize("work", [np.inf, 0])
def test_a_minimum_computes_its_function_once(monkeypatch, work):
    monkeypatch.setattr(permutations, "LEAST_COMPILED_WORK", work)
    compiled = []
    build = marking.value_stage
    monkeypatch.setattr(marking, "value_stage", lambda function: compiled.append(1) or build(function))
    function = Function.from_expression("(x * 2654 + 77) % 9973 - 5000", where="x % 3 == 1", x=range(9000))
    result = minimum(function, backend="subspace", confidence=0.9999, seed=2)
    assert result.value == min((x * 2654 + 77) % 9973 - 5000 for x in range(1, 9000, 3))
    assert (len(result.history) > 2, len(compiled)) == (True, 1)


def exact_readings(circuit):
    unmeasured = circuit.remove_final_measurements(inplace=False)
    unmeasured.save_probabilities(range(circuit.num_clbits))
    simulator = AerSimulator(method="statevector")
    return simulator.run(transpile(unmeasured, simulator, optimization_level=0)).result().data()["probabilities"]


@pytest.mark.parametrize(("base", "modulus"), [(2, 7), (3, 7), (2, 5)])
def test_order_finding_on_live_states(base, modulus):
    experiment = OrderFinding(base, modulus, recycle=False)
    assert_drawn_from(sample_phases(experiment, 3000, np.random.default_rng(1)), exact_readings(experiment.circuit))


def test_fourier_sampling_on_live_states():
    broken_promise = QuantumCircuit(7)  # its level sets differ in shape, and it adds phases
    broken_promise.ccx(0, 3, 5)
    broken_promise.rccx(1, 2, 6)
    broken_promise.t(4)
    logarithm = FourierSampling([6, 6], *power_oracle([(3, 3), (2, 3)], 7))
    for experiment in (FourierSampling([3, 5], broken_promise, 7), logarithm):
        assert_drawn_from(
            sample_characters(experiment, SHOTS, np.random.default_rng(1)), exact_readings(experiment.circuit)
        )


def test_auto_leaves_aer_when_it_would_be_slow():
    factored, logarithm = hsp.factor(899, seed=1), hsp.discrete_log(5, 8, 23, seed=1)
    assert (factored.factors, logarithm.logarithm) == ((29, 31), 6)
    for result in (factored, logarithm):
        assert result.backend == "subspace"
        assert result.notes[0].startswith("Classical simulation")
    assert hsp.order(7, 15, seed=1).backend == "aer"


def test_a_state_that_has_no_room_even_without_errors_is_refused_before_any_shot(monkeypatch):
    monkeypatch.setattr(sparse, "MAX_ROWS", 8)
    monkeypatch.delattr(sampling, "final_states")
    noisy = noisy_circuit(as_sent(["011010"]), snapshot_target("fake_kingston"), CALIBRATION)
    with pytest.raises(InputError, match="too many basis states"):
        noisy_counts(noisy, 6, 8, np.random.default_rng(1), "sparse")


@pytest.mark.parametrize(("capacity", "is_warned"), [(256, False), (8, True)])
def test_a_state_that_noise_spreads_is_thinned_out_and_never_refused(monkeypatch, recwarn, capacity, is_warned):
    monkeypatch.setattr(sampling, "capacity_for", lambda *_: capacity)
    problem = Problem.from_expression("(a | b) & (c | d) & (~a | ~c) & (b ^ d)").with_synthesis("literal")
    circuit = compile_search(problem.with_max_qubits(12), "fake_kingston", iterations=1).circuit
    noisy = noisy_circuit(circuit, snapshot_target("fake_kingston"), FIELD)
    counts = noisy_counts(noisy, 4, 1500, np.random.default_rng(1), "sparse")
    assert any("approximate" in str(warning.message) for warning in recwarn) == is_warned
    if not is_warned:
        exact = sampling.mean_distribution(noisy, 4, 1500, np.random.default_rng(2))
        found = sum(count for bits, count in counts.items() if problem.is_solution(bits[-4:])) / 1500
        assert found == pytest.approx(exact[[problem.is_solution(x) for x in range(16)]].sum(), abs=0.04)


def test_a_ladder_whose_top_would_take_too_long_is_refused_before_its_first_rung(monkeypatch):
    problem = Problem.from_expression("x == 26", x=6)
    size = compile_search(problem, "fake_boston", iterations=1).size
    _, first_rung = noisy_sampling.quickest_method(Size(size.qubits, 6, size.two_qubit_gates), 100_000, drifts=True)
    monkeypatch.setattr(noisy_sampling, "MAX_SECONDS", 2 * first_rung)
    monkeypatch.delattr("grover_qiskit.backends.snapshot.noisy_counts")
    with pytest.raises(InputError, match="would take too long"):
        search(problem, backend="fake_boston", noise="field", shots=100_000)
