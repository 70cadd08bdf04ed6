"""Whole circuits that users bring."""

import shlex

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Parameter

import grover_qiskit as gq
from grover_qiskit import InputError, Problem, SearchResult, run_circuit
from grover_qiskit.analysis.report.repeat import repeat_command
from grover_qiskit.backends.snapshot import snapshot
from grover_qiskit.circuits import grover_circuit

pytestmark = pytest.mark.usefixtures("hasty")

PROBLEM = Problem.from_marked(["10"])


def searching(circuit, low, high):
    """Add Grover's search for 10, which is certain, written without this toolkit."""
    both = [low, high]
    circuit.h(both)
    circuit.x(low)
    circuit.cz(low, high)
    circuit.x(low)
    circuit.h(both)
    circuit.z(both)
    circuit.cz(low, high)
    circuit.h(both)
    return circuit


def unmeasured():
    return searching(QuantumCircuit(2), 0, 1)


def measured_crosswise():
    circuit = searching(QuantumCircuit(4, 2), 3, 1)
    circuit.barrier()
    circuit.measure([1, 3], [1, 0])
    return circuit


def all_measured_with_the_data_second():
    circuit = searching(QuantumCircuit(QuantumRegister(1, "flag"), QuantumRegister(2, "x")), 1, 2)
    circuit.x(0)
    circuit.measure_all()
    return circuit


def two_classical_registers():
    circuit = QuantumCircuit(QuantumRegister(3), ClassicalRegister(1, "check"), ClassicalRegister(2, "c"))
    searching(circuit, 1, 2).measure([0, 1, 2], [0, 1, 2])
    return circuit


def initialised():
    circuit = QuantumCircuit(2)
    circuit.initialize("01")
    circuit.x(0)
    return searching(circuit, 0, 1)


def reset_midway():
    circuit = QuantumCircuit(2, 3)
    circuit.h(0)
    circuit.measure(0, 2)
    circuit.reset(0)
    return searching(circuit, 0, 1)


def measured_then_reused():
    circuit = searching(QuantumCircuit(2, 2), 0, 1)
    circuit.measure(1, 1)
    circuit.x(1)
    circuit.measure(0, 0)
    return circuit


def transpiled():
    return transpile(unmeasured(), snapshot("fake_fez"), initial_layout=[9, 8])


def transpiled_with_the_data_second():
    return transpile(all_measured_with_the_data_second(), snapshot("fake_fez"), initial_layout=[3, 9, 8])


def on_physical_qubits():
    return qasm3.loads(qasm3.dumps(transpile(unmeasured(), snapshot("fake_fez"), initial_layout=[0, 1])))


def measured_twice_and_saved():
    circuit = searching(QuantumCircuit(2, 2), 0, 1)
    circuit.save_statevector()
    circuit.measure([0, 1], [0, 1])
    circuit.measure_all()
    return circuit


def a_gate_with_a_borrowed_name():
    gate = unmeasured().to_gate()
    gate.name = "cz"
    circuit = QuantumCircuit(2)
    circuit.append(gate, [0, 1])
    return circuit


@pytest.mark.parametrize(("backend", "least"), [("auto", 1), ("fake_kingston", 0.9)])
@pytest.mark.parametrize(
    ("build", "chosen"),
    [
        (unmeasured, None),
        (measured_crosswise, None),
        (measured_crosswise, [3, 1]),
        (all_measured_with_the_data_second, None),
        (all_measured_with_the_data_second, "x"),
        (all_measured_with_the_data_second, "x[0], 2"),
        (two_classical_registers, None),
        (initialised, None),
        (reset_midway, [0, 1]),
        (measured_then_reused, None),
        (transpiled, None),
        (transpiled_with_the_data_second, None),
        (transpiled_with_the_data_second, "x"),
        (on_physical_qubits, None),
        (measured_twice_and_saved, None),
        (a_gate_with_a_borrowed_name, None),
    ],
)
def test_the_answer_is_read_where_the_circuit_leaves_it(build, chosen, backend, least):
    circuit = build()
    untouched = circuit.copy()
    result = run_circuit(circuit, PROBLEM, backend=backend, search_qubits=chosen, seed=1)
    assert result.success_probability >= least
    assert [solution.bits for solution in result.solutions] == ["10"]
    assert circuit == untouched


def test_a_branch_runs_on_aer_and_is_refused_on_a_device():
    circuit = QuantumCircuit(QuantumRegister(2), ClassicalRegister(1, "coin"))
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((circuit.cregs[0], 1)):
        circuit.x(0)
    searching(circuit, 0, 1)
    assert run_circuit(circuit, PROBLEM, search_qubits=[0, 1]).counts == {"10": 1024}
    with pytest.raises(InputError, match="branches on a measurement"):
        run_circuit(circuit, PROBLEM, search_qubits=[0, 1], backend="fake_fez")


