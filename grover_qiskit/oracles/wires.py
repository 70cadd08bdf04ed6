"""Book-keeping for the oracle compiler: which qubits hold which values.

XOR is free until its value is needed. Each live node is remembered as the XOR of a set of wires; to
control a gate on it, the others are XORed onto one of them, in place. Nothing is restored on the way,
because the whole computation is run backwards afterwards.

A bit of hidden data is a wire with a negative number, and has no qubit: XORing it onto a wire is a ``secret`` gate.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..gates.gate import Gate

Control = tuple[int, bool]
"""A wire, and the value that it must have."""


class Wires:
    def __init__(self, num_inputs: int, num_data: int = 0) -> None:
        self.gates: list[Gate] = []
        self.width = num_inputs
        self.free: list[int] = []
        self.flipped: set[int] = set()  # wires under an X that is undone only when it gets in the way
        self.forms: dict[int, tuple[frozenset[int], bool]] = {}
        self._readers: dict[int, set[int]] = defaultdict(set)
        self._shared: dict[Gate, Gate] = {}  # a table repeats a few gates millions of times
        self.define(0, (), False)
        for wire in range(num_inputs):
            self.define(wire + 1, [wire], False)
        for bit in range(num_data):
            self.define(num_inputs + bit + 1, [~bit], False)

    def allocate(self) -> int:
        if self.free:
            return heapq.heappop(self.free)
        self.width += 1
        return self.width - 1

    def release(self, wire: int) -> None:
        self._face((wire, True))
        heapq.heappush(self.free, wire)

    def define(self, node: int, wires: Iterable[int], negated: bool) -> None:
        self.forget(node)
        self.forms[node] = (frozenset(wires), negated)
        for wire in self.forms[node][0]:
            self._readers[wire].add(node)

    def forget(self, node: int) -> None:
        for wire in self.forms.pop(node, ((), False))[0]:
            self._readers[wire].discard(node)

    def form(self, literal: int) -> tuple[frozenset[int], bool]:
        wires, negated = self.forms[literal >> 1]
        return wires, negated ^ bool(literal & 1)

    def _emit(self, name: str, *qubits: int) -> None:
        gate = Gate(name, qubits)
        self.gates.append(self._shared.setdefault(gate, gate))

    def _face(self, control: Control) -> None:
        wire, value = control
        if (wire in self.flipped) == value:
            self._emit("x", wire)
            self.flipped ^= {wire}

    def reflip(self, wires: Iterable[int], flipped: set[int]) -> None:
        """Put these wires back under the X gates that they had when ``flipped`` was noted."""
        for wire in sorted(wires):
            self._face((wire, wire not in flipped))

    def xor(self, source: int, target: int) -> None:
        if source < 0:
            self.gates.append(Gate("secret", (target,), ~source))
            return
        self._emit("x", source, target)
        if source in self.flipped:
            self.flipped ^= {target}

    def flip(self, controls: Sequence[Control], target: int) -> None:
        """Flip the target where all controls hold, with a relative-phase gate where there is one."""
        for control in controls:
            self._face(control)
        self._emit("relative_x" if len(controls) in (2, 3) else "x", *(wire for wire, _ in controls), target)

    def copy(self, literal: int, target: int) -> bool:
        """XOR a literal's wires onto a clean wire, and return whether the literal is that wire's negation."""
        wires, negated = self.form(literal)
        for wire in sorted(wires):
            self.xor(wire, target)
        return negated

    def gather(self, literal: int, pinned: Iterable[int] = ()) -> Control:
        """Bring a literal onto one wire, without disturbing the pinned ones."""
        wires, negated = self.form(literal)
        if len(wires) == 1 and min(wires) >= 0:
            return next(iter(wires)), not negated

        qubits = {wire for wire in wires if wire >= 0}

        def damage(target: int) -> int:
            others = qubits - {target}
            affected = (self.forms[node][0] for node in self._readers[target] if node != literal >> 1)
            return sum(len(form ^ others) - len(form) for form in affected)

        target = min(sorted(qubits.difference(pinned), reverse=True), key=damage, default=None)
        if target is None or damage(target) > 2 * len(qubits) + 2:  # a new qubit keeps the gate count linear
            target = self.allocate()
            self.define(literal >> 1, [target], self.copy(literal, target) ^ bool(literal & 1))
            return target, not negated
        others = wires - {target}
        for wire in sorted(others):
            self.xor(wire, target)
        for node in list(self._readers[target]):
            self.define(node, self.forms[node][0] ^ others, self.forms[node][1])
        return target, not negated

    def controls(self, literals: Iterable[int]) -> list[Control] | None:
        """Return controls that hold exactly when all the literals do; None if they never can."""
        found: dict[int, bool] = {}
        for literal in sorted(literals, key=lambda literal: len(self.form(literal)[0]) > 1):
            wires, negated = self.form(literal)
            if not wires and not negated:
                return None
            if wires:
                wire, value = self.gather(literal, found)
                if found.setdefault(wire, value) != value:
                    return None
        return sorted(found.items())
