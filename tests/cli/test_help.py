"""The help: short, led by examples that work, and with completion."""

import os
import shlex
import subprocess
import sys

import pytest

from grover_qiskit.cli.examples import EXAMPLES
from tests.released.surface import flags

pytestmark = pytest.mark.usefixtures("hasty")


def test_every_command_has_examples():
    assert {f"grover {name}" for name in EXAMPLES} == set(flags()) - {"grover", "grover hsp"}


@pytest.mark.parametrize("command", [name for name in EXAMPLES if name not in ("fetch", "cancel")])
def test_the_examples_run(grover, command):
    if command == "report":
        grover("run", "--marked", "011", "--out", "result.json")
    shown = grover(*command.split(), "--help").out
    for example in EXAMPLES[command]:
        assert f"grover {example}" in shown
        assert "ibm_" in example or grover(*shlex.split(example)).status == 0


def test_the_help_of_run_leads_with_the_problem(grover):
    shown = grover("run", "--help").out
    assert len(shown.splitlines()) < 80
    assert shown.index("Examples") < shown.index("Problem") < shown.index("Options")
    assert "--no-json" not in shown
    assert "<bool>" not in shown
    assert "--[no-]decoupling" in shown
    assert grover("run", "--marked", "011", "--no-json").status == 0


@pytest.mark.parametrize(("group", "command"), [([], "benchmark"), (["hsp"], "factor")])
def test_a_group_lists_its_commands(grover, group, command):
    shown = grover(*group, "--help").out
    assert f"\n  {command} " in shown
    assert "<bool>" not in shown


def test_completion():
    asking = {"_GROVER_COMPLETE": "complete_bash", "COMP_WORDS": "grover run --backend fake_k", "COMP_CWORD": "3"}
    offered = subprocess.run([sys.executable, "-m", "grover_qiskit"], env=os.environ | asking, capture_output=True)
    assert offered.stdout.split() == [b"fake_kingston"]
