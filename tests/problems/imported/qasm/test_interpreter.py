"""OpenQASM 3's classical statements, by the qubits that they end up flipping."""

import pytest
from qiskit.quantum_info import Statevector

from grover_qiskit import InputError
from grover_qiskit.problems.imported.files import read_circuit_file

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[6] q;\ndef flip(qubit a) { x a; }\n'


@pytest.mark.parametrize(
    ("body", "flipped"),
    [
        ("int i = 0; while (i < 3) { flip(q[i]); i += 2; }", [0, 2]),
        ("for int i in [4:-2:1] { flip(q[i]); }", [2, 4]),
        ("for int i in {1, 5} { flip q[i]; }", [1, 5]),
        ("let pair = q[0:1] ++ q[4:4]; x pair; flip(pair[-1]);", [0, 1]),
        ('bit[6] mask = "001101"; for int i in [0:5] { if (!mask[i]) { flip(q[i]); } }', [1, 4, 5]),
        ("const int n = 11; for int i in [0:5] { if (n[i] == 1) { flip(q[i]); } else { id q[i]; } }", [0, 1, 3]),
        ("array[int, 2] places = {3, 4}; for int i in places { flip(q[i]); }", [3, 4]),
        ("flip(q[7 / 2]); flip(q[int(1.9)]); flip(q[7 % 5]);", [1, 2, 3]),
        ("box { flip(q[0]); } barrier q; for int i in [1:2] { ctrl @ x q[i - 1], q[i]; }", [0, 1, 2]),
        ("float turn = pi / 2; for int i in [0:1] { rx(turn) q[4]; } flip(q[0]); negctrl @ x q[1], q[2];", [0, 2, 4]),
    ],
)
def test_statements(write, body, flipped):
    path = write("c.qasm", START + body)
    chances = Statevector(read_circuit_file(path).circuit).probabilities()
    assert chances[sum(1 << qubit for qubit in flipped)] == pytest.approx(1)


@pytest.mark.parametrize(
    ("body", "message"),
    [("while (true) { flip(q[0]); }", "has not ended"), ("def again(qubit a) { again(a); } again(q[0]);", "nest past")],
)
def test_what_never_ends_is_refused(write, body, message):
    with pytest.raises(InputError, match=message):
        read_circuit_file(write("c.qasm", START + body))
