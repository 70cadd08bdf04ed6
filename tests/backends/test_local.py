import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from scipy.stats import chisquare

from grover_qiskit import BackendError, InputError, Problem, amplify, compile_search, search
from grover_qiskit.backends.interface import Request
from grover_qiskit.backends.registry import open_backend
from grover_qiskit.circuits.experiments import Amplification, PhaseEstimation
from grover_qiskit.gates import bitslice
from grover_qiskit.oracles.oracle import Oracle
from grover_qiskit.simulators import marking

pytestmark = pytest.mark.usefixtures("hasty")

FORMULA = Problem.from_expression("(a | b) & (c ^ d) & ~(a & c)")
SUM = Problem.from_expression("x + y == 4 and x != 1", x=2, y=range(1, 4))
TILTED = QuantumCircuit(4)
TILTED.ry(0.9, range(4))
TILTED.cx(0, 2)


@pytest.mark.parametrize("name", ["aer", "subspace"])
@pytest.mark.parametrize(
    "experiment",
    [
        Amplification(FORMULA, 0),
        Amplification(FORMULA, 3, kickback=True),
        Amplification(SUM, 1),
        Amplification(SUM, 2, phases=((0.4, 2.0), (1.1, -0.6))),
        Amplification(FORMULA, 2, phases=((1.0, 2.5),), preparation=TILTED),
        PhaseEstimation(FORMULA, 3),
    ],
)
def test_samples_follow_the_statevector(experiment, name):
    program = experiment.program()
    state = Statevector(program.circuit().remove_final_measurements(inplace=False))
    expected = 20_000 * state.probabilities([program.qubits.index(qubit) for qubit in program.measured])
    backend = open_backend(name, experiment)
    (sample,) = backend.run(
        [backend.prepare(experiment)], shots=20_000, rng=np.random.default_rng(1), request=Request(algorithm="")
    )
    seen = np.array([sample.counts.get(format(i, f"0{len(program.measured)}b"), 0) for i in range(len(expected))])
    assert chisquare(seen, expected).pvalue > 0.001


@pytest.mark.parametrize("kept_bits", [30, 0])
@pytest.mark.parametrize("text", ["x % 3 == 0 and x > 700", "x in (5, 1999)", "x != 1234"])
def test_marks_across_blocks(monkeypatch, text, kept_bits):
    monkeypatch.setattr(bitslice, "BLOCK_BITS", 8)
    monkeypatch.setattr(marking, "KEPT_BITS", kept_bits)
    problem, rng = Problem.from_expression(text, x=11), np.random.default_rng(1)
    found = marking.Marking(problem)
    for is_marked in (True, False):
        assert set(found.draw(is_marked, 60_000, rng)) == {
            x for x in range(2**11) if problem.is_solution(x) == is_marked
        }


def test_long_work_gives_the_same_marks_on_all_cores(monkeypatch):
    problem = Problem.from_expression("x % 1001 == 7 and x > 600000", x=22)
    alone = marking.Marking(problem).mask()
    monkeypatch.setattr(bitslice, "CHUNK_SECONDS", 0)
    monkeypatch.setattr(bitslice, "PARALLEL_SECONDS", 0)
    assert np.array_equal(marking.Marking(problem).mask(), alone)
    assert np.flatnonzero(alone).tolist() == list(range(600607, 2**22, 1001))


def test_subspace_notices_a_dirty_work_qubit(monkeypatch):
    monkeypatch.setattr(Oracle, "_around", lambda self, marks: [*self.computation.gates, *marks])
    with pytest.raises(BackendError, match="dirty"):
        search(Problem.from_expression("(a | b) & (b | c)"), backend="subspace")


def test_aer_gets_whole_multi_controlled_gates():
    operations = compile_search(Problem.from_marked(["011010"]), "aer", kickback=True).circuit.count_ops()
    assert (set(operations), operations["mcx"]) == ({"x", "h", "mcx", "measure"}, 12)


def test_sizes_are_refused_with_the_alternative():
    with pytest.raises(InputError, match="subspace"):
        search(Problem.from_marked([1], qubits=35), backend="aer", iterations=1)
    with pytest.raises(InputError, match="subspace"):
        search(Problem.from_expression("x * y == 77", x=14, y=14), backend="aer")
    with pytest.raises(InputError, match="limit is 36"):
        search(Problem.from_marked([1], qubits=37))


def test_auto_says_which():
    assert [search(Problem.from_marked([1], qubits=n)).backend for n in (8, 20)] == ["aer", "subspace"]


@pytest.mark.parametrize(
    "backend", [AerSimulator(), BasicSimulator(), FakeManilaV2(), GenericBackendV2(5, seed=1)], ids=lambda b: b.name
)
def test_any_qiskit_backend(backend):
    result = search(Problem.from_marked(["110"]), backend=backend, seed=1)
    assert (max(result.counts, key=result.counts.get), result.backend) == ("110", backend.name)


@pytest.mark.parametrize("backend", ["aer", "subspace", "fake_kingston"])
def test_a_seed_repeats_a_run(backend):
    first, again, other = (search(FORMULA, backend=backend, seed=seed).to_dict() for seed in (1, 1, 2))
    assert first == again
    assert first["counts"] != other["counts"]


def test_aer_keeps_the_phases_of_a_users_relative_phase_gates():
    oracle = QuantumCircuit(3)  # an exact Toffoli in its place would cancel the second, and mark nothing
    oracle.rccx(0, 1, 2)
    oracle.ccx(0, 1, 2)
    oracle.cp(-np.pi / 2, 0, 1)
    assert search(Problem.from_circuit(oracle), iterations=1, backend="aer").success_probability == 1
    start = QuantumCircuit(3)
    start.h(range(3))
    start.rccx(0, 1, 2)
    start.h(range(3))
    result = amplify(Problem.from_marked(["001"]), start, iterations=0, backend="aer", shots=4000, seed=1)
    assert result.success_probability == pytest.approx(Statevector(start).probabilities()[1], abs=0.03)
    assert result.success_probability > 0.1
