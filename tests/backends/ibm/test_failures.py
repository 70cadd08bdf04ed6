"""Whatever goes wrong, one request ends as one live job or none, and no result is lost."""

import json
import shutil
import signal
import sqlite3
import threading
from contextlib import closing

import pytest

import grover_qiskit as gq
from grover_qiskit.backends.ibm.journal import Journal, journal_path
from tests.helpers import FIXTURES, spawn, wait_until
from tests.stand_in import KEY, Drop

pytestmark = pytest.mark.slow
RUN = ("run", "--marked", "011", "--backend", "ibm_kingston", "--json")


def answer(status):
    return lambda serve: (status, {"errors": [{"message": f"refused for {KEY}"}]})


def then(fault):
    """Let the server do its work first."""

    def late(serve):
        serve()
        return fault(serve)

    return late


def drop(serve):
    raise Drop


def fetch_the_one_result(ibm, grover):
    (record,) = gq.jobs()
    ibm.finish()
    fetched = grover("fetch", record.id, "--json")
    assert (fetched.bits, fetched.json["job_ids"]) == (["011"], [job["id"] for job in ibm.live_jobs])


@pytest.mark.parametrize(
    ("faults", "made"),
    [
        ([then(answer(502))], 2),
        ([then(answer(503)), then(answer(502))], 3),
        ([then(answer(502)), answer(429)], 1),
        ([then(drop)], 1),
        ([drop], 1),
        ([answer(429)], 1),
    ],
    ids=["502 after storing", "twice", "502 then 429", "dropped after sending", "dropped unread", "429 once"],
)
def test_a_doubtful_submission_ends_as_one_job(ibm, grover, faults, made):
    ibm.new_state, ibm.faults["create"] = {"status": "Queued"}, list(faults)
    sent = grover(*RUN, "--no-wait")
    assert (sent.status, len(ibm.jobs), len(ibm.live_jobs)) == (0, made, 1)
    assert sent.err.count("was cancelled") == made - 1
    fetch_the_one_result(ibm, grover)


def unlisted(serve):
    return 200, {"jobs": [], "count": 0}


def test_a_duplicate_that_is_listed_late_is_still_cancelled(ibm, grover):
    ibm.new_state = {"status": "Queued"}
    ibm.faults.update(create=[then(answer(502))], listing=[unlisted] * 2)
    grover(*RUN, "--no-wait")
    assert (len(ibm.live_jobs), "was cancelled" in grover("jobs").err, len(ibm.live_jobs)) == (2, True, 1)
    fetch_the_one_result(ibm, grover)


def test_a_refusal_of_the_clients_own_retry_hides_no_job(ibm, grover):
    ibm.faults.update(create=[then(answer(502)), answer(409)], listing=[unlisted])
    assert (grover(*RUN).bits, len(ibm.jobs)) == (["011"], 1)


def test_a_request_in_flight_is_not_called_unsent(ibm, grover):
    arrived, released = threading.Event(), threading.Event()

    def slow(serve):
        arrived.set()
        released.wait(60)
        return serve()

    ibm.faults["create"] = [slow]
    process = spawn(*RUN)
    assert arrived.wait(90)
    for command in ("fetch", "cancel"):
        assert "still being sent" in grover(command, gq.jobs()[0].id).err
    released.set()
    assert json.loads(process.communicate(timeout=90)[0])["job_ids"] == list(ibm.jobs)


def test_a_failed_job_without_a_log_keeps_its_reason(ibm, grover):
    ibm.new_state = {"status": "Failed", "reason": "Ran too long", "reason_code": 1305}
    ibm.faults["results"] = [answer(404)] * 9
    assert ("--max-qpu-seconds" in grover(*RUN).err, gq.jobs()[0].state) == (True, "failed")


def test_a_duplicate_that_already_ran_is_reported(ibm, grover):
    ibm.faults["create"] = [then(answer(502))]
    ran = grover(*RUN)
    assert (ran.bits, "may be charged" in ran.err) == (["011"], True)


@pytest.mark.parametrize(("status", "words"), [(429, "rate limit"), (401, "rejected the API key"), (400, "HTTP 400")])
def test_a_refused_submission_makes_no_job(ibm, grover, status, words):
    ibm.faults["create"] = [answer(status)] * 9
    ran = grover(*RUN)
    assert (ran.status, ibm.jobs, [job.state for job in gq.jobs()]) == (3, {}, ["not sent"])
    assert words in ran.err


def test_nothing_is_sent_again_while_the_tag_cannot_be_looked_up(ibm, grover):
    ibm.faults.update(create=[then(drop)], listing=[answer(403)] * 3)
    ran = grover(*RUN)
    assert (ran.status, len(ibm.jobs), "grover fetch" in ran.err) == (3, 1, True)
    fetch_the_one_result(ibm, grover)


def test_a_stalled_download_and_a_network_drop_are_survived(ibm, grover):
    ibm.faults.update(results=[ibm.stall, lambda serve: (200, "")], job=[drop, answer(429), answer(429)])
    assert (grover(*RUN).bits, len(ibm.jobs)) == (["011"], 1)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ({"status": "Failed", "reason": "Device unavailable", "reason_code": 1004}, "Device unavailable"),
        ({"status": "Cancelled", "reason": "Ran too long", "reason_code": 1305}, "--max-qpu-seconds"),
        ({"status": "Cancelled"}, "was cancelled"),
    ],
)
def test_a_failed_job(ibm, grover, state, words):
    ibm.new_state = state
    for outcome in (grover(*RUN), grover("fetch", "job0000")):
        assert (outcome.status, outcome.out, len(ibm.jobs)) == (3, "", 1)
        assert words in outcome.err


