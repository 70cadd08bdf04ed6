"""The unmodified IBM client against the stand-in: checks, accounts, and leaving and coming back."""

import dataclasses
import json

import pytest
from qiskit import QuantumCircuit
from qiskit_ibm_runtime import QiskitRuntimeService

import grover_qiskit as gq
from grover_qiskit.backends.ibm.preflight import check_circuits
from grover_qiskit.backends.snapshot import snapshot, snapshot_target
from grover_qiskit.devices.pulses.timing import as_late_as_possible
from tests.stand_in import CRN, KEY, decode

pytestmark = pytest.mark.usefixtures("hasty")

RUN = ("run", "--marked", "011", "--backend", "ibm_kingston", "--json")


def test_a_search_is_one_checked_and_capped_job(ibm, grover):
    ran = grover(*RUN)
    (job,) = ibm.jobs.values()
    assert (ran.status, ran.bits, ran.json["iterations"], ran.json["job_ids"]) == (0, ["011"], 2, [job["id"]])
    assert ran.json["success_probability"] == pytest.approx(0.9453, abs=0.04)
    assert ran.json["postselected"]["kept_share"] == 1
    assert (job["cost"], job["backend"], job["program_id"]) == (30, "ibm_kingston", "executor")
    for shown in ("free-one", "open plan", "3 jobs in the queue", "QPU seconds", "predicted success"):
        assert shown in ran.err


@pytest.mark.parametrize("flag", ["--decoupling", "--no-decoupling"])
def test_every_wait_is_stated_on_the_qubits_in_use_only(ibm, grover, flag):
    ran = grover("run", "--marked", "01101", "--backend", "ibm_kingston", "--json", flag)
    item, *_ = decode(ibm.jobs["job0000"]["params"]).items
    steps = [step for step in item.circuit.data if step.name not in ("delay", "barrier")]
    assert {item.circuit.find_bit(q).index for step in steps for q in step.qubits} == set(ran.json["device_qubits"])
    timed = as_late_as_possible(item.circuit, snapshot_target("fake_kingston"))
    assert max(wait for step in timed if step.instruction.name != "measure" for wait in step.idle) < 10e-9
    assert ran.json["success_probability"] == pytest.approx(ran.json["ideal_probability"], abs=0.05)


def test_twirling_rounds_the_shots_up(ibm, grover):
    ran = grover(*RUN, "--twirling", "--shots", 1000).json
    assert (ran["shots"], sum(ran["counts"].values()), ran["oracle_queries"]) == (1024, 1024, 2048)
    assert ran["success_probability"] == pytest.approx(0.9453, abs=0.04)


def test_a_ladder_is_one_job_and_outlives_its_file(ibm, grover, write):
    path = write("f.cnf", "p cnf 3 2\n1 0\n-2 -3 0\n")
    ibm.new_state = {"status": "Queued"}
    sent = grover("run", "--cnf", path, "--backend", "least_busy", "--no-wait", "--json").json
    path.unlink()
    assert [(job["state"], job["backend"]) for job in grover("jobs", "--json").json["jobs"]] == [("queued", "ibm_fez")]
    ibm.finish()
    fetched = grover("fetch", sent["id"], "--json")
    assert (fetched.bits, len(fetched.json["rungs"]), len(ibm.jobs)) == (["001", "011", "101"], 3, 1)
    ibm.requests.clear()
    assert grover("fetch", sent["job_id"], "--json").json == fetched.json
    assert not ibm.requests


def test_python_calls_and_a_traced_function(ibm):
    problem = gq.Problem.from_function(lambda x: (x ^ 5) == 3, x=3)
    assert gq.dry_run(problem, backend="ibm_kingston").circuits == 3
    assert not ibm.jobs
    job = gq.submit(problem, backend=gq.IBM("ibm_kingston", max_qpu_seconds=7), num_solutions=1)
    assert [found.values for found in gq.fetch(job).solutions] == [{"x": 6}]
    assert ([one.state for one in gq.jobs()], ibm.jobs[job.job_id]["cost"]) == (["stored"], 7)
    assert gq.fetch(gq.submit(problem, backend="ibm_fez", algorithm=gq.count)).estimate == 1


