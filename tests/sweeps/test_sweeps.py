import csv
import os
import shutil
import signal

import pytest
from distributed import Client, LocalCluster

from grover_qiskit import GroverWarning, InputError, Problem, sweep, theory
from grover_qiskit.sweeps import planning
from grover_qiskit.sweeps.points import PointTask
from grover_qiskit.sweeps.sweep_file import open_sweep_file
from tests.helpers import FIXTURES, spawn, wait_until

EXAMPLE = Problem.from_marked(["011"])
NOISY = {"qubits": [3, 4], "sample": 3, "iterations": range(4), "backend": ["aer", "fake_kingston"], "seed": 5}


def rows(path):
    with path.open(newline="") as stream:
        return sorted(csv.reader(stream))


def test_a_sweep_follows_the_theory_and_resumes(tmp_path):
    out = tmp_path / "s.csv"
    first = sweep(EXAMPLE, iterations=range(6), out=out)
    assert [p.success for p in first.points] == pytest.approx(
        [theory.success_probability(1 / 8, k) for k in range(6)], abs=0.08
    )
    more = sweep(EXAMPLE, iterations=range(11), out=out)
    assert (more.computed, more.points[:6], len(rows(out))) == (5, first.points, 12)
    assert sweep(EXAMPLE, iterations=range(11), shots=10, out=out).computed == 11


def test_all_strings_get_independent_streams():
    points = sweep(qubits=2, iterations=0, seed=1).points
    assert [point.problem for point in points] == [f"marked {bits}" for bits in ("00", "01", "10", "11")]
    assert len({point.key for point in points}) == 4


def test_a_file_cut_anywhere_resumes_whole(tmp_path):
    out = tmp_path / "s.csv"
    sweep(EXAMPLE, iterations=range(2), backend="subspace", out=out, seed=1)
    whole = out.read_bytes()
    for length in range(len(whole)):
        out.write_bytes(whole[:length])
        sweep(EXAMPLE, iterations=range(2), backend="subspace", out=out, seed=1)
        assert out.read_bytes() == whole


@pytest.mark.slow
def test_a_killed_sweep_resumes_on_processes(tmp_path):
    out, reference = tmp_path / "s.csv", tmp_path / "reference.csv"
    arguments = "--qubits 3:4 --sample 3 --iterations 0:3 --backend aer,fake_kingston --seed 5 --workers 2"
    process = spawn("sweep", *arguments.split(), "--out", out)
    wait_until(lambda: out.exists() and out.read_text().count("\n") > 10)
    process.kill()
    process.communicate(timeout=60)  # returns only once the workers have let go of the pipes too
    assert 0 < sweep(**NOISY, out=out, workers=2).computed < 48
    sweep(**NOISY, out=reference)
    assert rows(out) == rows(reference)


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_rows(monkeypatch):
    local, on_cluster = sweep(**NOISY), planning.on_cluster
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster, set_as_default=False) as client:
        victim = next(iter(cluster.workers.values()))
        address = victim.worker_address

        def sabotaged(*arguments):
            for number, point in enumerate(on_cluster(*arguments)):
                if number == 3:
                    os.kill(victim.pid, signal.SIGKILL)
                yield point

        monkeypatch.setattr(planning, "on_cluster", sabotaged)
        assert sweep(**NOISY, scheduler=cluster.scheduler_address).points == local.points
        assert address not in client.scheduler_info()["workers"]


def test_formulas_are_not_spreadsheet_formulas(tmp_path):
    out, problem = tmp_path / "s.csv", Problem.from_expression("-x + 1 == 0", x=2)
    first = sweep(problem, iterations=1, out=out)
    assert rows(out)[0][2] == "'-x + 1 == 0"
    assert sweep(problem, iterations=1, out=out).points == first.points


@pytest.mark.parametrize("content", ["name,age\nx,3\n", "my notes", "my\nnotes"])
def test_another_file_is_left_untouched(write, content):
    out = write("s.csv", content)
    with pytest.raises(InputError, match="left untouched"):
        sweep(EXAMPLE, out=out)
    assert out.read_text() == content


