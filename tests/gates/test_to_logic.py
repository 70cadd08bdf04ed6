"""The logic that is read out of an oracle, against the oracle's own matrix."""

import math
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import MCMTGate, ZGate
from qiskit.quantum_info import Statevector

from grover_qiskit.gates.from_qiskit import read_gates
from grover_qiskit.gates.gate import Gate, z
from grover_qiskit.gates.to_logic import followed
from grover_qiskit.logic.evaluate import evaluate
from grover_qiskit.problems.imported.files import read_circuit


def random_oracle(rng, bits, work):
    """Compute with any reversible gates, also onto the inputs; give signs in several spellings; and uncompute."""
    width = bits + work
    compute = QuantumCircuit(width)
    for _ in range(rng.randint(0, 7)):
        *controls, target = rng.sample(range(width), rng.randint(1, 4))
        spelling = rng.choice(["plain", "relative", "phase", "swap"])
        if spelling == "relative" and len(controls) > 1:
            (compute.rccx if len(controls) == 2 else compute.rcccx)(*controls, target)
        elif spelling == "phase":
            rng.choice([compute.t, compute.s, compute.y])(target)
        elif spelling == "swap" and len(controls) in (1, 2):
            (compute.swap if len(controls) == 1 else compute.cswap)(*controls, target)
        elif controls:
            compute.mcx(controls, target, ctrl_state=rng.getrandbits(len(controls)))
        else:
            compute.x(target)
    oracle = compute.copy()
    for _ in range(rng.randint(1, 3)):
        *controls, target = rng.sample(range(width), rng.randint(2, 4))
        spelling = rng.choice(["phase", "between H", "two halves"])
        if spelling == "between H":
            oracle.h(target)
            oracle.mcx(controls, target)
            oracle.h(target)
        for angle in {"phase": [math.pi], "two halves": [math.pi / 2] * 2}.get(spelling, []):
            oracle.mcp(angle, controls, target)
    oracle.global_phase = rng.choice([0, math.pi])
    return oracle.compose(compute.inverse())


def signs_of(oracle, bits):
    uniform = Statevector.from_label("0" * (oracle.num_qubits - bits) + "+" * bits)
    return uniform.evolve(oracle).data[: 2**bits] * 2 ** (bits / 2)


def signs_read(circuit, bits):
    found = followed(read_gates(circuit, may_recast=True), bits, circuit.num_qubits)
    assert found.is_restored
    return np.where(evaluate(found.logic.network, found.logic.output, range(2**bits)), -1, 1)


def test_random_reversible_oracles_keep_their_meaning_and_their_signs():
    rng = random.Random(1)
    for _ in range(150):
        bits = rng.randint(3, 5)
        oracle = random_oracle(rng, bits, rng.randint(1, 2))
        assert np.allclose(signs_read(oracle, bits), signs_of(oracle, bits))


def test_a_relative_phase_toffoli_uncomputes_itself():
    oracle = QuantumCircuit(4)
    oracle.rccx(0, 1, 2)
    oracle.cz(2, 3)
    oracle.rccx(0, 1, 2)
    assert np.allclose(signs_read(oracle, 4), signs_of(oracle, 4))


def test_a_wide_oracle_is_read_without_trying_its_inputs():
    bits = 200
    compute = [Gate("x", (2 * pair, 2 * pair + 1, bits + pair)) for pair in range(bits // 2)]
    found = followed([*compute, z(*range(bits, bits + bits // 2)), *compute], bits, bits + bits // 2)
    assert found.is_restored
    assert found.logic.network.conjuncts(found.logic.output) == found.logic.network.inputs


def test_a_dirty_work_qubit_is_not_taken_for_restored():
    assert not followed([Gate("x", (0, 1, 2)), z(2)], 2, 3).is_restored


@pytest.mark.parametrize(
    "gates",
    [
        [Gate("p", (0, 1), math.pi / 2)],
        [Gate("p", (), 0.3), z(0)],
        [Gate("h", (0,)), Gate("x", (0, 1)), Gate("h", (0,))],
    ],
)
def test_what_is_no_sign_is_not_read(gates):
    assert followed(gates, 2, 2) is None


def test_a_transpiled_oracle_is_not_read():
    oracle = QuantumCircuit(4)
    oracle.mcp(math.pi, [0, 1, 2], 3)
    assert followed(read_gates(transpile(oracle, basis_gates=["u", "cx"])), 4, 4) is None


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_gates_that_an_export_spells_out_are_recognised(write, dumps):
    oracle = QuantumCircuit(8)
    oracle.rccx(0, 1, 7)
    oracle.append(MCMTGate(ZGate(), 6, 1), range(1, 8))
    oracle.mcp(math.pi, [0, 2, 3], 5, ctrl_state="011")
    oracle.rccx(0, 1, 7)
    loaded = read_circuit(write("oracle.qasm", dumps(oracle)))
    gates = [gate for gate in read_gates(loaded, may_recast=True) if gate.qubits]
    assert len(gates) < 12
    loaded.global_phase -= np.angle(signs_of(loaded, 7)[0])  # OpenQASM 2 has none
    assert np.allclose(signs_read(loaded, 7), signs_of(oracle, 7))


def test_a_gate_is_recognised_by_what_it_does_and_not_by_its_name():
    impostor = QuantumCircuit(3, name="mcx")
    impostor.ccx(0, 1, 2)
    impostor.ry(1e-4, 0)
    holder = QuantumCircuit(3)
    holder.append(impostor.to_gate(), range(3))
    assert read_gates(holder, may_recast=True) == read_gates(impostor)
