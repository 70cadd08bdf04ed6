"""Files as other tools export them, unedited. `index.json` gives each tool's version, and what it was told to export.

A `state` is the tool's own simulation of its circuit.
"""

import json

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from grover_qiskit import GroverWarning, InputError, Problem, amplify, run_circuit
from grover_qiskit.gates.from_qiskit import read_gates
from grover_qiskit.gates.statevector import statevector
from grover_qiskit.problems.imported.files import read_circuit
from tests.helpers import FIXTURES
from tests.problems.imported.test_files import QASM2, QASM3, strings

EXPORTS = FIXTURES / "exports"
INDEX = json.loads((EXPORTS / "index.json").read_text())


def having(fact):
    return [pytest.param(EXPORTS / name, entry[fact], id=name) for name, entry in INDEX.items() if fact in entry]


@pytest.mark.parametrize(("path", "marks"), having("marks"))
def test_oracles(path, marks):
    assert strings(Problem.from_circuit(path)) == marks


@pytest.mark.parametrize(("path", "finds"), having("finds"))
def test_whole_searches(path, finds):
    result = run_circuit(path, Problem.from_marked([finds]), seed=1)
    assert result.success_probability == pytest.approx(121 / 128, abs=0.03)
    with pytest.raises(InputError, match="whole search"):
        Problem.from_circuit(path)


@pytest.mark.parametrize(("path", "state"), having("state"))
def test_every_gate(path, state):
    expected = np.array([complex(*amplitude) for amplitude in state])
    found = statevector(read_gates(read_circuit(path).remove_final_measurements(inplace=False)), 3)
    assert Statevector(found).equiv(expected, atol=1e-7)
    if "OPENQASM 3" in path.read_text():
        assert np.allclose(found, expected)


@pytest.mark.parametrize("top", [QASM2, QASM3])
def test_resets_before_an_oracle_and_measurements_after_it_are_left_out(write, top):
    path = write("o.qasm", top + "qreg q[2]; creg c[2]; reset q; x q[0]; cz q[0], q[1]; x q[0]; measure q -> c;")
    with pytest.warns(GroverWarning, match="measurements at the end of o.qasm are left out"):
        assert strings(Problem.from_circuit(path)) == ["10"]


def test_a_preparation_may_initialize():
    start = QuantumCircuit(2)
    start.initialize([0, 0.8, 0.6, 0])
    result = amplify(Problem.from_marked(["10"]), start, iterations=1, seed=1)
    assert result.ideal_probability == pytest.approx(np.sin(3 * np.arcsin(0.6)) ** 2)
    start.initialize([0, 1, 0, 0])
    with pytest.raises(InputError, match="resetting spoils"):
        amplify(Problem.from_marked(["10"]), start)


def test_a_pragma_that_adds_noise_is_not_ignored(write):
    with pytest.raises(InputError, match="pragma on line 4"):
        read_circuit(write("c.qasm", QASM3 + "qubit q;\n#pragma braket noise bit_flip(0.1) q\n"))