def killed_at(ibm, route, *, after_serving):
    def kill(serve):
        process.kill()
        process.wait()
        raise Drop

    ibm.faults[route] = [then(kill) if after_serving else kill]
    process = spawn(*RUN)
    process.communicate(timeout=120)
    assert process.returncode == -signal.SIGKILL


def test_killed_before_submission(ibm, grover):
    killed_at(ibm, "create", after_serving=False)
    (record,) = gq.jobs()
    fetched = grover("fetch", record.id)
    assert (fetched.status, "never reached IBM" in fetched.err, ibm.jobs) == (3, True, {})


@pytest.mark.parametrize("route", ["create", "job", "results"])
def test_killed_during_and_after_submission(ibm, grover, route):
    killed_at(ibm, route, after_serving=True)
    fetch_the_one_result(ibm, grover)


def test_killed_during_submission_and_fetched_by_ibms_id(ibm, grover):
    killed_at(ibm, "create", after_serving=True)
    assert grover("fetch", "job0000", "--json").bits == ["011"]


DIE_BEFORE_COMMITTING_COUNTS = """
import os, sqlite3
connect, seen = sqlite3.connect, []
def watch(statement):
    seen.append("counts = '[" in statement)
    if statement == "COMMIT" and any(seen):
        os.kill(os.getpid(), signal.SIGKILL)
def watched(*arguments, **options):
    database = connect(*arguments, **options)
    database.set_trace_callback(watch)
    return database
sqlite3.connect = watched
"""


def test_killed_while_storing_the_result(ibm, grover):
    process = spawn(*RUN, before=DIE_BEFORE_COMMITTING_COUNTS)
    process.communicate(timeout=120)
    assert (process.returncode, gq.jobs()[0].state) == (-signal.SIGKILL, "done")
    fetch_the_one_result(ibm, grover)


def test_counts_are_stored_before_the_analysis(ibm, monkeypatch):
    monkeypatch.setattr("grover_qiskit.algorithms.grover.judge_search", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        gq.search(gq.Problem.from_marked(["011"]), backend="ibm_kingston")
    ibm.requests.clear()
    assert (gq.fetch("job0000").solutions[0].bits, ibm.requests) == ("011", [])


def test_ctrl_c_leaves_the_job_running(ibm, grover):
    ibm.new_state = {"status": "Queued"}
    process = spawn(*RUN)
    wait_until(lambda: ibm.requests.count("job") > 2)
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in err) == (130, False)
    assert f"left running: `grover fetch {gq.jobs()[0].id}`" in err
    fetch_the_one_result(ibm, grover)


def test_two_processes_share_one_journal(ibm):
    processes = {bits: spawn("run", "--marked", bits, *RUN[3:]) for bits in ("011", "100")}
    for bits, process in processes.items():
        result = json.loads(process.communicate(timeout=120)[0])
        assert gq.fetch(result["job_ids"][0]).solutions[0].bits == bits
    assert (len(ibm.jobs), [job.state for job in gq.jobs()]) == (2, ["stored"] * 2)


def test_the_first_job_adopted_is_kept(ibm):
    details = {"backend": "b", "instance": "i", "account": None, "description": "d", "estimated_qpu_seconds": 1}
    job = Journal().add({}, (), **details)
    assert [Journal().adopt(job, name).job_id for name in ("first", "second")] == ["first", "first"]


def test_an_unwritable_journal_refuses_before_submitting(ibm, grover, write, monkeypatch):
    monkeypatch.setenv("GROVER_HOME", str(write("a-file", "") / "home"))
    ran = grover(*RUN)
    assert (ran.status, ibm.jobs, "GROVER_HOME" in ran.err) == (2, {}, True)


def install_sample():
    journal_path().parent.mkdir()
    return shutil.copy(FIXTURES / "journal-1.sqlite", journal_path())


@pytest.mark.parametrize(
    ("weights", "words"), [("garbage", "damaged"), ("cut", "damaged"), ("page", "damaged"), ("newer", "newer")]
)
def test_a_damaged_or_newer_journal_is_left_untouched(ibm, grover, weights, words):
    path = install_sample()
    whole = path.read_bytes()
    if weights == "newer":
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA user_version = 99")
    else:
        path.write_bytes(
            {"garbage": b"junk" * 999, "cut": whole[:9000], "page": whole[:4096] + b"\xff" * 4096 + whole[8192:]}[
                weights
            ]
        )
    before = path.read_bytes()
    for arguments in (RUN, ("jobs",), ("fetch", "job0000")):
        outcome = grover(*arguments)
        assert (outcome.status, words in outcome.err) == (2, True)
    assert (path.read_bytes(), ibm.jobs) == (before, {})


def test_journal_format_1_opens_whole(ibm):
    install_sample()
    *searches, count, sweep, simon = (gq.fetch(job) for job in reversed(gq.jobs()))
    found = [sorted(solution.bits for solution in result.solutions) for result in searches]
    assert found == [["110"]] * 6 + [["001", "110"]]  # one problem of each kind
    assert (count.estimate, len(sweep.points), len(simon.counts), ibm.requests) == (1, 3, 1, [])
