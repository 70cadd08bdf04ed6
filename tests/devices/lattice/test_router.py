"""The lattice router alone: its gates, run as plain logic on every input, must compute the predicate."""

import random

import numpy as np
import pytest

from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.lattice.annealing import Design, annealed
from grover_qiskit.devices.lattice.patches import best_patches
from grover_qiskit.devices.lattice.router import routed
from grover_qiskit.devices.lattice.rows import all_zeros, data_sums, rows_of, with_data
from grover_qiskit.devices.lattice.state import AND, MIDDLE, NO_QUBIT, UNREACHABLE
from grover_qiskit.logic.evaluate import evaluate, input_bits
from grover_qiskit.logic.network import Network
from grover_qiskit.logic.rewriting.forms import graph_of


def random_shape(rng, bits, data_bits):
    """Return several conditions that share gates, some of them with data, and some with a switch."""
    network = Network(bits + data_bits)
    literals, data = network.inputs[:bits], network.inputs[bits:]

    def operand():
        terms = rng.sample(literals, rng.randint(1, 2)) + rng.sample(data, rng.getrandbits(1))
        return network.parity(terms) ^ rng.getrandbits(1)

    for _ in range(rng.randint(0, 5)):
        switch = [rng.choice(data) ^ 1] if rng.random() < 0.3 else []
        literals.append(network.all_of([*(operand() for _ in range(rng.randint(2, 3))), *switch]))
    return network, network.all_of([operand() for _ in range(rng.randint(1, 7))])


def signs_and_couplers(patch, layout, rows):
    """Run the walk's gates on all inputs. Return where the middle gate gives a sign, and the qubits of each gate."""
    qubits = np.zeros((patch.num_qubits, 2 ** len(layout)), bool)
    qubits[layout] = input_bits(range(2 ** len(layout)), len(layout))
    couplers = []
    for state in routed(patch, layout, rows):
        for control, target in state.cnots[: state.num_cnots].tolist():
            qubits[target] ^= qubits[control]
            couplers.append((control, target))
        controls = [qubit for qubit in state.controls.tolist() if qubit != NO_QUBIT]
        values = [qubits[qubit] ^ bool(negated) for qubit, negated in zip(controls, state.negated)]
        if state.kind == MIDDLE:
            return np.all(values, axis=0), couplers + [tuple(controls)] * (len(controls) - 1)
        both = values[0] & values[1] & (not state.is_off)
        qubits[state.target] ^= both if state.kind == AND else values[2] & ~both
        couplers += [(qubit, int(state.target)) for qubit in controls]


@pytest.mark.parametrize("name", ["fake_kingston", "fake_berlin"])
def test_any_design_computes_its_predicate_for_any_data(name):
    rng = random.Random(name)
    (patch,) = best_patches(read_calibration(snapshot_target(name)), 8, 1)
    tested = 0
    while tested < 400:
        bits = rng.randint(3, 6)
        network, output = random_shape(rng, bits, 4)
        graph = graph_of(network, output)
        if min(graph.conjuncts, default=0) < 2:
            continue
        design = Design(np.array(rng.sample(range(10), bits)), rows_of(graph, bits), rows_of(all_zeros(bits), bits))
        loss, design = annealed(patch, design, np.zeros((0, 2), np.int64), (8, 8), 300, tested, is_new=True)
        if loss == UNREACHABLE:
            continue
        tested += 1
        _, for_zeros = signs_and_couplers(patch, design.layout, design.oracle)
        assert all(patch.hops[pair] == 1 for pair in for_zeros)
        for data in rng.sample(range(16), 4):
            rows = with_data(design.oracle, data_sums(graph, bits), [data >> place & 1 for place in range(4)])
            signs, couplers = signs_and_couplers(patch, design.layout, rows)
            expected = evaluate(network, output, [x | data << bits for x in range(2**bits)])
            assert (signs ^ graph.negated == expected).all()
            assert couplers == for_zeros
        assert np.flatnonzero(signs_and_couplers(patch, design.layout, design.diffuser)[0]).tolist() == [0]


def test_the_example_in_the_packages_opening_takes_seven_gates():
    (patch,) = best_patches(read_calibration(snapshot_target("fake_kingston")), 8, 1)
    centre = int(np.flatnonzero(patch.degree == 3)[0])
    rows = rows_of(all_zeros(3), 3)
    rows["target"] = centre
    rows["ports"] = [0, 2]  # the AND takes the first two neighbours, and the CZ the third
    layout = patch.neighbours[centre, [2, 0, 1]]
    assert [(state.kind, state.num_cnots) for state in routed(patch, layout, rows)] == [(AND, 0), (MIDDLE, 0)]


def test_a_wide_and_reuses_the_qubits_of_conditions_that_are_met():
    """Without conditionally clean ancillas, each of its rows but the last would need a qubit that was 0."""
    (patch,) = best_patches(read_calibration(snapshot_target("fake_berlin")), 10, 1)
    rows = rows_of(all_zeros(8), 8)
    _, design = annealed(
        patch, Design(np.arange(8), rows, rows), np.zeros((0, 2), np.int64), (3, 0.5), 40_000, 1, is_new=True
    )
    targets = {state.target for state in routed(patch, design.layout, design.oracle) if state.kind != MIDDLE}
    assert targets & set(design.layout)
    assert np.flatnonzero(signs_and_couplers(patch, design.layout, design.oracle)[0]).tolist() == [0]
