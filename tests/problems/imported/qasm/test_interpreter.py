"""OpenQASM 3's classical statements, by the qubits that they end up flipping."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import GlobalPhaseGate, PhaseGate, RXGate, RYGate, XGate
from qiskit.quantum_info import Operator, Statevector

from grover_qiskit import InputError, Problem, run_circuit
from grover_qiskit.gates.from_qiskit import read_gates
from grover_qiskit.gates.to_qiskit import append_gates
from grover_qiskit.problems.imported.files import read_circuit_file

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[6] q;\ndef flip(qubit a) { x a; }\n'


@pytest.mark.parametrize(
    ("body", "flipped"),
    [
        ("int i = 0; while (i < 3) { flip(q[i]); i += 2; }", [0, 2]),
        ("for int i in [4:-2:1] { flip(q[i]); }", [2, 4]),
        ("bit m[2]; m[1] = 1; for i in [0:1] { if (m[i]) x q[i]; }", [1]),
        ("def v(qubit a) { x a; } v q[3];", [3]),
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


def by_hand(*steps):
    circuit = QuantumCircuit(6)
    for gate, *qubits in steps:
        circuit.append(gate, qubits)
    return Operator(circuit)


@pytest.mark.parametrize(
    ("body", "steps"),
    [
        ("gate g(z, a) t { rx(z) t; ry(a) t; } g(0.1, 0.7) q[1];", [(RXGate(0.1), 1), (RYGate(0.7), 1)]),
        ("const float turn = 0.3; gate g t { rx(2 * turn) t; } inv @ g q[2];", [(RXGate(-0.6), 2)]),
        ("ctrl @ gphase(0.4) q[3];", [(PhaseGate(0.4), 3)]),
        ("pow(0.5) @ p(3 * pi / 2) q[0];", [(PhaseGate(-math.pi / 4), 0)]),
        ("negctrl @ ctrl @ x q[4], q[0], q[2];", [(XGate().control(2, ctrl_state="10", annotated=True), 4, 0, 2)]),
        ("for int i in [1:3] { rx(0.1) q[0]; gphase(0.2); }", [(RXGate(0.3), 0), (GlobalPhaseGate(0.6),)]),
        ("rx(0.1) q[0]; end; x q[1];", [(RXGate(0.1), 0)]),
    ],
)
def test_gates_keep_their_phases(write, body, steps):
    gates = read_gates(read_circuit_file(write("c.qasm", START + body)).circuit)
    assert Operator(append_gates(QuantumCircuit(6), gates)) == by_hand(*steps)


@pytest.mark.parametrize(
    "body",
    [
        "bit m = measure q[0]; if (m) x q[3]; else x q[4]; c = measure q[3:5];",
        "x q[1]; bit[2] m = measure q[1:2]; if (m == 1 && !c[0]) x q[3]; c = measure q[3:5];",
        "bit done; while (!done) { h q[3]; done = measure q[3]; } c = measure q[3:5];",
        "measure q[2]; measure q[0]; measure q[1];",
        "def m(qubit a) -> bit { return measure a; } for int i in [0:2] { c[i] = m(q[i]); }",
    ],
)
def test_measurements_decide_at_run_time(write, body):
    path = write("c.qasm", f"{START}bit[3] c; x q[0]; {body}")
    assert run_circuit(path, Problem.from_marked(["001"]), shots=50, seed=1).counts == {"001": 50}


@pytest.mark.parametrize(
    "body", ["while (true) { for int i in [0:4] { x q[i]; } }", "int j; int i; while (i < 2) { j += 1; x q; }"]
)
def test_an_endless_loop_is_seen_without_running_it(write, body):
    with pytest.raises(InputError, match="nothing in it changes its condition"):
        read_circuit_file(write("c.qasm", START + body))


def test_reading_on_threads_leaves_the_streams_alone(write, capfd):
    def read(number):
        stream = sys.stderr
        with suppress(InputError):
            read_circuit_file(write(f"{number}.qasm", START + "x q[0];" * 50 + "x ] `" * (number % 2)))
        return sys.stderr is stream

    before = sys.stderr
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(read, range(8)))
    assert (sys.stderr is before, capfd.readouterr().err) == (True, "")
