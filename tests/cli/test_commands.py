import json
import math
import shlex
import subprocess
import sys

import pytest
from qiskit import qasm3, qpy

import grover_qiskit
from grover_qiskit import SearchResult
from grover_qiskit.analysis.report.repeat import repeat_command
from tests.helpers import FIXTURES, ROOT, SHARED, needs_shared, public_data

pytestmark = pytest.mark.usefixtures("hasty")

FIXED_KEYS = """schema backend num_search_qubits iterations shots counts solutions success_probability success_interval
    ideal_probability oracle_queries circuit job_ids problem seed versions"""


def test_json_and_files(grover, tmp_path):
    ran = grover(
        "run", "--marked", "011,101", "--marked", "110", "--json", "--out", "r.json", "--plot", "p.png", "--trace"
    )
    assert (ran.status, ran.err, ran.bits) == (0, "", ["011", "101", "110"])
    assert set(ran.json) >= {*FIXED_KEYS.split(), "trace"}
    assert json.loads((tmp_path / "r.json").read_text()) == ran.json
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert grover("report", "r.json", "--out", "r.html").status == 0
    assert "marked 011, 101, 110" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    "problem",
    [
        ("--marked", "0110", "--kickback"),
        ("--expr", "-x == y - 3", "--var", "x:2,y:1..3", "--all"),
        ("--marked", "10", "--strategy", "bbht"),
    ],
)
def test_a_result_says_how_to_repeat_it(grover, problem):
    first = grover("run", *problem, "--json", "--out", "r.json").json
    assert grover(*shlex.split(repeat_command(SearchResult.load("r.json")))[1:], "--json").json == first


def test_none_found_is_not_none_exists(grover):
    ran = grover("run", "--expr", "(a | b) & ~a & ~b & c")
    assert (ran.status, "does not prove" in ran.out) == (1, True)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run --marked 011 --trace", "+0.8839"),
        ("run --marked 110 --backend fake_kingston --mitigate", "Post-selected"),
        ("run --marked 110 --phases 2,2pi/3", "Found 1 solution"),
        ("verify --expr 'x * x == 9' --var x:4", "right on all 16 inputs"),
        ("estimate --marked 5 --qubits 20", "804 iterations"),
        ("count --expr 'x % 3 == 0' --var x:6", "About 22 solutions"),
        ("minimum --expr 'x * (9 - x)' --var x:4 --where 'x != 4' --maximize --seed 1", "20, at x=5"),
        ("collide --expr 'x % 7' --var x:3 --seed 1", "x=0 and x=7"),
        ("classical --marked 110", "7 queries"),
        ("compile --marked 011 --backend fake_fez", "25 two-qubit gates"),
        ("backends --marked 0110", "predicted success"),
        ("sweep --marked all --qubits 2 --iterations 0:2 --plot s.svg", "12 points"),
        ("jobs", "on record: 0"),
        ("hsp simon --secret 110", "The secret is 110"),
        ("hsp order 7 15", "is 4"),
        ("hsp dlog 2 3 5", "The logarithm is 3"),
        ("hsp factor 30", "30 = 2 x 3 x 5"),
        ("hsp subgroup --group a:4,b:6 --expr '(a + b) % 2'", "12 elements"),
    ],
)
def test_each_command_as_text_and_json(grover, command, words):
    text = grover(*shlex.split(command))
    assert (text.status, words in text.out) == (0, True)
    assert grover(*shlex.split(command), "--json").json["schema"] == 1


def test_a_preparation_from_a_file_at_20_bits(grover, write):
    path = write("a.qasm", 'OPENQASM 2.0; include "qelib1.inc"; qreg q[20]; ry(2) q;')
    ran = grover("run", "--marked", "1" * 17 + "010", "--preparation", path, "--json", "--seed", 1).json
    start = math.sin(1) ** 18 * math.cos(1) ** 2
    assert (ran["backend"], ran["iterations"]) == ("subspace", round(math.pi / (4 * math.asin(start)) - 0.5))
    assert ran["success_probability"] > 0.99


def test_backends_are_ranked(grover):
    scores = [
        device["predicted_probability"] for device in grover("backends", "--marked", "01101", "--json").json["backends"]
    ]
    assert (len(scores), scores) == (8, sorted(scores, reverse=True))


