"""The user's own oracle."""

import warnings

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import DiagonalGate

from grover_qiskit import GroverWarning, InputError, Problem, count, search, verify
from grover_qiskit.circuits import bit_oracle, phase_oracle
from grover_qiskit.problems.storage import dump_problem, load_problem
from tests.helpers import on_search_qubits

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
MARK_110 = "x q[0]; ccx q[0],q[1],q[3]; cz q[3],q[2]; ccx q[0],q[1],q[3]; x q[0];"
ORACLES = {
    "phase with work": (HEAD + "qreg q[4];" + MARK_110, {"qubits": 3}),
    "phase between H gates": (HEAD + "qreg q[3]; x q[0]; h q[2]; ccx q[0],q[1],q[2]; h q[2]; x q[0];", {}),
    "phase by rotations": (HEAD + "qreg q[3]; x q[0]; ry(-pi/2) q[2]; ccx q[0],q[1],q[2]; ry(pi/2) q[2]; x q[0];", {}),
    "bit, last qubit": (HEAD + "qreg q[4]; x q[0]; c3x q[0],q[1],q[2],q[3]; x q[0];", {}),
    "bit, before its work": (
        HEAD
        + "qreg a[3]; qreg o[1]; qreg w[1];"
        + "x a[0]; rccx a[0],a[1],w[0]; ccx w[0],a[2],o[0]; rccx a[0],a[1],w[0]; x a[0];",
        {"kind": "bit"},
    ),
    "version 3": ('OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; negctrl @ ctrl @ z q[0], q[1], q[2];', {}),
}


@pytest.mark.parametrize("name", ORACLES)
def test_oracles_work_in_every_form(write, name):
    text, options = ORACLES[name]
    problem = load_problem(dump_problem(Problem.from_circuit(write("o.qasm", text), **options)))
    solutions = np.arange(8) == 0b110
    if name == "phase by rotations":
        solutions = np.arange(8) == 0b010  # these rotations turn X into -Z
    for phase in (np.pi, 0.8):
        assert np.allclose(
            on_search_qubits(phase_oracle(problem, phase=phase), 3), np.diag(np.exp(1j * phase * solutions))
        )
    assert np.allclose(on_search_qubits(bit_oracle(problem), 4)[8:, :8], np.diag(solutions))
    for backend in ("aer", "subspace"):
        result = search(problem, backend=backend, iterations=2, seed=1)
        assert [int(solution.bits, 2) for solution in result.solutions] == [solutions.argmax()]
        assert result.success_probability == pytest.approx(0.9453, abs=0.03)
    assert verify(problem).verified
    assert count(problem, method="phase", backend="aer", seed=1).estimate == 1


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_exported_oracles_read_back(write, dumps):
    original = Problem.from_expression("(a | b | c) & (a ^ d) & ~(c & d) & (e | ~b)")
    problem = Problem.from_circuit(write("o.qasm", dumps(bit_oracle(original))))
    assert [problem.is_solution(x) for x in range(32)] == [original.is_solution(x) for x in range(32)]


def test_a_bit_oracle_gets_its_minus_state(write):
    path = write("o.qasm", HEAD + "qreg q[3]; ccx q[0],q[1],q[2];")
    assert search(Problem.from_circuit(path), iterations=1, seed=1).counts == {"11": 1024}
    with pytest.raises(InputError, match="on input 11 it leaves work qubit 2 dirty"):
        Problem.from_circuit(path, qubits=2, kind="phase")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("ccx q[0],q[1],q[3]; cz q[3],q[2]; reset q[3];", "'reset' to qubit 3"),
        ("ccx q[0],q[1],q[3]; cz q[3],q[2];", "on input 011 it leaves work qubit 3 dirty"),
        ("creg c[1]; measure q[0] -> c[0];", "'measure'"),
        ("cx q[1],q[0];", "on input 010 it changes search qubit 0"),
        ("h q[1];", "changes search qubit 1"),
        ("t q[2];", "on input 100 it gives a phase"),
        ("p(0.1) q[1];", "on input 010 it gives a phase"),
        ("rccx q[0],q[1],q[3];", "on input 011"),
        ("cry(0.01) q[2],q[3];", "on input 100"),
        ("nonsense q[0];", "not valid OpenQASM: line 3"),
        ("qreg huge[999999999];", "at most 10,000"),
        ('include "other.inc";', "not valid OpenQASM"),
        (
            "gate g0 a { x a; }" + "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}" for i in range(60)) + "g60 q[0];",
            "unrolls past",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(write, body, words):
    with pytest.raises(InputError, match=words):
        Problem.from_circuit(write("o.qasm", f"{HEAD}qreg q[4];{body}"), qubits=3)


def test_a_global_phase_is_levelled():
    circuit = QuantumCircuit(2, global_phase=0.3)
    circuit.append(DiagonalGate([-1, 1, 1, 1]), [0, 1])
    with pytest.warns(GroverWarning, match="global phase"):
        problem = Problem.from_circuit(circuit)
    assert np.allclose(on_search_qubits(phase_oracle(problem), 2), np.diag([-1, 1, 1, 1]))


def test_a_wide_oracle_needs_no_statevector():
    original = Problem.from_expression("x * y == 143 and x <= y", x=4, y=4)
    circuit = phase_oracle(original)
    assert circuit.num_qubits > 30
    assert [original.decode(s.bits) for s in search(Problem.from_circuit(circuit), seed=1).solutions] == [
        {"x": 11, "y": 13}
    ]


SETS_ITS_WORK_QUBIT = "x w[0]; ccx v[1],v[2],w[0]; x w[0]; {} x w[0]; ccx v[1],v[2],w[0];"


@pytest.mark.parametrize(("mark", "solutions"), [("cx w[0],v[0];", [3]), ("x v[0]; cz w[0],v[0]; x v[0];", [6])])
def test_a_work_qubit_that_is_left_at_one_is_put_back(write, mark, solutions):
    path = write("o.qasm", HEAD + "qreg v[3]; qreg w[1];" + SETS_ITS_WORK_QUBIT.format(mark))
    with pytest.warns(GroverWarning, match="leaves register w at 1"):
        problem = Problem.from_circuit(path)
    assert [int(found.bits, 2) for found in search(problem, num_solutions=1, seed=1).solutions] == solutions


def test_an_output_that_is_nearly_always_one_is_not_inverted():
    circuit = QuantumCircuit(16)
    circuit.x([14, 15])
    circuit.mcx(list(range(14)), 14)
    problem = Problem.from_circuit(circuit, qubits=14)
    assert (problem.is_solution(5), problem.is_solution(2**14 - 1)) == (True, False)


@pytest.mark.parametrize("body", ["cz q[0],q[1];", "cz q[0],q[1]; cz q[2],q[3]; cz q[3],q[2];"])
def test_inputs_that_change_nothing_are_named(write, body):
    path = write("o.qasm", HEAD + "qreg q[4];" + body)
    with pytest.warns(GroverWarning, match=r"does not depend on q\[2\] q\[3\]"):
        Problem.from_circuit(path)
    with warnings.catch_warnings(action="error"):
        Problem.from_circuit(path, qubits=4)
