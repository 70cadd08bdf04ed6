"""Exact search."""

from __future__ import annotations

from dataclasses import replace

from .. import theory
from ..circuits.experiments import Amplification
from ..errors import InputError


def exact(base: Amplification) -> Amplification:
    """Phase matching: both reflections are shortened just enough for the last step to land on the solutions."""
    if base.share is None:
        raise InputError(
            "The exact strategy needs the number of solutions. Give --num-solutions, or `grover count` first."
        )
    iterations, phase = theory.matched_phase(base.share)
    return replace(base, iterations=iterations, phases=((phase, phase),))
