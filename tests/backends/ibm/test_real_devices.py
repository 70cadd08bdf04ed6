"""What IBM really receives, charges and says."""

import base64
import io
import json
import time
import zlib

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.executor_sampler import Sampler

import grover_qiskit as gq
from grover_qiskit.analysis.statistics.mitigation import mitigated_success
from grover_qiskit.backends import snapshot
from grover_qiskit.backends.ibm import preflight, retrieval
from grover_qiskit.backends.ibm.client import Stalled, call
from grover_qiskit.backends.ibm.journal import Journal
from tests.stand_in import CRN, decode

pytestmark = pytest.mark.slow
RUN = ("run", "--marked", "011", "--backend", "ibm_kingston", "--json")
FIVE = gq.Problem.from_marked(["01101"])


def received(ibm, job="job0000"):
    """Return a job's circuits, without the two that test the readout."""
    return [item.circuit for item in decode(ibm.jobs[job]["params"]).items if "readout" not in item.circuit.name]


def steps(circuit):
    """Return each qubit's instructions in turn, which is all that a device goes by."""
    found = {}
    for step in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
        for qubit in qubits:
            found.setdefault(qubit, []).append((step.name, qubits, [round(float(p), 9) for p in step.params]))
    return found


def test_one_circuit_is_predicted_simulated_and_sent(ibm, monkeypatch):
    simulated = []
    describe = snapshot.noisy_circuit
    monkeypatch.setattr(snapshot, "noisy_circuit", lambda *given: simulated.append(given[0]) or describe(*given))
    rehearsal = gq.search(FIVE, backend="fake_kingston", shots=10)
    written = gq.compile_search(FIVE, "ibm_kingston", fractional=True, decoupling=True)
    real = gq.search(FIVE, backend="ibm_kingston")
    (sent,) = received(ibm)
    assert steps(sent) == steps(simulated[0]) == steps(written.circuit)
    assert {"rx", "x", "delay"} <= set(sent.count_ops())
    assert real.predicted_probability == pytest.approx(rehearsal.predicted_probability)
    assert real.expected_interval == pytest.approx(written.expected_interval)


@pytest.mark.parametrize("options", [(), ("--no-fractional",), ("--twirling",)])
def test_without_fractional_gates(ibm, grover, options):
    ibm.has_new_gates = bool(options)
    assert grover(*RUN, *options).bits == ["011"]
    assert not {"rx", "rzz"} & set(received(ibm)[0].count_ops())


def test_twirling_is_in_the_prediction(ibm):
    plain = gq.dry_run(FIVE, backend=gq.IBM("ibm_kingston", fractional=False, decoupling=False), iterations=2)
    gq.submit(FIVE, backend=gq.IBM("ibm_kingston", twirling=True), iterations=2)
    (plan,) = Journal().contents(gq.jobs()[0])[0]["circuits"]
    assert plan["predicted"] < plain.predicted_probability - 0.03
    sent = received(ibm)[0]
    assert plan["seconds"] == pytest.approx(
        sent.estimate_duration(snapshot.snapshot_target("fake_kingston")) - 2.28e-6, rel=0.15
    )


def test_the_cap_leaves_a_margin(ibm, grover):
    refused = grover(*RUN, "--shots", 105_000, "--no-wait")
    assert (refused.status, ibm.jobs) == (2, {})
    assert "margin" in refused.err
    suggested = refused.err.split("--max-qpu-seconds ")[1].strip(".\n")
    assert grover(*RUN, "--shots", 105_000, "--no-wait", "--max-qpu-seconds", suggested).status == 0
    assert len(ibm.live_jobs) == 1


@pytest.mark.parametrize("mode", ["--dry-run", "--wait"])
def test_what_the_client_cannot_prepare_is_final(ibm, grover, monkeypatch, mode):
    def failing(*_, **__):
        raise ValueError("no duration for x")

    monkeypatch.setattr(preflight, "prepare", failing)
    ran = grover(*RUN, mode)
    assert (ran.status, ibm.jobs, gq.jobs()) == (3, {}, [])
    assert "nothing was sent: no duration for x" in ran.err


def test_a_device_without_a_calibration_promises_nothing(ibm, grover):
    ibm.edit = lambda name, part, listed: {} if part == "properties" else listed
    checked = grover(*RUN, "--dry-run")
    assert checked.status == 0, checked.err
    assert checked.json["predicted_probability"] is None
    assert "no calibration" in checked.err


