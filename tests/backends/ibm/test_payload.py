"""What a job holds beside its circuits: two that test the readout, and copies where the shots are many."""

import numpy as np
import pytest

import grover_qiskit as gq
from grover_qiskit.backends.interface import Readout
from tests.stand_in import decode

pytestmark = pytest.mark.slow
FOUR = gq.Problem.from_marked(["0110"])


def search_with_a_faulty_qubit(ibm, flips, **options):
    """Bit 0 of the answer, which is 0, misreads."""
    ibm.new_state = {"status": "Queued"}
    job = gq.submit(FOUR, backend="ibm_kingston", mitigate=True, **options)
    circuit = decode(ibm.jobs[job.job_id]["params"]).items[0].circuit
    (read,) = (step.qubits[0] for step in circuit.data if list(step.clbits) == [circuit.clbits[0]])
    faulty = circuit.find_bit(read).index
    ibm.misreads = {faulty: flips}
    ibm.finish()
    return faulty, gq.fetch(job)


def test_a_qubit_that_misreads_is_named_and_undone(ibm):
    faulty, result = search_with_a_faulty_qubit(ibm, (0.65, 0.02), shots=8000)
    assert (result.collapsed, result.success_probability < 0.4) == (True, True)
    assert result.measured_readout[str(faulty)] == pytest.approx((0.65, 0.02), abs=0.03)
    assert result.mitigated_probability == pytest.approx(result.ideal_probability, abs=0.1)
    assert f"Qubit {faulty} misread: in the same job it read 0 as 1" in result.notes[0]
    assert result.notes[0].endswith(f"avoid_qubits=[{faulty}].")
    assert result.notes[-1].endswith(f"the readout of qubit {faulty}.")
    assert (gq.fetch(result.job_ids[0]), gq.jobs()[0].loss_ratio) == (result, None)


def test_a_qubit_that_is_stuck_is_not_undone(ibm):
    _, result = search_with_a_faulty_qubit(ibm, (1, 0))
    assert result.mitigated_probability is None
    assert "cannot be undone" in " ".join(result.notes)


@pytest.mark.parametrize("shots", [64, 1024, 100_000])
def test_sound_qubits_are_not_named_and_bad_ones_are(shots):
    rng = np.random.default_rng(1)
    listed = dict(enumerate(rng.uniform(0.002, 0.06, 5000)))

    def named(rate_of):
        flips = {qubit: (0, rng.binomial(shots, rate_of(error)) / shots) for qubit, error in listed.items()}
        return len(Readout(flips, listed, shots).misreading)

    assert named(lambda error: 3 * error) <= 1
    assert named(lambda error: 0.6) > 0.98 * len(listed)


def test_the_readout_circuits_are_on_the_qubits_in_use_and_count_toward_the_cap(ibm):
    checks = gq.dry_run(FOUR, backend="ibm_kingston")
    assert (checks.circuits, checks.readout_circuits) == (1, 2)
    assert checks.estimated_qpu_seconds == pytest.approx(2 + 3 * 1024 * 256e-6, abs=0.03)
    result = gq.search(FOUR, backend="ibm_kingston")
    assert result.measured_readout == {str(qubit): (0, 0) for qubit in sorted(result.device_qubits)}
    assert not result.notes


@pytest.mark.parametrize(("max_shots", "shots", "copies"), [(100_000, 100_003, 10), (300, 1000, 4)])
def test_many_shots_are_split_and_joined_again(ibm, max_shots, shots, copies):
    ibm.edit = lambda name, part, listed: listed | {"max_shots": max_shots} if part == "configuration" else listed
    backend = gq.IBM("ibm_kingston", max_qpu_seconds=200)
    points = gq.sweep(gq.Problem.from_marked(["10"]), iterations=[0, 1], backend=backend, shots=shots).points
    assert len(decode(ibm.jobs["job0000"]["params"]).items) == 2 * copies + 2
    assert [point.shots for point in points] == [shots, shots]
    assert [point.success for point in points] == pytest.approx([0.25, 1], abs=0.07)
