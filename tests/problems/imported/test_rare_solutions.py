"""Oracles with too many bits to try them all, whose one solution no sample meets."""

import pytest
from qiskit import QuantumCircuit, QuantumRegister

from grover_qiskit import GroverWarning, InputError, Problem


def blank(bits, others, *, is_flat):
    if is_flat:
        return QuantumCircuit(bits + others)
    return QuantumCircuit(QuantumRegister(bits, "data"), QuantumRegister(others, "work"))


def ladder(bits, kind, *, is_flat):
    """A chain of Toffolis that marks 11...101."""
    compute = blank(bits, bits - (kind == "phase"), is_flat=is_flat)
    compute.x(1)
    compute.ccx(0, 1, bits)
    for bit in range(2, bits):
        compute.ccx(bit, bits + bit - 2, bits + bit - 1)
    circuit = compute.copy()
    if kind == "phase":
        circuit.z(2 * bits - 2)
    else:
        circuit.cx(2 * bits - 2, 2 * bits - 1)
    return circuit.compose(compute.inverse())


def one_gate(bits, kind, *, is_flat):
    """The phase oracle's last qubit is a flag, which must start at 1."""
    circuit = blank(bits, 1, is_flat=is_flat)
    circuit.x(1)
    if kind == "phase":
        circuit.h(bits)
    circuit.mcx(list(range(bits)), bits)
    if kind == "phase":
        circuit.h(bits)
    circuit.x(1)
    return circuit


@pytest.mark.parametrize("is_flat", [False, True])
@pytest.mark.parametrize(("build", "kind"), [(ladder, "phase"), (ladder, "bit"), (one_gate, "bit")])
def test_the_reading_is_right_and_said_to_be_a_guess(build, kind, is_flat):
    with pytest.warns(GroverWarning, match="If that is not what you meant") as warned:
        problem = Problem.from_circuit(build(40, kind, is_flat=is_flat))
    assert (problem.num_search_qubits, f"as a {kind} oracle" in problem.description) == (40, True)
    assert [problem.is_solution(2**40 - less) for less in (1, 3, 7)] == [False, True, False]
    assert not any("marks nothing" in str(warning.message) for warning in warned)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["phase", "bit"])
def test_named_search_qubits_leave_no_doubt(kind):
    assert Problem.from_circuit(ladder(30, kind, is_flat=True), qubits=30).is_solution(2**30 - 3)


def test_a_flag_still_starts_at_one_where_the_gates_mark_nothing_without():
    with pytest.warns(GroverWarning, match="unless one qubit starts at 1"):
        assert Problem.from_circuit(one_gate(30, "phase", is_flat=False)).is_solution(2**30 - 3)


def test_a_bit_oracle_is_not_taken_for_a_phase_oracle():
    with pytest.raises(InputError, match="does not seem to restore qubit 30"):
        Problem.from_circuit(one_gate(30, "bit", is_flat=False), kind="phase", qubits=30)
