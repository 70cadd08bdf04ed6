"""The inner parts of the trajectory engines, against dense linear algebra."""

import numpy as np
import pytest
from numba import njit
from qiskit import QuantumCircuit
from qiskit.circuit.library import ECRGate, RZZGate, UnitaryGate
from qiskit.quantum_info import Statevector, random_unitary

from grover_qiskit.simulators.noise import Errors, NoisyCircuit
from grover_qiskit.simulators.trajectories import sparse_state
from grover_qiskit.simulators.trajectories.dense import final_probabilities
from grover_qiskit.simulators.trajectories.tape import tape_of


@pytest.mark.parametrize("coupling", [ECRGate(), RZZGate(0.7)])
def test_a_tape_without_errors_is_the_circuit(coupling):
    rng = np.random.default_rng(1)
    circuit = QuantumCircuit(5)
    for _ in range(25):
        a, b = rng.permutation(5)[:2].tolist()
        circuit.append(UnitaryGate(random_unitary(2, seed=rng)), [a])
        circuit.append(coupling, [a, b])
    noisy = NoisyCircuit(circuit, [Errors()] * len(circuit), [], [], 0.0)
    assert np.allclose(final_probabilities(tape_of(noisy, 0), 1).T, Statevector(circuit).probabilities(), atol=1e-5)


def test_the_sparse_state_follows_a_dense_one():
    apply = njit(lambda state, wire, controls, matrices: sparse_state.apply(state, wire, controls, matrices))
    rng = np.random.default_rng(2)
    width = 7
    state = sparse_state.new_state(2**width)
    dense = np.eye(2**width, dtype=complex)[0]
    indices = np.arange(2**width)
    for step in range(40):
        wire, *controls = rng.permutation(width)[:4].tolist()
        matrices = np.array([random_unitary(2, seed=rng).data for _ in range(8)])
        if step % 2:  # these only permute, which is another pass
            matrices = np.array([np.roll(np.diag([1, 1j]), rng.integers(2), axis=0) for _ in range(8)])
        apply(state, wire, np.array(controls), matrices.reshape(8, 4))
        case = sum((indices >> control & 1) << place for place, control in enumerate(controls))
        bit = indices >> wire & 1
        dense = matrices[case, bit, bit] * dense + matrices[case, bit, 1 - bit] * dense[indices ^ 1 << wire]
    found = np.zeros(2**width, complex)
    for row in range(state.extent.num_rows):
        found[state.keys[row] : state.keys[row] + 16] = state.rows[2 * row] + 1j * state.rows[2 * row + 1]
    assert np.allclose(found, dense, atol=1e-4)
