"""Where IBM's service, as its client and its documentation describe it, differs from a device that just runs."""

import tomllib

import pytest
import qiskit
from packaging.requirements import Requirement
from qiskit_ibm_runtime import Batch, QiskitRuntimeService

import grover_qiskit as gq
from tests.backends.ibm.test_real_devices import received
from tests.helpers import ROOT
from tests.stand_in import CRN

pytestmark = pytest.mark.slow
RUN = ("run", "--marked", "011", "--backend", "ibm_kingston", "--json")
THREE = gq.Problem.from_marked(["011"])


@pytest.mark.parametrize("status", ["maintenance", "internal"])
def test_a_paused_device_still_queues(ibm, grover, status):
    ibm.statuses["ibm_kingston"] = status
    ran = grover(*RUN, "--no-wait")
    assert (ran.status, len(ibm.jobs), "wait in its queue" in ran.err) == (0, 1, True)


def test_the_choice_of_a_device_names_those_that_it_skips(ibm, grover):
    ibm.statuses["ibm_kingston"] = "maintenance"
    chosen = grover(*RUN, "--backend", "best", "--dry-run")
    assert (chosen.json["backend"], "Skipped ibm_kingston (maintenance)" in chosen.err) == ("ibm_fez", True)
    ibm.statuses.update(ibm_kingston="offline", ibm_fez="internal")
    assert grover(*RUN, "--backend", "best", "--dry-run").json["backend"] == "ibm_fez"
    ibm.statuses["ibm_fez"] = "offline"
    assert "None of the account's devices" in grover(*RUN, "--backend", "best").err


def test_a_rate_that_an_earlier_job_showed_can_refuse(ibm, grover):
    ibm.allowance = {"usage_limit_ru": 10, "usage_consumed_ru": 8}
    first = grover(*RUN)  # and is charged 4.5 units for 3 s
    assert (first.status, "Warning" in first.err) == (0, False)
    assert (grover(*RUN).status, len(ibm.jobs)) == (3, 1)


@pytest.mark.parametrize(
    ("seconds", "ending"), [(0, "IBM advises: Try again."), (3, "IBM charged 3 QPU seconds for it.")]
)
def test_a_failed_job_is_called_charged_only_if_it_was(ibm, grover, seconds, ending):
    ibm.new_state = {"status": "Failed", "reason": "Internal", "reason_code": 9999, "reason_solution": "Try again."}
    ibm.charge = {"status": "complete", "qpu_charge_time_seconds": seconds}
    for ran in (grover(*RUN), grover("fetch", "job0000")):
        assert ran.err.strip().endswith(ending)


def test_other_peoples_jobs_are_left_alone_if_the_filter_is_ignored(ibm):
    ibm.new_state = {"status": "Queued"}
    gq.submit(THREE, backend="ibm_kingston")
    stranger = ibm.jobs.pop("job0000") | {"tags": ["other"]}
    ibm.jobs.update({f"other{number}": stranger | {"id": f"other{number}"} for number in range(25)})
    ibm.filters_by_tag = False
    ibm.faults["create"] = [lambda serve: (serve(), (400, {}))[1]]  # so that only its tag can find the job
    assert gq.submit(THREE, backend="ibm_kingston").job_id == "job0025"
    assert len(ibm.live_jobs) == 26


def test_a_search_joins_the_users_batch(ibm):
    device = QiskitRuntimeService(instance=CRN.format("free-one")).backend("ibm_kingston")
    with Batch(device):
        results = [gq.search(THREE, backend=backend) for backend in (device, "least_busy")]
        with pytest.raises(gq.InputError, match="open on ibm_kingston"):
            gq.search(THREE, backend="ibm_fez")
    assert [(result.backend, result.solutions[0].bits) for result in results] == [("ibm_kingston", "011")] * 2
    assert [job["session_id"] for job in ibm.jobs.values()] == ["batch0"] * 2


def test_qiskit_is_capped_at_the_minor_version_that_is_tested():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (allowed,) = (one.specifier for one in map(Requirement, listed) if one.name == "qiskit")
    major, minor = map(int, qiskit.__version__.split(".")[:2])
    assert (qiskit.__version__ in allowed, f"{major}.{minor + 1}.0" in allowed) == (True, False)


@pytest.mark.parametrize("name", ["ibm_kingston", "ibm_fez"])
def test_the_newer_instructions_of_a_device_are_left_alone(ibm, name):
    device = QiskitRuntimeService().backend(name, use_fractional_gates=True)
    assert {"rx", "rzz", "xslow", "reset_2", "measure_reset"} <= set(device.target.operation_names)
    assert gq.search(THREE, backend=name).solutions[0].bits == "011"
    assert set(received(ibm)[0].count_ops()) <= {"rz", "sx", "x", "rx", "cz", "delay", "measure"}


@pytest.mark.parametrize(
    ("flags", "sent"),
    [
        ((), {"rx"}),
        (("--rzz",), {"rx", "rzz"}),
        (("--rzz", "--no-fractional"), {"rzz"}),
        (("--rzz", "--twirling"), set()),
    ],
)
def test_rzz_is_sent_only_on_request(ibm, grover, flags, sent):
    ran = grover(*RUN, *flags)
    assert (ran.bits, ran.json["options"].get("rzz", False)) == (["011"], "--rzz" in flags)
    assert {"rx", "rzz"}.intersection(received(ibm)[0].count_ops()) == sent


def test_a_batch_on_a_paid_instance_is_joined_once_that_is_named(ibm):
    ibm.instances["paid-one"] = ("premium", "paid", ["ibm_boston"])
    with Batch(QiskitRuntimeService().backend("ibm_boston")):
        with pytest.raises(gq.InputError, match="instance='paid-one'"):
            gq.submit(THREE, backend="ibm_boston")
        gq.submit(THREE, backend=gq.IBM("ibm_boston", instance="paid-one"))
    assert [(job["instance"], job["session_id"]) for job in ibm.jobs.values()] == [("paid-one", "batch0")]
