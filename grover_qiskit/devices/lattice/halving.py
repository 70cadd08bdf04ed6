"""Successive halving: many short anneals, on several rewrites and patches; then longer ones on the best few."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice, product, starmap
from typing import NamedTuple

import numpy as np

from ...logic.rewriting.forms import AndGraph
from ...support.processes import map_on_threads
from ...support.progress import progress
from ...support.randomness import simulator_seed
from ..calibration import Calibration
from .annealing import Design, annealed
from .patches import Patch, best_patches
from .rows import rows_of
from .state import UNREACHABLE

PATCHES = 3
STARTS = 4  # random layouts that an attempt may try before one can be routed
MOST_ROWS = 24  # beyond this many, the steps are shared among the rows


class Round(NamedTuple):
    attempts: int
    steps_per_row: int
    heat: tuple[float, float]  # the first and the last temperature, in gates


ROUNDS = (Round(72, 110, (4, 2)), Round(20, 450, (4, 1.5)), Round(6, 1500, (3, 1)), Round(2, 4500, (2.5, 0.5)))


class Attempt(NamedTuple):
    loss: float
    graph: AndGraph
    patch: Patch
    design: Design


def best_designs(
    graphs: Sequence[AndGraph],
    diffuser: AndGraph,
    pairs: Sequence[tuple[int, ...]],
    calibration: Calibration,
    *,
    effort: int = 1,
) -> list[Attempt]:
    """Return the finalists, best first; none if the lattice has no room. The result is the same on any machine.

    ``graphs`` are forms of the oracle's predicate, and ``diffuser`` is the predicate of Z_0. ``effort`` multiplies
    the attempts in every round.
    """
    bits = diffuser.num_inputs
    needed = min(calibration.connected, bits + max(bits // 2, graphs[0].count_ands))
    patches = [patch for patch in best_patches(calibration, needed, PATCHES) if patch.num_qubits >= bits]
    if not patches:
        return []
    rng = np.random.default_rng(0)
    coupled = np.array(pairs, np.int64).reshape(-1, 2)

    def first_solution(graph: AndGraph, patch: Patch) -> Attempt | None:
        for _ in range(STARTS):
            layout = rng.permutation(min(patch.num_qubits, 2 * bits))[:bits]
            design = Design(layout, rows_of(graph, bits), rows_of(diffuser, bits))
            loss, design = annealed(patch, design, coupled, (1, 1), 1, simulator_seed(rng), is_new=True)
            if loss < UNREACHABLE:
                return Attempt(loss, graph, patch, design)
        return None

    def improved(attempt: Attempt, stage: Round, seed: int) -> Attempt:
        num_rows = len(attempt.design.oracle) + len(attempt.design.diffuser)
        steps = stage.steps_per_row * min(num_rows, MOST_ROWS)
        loss, design = annealed(attempt.patch, attempt.design, coupled, stage.heat, steps, seed, is_new=False)
        return attempt._replace(loss=loss, design=design)

    pairings = islice(cycle(product(graphs, patches)), effort * ROUNDS[0].attempts)
    attempts = list(filter(None, starmap(first_solution, pairings)))
    with progress("Fitting the lattice", len(ROUNDS)) as advance:
        for stage in ROUNDS:
            kept = attempts[: effort * stage.attempts]
            tasks = [partial(improved, attempt, stage, simulator_seed(rng)) for attempt in kept]
            attempts = sorted(map_on_threads(operator.call, tasks), key=lambda attempt: attempt.loss)
            advance()
    return attempts
