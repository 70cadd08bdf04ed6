"""A problem's oracle as gates, in the forms that the algorithms need.

Qubits are numbered search qubits first, then work qubits; extra qubits (outputs, controls) come after.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..gates.cost import two_qubit_gates
from ..gates.gate import Gate, inverse, on_each, revealed
from ..logic.formula import Formula
from ..problems.statement import OwnOracle
from .compiler import Computation, Term


def conjugated(terms: Iterable[Term], make: Callable[[tuple[int, ...]], Gate]) -> list[Gate]:
    """Return one gate for each term, controlled on its wires, between X gates on those that must be 0."""
    gates: list[Gate] = []
    flipped: set[int] = set()
    for term in terms:
        toggled = [wire for wire, value in term if (wire in flipped) == value]
        gates += [*on_each("x", toggled), make(tuple(wire for wire, _ in term))]
        flipped ^= set(toggled)
    return gates + on_each("x", sorted(flipped))


def flips(terms: Iterable[Term], target: int) -> list[Gate]:
    return conjugated(terms, lambda wires: Gate("x", (*wires, target)))


@dataclass(frozen=True, eq=False)
class Oracle:
    """Compute, mark, uncompute; with a shortcut for Z_f where the user brought their own circuit."""

    computation: Computation
    own: OwnOracle | None = None
    own_phase: list[Gate] | None = None
    logic: Formula | None = None  # that it was compiled from
    hidden: Computation | None = None  # where the logic has data: the same gates, with ``secret`` for those

    @staticmethod
    def of_logic(logic: Formula, computation: Computation) -> Oracle:
        if not logic.data:
            return Oracle(computation, logic=logic)
        with_data = replace(computation, gates=revealed(computation.gates, logic.data))
        return Oracle(with_data, logic=logic, hidden=computation)

    @property
    def for_any_data(self) -> Oracle:
        """The form to make choices by, and to hand to a transpiler."""
        return Oracle(self.hidden, logic=self.logic) if self.hidden else self

    @property
    def width(self) -> int:
        return self.computation.width

    @cached_property
    def _uncompute(self) -> list[Gate]:
        return inverse(self.computation.gates)

    @cached_property
    def cost(self) -> int:
        """The two-qubit gates of U_f."""
        return two_qubit_gates(self.flip(*range(self.width, self.width + len(self.computation.outputs))))

    def _around(self, marks: list[Gate]) -> list[Gate]:
        return [*self.computation.gates, *marks, *self._uncompute]

    def flip(self, *targets: int) -> list[Gate]:
        """Return U_f: each output is XORed onto its target."""
        outputs = zip(self.computation.outputs, targets, strict=True)
        return self._around([gate for terms, target in outputs for gate in flips(terms, target)])

    def phase(self, angle: float = math.pi, *, control: int | None = None) -> list[Gate]:
        """Return S_f, which multiplies solutions by exp(i angle). It may use the qubit ``width`` as work."""
        if self.own_phase is not None and angle == math.pi and control is None:
            return self.own_phase
        (terms,) = self.computation.outputs
        extra = () if control is None else (control,)
        if angle == math.pi or exclusive(terms):
            return self._around(conjugated(terms, lambda wires: Gate("p", (*extra, *wires), angle)))
        gather = flips(terms, self.width)
        return self._around([*gather, Gate("p", (*extra, self.width), angle), *gather])


def exclusive(terms: Sequence[Term]) -> bool:
    """Tell whether no input meets two terms, as with distinct marked strings."""
    return len({tuple(wire for wire, _ in term) for term in terms}) <= 1 and len(set(terms)) == len(terms)
