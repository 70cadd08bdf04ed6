"""The device's modular powers: right on every value, and built from the modulus and the powers alone."""

import random
from math import gcd

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from grover_qiskit.circuits import modular, permutation, short_powers
from grover_qiskit.circuits.fourier import FourierSampling
from grover_qiskit.circuits.short_powers import short_power_oracle, signed_label
from grover_qiskit.gates.to_qiskit import append_gates


def run(gates, state):
    for _, (*controls, target), _ in gates:
        state ^= all(state >> control & 1 for control in controls) << target
    return state


def test_random_permutations_with_free_values():
    rng = random.Random(1)
    for width, rows in [(1, 2), (2, 4), (3, 8), (3, 6), (4, 9)]:
        values = rng.sample(range(2**width), rows)
        table = tuple(zip(values, rng.sample(values, rows)))
        gates = permutation.controlled_permutation(table, 0, range(1, width + 1))
        assert [(run(gates, 2 * x), run(gates, 2 * x + 1)) for x, _ in table] == [(2 * x, 2 * y + 1) for x, y in table]


@pytest.mark.parametrize(("modulus", "factors"), [(5, [2, 3, 4]), (7, [2, 3, 6]), (10, [3]), (15, [4, 7]), (21, [16])])
def test_a_multiplier_is_right_for_every_value_and_not_just_those_that_are_reached(modulus, factors):
    labels = [signed_label(x, modulus) for x in range(modulus)]
    assert len(set(labels[1:])) == modulus - 1
    for factor in factors:
        gates = short_powers._searched(factor, modulus)
        for x in range(1, modulus):
            assert run(gates, 2 * labels[x]) == 2 * labels[x]
            assert run(gates, 2 * labels[x] + 1) == 2 * labels[x * factor % modulus] + 1


@pytest.mark.parametrize(("factor", "modulus"), [(2, 63), (8, 63), (59, 63), (16, 127), (126, 127)])
def test_rotations(factor, modulus):
    gates = short_powers._in_binary(factor, modulus)
    assert max(len(gate.qubits) for gate in gates) <= 3
    assert all(run(gates, 2 * x + 1) == 2 * (x * factor % modulus) + 1 for x in range(1, modulus))


@pytest.mark.parametrize("modulus", [2, 3, 5, 7, 9, 15, 35, 63])
def test_two_exponents_get_one_label_exactly_when_their_powers_are_equal(modulus):
    for base in [base for base in range(1, modulus) if gcd(base, modulus) == 1][:8]:
        gates, width = short_power_oracle([(base, 4)], modulus)
        finals = [run(gates, exponent) for exponent in range(16)]
        assert [final % 16 for final in finals] == list(range(16))
        assert max(finals) < 2**width
        pairs = {(final >> 4, pow(base, exponent, modulus)) for exponent, final in enumerate(finals)}
        assert len(pairs) == len(dict(pairs)) == len({power for _, power in pairs})


def test_the_builder_is_never_told_an_order_and_never_looks_for_one(monkeypatch):
    """All that it computes of the base is its repeated squares, and inverses."""
    exponents = set()

    def watched(base, exponent, modulus):
        exponents.add(exponent)
        return pow(base, exponent, modulus)

    for module in (short_powers, modular, permutation):
        monkeypatch.setattr(module, "pow", watched, raising=False)
        assert not {"sympy", "n_order", "primefactors", "gcd"} & set(vars(module))
    short_powers._searched.cache_clear()
    circuit = short_power_oracle([(3, 3)], 7)
    assert exponents == {1, 2, 4, -1}
    # Given the same three factors as unrelated bases, of which no order could be taken, it builds the same gates.
    assert short_power_oracle([(3, 1), (2, 1), (4, 1)], 7) == circuit


@pytest.mark.parametrize(
    ("orders", "bases", "modulus"), [([8], [(3, 3)], 7), ([16], [(7, 4)], 15), ([4, 6], [(6, 2), (3, 3)], 7)]
)
def test_the_devices_program_has_the_distribution_of_the_textbooks_circuit(orders, bases, modulus):
    sampling = FourierSampling(orders, *short_power_oracle(bases, modulus))
    program = sampling.program()
    ((gates, _),) = program.repeated_gates
    ours = Statevector(append_gates(QuantumCircuit(sampling.width), gates)).probabilities(list(program.measured))
    textbook = Statevector(sampling.circuit.remove_final_measurements(inplace=False))
    assert np.allclose(ours, textbook.probabilities(list(range(sampling.superposed_bits))))
