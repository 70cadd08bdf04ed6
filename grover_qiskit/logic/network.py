"""The one boolean network that every problem becomes: AND, XOR, NOT and lookups in constant tables.

A *literal* is ``2 * node + negated``, so ``literal ^ 1`` is NOT. Node 0 is the constant false and
nodes 1 to n are the inputs. Equal gates are built once, and constants are folded as they appear.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from ..errors import InputError
from .counting import Counting

FALSE = 0
TRUE = 1
MAX_NODES = 1_000_000


class Mistake(Enum):
    """Things seen while a network was built, which are valid but seldom meant."""

    INVERTED_BIT = auto()
    INVERTED_BIT_IN_ARITHMETIC = auto()
    MINUS_FOR_NOT = auto()
    DIVISOR_MAY_BE_ZERO = auto()
    CONSTANT_COMPARISON = auto()


class Node(NamedTuple):
    kind: str  # "false", "input", "and", "xor", "lookup", or "bit" (of a lookup's value)
    operands: tuple[int, ...] = ()
    data: Any = None  # a lookup's table, or a bit's position


class Network:
    """A growing list of nodes, each after its operands."""

    hides_data = False

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self.nodes = [Node("false")] + [Node("input")] * num_inputs
        self.inputs = [2 * node for node in range(1, num_inputs + 1)]
        self.mistakes: set[Mistake] = set()
        self.counting = Counting(self.inputs)
        self._known: dict[Node, int] = {}

    def add(self, node: Node) -> int:
        literal = self._known.get(node)
        if literal is None:
            if len(self.nodes) >= MAX_NODES:
                raise InputError(f"The predicate needs more than {MAX_NODES:,} logic gates. Narrow it.")
            literal = self._known[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return literal

    def add_folded(self, node: Node) -> int:
        """Like ``add``, but fold the constants and the repeats among the operands."""
        if node.kind == "and":
            return self.all_of(node.operands)
        return self.parity(node.operands) if node.kind == "xor" else self.add(node)

    def datum(self, value: bool) -> int:
        """Return the literal for one bit of the problem's data. Only a ``ShapeNetwork`` hides its value."""
        return TRUE if value else FALSE

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = set(literals) - {TRUE}
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        return self.add(Node("and", tuple(sorted(distinct))))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def parity(self, literals: Iterable[int]) -> int:
        odd: set[int] = set()
        negated = 0
        for literal in literals:
            odd ^= {literal & ~1}
            negated ^= literal & 1
        odd.discard(FALSE)
        if len(odd) < 2:
            return (odd.pop() if odd else FALSE) ^ negated
        return self.add(Node("xor", tuple(sorted(odd)))) ^ negated

    def choose(self, condition: int, if_true: int, if_false: int) -> int:
        if condition <= TRUE:
            return if_true if condition else if_false
        return self.parity([if_false, self.all_of([condition, self.parity([if_true, if_false])])])

    def majority(self, a: int, b: int, c: int) -> int:
        """Return the carry of a full adder, in a single AND."""
        least, *others = sorted((a, b, c))
        if least <= TRUE:
            return self.any_of(others) if least else self.all_of(others)
        return self.parity([c, self.all_of([self.parity([a, c]), self.parity([b, c])])])

    def equals(self, literals: Sequence[int], value: int) -> int:
        """Return whether the literals, lowest first, spell the low bits of the value."""
        return self.all_of(literal ^ (~value >> place & 1) for place, literal in enumerate(literals))

    def equals_data(self, literals: Sequence[int], value: int) -> int:
        """Like ``equals``, for a value that is part of the data. A bit that never varies is left to the shape."""
        matches = []
        for place, literal in enumerate(literals):
            bit = value >> place & 1
            matches.append(self.parity([literal, bit if literal <= TRUE else self.datum(bool(bit))]) ^ 1)
        return self.all_of(matches)

    def lookup(self, address: Sequence[int], table: Sequence[int]) -> list[int]:
        """Return the bits of ``table[address]``. Entries are not negative; past the end they are 0."""
        entries = tuple(table)
        present = 0
        for entry in entries:
            present |= entry
        if not present:
            return []
        node = self.add(Node("lookup", tuple(address), entries))
        return [
            self.add(Node("bit", (node,), place)) if present >> place & 1 else FALSE
            for place in range(present.bit_length())
        ]

    def conjuncts(self, output: int) -> list[int]:
        """Return the literals whose AND is the output, looking through nested ANDs."""
        found = []
        seen = set()
        stack = [output]
        while stack:
            literal = stack.pop()
            if literal not in seen:
                seen.add(literal)
                kind, operands, _ = self.nodes[literal >> 1]
                if kind == "and" and not literal & 1:
                    stack += operands
                else:
                    found.append(literal)
        return sorted(found)

    def count_ands(self, output: int) -> int:
        """Return the two-input ANDs that the output takes."""
        gates = (self.nodes[node] for node in self.cone([output]))
        return sum(len(gate.operands) - 1 for gate in gates if gate.kind == "and")

    def copied(self, output: int, inputs: Sequence[int], make: Callable[[Node], int]) -> int:
        """Build the output again from other inputs. ``make`` gets each gate with its new operands."""
        renamed = dict(enumerate([FALSE, *inputs]))
        for node in self.cone([output]):
            gate = self.nodes[node]
            operands = tuple(renamed[operand >> 1] ^ (operand & 1) for operand in gate.operands)
            renamed[node] = make(gate._replace(operands=operands))
        return renamed[output >> 1] ^ (output & 1)

    def cone(self, literals: Iterable[int]) -> list[int]:
        """Return the gates that the literals depend on, each after its operands."""
        seen: set[int] = set()
        reached = {literal >> 1 for literal in literals}
        while reached:
            seen |= reached
            reached = {operand >> 1 for node in reached for operand in self.nodes[node].operands} - seen
        return sorted(node for node in seen if node > self.num_inputs)


def dump_network(network: Network, output: int) -> dict[str, Any]:
    """Return the output's cone as JSON values."""
    renamed = {node: node for node in range(network.num_inputs + 1)}
    nodes = []
    for node in network.cone([output]):
        kind, operands, data = network.nodes[node]
        renamed[node] = len(renamed)
        literals = [2 * renamed[operand >> 1] + (operand & 1) for operand in operands]
        nodes.append([kind, literals, list(data) if kind == "lookup" else data])
    return {"nodes": nodes, "output": 2 * renamed[output >> 1] + (output & 1)}


def load_network(num_inputs: int, nodes: Sequence[Sequence[Any]]) -> Network:
    network = Network(num_inputs)
    for kind, operands, data in nodes:
        network.nodes.append(Node(kind, tuple(operands), tuple(data) if kind == "lookup" else data))
    return network
