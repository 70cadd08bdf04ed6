"""What a job holds beside its circuits: two that test the readout, and copies where the shots are many."""

import numpy as np
import pytest

import grover_qiskit as gq
from grover_qiskit.analysis.judging.search import collapse_advice
from grover_qiskit.backends.interface import Readout, Sample
from grover_qiskit.circuits.plan import Plan
from grover_qiskit.gates.cost import CircuitSize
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
    faulty, result = search_with_a_faulty_qubit(ibm, (0.65, 0.02), shots=11_000)
    assert (result.collapsed, result.success_probability < 0.4) == (True, True)
    assert result.measured_readout[str(faulty)] == pytest.approx((0.65, 0.02), abs=0.04)
    assert result.mitigated_probability == pytest.approx(result.ideal_probability, abs=0.13)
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


@pytest.mark.parametrize(("max_shots", "shots", "copies"), [(100_000, 100_003, 5), (300, 1000, 4)])
def test_many_shots_are_split_and_joined_again(ibm, max_shots, shots, copies):
    ibm.edit = lambda name, part, listed: listed | {"max_shots": max_shots} if part == "configuration" else listed
    backend = gq.IBM("ibm_kingston", max_qpu_seconds=200)
    points = gq.sweep(gq.Problem.from_marked(["10"]), iterations=[0, 1], backend=backend, shots=shots).points
    assert len(decode(ibm.jobs["job0000"]["params"]).items) == 2 * copies + 2
    assert [point.shots for point in points] == [shots, shots]
    assert [point.success for point in points] == pytest.approx([0.25, 1], abs=0.07)


def test_copies_hold_down_the_readouts_cost_where_shots_are_slow(ibm):
    ibm.edit = lambda name, part, listed: listed | {"default_rep_delay": 4000} if part == "configuration" else listed
    checks = gq.dry_run(FOUR, backend="ibm_kingston", shots=2000)
    assert checks.estimated_qpu_seconds == pytest.approx(2 + 8 + 2, abs=0.1)


def test_under_twirling_a_misreading_has_no_direction(ibm):
    ibm.misreads = dict.fromkeys(range(156), (0.5, 0))
    result = gq.search(gq.Problem.from_marked(["10"]), backend=gq.IBM("ibm_kingston", twirling=True))
    assert "it was wrong with chance 0." in result.notes[0]


@pytest.mark.parametrize(
    ("flips", "words"),
    [
        ({7: (0.5, 0)}, "does not explain it"),  # a work qubit
        ({1: (0.7, 0)}, "the readout of qubit 1"),
        (dict.fromkeys([0, 1, 2], (0, 0.15)), "may have had a part"),
    ],
)
def test_what_a_collapse_is_blamed_on(flips, words):
    plan = Plan(1, CircuitSize(4, 1, 1), qubits=(0, 1, 2, 7), readout_errors=(0.01,) * 3)
    readout = Readout(dict.fromkeys(plan.qubits, (0, 0)) | flips, dict.fromkeys(plan.qubits, 0.01), 64)
    assert words in collapse_advice(Sample(plan, {}, readout=readout))