@pytest.mark.parametrize(
    ("allowance", "status", "words"),
    [
        ({"usage_allocation_seconds": 10, "usage_consumed_seconds": 50}, 0, "pass its allocation"),
        ({"usage_allocation_ru": 10, "usage_consumed_ru": 50}, 0, "pass its allocation"),
        ({"usage_limit_ru": 1, "usage_consumed_ru": 0}, 0, "1 resource units left"),
        ({"usage_limit_ru": 10, "usage_consumed_ru": 9.99}, 0, "if a unit is a minute"),
        ({"usage_limit_ru": 10, "usage_consumed_ru": 10}, 3, "0 resource units are left"),
        ({"usage_limit_seconds": 600, "usage_consumed_seconds": 597}, 3, "with a margin"),
        ({"usage_limit_reached": True, "time_available_at": "2027-01-05T10:00:00Z"}, 3, "2027-01-05"),
    ],
)
def test_allowances(ibm, grover, allowance, status, words):
    ibm.allowance = allowance
    ran = grover(*RUN, "--no-wait")
    assert (ran.status, len(ibm.jobs)) == (status, 0 if status else 1)
    assert words in ran.err


def test_the_charge_is_shown_and_stored_once_it_is_final(ibm, grover):
    final = ibm.charge
    ibm.charge = {"status": "pending", "qpu_charge_time_seconds": 1}
    ran = grover(*RUN).json
    assert ran["charged_qpu_seconds"] is None
    ibm.charge = final
    assert " 3 s " in grover("jobs").out
    ibm.requests.clear()
    assert "3 QPU seconds, 4.5 resource units" in grover("fetch", ran["job_ids"][0]).out
    assert not ibm.requests


def test_the_shortest_queue_and_the_best_device(ibm, grover):
    check = ("run", "--marked", "01101", "--dry-run", "--json", "--backend")
    soonest = grover(*check, "least_busy")
    assert soonest.json["backend"] == "ibm_fez"
    assert "ibm_kingston should do better" in soonest.err
    assert grover(*check, "best").json["backend"] == "ibm_kingston"


@pytest.mark.parametrize(
    ("state", "said", "unsaid"),
    [
        ({"status": "Cancelled", "reason": "Cancelled by an administrator"}, "administrator", "again"),
        (
            {"status": "Failed", "reason": "No such gate. " * 40, "reason_code": 1517, "reason_solution": "Transpile."},
            "IBM advises: Transpile",
            "Run the command again",
        ),
    ],
)
def test_ibms_explanation_is_passed_on(ibm, grover, state, said, unsaid):
    ibm.new_state = state
    for ran in (grover(*RUN), grover("fetch", "job0000")):
        assert said in ran.err.splitlines()[-1]
        assert unsaid not in ran.err.splitlines()[-1]


def test_ibms_remedy_for_a_refusal_is_not_cut_off(ibm, grover):
    error = {"code": 1219, "message": "Not authorised for this. " * 15, "solution": "Ask the account's owner."}
    ibm.faults["create"] = [lambda serve: (403, {"errors": [error]})]
    assert "Ask the account's owner" in grover(*RUN).err


def test_each_job_is_compiled_for_the_newest_calibration(ibm):
    def used(job):
        return {qubit for circuit in received(ibm, job) for qubit in steps(circuit)}

    def break_the_first_jobs_qubits(name, part, listed):
        for qubit in used("job0000") if part == "properties" and ibm.jobs else ():
            next(value for value in listed["qubits"][qubit] if value["name"] == "readout_error")["value"] = 0.5
        return listed

    ibm.edit = break_the_first_jobs_qubits
    gq.minimum(gq.Function.from_expression("x ^ 2", x=2), backend="ibm_kingston", confidence=0.999, seed=1)
    assert not used("job0000") & used("job0001")


def test_an_abandoned_call_stops_sending(ibm, monkeypatch):
    service = QiskitRuntimeService(instance=CRN.format("free-one"))
    monkeypatch.setenv("GROVER_TIMEOUT", "0.5")
    ibm.listing = lambda request: (200, {"jobs": [], "count": 1})  # the client asks for the missing row for ever
    with pytest.raises(Stalled):
        call(service.jobs)
    time.sleep(0.3)
    sent = len(ibm.requests)
    time.sleep(0.5)
    assert len(ibm.requests) == sent


def test_duplicates_are_found_across_pages(ibm, grover):
    ibm.page_size = 1
    ibm.new_state = {"status": "Queued"}
    ibm.faults["create"] = [lambda serve: (serve(), (502, {}))[1]]
    assert grover(*RUN, "--no-wait").status == 0
    assert (len(ibm.jobs), len(ibm.live_jobs)) == (2, 1)


@pytest.mark.parametrize(
    ("gate", "arguments", "words"),
    [("h", [0], "not on the target"), ("delay", [1, 0], "timing"), ("rzz", [3.0, 0, 1], "angles")],
)
def test_the_stand_in_refuses_what_ibm_would(ibm, gate, arguments, words):
    circuit = QuantumCircuit(2, 1)
    getattr(circuit, gate)(*arguments)
    circuit.measure(0, 0)
    with pytest.raises(Exception, match=words):
        Sampler(QiskitRuntimeService().backend("ibm_kingston")).run([circuit])


