"""What release 0.1.0 offered still holds. Its fixtures were recorded from that release: never regenerate them."""

import json

import pytest

from tests.released import surface
from tests.support import FIXTURES

SURFACE = json.loads((FIXTURES / "released-surface.json").read_text())
OUTPUTS = json.loads((FIXTURES / "released-outputs.json").read_text())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
# Values that the release had wrong, by the words of the commands that show them. test_claims.py checks the right ones.
CORRECTED = {
    "run ": ["success_interval"],  # too narrow for few hits, few misses, or the best of several rungs
    "--strategy bbht": ["estimated_solutions", "guess_probability", "classical_probability", "verdict"],
    "--iterations 5": ["notes"],  # reworded
    "--oracle ": ["problem.description"],  # now says how the qubits were read
    "sweep ": ["points.format"],
    # Devices get better circuits, and so return other counts.
    "fake_": [
        *("circuit", "counts", "device_qubits", "schedule", "rungs", "solutions.count", "postselected"),
        *("ideal_probability", "predicted_probability", "success_probability", "mitigated_probability"),
    ],
    "backends ": ["backends"],
    "--expr ": ["circuit", "oracle", "toffolis", "oracle_toffolis"],  # the logic is rewritten for fewer gates
    "--cnf ": ["circuit", "oracle", "toffolis", "oracle_toffolis"],
    "--graph ": ["circuit"],
    "--table ": ["circuit"],  # a small lookup becomes logic
    "x % 9 == 2": ["notes"],  # they now say what rewriting solved
    # That brings this one within Aer's reach, so `auto` draws other shots.
    "--var y:1..6 --shots 100": [
        "backend",
        "notes",
        "counts",
        "rungs",
        "solutions",
        "success_probability",
        "oracle_queries",
        "iterations",
        "classical_probability",
    ],
}


def accepts_the_same_calls(released, current):
    positional = [entry for entry in released if entry[1] in POSITIONAL]
    added = [entry for entry in current if entry not in released]
    return (
        all(entry in current for entry in released)
        and current[: len(positional)] == positional
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_public_names_and_their_parameters():
    current = surface.public_names()
    assert set(SURFACE["names"]) <= set(current)
    released = {name: parameters for name, parameters in SURFACE["names"].items() if parameters is not None}
    assert [name for name in released if not accepts_the_same_calls(released[name], current[name])] == []


def test_flags_and_their_defaults():
    current = surface.flags()
    for command, flags in SURFACE["flags"].items():
        assert flags.items() <= current[command].items(), command


def test_json_keys_of_ibm_commands(ibm, grover):
    current = surface.ibm_keys(grover)
    for command, keys in SURFACE["ibm_keys"].items():
        assert set(keys) <= set(current[command]), command


def test_the_builders_draw_the_same_circuits():
    assert surface.drawings() == SURFACE["drawings"]


def differences(released, current, path=""):
    """Yield the paths at which a released value is missing or changed. Keys may be added."""
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            yield from differences(value, current.get(key, "missing"), f"{path}.{key}")
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for pair in zip(released, current):
            yield from differences(*pair, path)
    elif current != (pytest.approx(released) if isinstance(released, float) else released):
        yield path.lstrip(".")


@pytest.mark.parametrize("command", OUTPUTS)
def test_seeded_outputs(command, grover, tmp_path):
    changed = set(differences(OUTPUTS[command], surface.output_of(command, grover, tmp_path)))
    corrected = {key for words, keys in CORRECTED.items() if words in command for key in keys}
    assert {path for path in changed if not corrected & {path, path.partition(".")[0]}} == set()
