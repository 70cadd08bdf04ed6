"""Stim's simulation of a noisy Clifford circuit, against whole statevectors."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_clifford_circuit

from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.devices.noise_model import NoiseModel
from grover_qiskit.simulators.noise import noisy_circuit
from grover_qiskit.simulators.stabilizer import stabilizer_counts, stabilizer_program
from grover_qiskit.simulators.trajectories.sampling import mean_distribution


def on_device(circuit, name, model):
    circuit.measure_all()
    target = snapshot_target(name)
    return noisy_circuit(transpile(circuit, target=target, optimization_level=0, seed_transpiler=1), target, model)


def distribution(noisy):
    shares = np.zeros(2 ** len(noisy.reads))
    for bits, count in stabilizer_counts(stabilizer_program(noisy), 40_000, 1).items():
        shares[int(bits, 2)] = count / 40_000
    return shares


@pytest.mark.parametrize("name", ["fake_kingston", "fake_brisbane"])
def test_pauli_errors_agree_with_trajectories(name):
    circuit = random_clifford_circuit(3, 12, gates=["h", "s", "cx", "sx"], seed=1)
    circuit.compose(circuit.inverse(), inplace=True)
    circuit.x(0)
    noisy = on_device(circuit, name, NoiseModel(scale=3, detuning=0))
    expected = mean_distribution(noisy, 3, 16_000, np.random.default_rng(1))
    assert 0.3 < expected[1] < 0.95
    assert abs(distribution(noisy) - expected).max() < 0.015


@pytest.mark.parametrize("is_echoed", [False, True])
def test_a_frequency_error_dephases_a_wait_unless_an_echo_undoes_it(is_echoed):
    circuit = QuantumCircuit(1)
    circuit.h(0)
    for _ in range(2):
        circuit.delay(8, 0, unit="us")
        if is_echoed:
            circuit.x(0)
    circuit.h(0)
    noisy = on_device(circuit, "fake_kingston", NoiseModel(scale=0, detuning=10e3))
    unechoed = (1 - np.exp(-((2 * np.pi * 10e3 * 16e-6) ** 2) / 2)) / 2
    assert distribution(noisy)[1] == pytest.approx(0 if is_echoed else unechoed, abs=0.01)


def test_a_gate_that_is_nearly_clifford_is_not_taken_for_one():
    circuit = QuantumCircuit(1)
    circuit.rz(np.pi / 2 + 0.01, 0)
    assert stabilizer_program(on_device(circuit, "fake_kingston", NoiseModel(scale=1, detuning=0))) is None
