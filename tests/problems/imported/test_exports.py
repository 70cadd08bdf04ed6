"""Oracles that come with a file of gate definitions, in which multi-controlled gates are spelled by rotations."""

import pytest
from qiskit import QuantumCircuit, transpile

from grover_qiskit import GroverWarning, InputError, Problem
from tests.problems.imported.test_files import QASM2, QASM3, strings

ROTATIONS = """
gate ccp(t) a, b, c { cp(t/2) b, c; cx a, b; cp(-t/2) b, c; cx a, b; cp(t/2) a, c; }
gate sign3 a, b, c { ccp(pi) a, b, c; }
gate flip2 a, b, c { h c; ccp(pi) a, b, c; h c; }
gate flip3 a, b, c, d {
  h d; cp(pi/2) c, d; flip2 a, b, c; cp(-pi/2) c, d; flip2 a, b, c; ccp(pi/2) a, b, d; h d;
}
"""


@pytest.mark.parametrize("top", [QASM2, QASM3])
def test_included_files_are_read(write, top):
    write("lib/inner.inc", top + "gate both a, b { cz a, b; } // the sign")
    write("lib/outer.inc", 'include "inner.inc";\ngate mark a, b { x a; both a, b; x a; }')
    path = write("o.qasm", top + 'include "lib/outer.inc"\ninclude "lib/inner.inc";\nqreg q[2]; mark q[0], q[1];')
    assert strings(Problem.from_circuit(path)) == ["10"]


@pytest.mark.parametrize("name", ["absent.inc", "../outside.inc"])
def test_an_included_file_must_be_in_the_folder(write, name):
    write("outside.inc", "gate mark a { z a; }")
    with pytest.raises(InputError, match="not in its folder"):
        Problem.from_circuit(write("own/o.qasm", QASM3 + f'include "{name}"; qubit q; mark q;'))


@pytest.mark.parametrize(
    ("text", "advice"),
    [("qubit[2] q; cz q[0], q[1];", "stdgates.inc"), (QASM3 + "qubit[3] q; mcx q[0], q[1], q[2];", "ctrl")],
)
def test_an_undefined_gate_comes_with_advice(write, text, advice):
    with pytest.raises(InputError, match=advice):
        Problem.from_circuit(write("o.qasm", text))


@pytest.mark.parametrize(
    ("compute", "mark", "uncompute", "expected"),
    [
        ("cx q[0], q[3]; cx q[1], q[3];", "flip2 q[2], q[3], q[4];", "cx q[0], q[3]; cx q[1], q[3];", ["101", "110"]),
        ("flip2 q[0], q[1], q[3];", "x q[2]; cz q[2], q[3]; x q[2];", "flip2 q[0], q[1], q[3];", ["011"]),
        ("cx q[0], q[3]; cx q[1], q[3];", "sign3 q[0], q[2], q[3];", "cx q[0], q[3]; cx q[1], q[3];", ["101"]),
    ],
)
def test_work_qubits_are_seen_through_rotations(write, compute, mark, uncompute, expected):
    width = 5 if "q[4]" in mark else 4
    path = write("o.qasm", f"{QASM3}{ROTATIONS}qubit[{width}] q; {compute} {mark} {uncompute}")
    with pytest.warns(GroverWarning, match="taken as work qubits"):
        assert strings(Problem.from_circuit(path)) == expected


def test_a_counter_is_not_searched(write):
    pairs = ["q[0], q[1]", "q[1], q[2]", "q[0], q[2]"]
    up = "".join(f"flip3 {pair}, q[4], q[5]; ccx {pair}, q[4];" for pair in pairs)
    down = "".join(f"ccx {pair}, q[4]; flip3 {pair}, q[4], q[5];" for pair in pairs)
    path = write("o.qasm", f"{QASM3}{ROTATIONS}qubit[6] q; {up} ccx q[4], q[5], q[3]; {down}")
    with pytest.warns(GroverWarning, match="taken as work qubits"):
        assert strings(Problem.from_circuit(path)) == ["111"]


def test_a_transpiled_oracle_may_hide_its_work_qubits():
    oracle = QuantumCircuit(5)
    oracle.ccx(0, 1, 4)
    oracle.ccz(2, 4, 3)
    oracle.ccx(2, 1, 3)
    oracle.z(3)
    oracle.ccx(2, 1, 3)
    oracle.ccx(0, 1, 4)
    flat = transpile(oracle, basis_gates=["u", "cx"], optimization_level=1)
    with pytest.warns(GroverWarning, match="do not show whether"):
        Problem.from_circuit(flat)
    assert strings(Problem.from_circuit(flat, qubits=3)) == ["110", "111"]
