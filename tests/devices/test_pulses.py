"""The circuit as it is sent: merged across the oracle's edge, in fractional gates, and with echo pulses."""

import random
from collections import Counter

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import RYGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties, PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis

from grover_qiskit import InputError, Problem, compile_search, count, search
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot, snapshot_target
from grover_qiskit.devices import ops
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.merging import merged
from grover_qiskit.devices.noise_model import FIELD, NoiseModel
from grover_qiskit.devices.targets import without_fractional_gates
from grover_qiskit.gates import matrices
from tests.devices.test_compiling import STRING, compiled, couplings, final_amplitudes, textbook_amplitudes
from tests.helpers import judge, needs_shared

AS_SENT = {"fractional": True, "decoupling": True}
TILT = matrices.as_matrix(RYGate(0.7).to_matrix())


def matrix_of(sequence, width):
    return Operator(ops.append_ops(QuantumCircuit(width), sequence, {qubit: qubit for qubit in range(width)}))


def cz_count(sequence):
    return sum(op.matrix is None for op in sequence)


def test_merging_keeps_the_product_exactly():
    rng = random.Random(3)
    saved = 0
    for _ in range(150):
        sequence = []
        for _ in range(14):
            pair = rng.choice([(0, 1), (0, 1), (1, 2), (2, 3)])
            gate = rng.choice(
                [matrices.H, matrices.H, matrices.X, matrices.Z, matrices.phase(0.4), matrices.IDENTITY, TILT]
            )
            sequence += [ops.Op(pair), ops.Op((rng.choice(pair),), gate)]
        shorter = merged(sequence)
        assert matrix_of(shorter, 4) == matrix_of(sequence, 4)
        saved += cz_count(sequence) - cz_count(shorter)
    assert saved > 300


def test_no_chain_of_merges_covers_more_than_three_qubits():
    ladder = [op for qubit in range(4) for op in (ops.Op((qubit, qubit + 1)), ops.Op((qubit + 1,), TILT))]
    assert cz_count(merged([*ladder, *ops.undo(ladder)])) == 4


@pytest.mark.parametrize("name", ["fake_kingston", "fake_berlin", "fake_sherbrooke"])
@pytest.mark.parametrize(
    "problem",
    [Problem.from_marked(["011010"]), Problem.from_marked(["0111", "1010"]), Problem.from_expression("a ^ b ^ c & d")],
    ids=str,
)
def test_the_circuit_as_sent_is_still_the_textbooks(problem, name):
    result = compile_search(problem, name, iterations=3, **AS_SENT)
    assert np.allclose(final_amplitudes(result, name), textbook_amplitudes(problem, 3), atol=1e-6)


def test_a_schedule_is_the_product_of_the_steps_that_it_names():
    """For each string: the same two-qubit gates, and the state that whole oracle calls and diffusers give."""
    results = {string: compiled([string], **AS_SENT) for string in ("00000", "11111", "01101", "10010", "00111")}
    assert len({(str(couplings(result.circuit)), result.schedule) for result in results.values()}) == 1
    for string, result in results.items():
        letters, legend = result.schedule.split("diffusers ")[1].split(")")[0].split(" (")
        blocks = {part[0]: part.split()[2:] or range(5) for part in legend.split("; ")}
        state = np.full([2] * 5, 2**-2.5)
        for letter in letters.split():
            state[tuple(map(int, string))] *= -1
            state = 2 * state.mean(axis=tuple(4 - int(qubit) for qubit in blocks[letter]), keepdims=True) - state
        assert np.allclose(final_amplitudes(result, "fake_kingston"), state.ravel(), atol=1e-6)


def test_plain_compiling_keeps_to_the_plain_target():
    assert set(compiled([STRING[:6]]).circuit.count_ops()) <= {"cz", "rz", "sx", "x", "measure"}


def test_echoes_fit_the_gaps_and_the_devices_clock():
    target = snapshot_target("fake_kingston")
    with_echoes = compiled([STRING[:7]], **AS_SENT).circuit
    without = with_echoes.copy_empty_like()
    for step in with_echoes.data:
        if step.name == "delay":
            assert step.params[0] >= target.min_length
        elif step.name != "x":
            without.append(step)
    assert 5 < with_echoes.count_ops()["x"] < 60

    def duration(circuit):
        manager = PassManager([ALAPScheduleAnalysis(target=target)])
        manager.run(circuit)
        return max(manager.property_set["node_start_time"].values())

    assert duration(with_echoes) == pytest.approx(duration(without), rel=0.01)


