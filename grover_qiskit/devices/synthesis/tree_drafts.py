"""Searches for marked strings, built from tree reflections with no swaps."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

from ...circuits.experiments import Amplification
from ...oracles.choice import oracle_of
from ...oracles.compiler import Term
from ...oracles.oracle import exclusive
from ..calibration import Calibration
from ..candidates import Candidate, Draft, placed
from ..loss import loss
from ..ops import H, Op, X, cancel, each
from ..usage import usage_of
from .reflections import diffuse, reflect
from .schedule import best_schedules
from .trees import Tree, trees

MAX_BITS = 24
MAX_STRINGS = 64
MAX_SCHEDULED_BITS = 12
MAX_SCHEDULE_LENGTH = 16
ALL_PARTS_BITS = 8
PARTS_PER_SIZE = 16
SCHEDULED_TREES = 4
SCHEDULES_PER_TREE = 4
METHOD = "tree reflections"


def marked_terms(experiment: Amplification) -> Sequence[Term] | None:
    """Return the strings that the oracle marks, if it is no more than a list of them."""
    computation = oracle_of(experiment.problem).computation
    (terms,) = computation.outputs
    whole = all(len(term) == experiment.problem.num_search_qubits for term in terms)
    return terms if terms and whole and exclusive(terms) and not computation.gates else None


def fewest_gates(num_data: int) -> int:
    return 6 * num_data - 11


def _distinct_parts(tree: Tree) -> list[Tree]:
    """Return the cheapest subtree for each set of data qubits; of a large tree, only the cheapest few of each size."""
    cheapest = {}
    for part in sorted(tree.parts(), key=lambda part: -part.gates):
        cheapest[tuple(part.data)] = part
    parts = list(cheapest.values())
    if tree.num_data <= ALL_PARTS_BITS:
        return parts
    by_size = groupby(sorted(parts, key=lambda part: (len(part.data), part.root)), key=lambda part: len(part.data))
    return [part for _, group in by_size for part in islice(group, PARTS_PER_SIZE)]


@dataclass(frozen=True)
class TreeDrafts:
    """The drafts of one experiment. With kickback, the minus ancilla is one more input of every tree."""

    experiment: Amplification
    terms: Sequence[Term]
    calibration: Calibration

    @property
    def bits(self) -> int:
        return self.experiment.problem.num_search_qubits

    @property
    def minus(self) -> list[int]:
        # X on the minus state is Z on 1 between two H gates, and those H gates cancel from step to step.
        return [self.bits] if self.experiment.kickback else []

    def _oracle(self, tree: Tree, angle: float, *, blind: bool) -> list[Op]:
        hidden = blind and len(self.terms) == 1
        zeros = [[wire for wire, value in term if hidden or not value] for term in self.terms]
        ops = [op for string in zeros for op in reflect(tree, string, angle)]
        return cancel(ops) if len(zeros) > 1 else ops

    def _draft(self, tree: Tree, steps: Sequence[tuple[Tree, tuple[float, float]]], repeats: int) -> Draft:
        def blocks(blind: bool) -> list[tuple[list[Op], int]]:
            oracles = {angle: self._oracle(tree, angle, blind=blind) for angle in {pair[0] for _, pair in steps}}
            return [
                (each(H, range(self.bits)) + each(X, self.minus), 1),
                *((oracles[a] + diffuse(part, b, self.minus), repeats) for part, (a, b) in steps),
                (each(X, self.minus), 1),
            ]

        return Draft(METHOD, blocks(False), blocks(True), range(self.bits), len(steps) * repeats)

    def plain(self, tree: Tree, iterations: int) -> Draft:
        phases = self.experiment.phases
        return self._draft(tree, [(tree, pair) for pair in phases], iterations // len(phases))

    def ranked(self) -> list[tuple[Tree, Candidate]]:
        """Return the trees that fit the device, best first, each placed for a short run."""
        short = replace(self, experiment=replace(self.experiment, phases=self.experiment.phases[:1]))
        found = []
        for tree in trees(self.bits + len(self.minus), self.calibration.degrees):
            if candidate := placed(short.plain(tree, 2), self.calibration):
                found.append((tree, candidate))
        return sorted(found, key=lambda pair: pair[1].loss)

    def with_partial_diffusers(self, tree: Tree, layout: dict[int, int], most: int) -> Iterator[Draft]:
        """Yield the best few schedules on a tree, at most two steps longer than the textbook search."""
        grover = (math.pi, math.pi)
        data = range(self.bits)
        parts = _distinct_parts(tree)
        oracle = self._oracle(tree, math.pi, blind=True)
        start = each(H, data)

        def loss_of(ops: list[Op]) -> float:
            return loss(usage_of([(start + ops, 1)], data, self.calibration, layout), layout, self.calibration)

        # A diffuser overlaps the oracle calls on both sides of it, so it is priced between two.
        first_call = loss_of(oracle)
        longest = min(most + 2, MAX_SCHEDULE_LENGTH)
        losses = [loss_of(oracle + diffuse(part) + oracle) - first_call for part in parts]
        blocks = [part.data for part in parts]
        for path, ideal in best_schedules(self.bits, blocks, losses, longest=longest, count=SCHEDULES_PER_TREE):
            chosen = [parts[step] for step in path]
            if any(part != tree for part in chosen):
                draft = self._draft(tree, [(part, grover) for part in chosen], 1)
                yield replace(draft, ideal=ideal, diffusers=[part.data for part in chosen])