def test_compile_writes_the_circuit(grover, tmp_path):
    shown = grover("compile", "--marked", "0110", "--backend", "fake_kingston", "--out", "c.qpy", "--json").json
    grover("compile", "--marked", "0110", "--backend", "fake_kingston", "--out", "c.qasm")
    with (tmp_path / "c.qpy").open("rb") as stream:
        (stored,) = qpy.load(stream)
    for circuit in (stored, qasm3.load(tmp_path / "c.qasm")):
        assert (len(circuit.cregs[0]), circuit.count_ops()["cz"]) == (4, shown["circuit"]["two_qubit_gates"])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run", "--marked"),
        ("run --marked 01 --expr a", "not both"),
        ("run --marked 01 --colors 3", "does not go with"),
        ("run --marked 01 --shots many", "--shots"),
        ("run --marked 01 --shot 5", "--shots"),
        ("run --marked 01 --all --iterations 2", "--iterations does not go with --all"),
        ("run --marked 01 --dry-run", "IBM"),
        ("run --marked 01 --out missing/r.json", "does not exist"),
        ("run --marked 01 --plot p.txt", ".png"),
        ("run --cnf nothing.cnf", "No such file"),
        ("run --expr x --var x", "x:4"),
        ("compile --marked 01 --out c.txt", ".qpy"),
        ("sweep --marked 01 --iterations 5:1", "rising"),
        ("hsp subgroup --group S_5 --expr a", "non-abelian"),
        ("run --cnf f.cnf --out ./f.cnf", "would overwrite"),
        ("fly", "No such command"),
    ],
)
def test_an_error_is_one_line_and_status_2(grover, command, words):
    ran = grover(*shlex.split(command))
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert words in ran.err


def test_users_text_is_not_markup(grover, write):
    ran = grover("run", "--table", write("t.csv", "a,b\n[/bold]\x1b[2J,1\nx,2\n"), "--where", "b == 1")
    assert "[/bold]\\x1b[2J" in ran.out


def test_a_flag_beats_the_config(grover, write):
    write("sub/f.cnf", "p cnf 2 2\n1 0\n-2 0\n")
    config = write("sub/c.toml", 'cnf = "f.cnf"\nshots = 50\nnum-solutions = 1\njson = true\nout = "r.json"\n')
    ran = grover("run", "--config", config, "--shots", 1024)
    assert (ran.bits, ran.json["shots"], (config.parent / "r.json").exists()) == (["01"], 1024, True)
    ran = grover("run", "--config", config, "--marked", "110")
    assert (ran.bits, ran.json["shots"]) == (["110"], 50)
    assert grover("verify", "--config", config).json["verified"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("shotz = 5", "Did you mean 'shots'"),
        ('shots = "5"', "valid integer"),
        ("shots =", "not valid TOML"),
        ("format = 2", "Upgrade"),
    ],
)
def test_bad_configs(grover, write, content, words):
    ran = grover("run", "--marked", "01", "--config", write("c.toml", content))
    assert (ran.status, words in ran.err) == (2, True)


def test_config_format_1_opens(grover):
    ran = grover("run", "--config", FIXTURES / "config-1.toml").json
    assert (ran["solutions"][0]["values"], ran["shots"], ran["seed"], ran["backend"]) == (
        {"x": 3, "y": 5},
        200,
        7,
        "subspace",
    )


def test_help_does_not_import_qiskit():
    code = "import sys; from grover_qiskit.cli import main; main(['--help']); sys.exit('qiskit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=ROOT).returncode == 0


def test_every_public_name_loads():
    assert all(getattr(grover_qiskit, name).__name__ == name for name in grover_qiskit.__all__)


@needs_shared
@pytest.mark.parametrize("name", [name for name in public_data() if not name.endswith(".col")])
def test_public_formulas(grover, name):
    truth, ran = public_data()[name], grover("run", "--cnf", SHARED / "data" / name, "--json", "--seed", 1)
    if not 1 <= truth["num_vars"] <= 26:
        assert (ran.status, ran.err.count("\n")) == (2, 1)
        return
    assert ran.status == (0 if truth["count"] else 1)
    assert len(ran.bits) <= truth["count"]
    if truth["solutions"] is not None:
        assert (
            ran.bits == sorted(truth["solutions"]) if truth["count"] <= 30 else set(ran.bits) <= set(truth["solutions"])
        )
    if name.startswith("uf20"):
        low, high = grover("count", "--cnf", SHARED / "data" / name, "--json", "--seed", 1).json["interval"]
        assert low <= truth["count"] <= high <= low + 4


@needs_shared
def test_a_public_graph(grover):
    path = SHARED / "data" / "myciel3.col"
    edges = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("e")]
    found = grover("run", "--graph", path, "--colors", 4, "--json").json["solutions"]
    assert found
    assert all(one["values"][f"v{a}"] != one["values"][f"v{b}"] for one in found for a, b in edges)
    assert grover("run", "--graph", path, "--colors", 3).status == 1
