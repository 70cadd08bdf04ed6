"""Which diffuser to use after each oracle call, for one marked string under noise.

A partial diffuser reflects only some qubits. It amplifies less than the global one, at a fraction of the gates.
On 6 bits, "A A B A B" is five oracle calls, each followed by a diffuser on block A or B of four qubits. It succeeds
with a chance of 0.89 where the textbook's six iterations reach 0.997, but it has far fewer gates to lose that to noise.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

BEAM = 1000
WORK = 30_000  # the beam narrows as the blocks multiply
FINISHED = 50  # of each length, noted as whole schedules
PATIENCE = 2  # steps tried beyond the best length so far


Schedule = tuple[tuple[int, ...], float]
"""A sequence of blocks, and its noiseless success."""


class BeamRule(NamedTuple):
    """Which schedules a beam keeps."""

    optimism: float  # the weight of how far the state has left the start, which a later diffuser may turn into success
    mirror_images: int  # kept of those that have got equally far; more would crowd the others out


BEAM_RULES = (BeamRule(optimism=0, mirror_images=4), BeamRule(optimism=3, mirror_images=2))


def best_schedules(
    num_bits: int, blocks: Sequence[Collection[int]], losses: Sequence[float], *, longest: int, count: int
) -> list[Schedule]:
    """Return promising sequences of blocks, best first.

    ``losses`` gives the loss of an oracle call followed by each block's diffuser. No string is looked at:
    by symmetry, a schedule finds every string equally often. In the Hadamard basis the diffusers are
    diagonal, so basis states that all of them treat alike are followed as one.
    """
    masks = np.array([sum(1 << qubit for qubit in block) for block in blocks])
    patterns = (np.arange(2**num_bits)[:, None] & masks) == 0
    _, examples, sizes = np.unique(np.packbits(patterns, axis=1), axis=0, return_index=True, return_counts=True)
    signs = np.where(patterns[examples].T, 1.0, -1.0)
    target = np.sqrt(sizes / 2**num_bits)
    start = (examples == 0).astype(float)
    found: dict[float, Schedule] = {}
    for rule in BEAM_RULES:
        found |= _beam_search(start, target, signs, np.asarray(losses), longest, rule)
    return [found[score] for score in sorted(found, reverse=True)[:count]]


def _beam_search(
    start: np.ndarray, target: np.ndarray, signs: np.ndarray, losses: np.ndarray, longest: int, rule: BeamRule
) -> dict[float, Schedule]:
    """Return the best of each length by their scores: the success above guessing that noise leaves."""
    guess = (start @ target) ** 2
    states = start[None]
    spent = np.zeros(1)
    paths = np.zeros((1, 0), int)
    found: dict[float, Schedule] = {}
    for length in range(1, longest + 1):
        flipped = states - 2 * np.outer(states @ target, target)
        ideal = ((flipped * target) @ signs.T) ** 2  # for each state and each next block
        totals = spent[:, None] + losses
        scores = (ideal - guess) * np.exp(-totals)
        for row, block in zip(*np.divmod(np.argsort(-scores, axis=None)[:FINISHED], len(losses))):
            path = (*paths[row].tolist(), int(block))
            found.setdefault(round(scores[row, block], 10), (path, float(ideal[row, block])))
        if length > len(found[max(found)][0]) + PATIENCE:
            break

        progress = 1 - (flipped @ start)[:, None] ** 2
        promise = scores + rule.optimism * progress * np.exp(-totals)
        kept = _varied(promise.ravel(), (ideal + np.pi * progress).ravel(), rule.mirror_images)
        rows, chosen = np.divmod(kept[: min(BEAM, WORK // len(losses))], len(losses))
        states = flipped[rows] * signs[chosen]
        spent = totals[rows, chosen]
        paths = np.column_stack([paths[rows], chosen])
    return found


def _varied(promise: np.ndarray, fingerprints: np.ndarray, most_alike: int) -> np.ndarray:
    """Return places in order of promise, with at most so many for each fingerprint."""
    fingerprints = fingerprints.round(9)
    order = np.lexsort((-promise, fingerprints))
    grouped = fingerprints[order]
    rank_in_group = np.arange(len(order)) - np.searchsorted(grouped, grouped)
    kept = order[rank_in_group < most_alike]
    return kept[np.argsort(-promise[kept], kind="stable")]


def describe(diffusers: Sequence[Sequence[int]], num_bits: int) -> str:
    """Spell a schedule as letters, such as ``A B G (A: qubits 0 1 2; B: qubits 3 4 5; G: all)``."""
    partial = dict.fromkeys(tuple(block) for block in diffusers if len(block) < num_bits)
    letters = dict(zip(partial, "ABCDEFHIJKLMNOPQRSTUVWXYZ"))
    legend = [f"{letter}: qubits {' '.join(map(str, block))}" for block, letter in letters.items()]
    if any(len(block) == num_bits for block in diffusers):
        legend.append("G: all")
    return f"{' '.join(letters.get(tuple(block), 'G') for block in diffusers)} ({'; '.join(legend)})"
