"""Fixed-point search."""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..circuits.experiments import Amplification
from ..errors import InputError

MAX_PHASES = 2_000_000


def fixed_point(base: Amplification, least_share: float, success: float) -> Amplification:
    """Phases that reach the given success for every share of solutions from the least upwards."""
    iterations = theory.fixed_point_iterations(least_share, success)
    if iterations > MAX_PHASES:
        raise InputError(f"Fixed-point search would need {iterations:,} phases; the limit is {MAX_PHASES:,}.")
    return replace(
        base, iterations=iterations, phases=tuple(theory.fixed_point_phases(iterations, success)) or base.phases
    )
