"""The trees' own arithmetic, against their gates and against the lattice."""

from collections import Counter

import pytest
import rustworkx as rx

from grover_qiskit.devices.trees.reflections import reflect
from grover_qiskit.devices.trees.shapes import trees


@pytest.mark.parametrize("degrees", [(2, 3), (4, 4)])
@pytest.mark.parametrize("bits", [3, 5, 8])
def test_a_trees_cost_is_that_of_its_gates(bits, degrees):
    assert trees(bits, degrees)[0].gates == 6 * bits - 11
    for tree in trees(bits, degrees):
        couplings = [op.qubits for op in reflect(tree) if op.matrix is None]
        layer = Counter()
        for a, b in couplings:
            layer[a] = layer[b] = 1 + max(layer[a], layer[b])
        assert set(couplings) == tree.edges
        assert len(couplings) <= tree.gates
        assert max(layer.values()) <= tree.root.depth


@pytest.mark.parametrize("bits", [4, 7, 10])
def test_trees_for_heavy_hex_have_one_side_of_two_neighbours(bits):
    for tree in trees(bits, (2, 3)):
        graph = rx.PyGraph()
        graph.extend_from_edge_list(sorted(tree.edges))
        assert rx.is_connected(graph) and graph.num_edges() == graph.num_nodes() - 1
        side_of = rx.two_color(graph)
        most = sorted(max(graph.degree(qubit) for qubit in side_of if side_of[qubit] == side) for side in (0, 1))
        assert most[0] <= 2 and most[1] <= 3
