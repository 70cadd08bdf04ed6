"""Oracles as they are published: any layout of qubits, a lost global sign, and OpenQASM 3's loops."""

import random
import warnings

import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit.library import DiagonalGate, PermutationGate, PhaseOracleGate, WeightedSumGate, ZGate
from qiskit.quantum_info import Operator

from grover_qiskit import GroverWarning, InputError, Problem, hsp, search
from grover_qiskit.problems.imported.files import read_circuit_file

QASM2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
QASM3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def strings(problem):
    bits = problem.num_search_qubits
    return [f"{index:0{bits}b}" for index in range(2**bits) if problem.is_solution(index)]


@pytest.mark.filterwarnings("ignore::grover_qiskit.GroverWarning")
@pytest.mark.parametrize(
    ("text", "expected", "reading"),
    [
        (QASM2 + "qreg q[2]; z q[1]; cz q[0],q[1]; x q[0]; z q[0]; x q[0]; z q[0];", ["10"], "searches register q"),
        (QASM2 + "qreg a[1]; qreg v[2]; x v[1]; ccz a[0],v[0],v[1]; x v[1];", ["011"], "searches a[0] v[0] v[1]"),
        (
            QASM2 + "qreg q[2]; qreg flag[1]; x q[1]; h flag; ccx q[0],q[1],flag[0]; h flag; x q[1];",
            ["01"],
            "starts register flag at 1",
        ),
        (
            QASM2 + "qreg q[4]; x q[3]; ccx q[0],q[2],q[1]; cz q[1],q[3]; ccx q[0],q[2],q[1]; x q[3];",
            ["011"],
            "works on q[1]",
        ),
        (QASM2 + "qreg r[3]; x r[1]; ccx r[1],r[2],r[0]; x r[1];", ["10"], "writes to r[0]"),
        (QASM3 + "qubit[3] q; for int i in [1:2] { x q[i]; } ctrl(2) @ z q[0],q[1],q[2]; x q[1:2];", ["001"], "q"),
        (QASM3 + "def mark(qubit[2] r) { x r[0]; cz r[0],r[1]; x r[0]; } qubit[2] q; mark(q);", ["10"], "q"),
    ],
)
def test_layouts(write, text, expected, reading):
    problem = Problem.from_circuit(write("oracle.qasm", text))
    assert strings(problem) == expected
    assert reading in problem.description
    assert [solution.bits for solution in search(problem, seed=3).solutions] == expected


def test_the_reading_is_printed_and_can_be_overridden(write, grover):
    path = write("o.qasm", QASM2 + "qreg q[4]; ccx q[0],q[1],q[3]; cz q[3],q[2]; ccx q[0],q[1],q[3];")
    inferred = grover("run", "--oracle", path, "--seed", 1)
    assert "works on q[3]" in inferred.out
    assert "--search-qubits" in inferred.err
    reordered = grover("run", "--oracle", path, "--search-qubits", "3,2,1,0", "--all", "--json", "--seed", 1)
    assert reordered.bits == ["0011", "0111", "1011", "1110"]


MOSTLY_NEGATIVE = "z q[0]; z q[1]; cz q[0],q[1];"


def test_the_sign_of_a_file_that_cannot_carry_one(write):
    path = write("o.qasm", QASM2 + "qreg q[2];" + MOSTLY_NEGATIVE)
    with pytest.warns(GroverWarning, match="rarer sign"):
        assert strings(Problem.from_circuit(path)) == ["00"]
    assert strings(Problem.from_circuit(path, marks="negative")) == ["01", "10", "11"]


def test_the_sign_of_a_circuit_that_does(write):
    path = write("o.qasm", QASM3 + "qubit[2] q;" + MOSTLY_NEGATIVE)
    for source in (path, qasm3.load(path)):
        with pytest.warns(GroverWarning, match="most inputs"):
            assert strings(Problem.from_circuit(source)) == ["01", "10", "11"]
        assert strings(Problem.from_circuit(source, marks="minority")) == ["00"]


