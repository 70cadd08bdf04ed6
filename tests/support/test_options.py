"""A message names an option as its reader would write it."""

import ast

import pytest

from grover_qiskit import InputError, Problem, search
from grover_qiskit.support.options import command, on_command_line, option
from grover_qiskit.support.processes import map_on_processes, map_on_threads
from tests.helpers import ROOT
from tests.released.surface import flags


@pytest.fixture
def as_command():
    mode = on_command_line.set(True)
    yield
    on_command_line.reset(mode)


@pytest.mark.parametrize(
    ("spell", "python", "shell"),
    [
        (lambda: option("num_solutions"), "`num_solutions`", "--num-solutions"),
        (lambda: option("backend", "aer"), 'backend="aer"', "--backend aer"),
        (lambda: option("day_first", False), "day_first=False", "--no-day-first"),
        (lambda: option("avoid_qubits", [3, 12]), "avoid_qubits=[3,12]", "--avoid-qubits 3,12"),
        (lambda: option("max_qpu_seconds", 90), "IBM(max_qpu_seconds=90)", "--max-qpu-seconds 90"),
        (lambda: command("fetch", 7), 'fetch("7")', "`grover fetch 7`"),
    ],
)
def test_both_spellings(spell, python, shell, request):
    assert spell() == python
    request.getfixturevalue("as_command")
    assert spell() == shell


def test_every_option_that_a_message_names_exists(as_command):
    known = flags()
    named = set()
    for path in (ROOT / "grover_qiskit").rglob("*.py"):
        calls = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call)]
        for call in calls if path.parent.name != "cli" else []:
            if getattr(call.func, "id", "") == "option" and isinstance(call.args[0], ast.Constant):
                named.add(option(call.args[0].value))
    assert len(named) > 30
    assert named <= {flag for one in known.values() for flag in one}


def test_a_users_own_text_is_not_respelled():
    with pytest.raises(InputError, match="not 'x --seed'"):
        search(Problem.from_marked(["01"]), synthesis="x --seed")


def test_workers_spell_as_their_parent_does(as_command):
    assert list(map_on_threads(option, ["seed"])) == list(map_on_processes(option, ["seed"], workers=2)) == ["--seed"]
