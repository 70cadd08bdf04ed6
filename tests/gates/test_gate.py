"""Gate lists and one-qubit matrices, against Qiskit's dense operators."""

import math
import random

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, PowerModifier
from qiskit.circuit.library import CCXGate
from qiskit.quantum_info import Operator, random_unitary

from grover_qiskit.gates import bitslice, matrices
from grover_qiskit.gates.from_qiskit import read_gates
from grover_qiskit.gates.gate import Gate, classical_form, controlled, dump_gates, inverse, load_gates
from grover_qiskit.gates.to_qiskit import append_gates


def random_gates(rng, count):
    gates = []
    for _ in range(count):
        name = rng.choice(["x", "p", "relative_x"])
        qubits = tuple(rng.sample(range(4), rng.randint(3 if name == "relative_x" else 1, 4)))
        gates.append(Gate(name, qubits, rng.randrange(1, 8) * math.pi / 4 if name == "p" else None))
    return gates


def matrix_of(gates, width=4):
    return Operator(append_gates(QuantumCircuit(width), gates)).data


def test_inverting_controlling_and_storing():
    gates = [*random_gates(random.Random(1), 12), Gate("u", (2,), (0.3, 0.5, 0.9)), Gate("h", (1,))]
    matrix = matrix_of(gates)
    assert np.allclose(matrix_of(inverse(gates)), matrix.conj().T)
    assert np.allclose(
        matrix_of(controlled(gates, 4), 5), np.kron(np.diag([1, 0]), np.eye(16)) + np.kron(np.diag([0, 1]), matrix)
    )
    assert load_gates(dump_gates(gates)) == gates


def test_bit_slices_give_each_inputs_image_and_phase():
    rng = random.Random(2)
    batch = bitslice.batch_of(range(16), 4)
    for _ in range(20):
        gates = random_gates(rng, 10)
        images, eighths = (
            sum(batch.unpacked(row).astype(int) << place for place, row in enumerate(rows))
            for rows in bitslice.run(classical_form(gates), batch.rows, 4)
        )
        assert np.allclose(matrix_of(gates)[images, range(16)], np.exp(1j * np.pi * eighths / 4))


def test_one_qubit_matrices():
    left, right = (random_unitary(2, seed=seed).data for seed in (1, 2))
    product = matrices.times(matrices.as_matrix(left), matrices.adjoint(matrices.as_matrix(right)))
    assert np.allclose(product, (left @ right.conj().T).ravel())
    kinds = (matrices.is_diagonal, matrices.is_flip, matrices.is_balanced)
    samples = (matrices.phase(0.4), matrices.Y, matrices.H, product)
    assert [[kind(matrix) for kind in kinds] for matrix in samples] == np.eye(4, 3, dtype=bool).tolist()


def test_annotated_gates_are_read_as_their_matrices():
    inner = QuantumCircuit(3, global_phase=0.3)
    inner.ccx(2, 0, 1)
    inner.ry(0.4, 2)
    inner.rccx(0, 2, 1)
    modifiers = [ControlModifier(2, "01"), InverseModifier(), PowerModifier(-2), ControlModifier(1, 0)]
    circuit = QuantumCircuit(6)
    circuit.append(AnnotatedOperation(inner.to_gate(), modifiers), [4, 0, 5, 2, 1, 3])
    assert Operator(append_gates(QuantumCircuit(6), read_gates(circuit))) == Operator(circuit)


def test_a_controlled_toffoli_stays_an_x():
    circuit = QuantumCircuit(4)
    circuit.append(CCXGate().control(1, annotated=True), [3, 0, 2, 1])
    assert read_gates(circuit) == [Gate("x", (3, 0, 2, 1))]
