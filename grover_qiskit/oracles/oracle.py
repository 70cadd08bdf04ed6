"""A problem's oracle as gates, in the forms that the algorithms need.

Qubits are numbered search qubits first, then work qubits; extra qubits (outputs, controls) come after.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ..errors import InputError
from ..gates.cost import two_qubit_gates
from ..gates.gate import Gate, controlled, inverse, on_each
from ..problems.function import Function
from ..problems.problem import OwnOracle, Problem
from ..problems.readers.own_oracle import phase_gates
from .compiler import Computation, Style, Term, compile_predicate, compile_word

MAX_GATES_TO_RETRY = 100_000  # a larger computation is compiled once, in the first style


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


def oracle_of(problem: Problem) -> Oracle:
    """Return the oracle with the least qubits times gates, or the fewest gates within ``max_qubits``."""
    if "oracle" not in problem._cache:
        problem._cache["oracle"] = _choose(partial(oracle_choices, problem), 1, problem._max_qubits)
    oracle: Oracle = problem._cache["oracle"]
    return oracle


def oracle_choices(problem: Problem, thorough: bool) -> list[Oracle]:
    """Return the oracle compiled in several styles; ``thorough`` also tries the narrow, costly ones."""
    logic = problem._logic
    if (key := ("choices", thorough)) not in problem._cache:
        if isinstance(logic, OwnOracle):
            problem._cache[key] = [_own_oracle(logic, problem.num_search_qubits)]
        else:
            build = partial(compile_predicate, logic.network, logic.output)
            problem._cache[key] = _styled(build, problem.num_search_qubits, thorough)
    choices: list[Oracle] = problem._cache[key]
    return choices


def value_oracle_of(function: Function) -> Oracle:
    """Return the oracle whose outputs are the function's bits."""
    build = partial(compile_word, function._word.network, function._word.bits)
    choices = partial(_styled, build, function.num_search_qubits)
    return _choose(choices, len(function._word.bits), function._max_qubits)


def _styled(build: Callable[[Style], Computation], num_inputs: int, thorough: bool) -> list[Oracle]:
    plain = build(Style())
    work = plain.width - num_inputs
    if not work or len(plain.gates) > MAX_GATES_TO_RETRY:
        return [Oracle(plain)]
    styles = [Style(split=True), Style(segment=math.isqrt(work) + 1)]
    if thorough:
        sizes = sorted({round(1.4**power) for power in range(int(math.log(work, 1.4)) + 1)})
        styles += [Style(segment=size, anywhere=anywhere) for size in sizes for anywhere in (False, True)]
    return [Oracle(computation) for computation in (plain, *map(build, styles))]


def _choose(choices: Callable[[bool], list[Oracle]], outputs: int, max_qubits: int | None) -> Oracle:
    def width(oracle: Oracle) -> int:
        return oracle.width + outputs if oracle.own is None else oracle.width - oracle.own.is_phase

    oracles = choices(max_qubits is not None)
    if max_qubits is None:
        return oracles[0] if len(oracles) == 1 else min(oracles, key=lambda o: width(o) * o.cost)
    if fitting := [oracle for oracle in oracles if width(oracle) <= max_qubits]:
        return min(fitting, key=lambda oracle: (oracle.cost, oracle.width))
    raise InputError(
        f"The oracle does not fit on {max_qubits} qubits. The least width that the compiler reaches is "
        f"{min(map(width, oracles))}: raise --max-qubits to that."
    )


def _own_oracle(own: OwnOracle, num_bits: int) -> Oracle:
    width, compute = num_bits + own.num_work, own.gates
    if own.is_phase:  # a controlled Z_f between two H gates writes f(x) onto the control
        compute = [Gate("h", (width,)), *controlled(own.gates, width), Gate("h", (width,))]
        width += 1
    return Oracle(Computation(compute, width, [[((width - 1, True),)]]), own, phase_gates(own, num_bits))