def answer_with(monkeypatch, success):
    """Make the device return 01101 at this rate."""

    def counts(remote, expected):
        hits = round(4000 * success)
        return [{"0001101": hits, "0000000": 4000 - hits}]

    monkeypatch.setattr(retrieval, "_download", counts)


def test_a_collapse_is_flagged(ibm, monkeypatch):
    answer_with(monkeypatch, 0.04)
    result = gq.search(FIVE, backend="ibm_kingston")
    assert result.collapsed
    assert f"avoid_qubits=[{','.join(map(str, sorted(result.device_qubits)))}]" in result.notes[-1]
    assert gq.jobs()[0].loss_ratio is None


def test_the_users_own_runs_set_the_devices_factor(ibm, monkeypatch):
    before = gq.compile_search(FIVE, "ibm_kingston", fractional=True, decoupling=True)
    signal = (before.predicted_probability - 1 / 32) / (before.ideal_probability - 1 / 32)
    twice_the_loss = 1 / 32 + signal**2 * (before.ideal_probability - 1 / 32)
    answer_with(monkeypatch, twice_the_loss)
    for _ in range(3):
        result = gq.search(FIVE, backend="ibm_kingston")
        assert (result.loss_ratio, gq.jobs()[0].loss_ratio) == pytest.approx((2, 2), abs=0.01)
        assert result.expected_interval[0] > twice_the_loss
        assert not result.collapsed
    low, high = gq.dry_run(FIVE, backend="ibm_kingston").expected_interval
    assert low < twice_the_loss < high < before.expected_interval[1]


def test_mitigation_takes_each_direction_of_readout_error(ibm):
    flips = [(0.01, 0.08), (0.05, 0.02)]
    confusion = np.kron(*(np.array([[1 - rise, fall], [rise, 1 - fall]]) for rise, fall in flips[::-1]))
    counts = {f"{index:02b}": 1e6 * chance for index, chance in enumerate(confusion @ [0.1, 0.7, 0.15, 0.05])}
    assert mitigated_success(counts, ["01"], flips) == pytest.approx(0.7)

    # With so few shots the readout is not measured, and the listed errors are used.
    result = gq.search(gq.Problem.from_marked(["011"]), backend="ibm_kingston", iterations=1, mitigate=True, shots=50)
    listed = [snapshot.snapshot("fake_kingston").properties().qubit_property(q) for q in result.device_qubits[:3]]
    flips = [(qubit["prob_meas1_prep0"][0], qubit["prob_meas0_prep1"][0]) for qubit in listed]
    assert result.mitigated_probability == pytest.approx(mitigated_success(result.counts, ["011"], flips))


def test_the_default_benchmark_is_one_job_within_the_default_cap(ibm, grover, hasty):
    sent = grover("benchmark", "--backend", "ibm_kingston", "--no-wait", "--json", "--seed", 1)
    assert (sent.status, [job["cost"] for job in ibm.live_jobs]) == (0, [30])
    assert len(received(ibm)) == 4 * (4 * 6 + 4 + 3 + 2)  # ours in four ways, the tutorial, the textbook and blind
    assert decode(ibm.jobs["job0000"]["params"]).shots >= 500


def test_a_benchmark_can_be_left_and_fetched(ibm, grover, tmp_path, hasty):
    sent = grover("benchmark", "--backend", "ibm_kingston", "--qubits", "3,4", "--strings", 2, "--no-wait", "--json")
    fetched = grover("fetch", sent.json["id"], "--json", "--report", "b.html")
    result = fetched.json
    assert (result["simulated"], result["charged_qpu_seconds"]) == (False, 3)
    assert result["largest_better_than_classical"] == {"decoupled": 4, "plain": 4, "tutorial": 4}
    for row in (*result["rows"], *result["other_rows"]):  # the stand-in has no noise
        assert row["success_probability"] == pytest.approx(row["ideal_probability"], abs=0.03)
    sent = received(ibm)
    assert all("delay" in circuit.count_ops() for circuit in sent)
    for key in ("circuits", "other_circuits"):
        stored = qpy.load(io.BytesIO(zlib.decompress(base64.b64decode(result[f"{key}_qpy"]))))
        assert list(map(steps, stored)) == [steps(sent[circuit["position"]]) for circuit in result[key]]
    assert len(sent) == len(result["circuits"]) + len(result["other_circuits"])
    for text in (json.dumps(result), (tmp_path / "b.html").read_text()):
        assert "free-one" not in text
        assert "crn:" not in text