def test_an_oracle_that_marks_nothing_is_no_confident_none_found(write, grover):
    path = write("o.qasm", QASM2 + "qreg q[3]; x q[0]; x q[0];")
    outcome = grover("run", "--oracle", path, "--json", "--seed", 1)
    assert "marks nothing" in outcome.err
    assert outcome.json["miss_probability"] is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (QASM2 + "gate mark a,b { cz a,b; } qreg q[2];", "'mark', but it is never applied"),
        (QASM2 + "qreg q[2]; creg c[2]; h q; cz q[0],q[1]; h q; measure q -> c;", "whole search.*circuit"),
        (QASM2 + "qreg q[2]; h q; cz q[0],q[1]; h q; z q; cz q[0],q[1]; h q;", "whole search.*circuit"),
        (QASM3 + "qubit[2] q; extern f(int) -> int; cz q[0],q[1];", "valid OpenQASM.*not support"),
        (QASM3 + "qubit[2] q; while (true) { x q[0]; }", "50,000 rounds"),
        (QASM3 + "def f(qubit a) { f(a); } qubit[2] q; f(q[0]);", "50"),
    ],
)
def test_refusals_name_the_cause(write, text, words):
    with pytest.raises(InputError, match=words):
        Problem.from_circuit(write("o.qasm", text))


def unrolled_by_hand():
    circuit = QuantumCircuit(4)
    circuit.h([0, 2])
    for qubit in (3, 2, 1):
        circuit.cp(np.pi / 2**qubit, qubit, qubit - 1)
    circuit.x(1)
    circuit.ry(0.5, 3)
    circuit.cx(3, 0)
    return circuit


def test_loops_and_subroutines_unroll_to_the_gates_that_they_name(write):
    program = """
        const int n = 4;
        def turn(qubit a, qubit b, float angle_) { ry(angle_) a; cx a, b; }
        qubit[n] q;
        for uint i in [0:2:n - 1] { h q[i]; }
        for int i in [n - 1:-1:1] { cp(pi / 2 ** i) q[i], q[i - 1]; }
        for int i in {0, 1} { if (i == 1) { x q[i]; } }
        turn(q[-1], q[0], 1.0 / 2);
    """
    circuit = read_circuit_file(write("o.qasm", QASM3 + program)).circuit
    assert Operator(circuit) == Operator(unrolled_by_hand())


@pytest.mark.filterwarnings("ignore::grover_qiskit.GroverWarning")
def test_library_gates_are_unrolled_by_their_synthesis():
    summed = QuantumCircuit(QuantumRegister(2, "x"), QuantumRegister(2, "total"), QuantumRegister(1, "carry"))
    weights = WeightedSumGate(2, [2, 1])
    summed.append(weights, range(4))
    summed.x(3)
    summed.cz(2, 3)  # a total of 1
    summed.x(3)
    summed.append(weights.inverse(annotated=True), range(4))
    assert strings(Problem.from_circuit(summed)) == ["10"]

    permuted = QuantumCircuit(3)
    rotation = PermutationGate([1, 2, 0])
    permuted.append(rotation, range(3))
    permuted.append(ZGate().control(2, ctrl_state="00", annotated=True), range(3))
    permuted.append(rotation.inverse(), range(3))
    assert strings(Problem.from_circuit(permuted)) == ["001"]


def as_diagonal(marked, bits):
    circuit = QuantumCircuit(bits)
    circuit.append(DiagonalGate([-1 if index in marked else 1 for index in range(2**bits)]), range(bits))
    return circuit


def as_controlled_z(marked, bits):
    circuit = QuantumCircuit(bits)
    for index in marked:
        zeros = [qubit for qubit in range(bits) if not index >> qubit & 1]
        for qubit in zeros:
            circuit.x(qubit)
        circuit.append(ZGate().control(bits - 1, annotated=True), range(bits))
        for qubit in zeros:
            circuit.x(qubit)
    return circuit


def as_formula(marked, bits):
    terms = [" & ".join(f"{'' if index >> q & 1 else '~'}v{q}" for q in range(bits)) for index in marked]
    circuit = QuantumCircuit(bits)
    gate = PhaseOracleGate(" | ".join(f"({term})" for term in terms), var_order=[f"v{q}" for q in range(bits)])
    circuit.append(gate, range(bits))
    return circuit


GATE_SETS = [["u", "cx"], ["rz", "sx", "x", "cz"], ["rz", "sx", "x", "ecr"], ["rx", "ry", "rz", "rxx"]]


