"""Coming back to a job: after the device was calibrated again, or after an upgrade."""

import json
import math
import shutil

import pytest

import grover_qiskit as gq
from grover_qiskit.backends.ibm.journal import journal_path
from tests.helpers import FIXTURES

pytestmark = pytest.mark.slow
FOUR = gq.Problem.from_marked(["0110"])


def with_readout_error(extra):
    def change(listed):
        for qubit in listed["qubits"]:
            next(value for value in qubit if value["name"] == "readout_error")["value"] += extra
        listed["gates"] = [gate for gate in listed["gates"] if gate["gate"] != "measure"]
        return listed

    return change


def signal(success, ideal):
    return (success - 1 / 16) / (ideal - 1 / 16)


@pytest.mark.parametrize("rzz", [False, True])
def test_a_run_is_judged_by_the_calibration_that_it_ran_under(ibm, rzz):
    before = gq.dry_run(FOUR, backend="ibm_kingston", rzz=rzz)
    job = gq.submit(FOUR, backend="ibm_kingston", rzz=rzz)
    ibm.recalibrations = {
        "2026-12-01T06:00:00Z": with_readout_error(0.05),
        "2026-12-02T06:00Z": with_readout_error(0.2),
    }
    result = gq.fetch(job)
    kept, expected = (signal(one.predicted_probability, result.ideal_probability) for one in (result, before))
    assert kept == pytest.approx(expected * math.exp(-4 * 0.05))
    assert "calibrated again at 2026-12-01 06:00 UTC" in result.notes[0]
    ibm.requests.clear()
    assert (gq.fetch(job), ibm.requests) == (result, [])


def test_without_that_calibration_the_earlier_one_is_used_and_named(ibm):
    before = gq.dry_run(FOUR, backend="ibm_kingston")
    job = gq.submit(FOUR, backend="ibm_kingston")
    ibm.edit = lambda name, part, listed: {} if part == "properties" else listed
    result = gq.fetch(job)
    assert (result.predicted_probability, result.solutions[0].bits) == (before.predicted_probability, "0110")
    assert "before its queue" in result.notes[0]


@pytest.mark.parametrize("release", ["c6ad36d", "31df2f8"])
def test_a_job_that_a_release_left_in_the_queue_is_fetched_and_judged(ibm, release, tmp_path):
    """The fixtures are that release's journal, and the requests that it sent."""
    journal_path().parent.mkdir()
    shutil.copy(FIXTURES / f"queued-{release}.sqlite", journal_path())
    ibm.jobs.update(json.loads((FIXTURES / f"queued-{release}.json").read_text()))
    ibm.finish()
    search, *benchmarks = map(gq.fetch, ibm.jobs)
    assert (search.verdict, search.measured_readout, search.notes) == ("beats classical search", None, ())
    assert search.mitigated_probability > search.success_probability
    assert len(benchmarks) == (release == "31df2f8")
    for benchmark in benchmarks:
        assert benchmark.largest_better_than_classical == {"decoupled": 3, "plain": 3, "tutorial": 3}
        benchmark.report(tmp_path / "b.html")