def test_nothing_that_needs_a_query_count_is_claimed_without_one(tmp_path):
    problem = Problem.from_marked(["0110"])
    unstated, stated, many = (run_circuit(grover_circuit(problem), problem, queries=q, seed=1) for q in (None, 3, 15))
    assert (unstated.iterations, unstated.oracle_queries, unstated.classical_probability) == (None, None, None)
    assert (stated.iterations, stated.oracle_queries) == (3, 3 * 1024)
    assert stated.classical_probability == pytest.approx(4 / 16)
    verdicts = [result.verdict for result in (unstated, stated, many)]
    assert verdicts == ["beats guessing only", "beats classical search", "beats guessing only"]
    for result in (unstated, stated):
        result.save(tmp_path / "r.json")
        SearchResult.load(tmp_path / "r.json").report(tmp_path / "r.html")
        assert "your circuit" in (tmp_path / "r.html").read_text()
        assert "textbook circuit" not in (tmp_path / "r.html").read_text()


def test_a_broken_circuit_earns_nothing():
    circuit = QuantumCircuit(2)
    circuit.h([0, 1])
    assert run_circuit(circuit, PROBLEM, queries=1, seed=1).verdict == "inconclusive"


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_a_file_on_the_command_line(grover, write, dumps):
    problem = ("--expr", "(a | b) & (c ^ d) & ~(a & c) & d")
    write("c.qasm", dumps(grover_circuit(Problem.from_expression(problem[1]), 1)))
    ran = grover("run", "--circuit", "c.qasm", *problem, "--search-qubits", "data", "--json", "--out", "r.json")
    assert (ran.status, ran.bits) == (0, ["1001", "1010", "1011"])
    assert ran.json["success_probability"] == pytest.approx(0.9492, abs=0.04)
    assert grover(*shlex.split(repeat_command(SearchResult.load("r.json")))[1:], "--json").json == ran.json
    assert "--queries" in grover("run", "--circuit", "c.qasm", *problem).out


def test_a_compiled_file_runs_again(grover):
    predicted = grover("compile", "--marked", "0110", "--backend", "fake_kingston", "--out", "c.qpy", "--json").json
    for backend, expected in (("aer", "ideal_probability"), ("fake_kingston", "predicted_probability")):
        ran = grover("run", "--circuit", "c.qpy", "--marked", "0110", "--backend", backend, "--seed", 1, "--json").json
        assert ran["success_probability"] == pytest.approx(predicted[expected], abs=0.05)
        assert ran["circuit"]["qubits"] == predicted["circuit"]["qubits"]


def test_on_ibm_it_is_checked_journalled_and_fetched(ibm):
    job = gq.submit(measured_crosswise(), PROBLEM, algorithm=run_circuit, backend="ibm_kingston")
    fetched = gq.fetch(job.id)
    assert (fetched.counts, fetched.iterations, len(ibm.jobs)) == ({"10": 1024}, None, 1)
    assert "read from" in fetched.notes[0]
    problem = Problem.from_marked(["110"])
    with pytest.raises(InputError, match="could not be told from guessing"):
        run_circuit(grover_circuit(problem, 120), problem, backend="ibm_kingston", shots=100)
    assert len(ibm.jobs) == 1


def test_a_doubtful_reading_is_pointed_out():
    with pytest.warns(gq.GroverWarning, match="first 2 are taken"):
        run_circuit(searching(QuantumCircuit(3), 0, 1), PROBLEM)
    with pytest.warns(gq.GroverWarning, match="No gate acts on search qubit 0"):
        run_circuit(transpiled(), PROBLEM, search_qubits=[0, 1])
    assert "if reversed" in run_circuit(unmeasured(), Problem.from_marked(["01"])).notes[-1]


def with_a_parameter():
    circuit = QuantumCircuit(2)
    circuit.rx(Parameter("t"), 0)
    return circuit


@pytest.mark.parametrize(
    ("circuit", "options", "words"),
    [
        (QuantumCircuit(1), {}, "only 1 qubit"),
        (reset_midway(), {}, "measures 1.*search_qubits"),
        (unmeasured(), {"search_qubits": [0]}, "2 search bits"),
        (unmeasured(), {"search_qubits": [0, 0]}, "twice"),
        (unmeasured(), {"search_qubits": "0,data"}, "'data'.*registers are: q"),
        (unmeasured(), {"queries": -1}, "queries"),
        (unmeasured(), {"backend": "subspace"}, "aer"),
        (with_a_parameter(), {}, "unbound parameter 't'"),
        (QuantumCircuit(QuantumRegister(2, "a"), QuantumRegister(2, "b")), {}, "Each of the registers a, b"),
        (searching(QuantumCircuit(9), 7, 8), {}, "not clear which 2"),
        (5, {}, "path of a file"),
    ],
)
def test_refusals(circuit, options, words):
    with pytest.raises(InputError, match=words):
        run_circuit(circuit, PROBLEM, **options)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--circuit cut.qpy", "not a QPY file"),
        ("--circuit cut.qpy --iterations 2", "--queries"),
        ("--circuit cut.qpy --all", "--all does not go with --circuit"),
        ("--circuit cut.qpy --trace", "textbook"),
        ("--queries 2", "goes with --circuit"),
    ],
)
def test_refusals_on_the_command_line(grover, write, flags, words):
    write("cut.qpy", b"QISKIT\x0f\x02")
    ran = grover("run", "--marked", "10", *flags.split())
    assert (ran.status, words in ran.err) == (2, True)