def test_a_spreadsheets_dialect_is_read_but_its_additions_are_not_lost(write):
    sample, options = (FIXTURES / "sweep-1.csv").read_text(), {"iterations": range(3), "backend": "aer"}
    out = write("s.csv", sample.replace(",", ";").replace(".", ",").replace("\n", ";\r\n").encode("utf-16"))
    assert (sweep(EXAMPLE, out=out, **options).computed, out.read_text()) == (0, sample)
    for edited in ("My results\n" + sample, sample + "a note"):
        with pytest.raises(InputError, match="left untouched"):
            sweep(EXAMPLE, out=write("s.csv", edited), **options)


def test_two_sweeps_do_not_share_a_file(tmp_path):
    with open_sweep_file(tmp_path / "s.csv"), pytest.raises(InputError, match="Another sweep"):
        sweep(EXAMPLE, out=tmp_path / "s.csv")


def test_sizes_are_checked_before_building():
    with pytest.raises(InputError, match="100,000 points"):
        sweep(qubits=30)


def test_sweep_format_1_resumes(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-1.csv", tmp_path / "s.csv")
    result = sweep(EXAMPLE, iterations=range(3), backend=["aer", "fake_fez"], out=out)
    assert (len(result.points), result.computed) == (6, 0)


def test_rows_of_the_first_compiler_are_kept_but_not_mixed_with_new_ones(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-1.csv", tmp_path / "s.csv")
    with pytest.warns(GroverWarning, match="other circuits"):
        result = sweep(EXAMPLE, iterations=range(4), backend=["aer", "fake_fez"], out=out)
    assert result.computed == 1 + 4
    assert [point.format for point in result.points if point.backend == "fake_fez"] == [5] * 4
    assert out.read_text().startswith((FIXTURES / "sweep-1.csv").read_text())


def test_a_formulas_rows_from_the_second_compiler_are_not_mixed_with_new_ones(tmp_path, hasty):
    out = shutil.copy(FIXTURES / "sweep-3-formula.csv", tmp_path / "s.csv")
    formula = Problem.from_expression("x + y == 5", x=2, y=2)
    options = {"backend": "fake_fez", "shots": 50, "out": out}
    assert sweep([formula, EXAMPLE], iterations=1, **options).computed == 0
    with pytest.warns(GroverWarning, match="ran 2 of the points on fake_fez, with other circuits"):
        result = sweep([formula, EXAMPLE], iterations=[1, 2], **options)
    assert (result.computed, [point.format for point in result.points]) == (4, [5] * 4)
    assert out.read_text().startswith((FIXTURES / "sweep-3-formula.csv").read_text())


def test_sweep_format_4_resumes(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-4.csv", tmp_path / "s.csv")
    formula = Problem.from_expression("x + y == 5", x=2, y=2).with_synthesis("blind")
    result = sweep(formula, iterations=1, backend="fake_fez", shots=50, out=out)
    assert (result.computed, result.points[0].format) == (0, 4)
    one_string = PointTask('{"marked": ["011"]}', "fake_fez", 1, 50, None, 1)
    assert one_string.under(3).key == one_string.under(2).key != one_string.under(4).key


def test_sweep_format_5_resumes(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-5.csv", tmp_path / "s.csv")
    result = sweep(EXAMPLE, iterations=1, backend="fake_fez", rzz=True, shots=50, out=out)
    assert (result.computed, result.points[0].format, result.points[0].backend) == (0, 5, "fake_fez+rzz")


def test_device_options_name_their_rows(tmp_path):
    options = {"iterations": 1, "backend": ["aer", "fake_fez"], "out": tmp_path / "s.csv"}
    sweep(EXAMPLE, **options)
    other = sweep(EXAMPLE, noise="field", decoupling=False, avoid_qubits=[7, 3], **options)
    assert [point.backend for point in other.points] == ["aer", "fake_fez+no-decoupling+field+avoid-3-7"]
    assert other.computed == 1


def test_sweep_formats_2_and_3_resume(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-3.csv", tmp_path / "s.csv")
    padded = Problem.from_expression("x * y == 12", x=range(1, 6), y=range(1, 6))
    assert sweep(padded, iterations=range(4), shots=20, num_solutions=2, backend="subspace", out=out).computed == 0
    assert sweep(EXAMPLE, iterations=1, backend="fake_fez", noise="field", out=out).computed == 0
    assert out.read_text() == (FIXTURES / "sweep-3.csv").read_text()
