"""Many short anneals, on several rewrites and patches of the device; then longer ones on the best."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...logic.rewriting.forms import AndGraph
from ...support.processes import map_on_threads
from ...support.progress import progress
from ...support.randomness import simulator_seed
from ..calibration import Calibration
from .annealing import Design, annealed
from .patches import Board, boards
from .router import UNREACHABLE
from .rows import all_zeros, genes_of

PATCHES = 3
STARTS = 4  # attempts at a first solution, for each entrant
MOST_ROWS = 24  # beyond this many, the steps are shared among the rows


class Round(NamedTuple):
    entrants: int
    steps_per_row: int
    heat: tuple[float, float]


ROUNDS = (Round(72, 110, (4, 2)), Round(20, 450, (4, 1.5)), Round(6, 1500, (3, 1)), Round(2, 4500, (2.5, 0.5)))


class Entrant(NamedTuple):
    loss: float
    graph: AndGraph
    board: Board
    design: Design


def best_designs(
    graphs: Sequence[AndGraph], bits: int, pairs: Sequence[tuple[int, ...]], calibration: Calibration
) -> list[Entrant]:
    """Return the finalists, best first; none if the lattice has no room. The result is the same on any machine."""
    patches = boards(calibration, min(calibration.connected, bits + max(bits // 2, graphs[0].count_ands)), PATCHES)
    patches = [board for board in patches if board.num_qubits >= bits]
    if not patches:
        return []
    rng = np.random.default_rng(0)
    coupled = np.array(pairs, np.int64).reshape(-1, 2)

    def first_solution(graph: AndGraph, board: Board) -> Entrant | None:
        for _ in range(STARTS):
            homes = rng.permutation(min(board.num_qubits, 2 * bits))[:bits]
            design = Design(homes, genes_of(graph, bits), genes_of(all_zeros(bits), bits))
            loss, design = annealed(board, design, coupled, (1, 1), 1, simulator_seed(rng), is_new=True)
            if loss < UNREACHABLE:
                return Entrant(loss, graph, board, design)
        return None

    def improved(entrant: Entrant, stage: Round, seed: int) -> Entrant:
        rows = len(entrant.design.oracle) + len(entrant.design.diffuser)
        steps = stage.steps_per_row * min(rows, MOST_ROWS)
        loss, design = annealed(entrant.board, entrant.design, coupled, stage.heat, steps, seed, is_new=False)
        return entrant._replace(loss=loss, design=design)

    numbers = range(ROUNDS[0].entrants)
    starts = (first_solution(graphs[n // len(patches) % len(graphs)], patches[n % len(patches)]) for n in numbers)
    field = [entrant for entrant in starts if entrant]
    with progress("Fitting the lattice", len(ROUNDS)) as advance:
        for stage in ROUNDS:
            heats = [(entrant, stage, simulator_seed(rng)) for entrant in field[: stage.entrants]]
            field = sorted(map_on_threads(lambda heat: improved(*heat), heats), key=lambda entrant: entrant.loss)
            advance()
    return field
