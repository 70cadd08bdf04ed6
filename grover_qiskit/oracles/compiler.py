"""From a logic network to reversible gates, by the network's structure alone.

An oracle is *compute, mark, uncompute*. The last part is the exact inverse of the first, which returns
the work qubits clean and cancels the phases of every relative-phase Toffoli.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..gates.gate import Gate, inverse
from ..logic.formula import Formula
from ..logic.network import Network
from .qrom import Lookup, look_up
from .wires import Control, Wires

Term = tuple[Control, ...]
"""An AND of wires."""

MAX_CHEAP_CONTROLS = 3  # up to here there is a relative-phase gate


@dataclass(frozen=True)
class Computation:
    """Gates on ``width`` qubits, after which each output is the XOR of its terms, each an AND of wires."""

    gates: list[Gate]
    width: int
    outputs: list[list[Term]]


@dataclass(frozen=True)
class Style:
    """How to trade qubits against gates."""

    split: bool = False  # break wide ANDs into cheap narrow ones, each with a qubit of its own
    segment: int | None = None  # after taking this many qubits, keep what is still needed and free the rest
    anywhere: bool = False  # a segment may also end in the middle of a clause
    lookup: Lookup = Lookup.UNARY


def compile_predicate(logic: Formula, style: Style) -> Computation:
    """Compile one output. Its last gate is left to the mark, so a marked string needs no work qubit.

    The values of the logic's data are never read here: they enter through ``secret`` gates.
    """
    network, output = logic.network, logic.output
    kind, operands, _ = network.nodes[output >> 1]
    if kind == "xor" and not logic.data:
        terms = [_input_term(network, operand) for operand in operands]
        if None not in terms:
            return Computation([], network.num_inputs, [_negated([term for term in terms if term], bool(output & 1))])
    negated = kind == "and" and bool(output & 1)
    clauses = network.conjuncts(output ^ negated)
    compiler = _Compiler(network, clauses, style, num_data=len(logic.data))
    for clause in clauses:
        compiler.compute(clause)
        compiler.finished.append(clause)
        if clause != clauses[-1]:
            compiler.close_segment_if_full()
    controls = compiler.wires.controls(compiler.finished)
    marks = [] if controls is None else [compiler.term([*controls, *compiler.flags])]
    return Computation(compiler.wires.gates, compiler.wires.width, [_negated(marks, negated)])


def compile_word(network: Network, bits: Sequence[int], style: Style) -> Computation:
    """Compile several outputs, the bits of an integer."""
    compiler = _Compiler(network, bits, style)
    for bit in bits:
        compiler.compute(bit)
    outputs = []
    for bit in bits:
        wires, negated = compiler.wires.form(bit)
        outputs.append(_negated([compiler.term([(wire, True)]) for wire in sorted(wires)], negated))
    return Computation(compiler.wires.gates, compiler.wires.width, outputs)


def _negated(terms: list[Term], negated: bool) -> list[Term]:
    """The AND of no wires is 1, so XORing that term in is NOT."""
    return [*terms, ()] if negated else terms


def _input_term(network: Network, literal: int) -> Term | None:
    """Return a positive literal as an AND of inputs, if that is all it is."""
    kind, operands, _ = network.nodes[literal >> 1]
    operands = operands if kind == "and" else (literal,)
    if any(operand >> 1 > network.num_inputs for operand in operands):
        return None
    return tuple(((operand >> 1) - 1, not operand & 1) for operand in operands)


class _Compiler:
    def __init__(self, network: Network, roots: Sequence[int], style: Style, *, num_data: int = 0) -> None:
        self.nodes = network.nodes
        self.style = style
        self.wires = Wires(network.num_inputs - num_data, num_data)
        self.uses = Counter(literal >> 1 for literal in roots)  # reads still to come
        self.bits: dict[int, list[int]] = defaultdict(list)  # the bit nodes of each lookup
        for node in network.cone(roots):
            kind, operands, _ = self.nodes[node]
            self.uses.update(operand >> 1 for operand in operands)
            if kind == "bit":
                self.bits[operands[0] >> 1].append(node)
        self.finished: list[int] = []  # clauses computed in this segment
        self.flags: list[Control] = []  # for each closed segment, the AND of its clauses
        self._open_segment()

    def term(self, controls: Iterable[Control]) -> Term:
        return tuple((wire, value != (wire in self.wires.flipped)) for wire, value in controls)

    def compute(self, literal: int) -> None:
        """Compute a literal and what it needs, depth first so that values are used soon after they are made."""
        stack = [literal >> 1]
        while stack:
            node = stack[-1]
            if node in self.wires.forms:
                stack.pop()
                continue
            products, plain = self._expand(node)
            operands = [*plain, *(operand for product in products for operand in product)]
            if missing := [operand >> 1 for operand in operands if operand >> 1 not in self.wires.forms]:
                stack += reversed(missing)
                continue
            if self.nodes[node].kind == "bit":
                self._look_up(self.nodes[node].operands[0] >> 1)
            else:
                self._sum(node, products, plain)
            self._consume(operands)
            if len(self.wires.forms[node][0]) > 1 and self.uses[node] > 1:
                self.wires.gather(2 * node)  # once now, rather than again for every reader
            if self.style.anywhere:
                self.close_segment_if_full()

    def _expand(self, node: int) -> tuple[list[tuple[int, ...]], list[int]]:
        """Return a node as an XOR of ANDs and plain literals, absorbing the gates that only it reads."""
        kind, operands, _ = self.nodes[node]
        if kind == "and":
            return [operands], []
        if kind == "bit":
            return [], list(self.nodes[operands[0] >> 1].operands)
        products = []
        plain = []
        stack = list(operands)
        while stack:
            literal = stack.pop()
            kind, operands, _ = self.nodes[literal >> 1]
            if kind not in ("and", "xor") or self.uses[literal >> 1] > 1 or literal >> 1 in self.wires.forms:
                plain.append(literal)
            elif kind == "xor":
                stack += operands
            else:
                products.append(operands)
        return products, plain

    def _sum(self, node: int, products: list[tuple[int, ...]], plain: list[int]) -> None:
        total: set[int] = set()
        negated = False
        for product in products:
            controls = self.wires.controls(product)
            if controls is not None:
                while self.style.split and len(products) == 1 and len(controls) > MAX_CHEAP_CONTROLS:
                    take = min(MAX_CHEAP_CONTROLS, len(controls) - 2)
                    wire = self.wires.allocate()
                    self.wires.flip(controls[:take], wire)
                    controls = [*controls[take:], (wire, True)]
                total = total or {self.wires.allocate()}  # all the products add up on one qubit
                self.wires.flip(controls, *total)
        for literal in plain:
            wires, sign = self.wires.form(literal)
            total ^= wires
            negated ^= sign
        self.wires.define(node, total, negated)

    def _look_up(self, node: int) -> None:
        _, literals, table = self.nodes[node]
        address: list[Control] = []
        for literal in literals:
            pinned = [wire for wire, _ in address]
            wire, value = self.wires.gather(literal, pinned)
            if wire in pinned:  # two address bits are one value, and a gate cannot read a qubit twice
                wire = self.wires.allocate()
                value = not self.wires.copy(literal, wire)
            address.append((wire, value))
        outputs = {}
        for bit in self.bits[node]:
            wire = self.wires.allocate()
            outputs[self.nodes[bit].data] = wire
            self.wires.define(bit, [wire], False)
        look_up(self.wires, address, table, outputs, self.style.lookup)

    def _consume(self, literals: Iterable[int]) -> None:
        for literal in literals:
            self.uses[literal >> 1] -= 1
            if not self.uses[literal >> 1]:
                self.wires.forget(literal >> 1)

    def _open_segment(self) -> None:
        wires = self.wires
        self._first_gate = len(wires.gates)
        self._flipped = set(wires.flipped)
        self._forms = dict(wires.forms) if self.style.segment else {}
        self._held = set(range(wires.width)).difference(wires.free)

    def close_segment_if_full(self) -> None:
        """Copy out what is still needed, then run the segment backwards so that its qubits can be reused."""
        wires = self.wires
        if not self.style.segment or wires.width - len(wires.free) - len(self._held) < self.style.segment:
            return
        controls = wires.controls(self.finished)
        self._consume(self.finished)
        segment = wires.gates[self._first_gate :]
        ending = set(wires.flipped)
        touched = {qubit for gate in segment for qubit in gate.qubits}
        in_use = set(range(wires.width)).difference(wires.free)
        reusable = (in_use | touched) - self._held
        wires.free = sorted(set(wires.free) - touched)

        kept = {}
        for node in [node for node in wires.forms if node not in self._forms]:
            wire = wires.allocate()
            kept[node] = (wire, wires.copy(2 * node, wire))
        if self.finished:
            wire = wires.allocate()
            self.flags.append((wire, True))
            if controls is not None:
                wires.flip(controls, wire)
        copies = {wire for wire, _ in kept.values()}
        wires.gates += [Gate("x", (wire,)) for wire in sorted(wires.flipped ^ ending) if wire not in copies]
        wires.gates += inverse(segment)

        wires.flipped = self._flipped | (wires.flipped & copies)
        wires.free = sorted(reusable.union(wires.free))
        for node in list(wires.forms):
            if node in kept:
                wire, negated = kept[node]
                wires.define(node, [wire], negated)
            else:
                wires.define(node, *self._forms[node])
        self.finished = []
        self._open_segment()
