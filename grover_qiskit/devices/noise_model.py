"""How much of a search's signal one error destroys, by its kind."""

from __future__ import annotations

import math
from typing import NamedTuple

from .settings import NoiseModel


class Harm(NamedTuple):
    two_qubit: float
    pulse: float
    data_dephasing: float
    data_flip: float
    work_dephasing: float
    work_flip: float
    drift: float


HARM = Harm(1.2, 1.35, 0.75, 1.4, 0.55, 1.0, 0.75)
"""Rounded from fits to several devices (``benchmarks/noise_model.py``), and the same for all of them."""


def drift_chance(squared_seconds: float, model: NoiseModel) -> float:
    """A frequency error f turns a qubit by 2 pi f t, which is a Z error with chance (pi f t)^2."""
    return (math.pi * model.detuning) ** 2 * squared_seconds
