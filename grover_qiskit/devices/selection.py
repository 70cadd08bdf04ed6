"""Choosing, among the circuits that the builders offer, the one with the best predicted success."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache

from .. import theory
from ..circuits.experiments import Amplification
from ..circuits.program import Program, unnamed
from ..circuits.steps import preparation_gates
from ..errors import InputError
from ..problems.problem import Problem
from ..support.options import option
from .builder import Builder
from .calibration import Calibration
from .candidates import Candidate
from .lattice.builder import LatticeBuilder
from .routing.builder import RoutingBuilder, routed_program
from .trees.builder import TreeBuilder

BUILDERS = (TreeBuilder, LatticeBuilder, RoutingBuilder)  # the most specialised first
TRIED_ITERATIONS = 64
FINALISTS = 2  # iteration counts that get the costly treatment


def _least_loss(candidates: Iterable[Candidate | None], calibration: Calibration) -> Candidate:
    best = min(filter(None, candidates), key=lambda candidate: candidate.loss, default=None)
    if best is None:
        raise InputError(
            f"The circuit does not fit on the device's {calibration.connected} connected, working qubits. "
            f"Choose a larger device, or narrow the oracle with {option('max_qubits')}."
        )
    return best


def best_for_program(program: Program, calibration: Calibration) -> Candidate:
    return _least_loss(routed_program(program, calibration), calibration)


class SearchCandidates:
    """The circuits for one search on one device, at any number of iterations."""

    def __init__(self, experiment: Amplification, calibration: Calibration, *, hides_string: bool = False) -> None:
        self.experiment = experiment
        self.calibration = calibration
        self.hides_string = hides_string
        self._adapted: dict[tuple[int, float, float], Candidate] = {}

    @cached_property
    def builders(self) -> list[Builder]:
        builders: list[Builder] = []
        for kind in BUILDERS:
            builders.append(kind(self.experiment, self.calibration, self.hides_string))
            if builders[-1].is_enough:
                break
        return builders

    def at(self, iterations: int, *, thorough: bool = True) -> Candidate:
        """Return the best way found to run exactly this many steps."""
        if iterations == 0:
            bits = self.experiment.problem.num_search_qubits
            start = unnamed(preparation_gates(self.experiment.preparation, bits))
            winner = best_for_program(Program([start], bits, measured=range(bits)), self.calibration)
        else:
            offered = (one for builder in self.builders for one in builder.candidates(iterations, thorough=thorough))
            winner = _least_loss(offered, self.calibration)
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
        found += [candidate for builder in self.builders for candidate in builder.other_schedules(most)]
        return max(found, key=success)


@lru_cache(maxsize=32)
def candidates_for_any_string(
    bits: int, phases: tuple[theory.Phases, ...], kickback: bool, calibration: Calibration
) -> SearchCandidates:
    """Fair play: these are made for the all-zero string, so they cannot depend on the one that is marked."""
    all_zeros = Problem.from_marked([0], qubits=bits)
    return SearchCandidates(
        Amplification(all_zeros, len(phases), phases=phases, kickback=kickback), calibration, hides_string=True
    )