@pytest.mark.parametrize("exporter", [qasm2, pytest.param(qasm3, marks=pytest.mark.slow)], ids=["qasm2", "qasm3"])
@pytest.mark.parametrize("gate_set", GATE_SETS, ids=lambda gates: gates[-1])
def test_transpiled_and_exported_oracles_are_read_back(write, gate_set, exporter):
    rng = random.Random(str(gate_set))
    builders = [as_diagonal, as_controlled_z, as_formula]
    for bits in (2, 3, 4, 5):
        for build in builders if bits < 5 else builders[:2]:  # the formula's export takes long to parse
            marked = sorted(rng.sample(range(2**bits), rng.randint(1, min(5, 2 ** (bits - 1) - 1))))
            level = rng.randint(0, 3)
            circuit = transpile(
                build(marked, bits),
                basis_gates=gate_set,
                optimization_level=level,
                seed_transpiler=1,
                qubits_initially_zero=False,
            )
            with warnings.catch_warnings(action="ignore"):
                problem = Problem.from_circuit(write("o.qasm", exporter.dumps(circuit)))
            assert strings(problem) == [f"{index:0{bits}b}" for index in marked], (build.__name__, level)


SIMON_110 = QASM2 + "qreg a[3]; qreg f[3]; cx a[0],f[0]; cx a[1],f[1]; cx a[2],f[1];"


def test_hidden_subgroups_of_a_users_oracle(write, grover):
    path = write("f.qasm", SIMON_110)
    assert grover("hsp", "simon", "--oracle", path, "--json", "--seed", 2).json["secret"] == "110"
    assert hsp.simon(qasm2.loads(SIMON_110), seed=2).secret == "110"
    low_bit = write("g.qasm", QASM2 + "qreg a[3]; qreg f[1]; cx a[0],f[0];")
    assert grover("hsp", "subgroup", "--oracle", low_bit, "--group", "8", "--json", "--seed", 2).json["size"] == 4


def test_a_transpiled_simon_oracle_is_checked_by_its_statevector():
    oracle = QuantumCircuit(6)
    oracle.cx([0, 1, 2], [3, 4, 5])
    oracle.cx(1, [4, 5])  # so f(x) = f(x XOR 110)
    oracle.ry(0.3, 3)
    oracle.ry(-0.3, 3)
    flat = transpile(oracle, basis_gates=["cz", "rx", "rz"], optimization_level=0)
    assert hsp.simon(flat, seed=1).secret == "110"
    flat.ry(0.4, 0)
    with pytest.raises(InputError, match="changes its input"):
        hsp.simon(flat, seed=1)


@pytest.mark.parametrize(
    ("body", "secret"),
    [
        ("qreg q[5]; cx q[0],q[3]; cx q[1],q[3]; cx q[2],q[4];", "011"),
        ("qreg a[2]; qreg b[1]; qreg f[2]; cx a[0],f[0]; cx a[1],f[1]; cx b[0],f[1];", "110"),
        ("qreg f[2]; qreg a[3]; cx a[0],f[0]; cx a[1],f[1]; cx a[2],f[1];", "110"),
    ],
)
def test_simons_inputs_are_the_qubits_that_are_only_read(write, body, secret):
    with pytest.warns(GroverWarning, match="That is a guess"):
        assert hsp.simon(write("f.qasm", QASM2 + body), seed=1).secret == secret


def test_a_parity_is_no_simon_oracle(write):
    with pytest.raises(InputError, match="4-to-one"):
        hsp.simon(write("f.qasm", QASM2 + "qreg q[4]; cx q[0],q[3]; cx q[2],q[3];"), seed=1)


def test_a_split_that_rotations_hide_is_in_doubt():
    oracle = QuantumCircuit(5)
    oracle.cx([0, 1, 2], [3, 3, 4])
    flat = transpile(oracle, basis_gates=["cz", "rx", "rz"], optimization_level=1)
    with pytest.warns(GroverWarning, match=r"q\[2\] would do as an input too"):
        hsp.simon(flat, seed=1)


@pytest.mark.filterwarnings("error::grover_qiskit.GroverWarning")
def test_the_textbooks_layout_is_not_in_doubt(write):
    assert hsp.simon(write("f.qasm", QASM2 + "qreg q[6]; cx q[1],q[4]; cx q[2],q[5];"), seed=1).secret == "001"


def test_simons_whole_algorithm_is_told_from_its_oracle(write):
    with pytest.raises(InputError, match="between its layers of H"):
        hsp.simon(write("f.qasm", QASM2 + "qreg a[2]; qreg f[2]; h a; cx a, f; h a;"))
