"""What each release offered still holds. The fixtures were recorded from those releases: never regenerate them."""

import json

import pytest

from tests.helpers import FIXTURES
from tests.released import surface

RELEASES = {"c6ad36d": "released", "31df2f8": "released-2"}  # by commit, with the start of their fixtures' names
OUTPUTS = {commit: json.loads((FIXTURES / f"{name}-outputs.json").read_text()) for commit, name in RELEASES.items()}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
MEASURED = ("hits", "success_probability", "success_interval", "loss_ratio")
PREDICTED = ("predicted_probability", "field_probability", "expected_interval")
# Values that a release had wrong or worse, by the words of the commands that show them. Other tests check today's.
SINCE_THE_SECOND = {
    "--table ": ["circuit"],  # a small lookup becomes logic
    "x % 9 == 2": ["notes"],  # they now say what rewriting solved
    "x * y == 15": ["notes"],
    # A device circuit may differ with the processor's rounding, and then so do its counts.
    "fake_": [
        *("circuit", "counts", "device_qubits", "schedule", "rungs", "solutions.count", "postselected", "loss_ratio"),
        *("success_probability", "success_interval", "mitigated_probability"),
        *PREDICTED,  # CZ is the default now
    ],
    "benchmark ": [
        *("compiled_at", "circuits", "circuits_qpy", "calibration", "oracle_queries"),  # it also runs more circuits
        *(f"rows.{key}" for key in (*MEASURED, *PREDICTED)),
    ],
    # Looking up ranks brings this one within Aer's reach, so `auto` draws other shots.
    "--where 'price < 20' --shots 50": ["backend", "notes", "counts", "rungs", "solutions", "success_probability"],
    "backends ": ["backends.two_qubit_error", "backends.circuit.depth", "backends.predicted_probability"],
}
SINCE_THE_FIRST = {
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


CORRECTED = {"c6ad36d": [SINCE_THE_FIRST, SINCE_THE_SECOND], "31df2f8": [SINCE_THE_SECOND]}


@pytest.fixture(params=RELEASES)
def offered(request):
    return json.loads((FIXTURES / f"{RELEASES[request.param]}-surface.json").read_text())


def accepts_the_same_calls(released, current):
    positional = [entry for entry in released if entry[1] in POSITIONAL]
    added = [entry for entry in current if entry not in released]
    return (
        all(entry in current for entry in released)
        and current[: len(positional)] == positional
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_public_names_and_their_parameters(offered):
    current = surface.public_names()
    assert set(offered["names"]) <= set(current)
    released = {name: parameters for name, parameters in offered["names"].items() if parameters is not None}
    assert [name for name in released if not accepts_the_same_calls(released[name], current[name])] == []


def test_flags_and_their_defaults(offered):
    current = surface.flags()
    for command, flags in offered["flags"].items():
        assert flags.items() <= current[command].items(), command


def test_json_keys_of_ibm_commands(ibm, grover, offered):
    current = surface.ibm_keys(grover)
    for command, keys in offered["ibm_keys"].items():
        assert set(keys) <= set(current[command]), command


def test_the_builders_draw_the_same_circuits(offered):
    assert surface.drawings() == offered["drawings"]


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


@pytest.mark.parametrize("command", {command: None for outputs in OUTPUTS.values() for command in outputs})
def test_seeded_outputs(command, grover, tmp_path):
    current = surface.output_of(command, grover, tmp_path)
    for commit, outputs in OUTPUTS.items():
        changed = set(differences(outputs.get(command, {}), current))
        corrected = {key for some in CORRECTED[commit] for words in some if words in command for key in some[words]}
        assert {path for path in changed if not corrected & {path, path.partition(".")[0]}} == set(), commit


def test_rzz_gives_the_second_releases_prediction(grover, tmp_path):
    command = "run --marked 0110 --backend fake_kingston --mitigate --seed 7"
    changed = differences(OUTPUTS["31df2f8"][command], surface.output_of(f"{command} --rzz", grover, tmp_path))
    assert set(changed).isdisjoint(PREDICTED)
