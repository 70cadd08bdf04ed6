"""A search, or any other circuit, routed by Qiskit's transpiler. This applies to everything, and is tried last."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial

from ...circuits.program import Program
from ...circuits.steps import grover_step, kickback_ancilla
from ...errors import InputError
from ...gates.cost import two_qubit_gates
from ...gates.gate import Gate
from ...logic.formula import Formula
from ...oracles.choice import marked_terms, oracle_choices, oracle_of, own_oracle
from ...oracles.oracle import Oracle
from ..builder import Builder
from ..calibration import Calibration
from ..candidates import Candidate, Draft, placed
from .decompositions import SYNTHESES, decomposed, hidden_oracle, paired_oracle
from .transpiling import SEEDS, repeated, route, unrouted

MAX_ROUTED_GATES = 50_000  # two-qubit gates handed to the transpiler at once; a device loses the signal near 2,000
MAX_UNSTRUCTURED_GATES = 5_000  # for a circuit that cannot be shortened or repeated
THOROUGH_GATES = 600  # up to here, whole circuits and several seeds compete
HOPELESS_GATES = 1_500  # in one iteration; from here on, the first candidate that fits will do
WIDE_QUBITS = 12  # a wider circuit of H and CNOT gates is first tried on the couplers as it is
FINALISTS = 2  # oracle styles and routed variants that get the costly treatment


class RoutingBuilder(Builder):
    def candidates(self, iterations: int, *, thorough: bool) -> list[Candidate | None]:
        if not self._one_pass:
            return []
        passes = iterations // len(self.experiment.phases)
        best, step = self._one_pass[0]
        found = []
        if self._is_repeatable:
            found.append(placed(repeated(best.draft, passes), self.calibration, as_routed=True))
        if not self._is_repeatable or (thorough and passes * two_qubit_gates(step) <= THOROUGH_GATES):
            found += self._whole(passes)
        return found

    @property
    def _is_repeatable(self) -> bool:
        """A start of one-qubit gates fits any layout."""
        return all(len(gate.qubits) < 2 for gate in self.start)

    def _route(
        self, gates: Sequence[Gate], method: str, logic: Formula | None, prefix: Sequence[Gate] | None = None
    ) -> Iterator[Draft]:
        return route(
            gates,
            range(self.bits),
            self.calibration,
            logic=logic,
            prefix=prefix,
            seeds=_seeds(gates),
            method=method,
        )

    def _oracles(self) -> list[Oracle]:
        """Where the logic was read out of the user's gates, those compete too."""
        own = self.experiment.problem.statement.read_from
        return [*self._compiled_oracles(), *([own_oracle(own, self.bits)] if own else [])]

    def _compiled_oracles(self) -> list[Oracle]:
        problem = self.experiment.problem
        if problem.statement.max_qubits is not None:
            return [oracle_of(problem)]
        fitting = [o for o in oracle_choices(problem, False) if o.width <= self.calibration.connected]
        choices = fitting or [min(oracle_choices(problem, True), key=lambda oracle: oracle.width)]
        distinct = {(oracle.cost, oracle.width): oracle for oracle in choices}
        return [distinct[key] for key in sorted(distinct)[:FINALISTS]]

    def _steps(self) -> Iterator[tuple[list[Gate], Formula | None]]:
        """Yield the gates of one pass through the phases, once for each way to write the oracle, with its logic."""
        terms = marked_terms(self.experiment.problem) or ()
        for oracle in (one.for_any_data for one in self._oracles()):
            as_compiled: list[Gate] = []
            in_pairs: list[Gate] = []
            for phases in self.experiment.phases:
                angle = phases[0]
                marks, reflection = grover_step(
                    oracle, self.start, self.bits, phases, kickback=self.experiment.kickback
                )
                if self.hides_string:
                    ancilla = kickback_ancilla(oracle, angle, kickback=self.experiment.kickback)
                    as_compiled += [*hidden_oracle(self.bits, angle, ancilla), *reflection.gates]
                else:
                    as_compiled += [*marks.gates, *reflection.gates]
                if len(terms) > 1 and not self.experiment.kickback and not oracle.own:
                    in_pairs += [*paired_oracle(terms, angle), *reflection.gates]
            yield as_compiled, oracle.logic
            if in_pairs:
                yield in_pairs, oracle.logic

    @cached_property
    def _one_pass(self) -> list[tuple[Candidate, list[Gate]]]:
        """One pass through the phases, routed to be repeated: the best of each variant, best first."""
        found: list[tuple[Candidate, list[Gate]]] = []
        for steps, logic in self._steps():
            for method, gates in _variants(steps):
                if found and two_qubit_gates(steps) > HOPELESS_GATES:
                    break
                drafts = self._route(gates, method, logic, prefix=self.start if self._is_repeatable else [])
                found += [(candidate, gates) for candidate in _least_loss(drafts, self.calibration)[:1]]
        return sorted(found, key=lambda pair: pair[0].loss)

    def _whole(self, passes: int) -> list[Candidate]:
        """Route all iterations at once, which needs no swaps back. Plain level-3 transpilation is among these."""
        finalists = dict(self._one_pass[:FINALISTS])
        plain = [(candidate, step) for candidate, step in self._one_pass if SYNTHESES[candidate.draft.method] is None]
        finalists.update(plain[:1])
        drafts: list[Draft] = []
        for candidate, step in finalists.items():
            gates = [*self.start, *step * passes]
            _check_routable(two_qubit_gates(gates))
            drafts += self._route(gates, candidate.draft.method, candidate.draft.logic)
        return _least_loss(drafts, self.calibration)


