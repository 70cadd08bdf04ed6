"""Searches for marked strings, built from tree reflections with no swaps."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, islice

from ...gates.matrices import H, X
from ...oracles.choice import marked_terms, oracle_of
from ...oracles.compiler import Term
from ...theory import Phases
from ..builder import Builder
from ..candidates import Candidate, Draft, placed
from ..merging import halves_of, merged, search_blocks
from ..ops import Blocks, Op, cancel, each
from ..prediction.loss import loss, usage_of
from .reflections import couplings, diffuse, reflect
from .schedule import best_schedules
from .shapes import Tree, trees

MAX_BITS = 24
MAX_STRINGS = 64
MAX_SCHEDULED_BITS = 12
MAX_SCHEDULE_LENGTH = 16
ALL_PARTS_BITS = 8
PARTS_PER_SIZE = 16
PRICED_ROOTS = 2
LAYERS_PER_MERGE = 1.5  # what a merge at both ends of a diffuser is worth
FINALISTS = 3  # trees that are placed for the whole search
SCHEDULED_TREES = 3
SCHEDULES_PER_TREE = 12
METHOD = "tree reflections"

Step = tuple[Tree, Phases]
"""An oracle call, then the diffuser on this part of the tree."""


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


def _promising_roots(part: Tree, whole: Tree) -> list[Tree]:
    """A diffuser's middle edge decides how far it overlaps the oracle calls around it, and what merges with them."""
    oracle = couplings(whole)
    first_edges = whole.first_edges()

    def rough_cost(option: Tree) -> float:
        layer: Counter[int] = Counter()
        for a, b in (*oracle, *couplings(option), *oracle):
            layer[a] = layer[b] = max(layer[a], layer[b]) + 1
        return max(layer.values()) - LAYERS_PER_MERGE * len(option.first_edges() & first_edges)

    count = PRICED_ROOTS if whole.num_data <= ALL_PARTS_BITS else 1
    return sorted(part.rerooted(), key=rough_cost)[:count]


class TreeBuilder(Builder):
    """For an oracle that is a short list of strings. With kickback, the minus ancilla is one more input of the tree."""

    def candidates(self, iterations: int, *, thorough: bool) -> list[Candidate | None]:
        phases = self.experiment.phases
        best = (self._lean_trees or [tree for tree, _ in self._ranked])[: FINALISTS if thorough else 1]
        drafts = (self._draft(tree, [(tree, pair) for pair in phases], iterations // len(phases)) for tree in best)
        return [placed(draft, self.calibration) for draft in drafts]

    def other_schedules(self, most: int) -> list[Candidate]:
        """Mix partial diffusers in. The gates that they save may go into a shallower tree, but no more."""
        if not self.hides_string or self.minus or not 2 < self.bits <= MAX_SCHEDULED_BITS:
            return []
        limit = fewest_gates(self.bits) if self._lean_trees else None
        lean = [pair for pair in self._ranked if pair[0] in self._lean_trees[:1]]
        found = []
        for tree, candidate in dict([*self._ranked[:SCHEDULED_TREES], *lean]).items():
            for draft in self._with_partial_diffusers(tree, candidate.layout, most):
                option = placed(draft, self.calibration)
                if option and (limit is None or option.usage.gates.total() <= 2 * limit * draft.iterations):
                    found.append(option)
        return found

    @property
    def is_enough(self) -> bool:
        return self.hides_string and bool(self._lean_trees)

    @cached_property
    def terms(self) -> Sequence[Term]:
        return marked_terms(self.experiment.problem) or ()

    @cached_property
    def _ranked(self) -> list[tuple[Tree, Candidate]]:
        """The trees that fit the device, best first, each placed for a short run."""
        if not 0 < len(self.terms) <= MAX_STRINGS or self.bits > MAX_BITS or self.experiment.preparation is not None:
            return []
        found = []
        for tree in trees(self.bits + len(self.minus), self.calibration.degrees):
            if candidate := placed(self._draft(tree, [(tree, self.experiment.phases[0])], 2), self.calibration):
                found.append((tree, candidate))
        return sorted(found, key=lambda pair: pair[1].loss)

    @cached_property
    def _lean_trees(self) -> list[Tree]:
        """The trees for textbook iterations: those of 6n - 11 gates where any fits."""
        return [tree for tree, _ in self._ranked if tree.gates <= fewest_gates(self.bits + len(self.minus))]

    @property
    def minus(self) -> list[int]:
        # X on the minus state is Z on 1 between two H gates, and those H gates cancel from step to step.
        return [self.bits] if self.experiment.kickback else []

    def _oracle(self, tree: Tree, angle: float, terms: Sequence[Term]) -> list[Op]:
        zeros = [[wire for wire, value in term if not value] for term in terms]
        ops = [op for string in zeros for op in reflect(tree, string, angle)]
        return cancel(ops) if len(zeros) > 1 else ops

    def _draft(self, tree: Tree, steps: Sequence[Step], repeats: int) -> Draft:
        def marking(string: Sequence[bool]) -> Blocks:
            return self._blocks(tree, steps, repeats, [tuple(enumerate(string))])

        blocks = self._blocks(tree, steps, repeats, self.terms)
        draft = Draft(
            METHOD, blocks, range(self.bits), len(steps) * repeats, logic=oracle_of(self.experiment.problem).logic
        )
        return replace(draft, marking=marking) if len(self.terms) == 1 else draft

    def _blocks(self, tree: Tree, steps: Sequence[Step], repeats: int, terms: Sequence[Term]) -> Blocks:
        calls = {angle: halves_of(self._oracle(tree, angle, terms)) for angle in {pair[0] for _, pair in steps}}
        joined = [(calls[a], diffuse(part, b, self.minus)) for part, (a, b) in steps]
        flip_minus = each(X, self.minus)
        return search_blocks([*each(H, range(self.bits)), *flip_minus], joined, repeats, flip_minus)

    def _with_partial_diffusers(self, tree: Tree, layout: dict[int, int], most: int) -> Iterator[Draft]:
        """Yield the best few schedules on a tree, at most two steps longer than the textbook search."""
        grover = (math.pi, math.pi)
        data = range(self.bits)
        oracle = self._oracle(tree, math.pi, self.terms)
        start = each(H, data)

        def loss_of(ops: list[Op]) -> float:
            usage = usage_of([(merged(start + ops), 1)], data, self.calibration, layout)
            return loss(usage, layout, self.calibration, self.calibration.model)

        # A diffuser overlaps the oracle calls on both sides of it, so it is priced between two.
        first_call = loss_of(oracle)
        longest = min(most + 2, MAX_SCHEDULE_LENGTH)
        parts = []
        losses = []
        for part in _distinct_parts(tree):
            prices = {one: loss_of(oracle + diffuse(one) + oracle) for one in _promising_roots(part, tree)}
            parts.append(min(prices, key=prices.__getitem__))
            losses.append(prices[parts[-1]] - first_call)
        blocks = [part.data for part in parts]
        for path, ideal in best_schedules(self.bits, blocks, losses, longest=longest, count=SCHEDULES_PER_TREE):
            chosen = [parts[step] for step in path]
            if any(part.edges != tree.edges for part in chosen):
                draft = self._draft(tree, [(part, grover) for part in chosen], 1)
                yield replace(draft, ideal=ideal, diffusers=[part.data for part in chosen])