def test_a_backend_object_gets_the_same_care(ibm):
    result = gq.search(gq.Problem.from_marked(["10"]), backend=QiskitRuntimeService().backend("ibm_fez"))
    assert (result.solutions[0].bits, [job.job_id for job in gq.jobs()]) == ("10", list(result.job_ids))


def test_cancel(ibm, grover):
    ibm.new_state = {"status": "Queued"}
    sent = grover(*RUN, "--no-wait").json
    assert grover("cancel", sent["id"], "--json").json["state"] == "cancelled"
    assert not ibm.live_jobs
    fetched = grover("fetch", sent["id"])
    assert (fetched.status, "cancelled" in fetched.err) == (3, True)
    assert grover("fetch", "nothing").status == 2


def test_a_finished_job_is_not_cancelled(ibm, grover):
    sent = grover(*RUN, "--no-wait").json
    assert "already finished" in grover("cancel", sent["id"]).err
    assert grover("fetch", sent["id"], "--json").bits == ["011"]


@pytest.mark.parametrize(
    ("arguments", "setting", "status", "words"),
    [
        (("--shots", 500_000), {}, 2, "--max-qpu-seconds"),
        (("--iterations", 900), {}, 2, "--allow-noise"),
        (("--backend", "ibm_brisbane"), {}, 3, "ibm_fez, ibm_kingston"),
        (("--account", "other"), {}, 3, "--account"),
        (("--instance", "other"), {}, 3, "not a valid instance"),
        ((), {"used_seconds": 600}, 3, "allowance"),
        ((), {"used_seconds": 599}, 3, "allowance"),
        ((), {"device_status": "offline"}, 3, "offline"),
        (("--dry-run",), {}, 0, "QPU seconds"),
    ],
)
def test_refusals_send_nothing(ibm, grover, arguments, setting, status, words):
    vars(ibm).update(setting)
    ran = grover(*RUN, *arguments)
    assert (ran.status, ibm.jobs, gq.jobs()) == (status, {}, [])
    assert words in ran.err


def test_noise_can_be_sent_on_request(ibm, grover):
    assert grover(*RUN, "--iterations", 200, "--shots", 20, "--allow-noise", "--no-wait").status == 0
    assert len(ibm.jobs) == 1


def test_no_account(grover):
    ran = grover(*RUN)
    assert (ran.status, ran.out) == (3, "")
    assert "QISKIT_IBM_TOKEN" in ran.err


def test_a_rejected_key_is_not_echoed(ibm, grover, monkeypatch):
    monkeypatch.setenv("QISKIT_IBM_TOKEN", "another-secret")
    ran = grover(*RUN)
    assert (ran.status, "rejected the API key" in ran.err, "another-secret" in ran.err) == (3, True, False)


def test_a_paid_instance_must_be_named(ibm, grover, monkeypatch):
    ibm.instances = {"paid-one": ("premium", "paid", ["ibm_kingston"]), "free-one": ("open", "free", ["ibm_fez"])}
    assert (grover(*RUN).status, ibm.jobs) == (3, {})
    assert grover(*RUN, "--instance", "paid-one").status == 0
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", CRN.format("paid-one"))
    assert grover(*RUN).status == 0
    assert [job["instance"] for job in ibm.jobs.values()] == ["paid-one"] * 2
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    del ibm.instances["free-one"]
    assert "--instance" in grover(*RUN).err
    assert len(ibm.jobs) == 2


def test_a_saved_account(ibm, grover, monkeypatch):
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    QiskitRuntimeService.save_account(token=KEY, url=f"{ibm.url}/experimental/api/v1", name="lab", instance="free-one")
    try:
        sent = grover(*RUN, "--account", "lab", "--no-wait").json
        assert grover("fetch", sent["id"], "--json").bits == ["011"]
    finally:
        QiskitRuntimeService.delete_account(name="lab")