def routed_program(program: Program, calibration: Calibration) -> list[Candidate]:
    """Route a circuit that has no structure to exploit. The best comes first."""
    _check_routable(program.two_qubit_gates, MAX_UNSTRUCTURED_GATES)
    gates = [gate for block, repeats in program.repeated_gates for _ in range(repeats) for gate in block]
    is_wide_clifford = len(program.qubits) > WIDE_QUBITS and all(map(_is_plain_clifford, gates))
    if is_wide_clifford and (embedded := placed(unrouted(gates, program.measured), calibration)):
        return [embedded]
    # Level 3 would merge gates into rotations, which a stabilizer simulator could not rehearse.
    routed = partial(route, logic=program.logic, seeds=_seeds(gates), level=1 if is_wide_clifford else 3)
    drafts = (
        draft
        for method, variant in _variants(gates, max(program.qubits) + 1)
        for draft in routed(variant, program.measured, calibration, method=method)
    )
    return _least_loss(drafts, calibration)


def _is_plain_clifford(gate: Gate) -> bool:
    if gate.name == "p":
        return not gate.qubits or (gate.angle == math.pi and len(gate.qubits) <= 2)
    return (gate.name, len(gate.qubits)) in (("h", 1), ("x", 1), ("x", 2))


def _least_loss(drafts: Iterable[Draft], calibration: Calibration) -> list[Candidate]:
    found = (placed(draft, calibration, as_routed=True) for draft in drafts)
    return sorted(filter(None, found), key=lambda candidate: candidate.loss)


def _variants(gates: Sequence[Gate], lowest_spare: int = 0) -> Iterator[tuple[str, list[Gate]]]:
    """Yield the distinct decompositions of the gates' wide Toffolis."""
    _check_routable(two_qubit_gates(gates))
    spare = max([lowest_spare, *(max(gate.qubits, default=0) + 1 for gate in gates)])
    seen = []
    for method in SYNTHESES:
        variant = decomposed(gates, method, spare)
        if variant not in seen:
            seen.append(variant)
            yield method, variant


def _check_routable(gates: int, limit: int = MAX_ROUTED_GATES) -> None:
    if gates > limit:
        raise InputError(
            f"The circuit needs {gates:,} two-qubit gates, so a device would return pure noise; the limit for "
            f"routing is {limit:,}. Use a noiseless backend, or a smaller problem."
        )


def _seeds(gates: Sequence[Gate]) -> Sequence[int]:
    return SEEDS if two_qubit_gates(gates) <= THOROUGH_GATES else SEEDS[:1]
