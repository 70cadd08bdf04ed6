"""Simulated annealing over the inputs' homes and the genes of both reflections, for the least loss an iteration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import helper, inline, kernel, lowest_bit
from .board import Board
from .genes import BASIS, COLUMNS, FUSED, GROUP, OPERANDS, PORTS, SITE
from .walk import TOUCHED, UNREACHABLE, Walker, walk

FIRST_TRIES = 60  # for each row of the first solution
MOST_TRIES = 1500
PORT_CHOICES = 24
PREPARATIONS = 3  # a search of one iteration runs A, its inverse, and A again
WORK_SHARE = 0.8  # a work qubit rests in 0 for part of the time


class Design(NamedTuple):
    homes: np.ndarray  # each input's qubit
    oracle: np.ndarray
    diffuser: np.ndarray


class Half(NamedTuple):
    """What the computing half of a reflection takes."""

    loss: float
    layers: int
    touched: int


@helper
def _measured(board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray, rows: int, most: float) -> Half:
    if not walk(board, walker, homes, genes, rows, most):
        return Half(UNREACHABLE, 0, 0)
    layers = 0
    for qubit in range(len(board.degree)):
        layers = max(layers, walker.clock[qubit])
    return Half(walker.loss[0], layers, walker.counts[TOUCHED])


@helper
def _loss(board: Board, homes: np.ndarray, pairs: np.ndarray, oracle: Half, diffuser: Half) -> float:
    """``pairs`` are the inputs that the preparation couples."""
    total = 2 * (oracle.loss + diffuser.loss)
    layers = 2.0 * (oracle.layers + diffuser.layers)
    for pair in pairs:
        gates = 2 * board.hops[homes[pair[0]], homes[pair[1]]] - 1
        total += PREPARATIONS * gates * board.typical_loss
        layers += PREPARATIONS * gates / len(pairs)
    touched = oracle.touched | diffuser.touched
    while touched:
        total += WORK_SHARE * layers * board.wait_loss[lowest_bit(touched)]
        touched &= touched - 1
    for home in homes:
        total += (1 - WORK_SHARE) * layers * board.wait_loss[home] + board.readout_loss[home]
    return total


@inline
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@inline
def _near(board: Board, qubit: int, steps: int) -> int:
    for _ in range(steps):
        qubit = board.neighbours[qubit, _below(board.degree[qubit])]
    return qubit


@inline
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for row in range(len(source)):
        for column in range(COLUMNS):
            target[row, column] = source[row, column]


@helper
def _resite(board: Board, homes: np.ndarray, genes: np.ndarray, row: int, is_far: bool) -> None:
    start = genes[row, SITE]
    if is_far:
        start = homes[_below(len(homes))] if row == 0 or _below(2) else genes[_below(row), SITE]
    genes[row, SITE] = _near(board, start, _below(4))
    genes[row, PORTS] = _below(PORT_CHOICES)
    genes[row, BASIS] = _below(3)


@inline
def _exchange(genes: np.ndarray, row: int, column: int, other_row: int, other_column: int) -> None:
    genes[row, column], genes[other_row, other_column] = genes[other_row, other_column], genes[row, column]


@helper
def _mutate(board: Board, homes: np.ndarray, genes: np.ndarray) -> None:
    row = _below(len(genes))
    other = _below(len(genes))
    kind = np.random.random()
    if kind < 0.15:
        genes[row, PORTS] = _below(PORT_CHOICES)
        genes[row, BASIS] = _below(3)
    elif kind < 0.25:
        genes[row, FUSED] ^= 1
        following = min(row + 1, len(genes) - 1)
        genes[following, SITE] = _near(board, genes[row, SITE], 1)
        genes[row, PORTS] = _below(PORT_CHOICES)
    elif kind < 0.45 and genes[row, GROUP] == genes[other, GROUP]:
        first = OPERANDS + 2 * _below(2)
        second = OPERANDS + 2 * _below(2)
        if row != other:
            _exchange(genes, row, first, other, second)
            _exchange(genes, row, first + 1, other, second + 1)
    elif kind < 0.55 and max(row, other) < len(genes) - 1:  # move the row to the other's place in the order
        step = 1 if other > row else -1
        for place in range(row, other, step):
            for column in range(COLUMNS):
                _exchange(genes, place, column, place + step, column)
    else:
        _resite(board, homes, genes, row, kind > 0.85)


@helper
def _move_home(board: Board, homes: np.ndarray) -> None:
    bit = _below(len(homes))
    goal = homes[_below(len(homes))] if _below(3) == 0 else _near(board, homes[bit], 1 + _below(2))
    for other in range(len(homes)):
        if homes[other] == goal:
            homes[other] = homes[bit]
    homes[bit] = goal


@kernel
def choose_sites(
    board: Board, walker: Walker, homes: np.ndarray, genes: np.ndarray, best: np.ndarray, seed: int
) -> bool:
    """Give each row in turn the best of some random sites. Return False if one has none. ``best`` is room to work."""
    np.random.seed(seed)
    for row in range(len(genes)):
        least = UNREACHABLE
        for attempt in range(MOST_TRIES):
            _resite(board, homes, genes, row, True)
            if attempt > FIRST_TRIES:
                genes[row, SITE] = _below(len(board.degree))
            loss = _measured(board, walker, homes, genes, row + 1, least).loss
            if loss < least:
                least = loss
                _copy(genes, best)
            if attempt >= FIRST_TRIES and least < UNREACHABLE:
                break
        _copy(best, genes)
        if least == UNREACHABLE:
            return False
    return True


@kernel
def anneal(
    board: Board,
    walker: Walker,
    design: Design,
    spares: tuple[Design, Design],
    pairs: np.ndarray,
    heat: tuple[float, float],
    steps: int,
    seed: int,
) -> float:
    """Improve a design in place, and return its loss.

    ``spares`` are two copies of it to work on, and ``heat`` is the first and last temperature, in gates.
    """
    np.random.seed(seed)
    homes, oracle, diffuser = spares[0]
    new_homes, new_oracle, new_diffuser = spares[1]
    oracle_half = _measured(board, walker, homes, oracle, len(oracle), UNREACHABLE)
    diffuser_half = _measured(board, walker, homes, diffuser, len(diffuser), UNREACHABLE)
    loss = _loss(board, homes, pairs, oracle_half, diffuser_half)
    least = loss
    gate = (
        loss / 2 * board.typical_loss / (oracle_half.loss + diffuser_half.loss + board.typical_loss)
    )  # with its waits
    for step in range(steps):
        temperature = gate * heat[0] * (heat[1] / heat[0]) ** (step / steps)
        allowed = loss - temperature * np.log(np.random.random())
        for bit in range(len(homes)):
            new_homes[bit] = homes[bit]
        _copy(oracle, new_oracle)
        _copy(diffuser, new_diffuser)
        part = _below(len(oracle) + len(diffuser) + len(homes) // 2 + 1)
        changes_oracle = part < len(oracle)
        changes_diffuser = not changes_oracle and part < len(oracle) + len(diffuser)
        if not changes_oracle and not changes_diffuser:
            _move_home(board, new_homes)
            changes_oracle = changes_diffuser = True
        for _ in range(_below(2) if changes_oracle and changes_diffuser else 1 + _below(3) // 2):
            _mutate(board, new_homes, new_oracle if changes_oracle else new_diffuser)

        slack = allowed - loss + 2 * gate  # more gates than this could hardly be made up for by shorter waits
        new_oracle_half = oracle_half
        new_diffuser_half = diffuser_half
        if changes_diffuser:
            most = diffuser_half.loss + slack
            new_diffuser_half = _measured(board, walker, new_homes, new_diffuser, len(diffuser), most)
        if changes_oracle and new_diffuser_half.loss < UNREACHABLE:
            new_oracle_half = _measured(board, walker, new_homes, new_oracle, len(oracle), oracle_half.loss + slack)
        new_loss = _loss(board, new_homes, pairs, new_oracle_half, new_diffuser_half)
        if new_loss > allowed:
            continue
        homes, new_homes = new_homes, homes
        oracle, new_oracle = new_oracle, oracle
        diffuser, new_diffuser = new_diffuser, diffuser
        oracle_half = new_oracle_half
        diffuser_half = new_diffuser_half
        loss = new_loss
        if loss < least:
            least = loss
            for bit in range(len(homes)):
                design.homes[bit] = homes[bit]
            _copy(oracle, design.oracle)
            _copy(diffuser, design.diffuser)
    return least
