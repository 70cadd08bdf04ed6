"""A predicate as logic, and the same predicate with its data left open.

A problem's *data* are the constants that it compares with by ``==`` or ``!=``, and the signs of a CNF's literals. The
rest is its *shape*. The shape of ``x + y == 12`` is ``x + y == c``: a network with one more input for each bit of c.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import xor

from .network import FALSE, TRUE, Network, Node
from .span import Span


@dataclass(frozen=True)
class Formula:
    """One output of a network. Its inputs are the search bits, and then one for each bit of ``data``."""

    network: Network
    output: int
    data: tuple[bool, ...] = ()

    @property
    def num_search_bits(self) -> int:
        return self.network.num_inputs - len(self.data)

    def with_data_built_in(self) -> Formula:
        network = Network(self.num_search_bits)
        inputs = [*network.inputs, *(TRUE if bit else FALSE for bit in self.data)]
        return Formula(network, self.network.copied(self.output, inputs, network.add_folded))

    def count_equations(self) -> int:
        """Return how many independent XOR equations on the inputs are among the conditions that must all hold."""
        network = self.network
        conjuncts = network.conjuncts(self.output)
        inputs_in = {node: 1 << node for node in range(1, network.num_inputs + 1)}  # for the nodes that have no AND
        for node in network.cone(conjuncts):
            kind, operands, _ = network.nodes[node]
            if kind == "xor" and all(operand >> 1 in inputs_in for operand in operands):
                inputs_in[node] = reduce(xor, (inputs_in[operand >> 1] for operand in operands))
        equations = Span()
        for literal in conjuncts:
            equations.add(inputs_in.get(literal >> 1, 0))
        return len(equations)


class ShapeNetwork(Network):
    """A network that keeps the data out of its logic. State a problem on it, and then take its ``shape``."""

    hides_data = True

    def __init__(self, num_inputs: int) -> None:
        super().__init__(num_inputs)
        self._data: list[bool] = []

    def datum(self, value: bool) -> int:
        self._data.append(value)
        return self.add(Node("datum", (), len(self._data) - 1))

    def shape(self, output: int) -> Formula:
        gates = (self.nodes[node] for node in self.cone([output]))
        used: Sequence[int] = [gate.data for gate in gates if gate.kind == "datum"]
        network = Network(self.num_inputs + len(used))
        input_of = dict(zip(used, network.inputs[self.num_inputs :]))

        def made(node: Node) -> int:
            return input_of[node.data] if node.kind == "datum" else network.add_folded(node)

        copy = self.copied(output, network.inputs[: self.num_inputs], made)
        return Formula(network, copy, tuple(self._data[number] for number in used))
