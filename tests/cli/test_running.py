"""A run as a process: signals, closed pipes, the command that repeats it, and early refusals."""

import html
import os
import re
import shlex
import signal
from pathlib import Path

import psutil
import pytest

from grover_qiskit.devices.fitter import Fitter
from tests.helpers import spawn, wait_until


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("arguments", "number"),
    [
        ("--marked 5 --qubits 22 --backend aer", signal.SIGINT),
        ("--expr x*x%1000003==5 --var x:36 --backend subspace", signal.SIGTERM),
    ],
)
def test_a_signal_ends_a_long_run_and_its_workers(arguments, number):
    with spawn("run", *arguments.split()) as command:
        parent = psutil.Process(command.pid)
        wait_until(lambda: sum(one.cpu_times().user for one in (parent, *parent.children())) > 5)
        workers = parent.children(recursive=True)
        command.send_signal(number)
        _, errors = command.communicate(timeout=20)  # the runs would take many minutes
    assert command.returncode == 128 + number
    assert "Traceback" not in errors
    wait_until(lambda: all(map(has_ended, workers)), seconds=20)


def test_ctrl_c_while_the_libraries_load():
    interrupt_on_import = (
        "import os\n"
        "def hook(event, details):\n"
        "    if event == 'import' and details[0] == 'numpy': os.kill(os.getpid(), signal.SIGINT)\n"
        "sys.addaudithook(hook)"
    )
    with spawn("run", "--marked", "011", before=interrupt_on_import) as command:
        _, errors = command.communicate(timeout=60)
    assert command.returncode == 130
    assert "Traceback" not in errors


def test_files_are_written_though_nobody_reads_the_output(tmp_path):
    page, plot = tmp_path / "p.html", tmp_path / "p.png"
    with spawn("run", "--marked", "011", "--report", page, "--plot", plot) as command:
        command.stdout.close()
        assert "Traceback" not in command.stderr.read()
    assert page.stat().st_size
    assert plot.stat().st_size


@pytest.mark.parametrize(
    ("name", "content", "arguments"),
    [
        (
            "my data/towns.csv",
            "name;since\nGda\u0144sk;2/6/2020\nP\u0142ock;3/1/2021\nE\u0142k;1/3/2021\n".encode("cp1250"),
            ["--table", "my data/towns.csv", "--encoding", "cp1250", "--day-first", "--where", "since > '2021-02-01'"],
        ),
        (
            "gates/o.qasm",
            'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; x q[0]; ccx q[0],q[2],q[1]; x q[0];',
            ["--oracle", "gates/o.qasm", "--search-qubits", "2,0", "--strategy", "bbht"],
        ),
        ("maps/g.edges", "a b\nb c\n", ["--graph", "maps/g.edges", "--colors", 2, "--shots", 77, "--kickback"]),
        ("unused", "", ["--expr=-x + 9 == y * 2", "--var", "x:1..6", "--var", "y:2", "--iterations", 1]),
    ],
)
def test_the_pages_command_repeats_the_run(grover, write, tmp_path, monkeypatch, name, content, arguments):
    write(name, content)
    first = grover("run", *arguments, "--report", "page.html", "--json").json
    page = (tmp_path / "page.html").read_text()
    command = shlex.split(html.unescape(re.search(r">(grover run [^<]*)<", page)[1]))
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    again = grover(*command[1:], "--json").json
    assert first["solutions"]
    assert again == first


def test_what_cannot_fit_is_refused_before_compiling(grover, write, monkeypatch):
    def compiled(*_):
        raise AssertionError("compiled")

    monkeypatch.setattr(Fitter, "choose", compiled)
    monkeypatch.setattr(Fitter, "fidelity", compiled)
    clauses = "".join(f"{a} -{a % 19 + 1} {(a + step) % 19 + 1} 0\n" for a in range(1, 20) for step in (2, 4, 7))
    formula = write("wide.cnf", "p cnf 19 57\n" + clauses)
    for problem in (["--marked", 5, "--qubits", 27], ["--cnf", formula]):
        refused = grover("run", *problem, "--backend", "fake_kingston")
        assert refused.status == 2
        assert "would take too long" in refused.err


def test_resuming_a_sweep_in_a_read_only_folder(grover, tmp_path, monkeypatch):
    folder = tmp_path / "archive"
    folder.mkdir()
    sweep = ["sweep", "--marked", "011", "--out", folder / "s.csv", "--iterations"]
    assert grover(*sweep, "1").status == 0
    before = (folder / "s.csv").read_bytes()
    # Permissions do not bind root, so the system's answer is stood in for.
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != folder)
    refused = grover(*sweep, "1,2")
    assert refused.status == 2
    assert "read-only" in refused.err
    assert (folder / "s.csv").read_bytes() == before
