"""What the README, the docs, the configs and the scripts tell people to run."""

import hashlib
import re
import runpy
import shlex
import subprocess
import sys

import pytest

import grover_qiskit
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_python_examples_print_what_is_shown(page, capsys):
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page.read_text(), flags=re.DOTALL)
    assert len(examples) == page.read_text().count("```python")
    for code, shown in examples:
        exec(code, {})
        assert capsys.readouterr().out == shown


@pytest.mark.parametrize("page", [page for page in PAGES if "\n$ " in page.read_text()], ids=lambda page: page.name)
def test_commands_print_what_is_shown(page, grover, tmp_path):
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    for command, shown in re.findall(r"^\$ grover (.*)\n((?:(?!\$ |```).*\n)*)", page.read_text(), flags=re.MULTILINE):
        arguments = shlex.split(command)
        if "--seed" not in arguments and arguments[0] not in ("report", "backends", "estimate", "compile"):
            arguments += ["--seed", "1"]
        ran = grover(*arguments)
        assert ran.status == 0, command
        if "fake_" not in command:  # a device circuit may differ with the processor's rounding
            assert set(shown.splitlines()) <= {line.rstrip() for line in ran.out.splitlines()}, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", re.sub(r"`[^`]*`", "", page.read_text())):
        assert target.startswith("https://") or (page.parent / target).exists(), target


@pytest.mark.parametrize(
    ("name", "count", "values"),
    [
        ("marked", 1, {"x": 3}),
        ("device", 1, {"x": 0b010110}),
        ("sat", 2, {"x1": 0, "x2": 1, "x3": 0, "x4": 1, "x5": 0, "x6": 0}),
        ("factors", 1, {"x": 11, "y": 13}),
        ("sudoku", 1, dict(zip("abcdefgh", [2, 3, 3, 2, 1, 3, 4, 2]))),
        ("table", 2, {"row": 5}),
        ("colouring", 6, {"v1": 0, "v2": 1, "v3": 2, "v4": 0, "v5": 1, "v6": 0}),
    ],
)
def test_configs(grover, name, count, values):
    found = grover("run", "--config", ROOT / "configs" / f"{name}.toml", "--json").json["solutions"]
    assert len(found) == count
    assert values in [solution["values"] for solution in found]


def test_the_other_sample_files(grover):
    assert grover("run", "--oracle", ROOT / "configs" / "data" / "oracle.qasm", "--json").bits == ["110"]
    ran = grover("sweep", "--config", ROOT / "configs" / "sweep.toml", "--workers", 1, "--json")
    assert len(ran.json["points"]) == 4 * 7 * 2


def test_the_api_page_has_every_public_name():
    listed = re.findall(r"auto(?:function|class|exception):: (\w+)", (ROOT / "docs" / "api.rst").read_text())
    assert sorted(listed) == sorted(grover_qiskit.__all__)


def test_simplified_aes(capsys):
    script = runpy.run_path(ROOT / "scripts" / "saes_key_search.py", run_name="__main__")
    assert capsys.readouterr().out.startswith("Keys: 0xA45F 0xA73B\n")
    assert script["encrypt"](0xD728, 0x4AF5) == 0x24EC


def test_hash_preimages(capsys):
    script = runpy.run_path(ROOT / "scripts" / "hash_preimage.py", run_name="__main__")
    found = [int(text, 16) for text in re.findall(r"small_hash\((\w+)\)", capsys.readouterr().out)]
    assert found == list(filter(script["is_preimage"], range(2**18))) != []


def test_aes_128_against_the_standard():
    encrypt = runpy.run_path(ROOT / "scripts" / "aes_key_search.py")["encrypt"]
    block, key = 0x3243F6A8885A308D313198A2E0370734, 0x2B7E151628AED2A6ABF7158809CF4F3C  # FIPS 197, appendix B
    assert encrypt(block, key) == 0x3925841D02DC09FBDC118597196A0B32


@pytest.mark.parametrize("message", [b"abc", b"", b"Thirty-two bytes, hard to guess.", bytes(range(55))])
def test_sha_256_against_the_standard(message):
    sha256 = runpy.run_path(ROOT / "scripts" / "sha256_preimage.py")["sha256"]
    assert sha256(0x616263, 24) == 0xBA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD  # FIPS 180-4
    assert sha256(int.from_bytes(message), 8 * len(message)).to_bytes(32) == hashlib.sha256(message).digest()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "solution"), [("aes_key_search", "KEY"), ("sha256_preimage", "MESSAGE")])
def test_real_ciphers_cost_what_the_manual_says(name, solution, capsys):
    script = runpy.run_path(ROOT / "scripts" / f"{name}.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert script["problem"].is_solution(script[solution])
    assert "The oracle is right on a sample of 32 inputs" in printed
    qubits, toffolis = re.search(r"one oracle call +(\S+) +(\S+)", printed).groups()
    assert f"| {qubits} | {toffolis} |" in (ROOT / "docs" / "costs.md").read_text()


def test_the_script_falls_back_on_the_example():
    ran = subprocess.run(
        [sys.executable, ROOT / "scripts" / "run_grover.py"], capture_output=True, text=True, check=True
    )
    assert "--marked 011" in ran.stderr
    assert "2 iterations" in ran.stdout
    assert "0.9453" in ran.stdout
