"""Many short anneals, on several rewrites and patches of the device; then longer ones on the best."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...logic.rewriting.forms import AndGraph
from ...processes import map_on_threads
from ...progress import progress
from ...randomness import simulator_seed
from ..calibration import Calibration
from .annealing import Design, anneal, choose_sites
from .board import Board, boards
from .genes import all_zeros, genes_of
from .walk import new_walker

PATCHES = 3
STARTS = 4  # attempts at a first solution, for each entrant
MOST_ROWS = 12  # a step takes longer with more rows, so beyond this many there are fewer steps


class Round(NamedTuple):
    entrants: int
    steps_per_row: int
    heat: tuple[float, float]


ROUNDS = (Round(24, 1000, (1.2, 0.5)), Round(6, 3500, (1.0, 0.3)), Round(2, 7000, (0.8, 0.2)))


class Entrant(NamedTuple):
    loss: float
    graph: AndGraph
    board: Board
    design: Design


def best_designs(
    graphs: Sequence[AndGraph], pairs: Sequence[tuple[int, ...]], calibration: Calibration
) -> list[Entrant]:
    """Return the finalists, best first; none if the lattice has no room. The result is the same on any machine."""
    bits = graphs[0].num_inputs
    patches = boards(calibration, min(calibration.connected, bits + max(bits // 2, graphs[0].count_ands)), PATCHES)
    patches = [board for board in patches if len(board.qubits) >= bits]
    if not patches:
        return []
    rng = np.random.default_rng(0)
    coupled = np.array(pairs, np.int64).reshape(-1, 2)
    field = []
    for number in range(ROUNDS[0].entrants):
        graph = graphs[number // len(patches) % len(graphs)]
        entrant = _first_solution(graph, patches[number % len(patches)], rng)
        field += [entrant] if entrant else []

    def annealed(entrant: Entrant, stage: Round, seed: int) -> Entrant:
        design, *spares = (Design(*(part.copy() for part in entrant.design)) for _ in range(3))
        rows = len(design.oracle) + len(design.diffuser)
        steps = stage.steps_per_row * min(rows, MOST_ROWS**2 // rows)
        loss = anneal(entrant.board, new_walker(), design, (spares[0], spares[1]), coupled, stage.heat, steps, seed)
        return entrant._replace(loss=loss, design=design)

    with progress("Fitting the lattice", len(ROUNDS)) as advance:
        for stage in ROUNDS:
            heats = [(entrant, stage, simulator_seed(rng)) for entrant in field[: stage.entrants]]
            field = sorted(map_on_threads(lambda heat: annealed(*heat), heats), key=lambda entrant: entrant.loss)
            advance()
    return field


def _first_solution(graph: AndGraph, board: Board, rng: np.random.Generator) -> Entrant | None:
    bits = graph.num_inputs
    walker = new_walker()
    for _ in range(STARTS):
        homes = rng.permutation(min(len(board.qubits), 2 * bits))[:bits]
        design = Design(homes, genes_of(graph), genes_of(all_zeros(bits)))
        if all(choose_sites(board, walker, homes, genes, genes.copy(), simulator_seed(rng)) for genes in design[1:]):
            return Entrant(np.inf, graph, board, design)
    return None
