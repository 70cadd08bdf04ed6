"""Grover search."""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..circuits.experiments import Amplification
from ..errors import InputError
from ..problems.problem import Problem, items_of
from ..validation import check_range

MAX_ITERATIONS = 10**12


def stated_share(problem: Problem, num_solutions: int | None) -> float | None:
    """Return M / N where the user's statement gives M."""
    items = items_of(problem)
    if num_solutions is None:
        return problem.num_solutions / items if problem.num_solutions else None
    check_range("num_solutions", num_solutions, 1, items)
    if problem.num_solutions not in (None, num_solutions):
        raise InputError(f"num_solutions is {num_solutions}, but the marked list has {problem.num_solutions}.")
    return num_solutions / items


def planned(base: Amplification, iterations: int | None) -> Amplification | None:
    """Return the one circuit to run, or None where the share of solutions is unknown and a ladder is needed."""
    if iterations is not None:
        return replace(base, iterations=check_range("iterations", iterations, 0, MAX_ITERATIONS))
    if base.share is None:
        return None
    return replace(base, iterations=theory.best_iterations(base.share), adaptable=True)
