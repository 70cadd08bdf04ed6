"""Joining oracle calls and diffusers into a search whose repeated part is written only once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .merging import merged
from .ops import Blocks, Op


class Halves(NamedTuple):
    """An oracle call, cut after its middle gate."""

    first: list[Op]
    second: list[Op]


def halves_of(ops: list[Op]) -> Halves:
    """Split after the middle CZ, which is the same one for every marked string."""
    places = [place for place, op in enumerate(ops) if op.matrix is None]
    cut = places[len(places) // 2] + 1
    return Halves(ops[:cut], ops[cut:])


def search_blocks(start: list[Op], steps: Sequence[tuple[Halves, list[Op]]], repeats: int, end: list[Op]) -> Blocks:
    """Each step is a call and a diffuser. Blocks end in the middle of a call, so gates that merge share a block."""

    def joint(step: tuple[Halves, list[Op]], following: list[Op]) -> list[Op]:
        call, diffuser = step
        return merged([*call.second, *diffuser, *following])

    opening = steps[0][0].first
    inner = [op for step, (call, _) in pairwise(steps) for op in joint(step, call.first)]
    again = [*inner, *joint(steps[-1], opening)] if repeats > 1 else []
    return [(merged([*start, *opening]), 1), (again, repeats - 1), ([*inner, *joint(steps[-1], end)], 1)]
