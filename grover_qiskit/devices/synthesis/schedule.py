"""Which diffuser to use after each oracle call, for one marked string under noise.

A partial diffuser reflects only some qubits. It amplifies less than the global one, at a fraction of the gates.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

BEAM = 1000
WORK = 30_000  # the beam narrows as the blocks multiply
PATIENCE = 2  # steps tried beyond the best length so far


def best_schedules(
    num_bits: int, blocks: Sequence[Collection[int]], losses: Sequence[float], *, longest: int, count: int
) -> list[tuple[tuple[int, ...], float]]:
    """Return promising sequences of blocks, each with its noiseless success.

    ``losses`` gives the loss of an oracle call followed by each block's diffuser. No string is looked at:
    by symmetry, a schedule finds every string equally often. In the Hadamard basis the diffusers are
    diagonal, so basis states that all of them treat alike are followed as one.
    """
    masks = np.array([sum(1 << qubit for qubit in block) for block in blocks])
    patterns = (np.arange(2**num_bits)[:, None] & masks) == 0
    _, examples, sizes = np.unique(np.packbits(patterns, axis=1), axis=0, return_index=True, return_counts=True)
    classes = patterns[examples]
    signs = np.where(classes.T, 1.0, -1.0)
    target = np.sqrt(sizes / 2**num_bits)
    states = np.array([examples == 0], dtype=float)
    spent = np.zeros(1)
    paths: list[tuple[int, ...]] = [()]
    found: dict[float, tuple[tuple[int, ...], float]] = {}  # by score, which mirror images share
    for _ in range(longest):
        flipped = states - 2 * np.outer(states @ target, target)
        ideal = ((flipped * target) @ signs.T) ** 2
        totals = spent[:, None] + np.asarray(losses)
        scores = (ideal - 2.0**-num_bits) * np.exp(-totals)
        cut = max(0, scores.size - min(BEAM, WORK // len(blocks)))
        rows, chosen = np.nonzero(scores >= np.partition(scores, cut, axis=None)[cut])
        order = np.argsort(-scores[rows, chosen], kind="stable")[: scores.size - cut]
        rows = rows[order]
        chosen = chosen[order]
        states = flipped[rows] * signs[chosen]
        spent = totals[rows, chosen]
        paths = [(*paths[row], int(block)) for row, block in zip(rows, chosen)]
        for path, row, block in zip(paths, rows, chosen):
            found.setdefault(round(scores[row, block], 10), (path, float(ideal[row, block])))
        if len(paths[0]) > len(found[max(found)][0]) + PATIENCE:
            break
    return [found[score] for score in sorted(found, reverse=True)[:count]]


def describe(diffusers: Sequence[Sequence[int]], num_bits: int) -> str:
    """Spell a schedule as letters, such as ``A B G (A: qubits 0 1 2; B: qubits 3 4 5; G: all)``."""
    partial = dict.fromkeys(tuple(block) for block in diffusers if len(block) < num_bits)
    letters = dict(zip(partial, "ABCDEFHIJKLMNOPQRSTUVWXYZ"))
    legend = [f"{letter}: qubits {' '.join(map(str, block))}" for block, letter in letters.items()]
    if any(len(block) == num_bits for block in diffusers):
        legend.append("G: all")
    return f"{' '.join(letters.get(tuple(block), 'G') for block in diffusers)} ({'; '.join(legend)})"