def test_only_the_default_account_names_a_paid_instance(ibm, grover, monkeypatch):
    ibm.instances["paid-one"] = ("premium", "paid", ["ibm_kingston", "ibm_boston"])
    with pytest.raises(gq.InputError, match="paid instance"):
        gq.search(gq.Problem.from_marked(["10"]), backend=QiskitRuntimeService().backend("ibm_boston"))
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    saved = {"token": KEY, "url": f"{ibm.url}/experimental/api/v1", "name": "lab", "instance": "paid-one"}
    try:
        for is_default in (False, True):
            QiskitRuntimeService.save_account(**saved, set_as_default=is_default, overwrite=True)
            grover(*RUN, "--no-wait")
    finally:
        QiskitRuntimeService.delete_account(name="lab")
    assert [job["instance"] for job in ibm.jobs.values()] == ["free-one", "paid-one"]


def test_a_login_that_fails_later_warns_of_no_key(ibm, recwarn):
    ibm.faults["token"] = [lambda serve: serve()] + [lambda serve: (400, {"errorMessage": KEY})] * 30
    with pytest.raises(gq.BackendError) as failure:
        gq.dry_run(gq.Problem.from_marked(["10"]), backend="ibm_kingston")
    assert KEY not in str([failure.value, *(warning.message for warning in recwarn)])


def test_the_accounts_devices_are_listed(ibm, grover):
    queues = {device["name"]: device["queue"] for device in grover("backends", "--json").json["backends"]}
    assert (queues["ibm_kingston"], queues["ibm_fez"], queues["fake_fez"]) == (3, 1, None)


def test_circuits_are_checked_against_the_target():
    target = snapshot("fake_kingston").target
    for gate, qubits, words in [
        ("h", [0], "no h"),
        ("cz", [0, 5], r"no cz on qubits \(0, 5\)"),
        ("x", [0], "measurement"),
    ]:
        circuit = QuantumCircuit(156)
        getattr(circuit, gate)(*qubits)
        with pytest.raises(gq.InputError, match=words):
            check_circuits([circuit], target, 100)
    with pytest.raises(gq.InputError, match="limit of 10,000,000"):
        check_circuits([circuit] * 3, target, 4_000_000)


def test_rounds_share_a_job_and_the_cap_covers_the_algorithm(ibm, grover):
    ran = grover(
        "run", "--marked", "110", "--strategy", "bbht", "--backend", "ibm_kingston", "--json", "--confidence", 0.9999
    )
    assert (ran.bits, len(ibm.jobs)) == (["110"], 1)
    function = gq.Function.from_expression("x ^ 6", x=3)
    result = gq.minimum(function, backend=gq.IBM("ibm_kingston", max_qpu_seconds=4), seed=5)
    assert (len(result.job_ids), result.confidence) == (1, None)
    assert "Stopped early" in " ".join(result.notes)
    result = gq.minimum(function, backend="ibm_kingston", confidence=0.999, seed=5)
    assert result.values == {"x": 6}
    assert [ibm.jobs[name]["cost"] for name in result.job_ids][:2] == [30, 27]
    assert {job.job_id for job in gq.jobs() if job.state == "stored"} == set(ibm.jobs)
    with pytest.raises(gq.InputError, match="has to wait"):
        gq.submit(function, backend="ibm_kingston", algorithm=gq.minimum)


def test_a_sweep_is_one_job_that_a_rerun_finds(ibm, grover, tmp_path):
    sweep = ("sweep", "--marked", "011", "--iterations", "0:3", "--backend", "ibm_kingston", "--out", "s.csv", "--json")
    sent = grover(*sweep, "--no-wait").json
    points = grover(*sweep).json["points"]
    assert (len(ibm.jobs), {point["job_id"] for point in points}) == (1, {sent["job_id"]})
    assert [point["success"] for point in points] == pytest.approx([0.125, 0.781, 0.945, 0.330], abs=0.07)
    assert grover(*sweep, "--twirling").json["computed"] == 4
    assert json.loads(json.dumps([dataclasses.asdict(point) for point in gq.fetch(sent["id"]).points])) == points


def test_simon_on_hardware(ibm, grover):
    ran = grover("hsp", "simon", "110", "--backend", "ibm_kingston", "--json").json
    assert ran["secret"] == "110"
    assert sum(gq.fetch(ran["job_ids"][0]).counts[0].values()) == 1024
