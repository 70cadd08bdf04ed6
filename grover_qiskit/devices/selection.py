"""Generating the candidates for an experiment, and keeping the one with the best predicted success."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from .. import theory
from ..circuits.experiments import Amplification
from ..circuits.program import Program, unnamed
from ..circuits.steps import grover_step, kickback_ancilla, preparation_gates
from ..errors import InputError
from ..gates.cost import two_qubit_gates
from ..gates.gate import Gate
from ..logic.formula import Formula
from ..oracles.choice import oracle_choices, oracle_of
from ..oracles.logic_choice import graphs_for_lattice
from ..oracles.oracle import Oracle
from ..problems.problem import Problem
from .calibration import Calibration
from .candidates import Candidate, Draft, placed
from .routing import transpiling as routing
from .routing.decompositions import SYNTHESES, decomposed, hidden_oracle, paired_oracle
from .trees import builder as tree_drafts

if TYPE_CHECKING:
    from .lattice.builder import LatticeDrafts

MAX_ROUTED_GATES = 50_000  # two-qubit gates handed to the transpiler at once; a device loses the signal near 2,000
MAX_UNSTRUCTURED_GATES = 5_000  # for a circuit that cannot be shortened or repeated
THOROUGH_GATES = 600  # up to here, whole circuits and several seeds compete
HOPELESS_GATES = 1_500  # in one iteration; from here on, the first candidate that fits will do
TRIED_ITERATIONS = 64
MAX_LATTICE_BITS = 16
MAX_LATTICE_SIGNALS = 61  # search bits and ANDs together; a set of them is one machine word
FINALISTS = 2  # oracle styles, routed variants and iteration counts that get the costly treatment
FINALIST_TREES = 3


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
    return routing.SEEDS if two_qubit_gates(gates) <= THOROUGH_GATES else routing.SEEDS[:1]


def _no_room(calibration: Calibration) -> InputError:
    return InputError(
        f"The circuit does not fit on the device's {calibration.connected} connected, working qubits. "
        "Choose a larger device, or narrow the oracle with --max-qubits."
    )


def best_for_program(program: Program, calibration: Calibration) -> Candidate:
    """Route a circuit that has no structure to exploit."""
    _check_routable(program.two_qubit_gates, MAX_UNSTRUCTURED_GATES)
    gates = [gate for block, repeats in program.repeated_gates for _ in range(repeats) for gate in block]
    drafts = (
        draft
        for method, variant in _variants(gates, max(program.qubits) + 1)
        for draft in routing.route(
            variant, program.measured, calibration, logic=program.logic, seeds=_seeds(gates), method=method
        )
    )
    found = _least_loss(drafts, calibration)
    if not found:
        raise _no_room(calibration)
    return found[0]


class SearchCandidates:
    """The candidates for one search on one device. The costly parts are shared by all iteration counts."""

    def __init__(self, experiment: Amplification, calibration: Calibration, *, is_one_string: bool = False) -> None:
        """``is_one_string`` says that the problem marks all zeros, in place of a string that is put in later."""
        self.experiment = experiment
        self.calibration = calibration
        self.bits = experiment.problem.num_search_qubits
        self.terms = tree_drafts.marked_terms(experiment) or ()
        self.is_one_string = is_one_string
        self._adapted: dict[tuple[int, float, float], Candidate] = {}
        self.tree_drafts = tree_drafts.TreeDrafts(experiment, self.terms, calibration)
        self.start = preparation_gates(experiment.preparation, self.bits)
        self.is_repeatable = all(len(gate.qubits) < 2 for gate in self.start)  # the start fits any layout

    @cached_property
    def trees(self) -> list[tuple[tree_drafts.Tree, Candidate]]:
        applies = 0 < len(self.terms) <= tree_drafts.MAX_STRINGS and self.bits <= tree_drafts.MAX_BITS
        return self.tree_drafts.ranked() if applies and self.experiment.preparation is None else []

    @cached_property
    def lean_trees(self) -> list[tree_drafts.Tree]:
        """The trees for textbook iterations: those of 6n - 11 gates where any fits."""
        budget = tree_drafts.fewest_gates(self.bits + len(self.tree_drafts.minus))
        return [tree for tree, _ in self.trees if tree.gates <= budget]

    @cached_property
    def needs_routing(self) -> bool:
        return not (self.is_one_string and self.lean_trees) and not self.lattice

    @cached_property
    def lattice(self) -> list[LatticeDrafts]:
        """The search synthesised on the device's couplers, where its logic is small enough for that."""
        problem = self.experiment.problem
        is_cz_or_less = [
            len(gate.qubits) < 2 or (len(gate.qubits) == 2 and gate.angle == math.pi) for gate in self.start
        ]
        is_plain = not self.experiment.kickback and problem.statement.max_qubits is None and all(is_cz_or_less)
        if self.is_one_string or not is_plain or not 1 < self.bits <= MAX_LATTICE_BITS:
            return []
        graphs = [graph for graph in graphs_for_lattice(problem) if self.bits + graph.count_ands <= MAX_LATTICE_SIGNALS]
        graphs = [graph for graph in graphs if graph.conjuncts and min(graph.conjuncts) > 1]  # not a constant
        if not graphs:
            return []
        from .lattice.builder import LatticeDrafts
        from .lattice.halving import best_designs

        pairs = [gate.qubits for gate in self.start if len(gate.qubits) == 2]
        return [
            LatticeDrafts(entrant, self.start) for entrant in best_designs(graphs, self.bits, pairs, self.calibration)
        ]

    def _route(
        self, gates: Sequence[Gate], method: str, logic: Formula | None, prefix: Sequence[Gate] | None = None
    ) -> Iterator[Draft]:
        return routing.route(
            gates,
            range(self.bits),
            self.calibration,
            logic=logic,
            prefix=prefix,
            seeds=_seeds(gates),
            method=method,
        )

    def _oracles(self) -> list[Oracle]:
        problem = self.experiment.problem
        if problem.statement.max_qubits is not None:
            return [oracle_of(problem)]
        fitting = [o for o in oracle_choices(problem, False) if o.width <= self.calibration.connected]
        choices = fitting or [min(oracle_choices(problem, True), key=lambda oracle: oracle.width)]
        distinct = {(oracle.cost, oracle.width): oracle for oracle in choices}
        return [distinct[key] for key in sorted(distinct)[:FINALISTS]]

    def _steps(self) -> Iterator[tuple[list[Gate], Formula | None]]:
        """Yield the gates of one pass through the phases, once for each way to write the oracle, with its logic."""
        for oracle in (one.for_any_data for one in self._oracles()):
            as_compiled: list[Gate] = []
            in_pairs: list[Gate] = []
            for phases in self.experiment.phases:
                angle = phases[0]
                marks, reflection = grover_step(
                    oracle, self.start, self.bits, phases, kickback=self.experiment.kickback
                )
                if self.is_one_string:
                    ancilla = kickback_ancilla(oracle, angle, kickback=self.experiment.kickback)
                    as_compiled += [*hidden_oracle(self.bits, angle, ancilla), *reflection.gates]
                else:
                    as_compiled += [*marks.gates, *reflection.gates]
                if len(self.terms) > 1 and not self.experiment.kickback:
                    in_pairs += [*paired_oracle(self.terms, angle), *reflection.gates]
            yield as_compiled, oracle.logic
            if in_pairs:
                yield in_pairs, oracle.logic

    @cached_property
    def routed(self) -> list[tuple[Candidate, list[Gate]]]:
        """One pass through the phases, routed to be repeated: the best of each variant, best first."""
        found: list[tuple[Candidate, list[Gate]]] = []
        for steps, logic in self._steps():
            for method, gates in _variants(steps):
                if found and two_qubit_gates(steps) > HOPELESS_GATES:
                    break
                drafts = self._route(gates, method, logic, prefix=self.start if self.is_repeatable else [])
                found += [(candidate, gates) for candidate in _least_loss(drafts, self.calibration)[:1]]
        return sorted(found, key=lambda pair: pair[0].loss)

    def _whole(self, passes: int) -> list[Candidate]:
        """Route all iterations at once, which needs no swaps back. Plain level-3 transpilation is among these."""
        finalists = dict(self.routed[:FINALISTS])
        plain = [(candidate, step) for candidate, step in self.routed if SYNTHESES[candidate.draft.method] is None]
        finalists.update(plain[:1])
        drafts: list[Draft] = []
        for candidate, step in finalists.items():
            gates = [*self.start, *step * passes]
            _check_routable(two_qubit_gates(gates))
            drafts += self._route(gates, candidate.draft.method, candidate.draft.logic)
        return _least_loss(drafts, self.calibration)

    def at(self, iterations: int, *, thorough: bool = True) -> Candidate:
        """Return the best way found to run exactly this many steps."""
        if iterations == 0:
            start = best_for_program(
                Program([unnamed(self.start)], self.bits, measured=range(self.bits)), self.calibration
            )
            return replace(start, draft=replace(start.draft, iterations=0))
        passes = iterations // len(self.experiment.phases)
        trees = (self.lean_trees or [tree for tree, _ in self.trees])[: FINALIST_TREES if thorough else 1]
        found = [placed(self.tree_drafts.plain(tree, iterations), self.calibration) for tree in trees]
        for design in self.lattice:
            found.append(placed(design.draft(self.experiment.phases, iterations), self.calibration, as_routed=True))
        if self.needs_routing and self.routed:
            best, step = self.routed[0]
            if self.is_repeatable:
                found.append(placed(routing.repeated(best.draft, passes), self.calibration, as_routed=True))
            if not self.is_repeatable or (thorough and passes * two_qubit_gates(step) <= THOROUGH_GATES):
                found += self._whole(passes)
        if not any(found):
            raise _no_room(self.calibration)
        winner = min(filter(None, found), key=lambda candidate: candidate.loss)
        return replace(winner, draft=replace(winner.draft, iterations=iterations))

    def adapted(self, most: int, share: float, guess: float) -> Candidate:
        """Return the schedule with the highest predicted success, given the textbook's iteration count.

        ``share`` is the start's chance of a solution, and ``guess`` that of the random bits to which noise leads.
        """
        if (most, share, guess) not in self._adapted:
            self._adapted[most, share, guess] = self._best_schedule(most, share, guess)
        return self._adapted[most, share, guess]

    def _best_schedule(self, most: int, share: float, guess: float) -> Candidate:

        def success(candidate: Candidate) -> float:
            return candidate.success(theory.success_probability(share, candidate.draft.iterations), guess)

        one, two = (self.at(iterations, thorough=False).fidelity for iterations in (1, 2))
        decay = two / one if one else 0.0
        counts = range(1, min(most, TRIED_ITERATIONS) + 1)
        likely = sorted(counts, key=lambda k: -(theory.success_probability(share, k) - guess) * decay**k)
        found = [self.at(iterations) for iterations in likely[:FINALISTS]]
        if self.is_one_string and not self.tree_drafts.minus and 2 < self.bits <= tree_drafts.MAX_SCHEDULED_BITS:
            found += self._scheduled(most)
        return max(found, key=success)

    def _scheduled(self, most: int) -> list[Candidate]:
        """Mix partial diffusers in. The gates that they save may go into a shallower tree, but no more."""
        limit = tree_drafts.fewest_gates(self.bits) if self.lean_trees else None
        lean = [pair for pair in self.trees if pair[0] in self.lean_trees[:1]]
        found = []
        for tree, candidate in dict([*self.trees[: tree_drafts.SCHEDULED_TREES], *lean]).items():
            for draft in self.tree_drafts.with_partial_diffusers(tree, candidate.layout, most):
                option = placed(draft, self.calibration)
                if option and (limit is None or option.usage.gates.total() <= 2 * limit * draft.iterations):
                    found.append(option)
        return found


@lru_cache(maxsize=32)
def candidates_for_any_string(
    bits: int, phases: tuple[theory.Phases, ...], kickback: bool, calibration: Calibration
) -> SearchCandidates:
    """Fair play: these are made for the all-zero string, so they cannot depend on the one that is marked."""
    all_zeros = Problem.from_marked([0], qubits=bits)
    return SearchCandidates(
        Amplification(all_zeros, len(phases), phases=phases, kickback=kickback), calibration, is_one_string=True
    )