def test_echoes_undo_the_frequency_error():
    only_drift = NoiseModel(scale=0.0, detuning=FIELD.detuning)
    lost = []
    for decoupling in (False, True):
        result = compiled([STRING[:6]], fractional=True, decoupling=decoupling, iterations=4)
        found = outcome_probabilities(result.circuit, snapshot_target("fake_kingston"), model=only_drift, shots=300)
        lost.append(result.ideal_probability - found[int(STRING[:6], 2)])
    assert 0 < lost[1] < lost[0] / 3


@needs_shared
@pytest.mark.parametrize(("n", "floor"), [(4, 0.77), (5, 0.59), (6, 0.40), (7, 0.235), (8, 0.105)])
@pytest.mark.slow
def test_the_judges_score_as_sent(n, floor):
    string = STRING[:n]
    circuit = compiled([string], **AS_SENT).circuit
    target = judge().fractional_target(snapshot("fake_kingston"))
    ours = outcome_probabilities(circuit, target, model=FIELD)[int(string, 2)]
    assert ours >= floor
    if n <= 6:  # above this, the judge takes too long
        score = judge().score(circuit, target, [string], shots=1500, model=judge().FIELD)
        assert score.noisy == pytest.approx(ours, abs=4 * score.standard_error)


@pytest.mark.parametrize("name", ["fake_kingston", "fake_boston", "fake_berlin"])
def test_both_predictions_hold(name):
    for n in (4, 6):
        result = compiled([STRING[:n]], name, **AS_SENT)
        for model, predicted in ((NoiseModel(1, 0), result.predicted_probability), (FIELD, result.field_probability)):
            found = outcome_probabilities(result.circuit, snapshot_target(name), model=model, shots=8000)
            assert predicted == pytest.approx(found[int(STRING[:n], 2)], abs=0.03)
        low, high = result.expected_interval
        assert low < result.field_probability < high < result.predicted_probability


def test_the_field_model_is_simulated_on_request(grover):
    run = ("run", "--marked", "011010", "--backend", "fake_kingston", "--shots", 4000, "--seed", 1, "--json")
    usual, field = grover(*run).json, grover(*run, "--noise", "field").json
    assert usual["success_probability"] == pytest.approx(usual["predicted_probability"], abs=0.04)
    assert field["success_probability"] == pytest.approx(field["field_probability"], abs=0.04)
    assert (usual["loss_ratio"], field["loss_ratio"]) == pytest.approx((1, 1.35), abs=0.15)
    assert field["options"]["noise"] == "field"
    assert "field model" in field["notes"][0]
    assert "fake_kingston" in grover("run", "--marked", "011", "--noise", "field").err


def test_avoided_qubits_are_not_used():
    problem = Problem.from_marked(["0111"])
    usual = search(problem, backend="fake_kingston", shots=10).device_qubits
    assert not set(search(problem, backend="fake_kingston", shots=10, avoid_qubits=usual).device_qubits) & set(usual)
    with pytest.raises(InputError, match="0 to 155"):
        count(problem, backend="fake_kingston", avoid_qubits=[156])
    with pytest.raises(InputError, match="for a device"):
        search(problem, avoid_qubits=[1])


@pytest.mark.slow
def test_avoiding_a_qubit_gains_nothing():
    """If it did, the placement would have missed a better one."""
    for n in (5, 6):
        best = compiled([STRING[:n]], **AS_SENT)
        for qubit in best.device_qubits[:3]:
            other = compiled([STRING[:n]], avoid_qubits=[qubit], **AS_SENT)
            assert other.field_probability <= best.field_probability + 0.002


def test_an_unlisted_error_is_not_zero():
    target = without_fractional_gates(snapshot_target("fake_kingston"))
    usual = read_calibration(target)
    for pair in ((20, 21), (21, 20)):
        target.update_instruction_properties("cz", pair, InstructionProperties(duration=68e-9))
    target.update_instruction_properties("measure", (20,), None)
    patchy = read_calibration(target)
    assert patchy.edge_error[20, 21] > np.median(usual.edge_error[np.isfinite(usual.edge_error)])
    assert patchy.readout_error[20] > np.median(usual.readout_error)


def test_rzz_is_used_only_on_request_and_where_it_is_the_better_gate():
    target = snapshot_target("fake_kingston")
    assert "rzz" not in compiled([STRING[:7]], **AS_SENT).circuit.count_ops()
    used = Counter(couplings(compiled([STRING[:7]], rzz=True, **AS_SENT).circuit))
    assert {name for name, *_ in used} == {"cz", "rzz"}
    assert all(
        target[name][a, b].error <= min(target[gate][a, b].error for gate in ("cz", "rzz")) for name, a, b in used
    )
