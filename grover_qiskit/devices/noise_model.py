"""The two models of a device's noise, and how much of a search's signal each kind of error destroys."""

from __future__ import annotations

import math
from typing import NamedTuple


class NoiseModel(NamedTuple):
    scale: float  # multiplies every error rate of the calibration
    detuning: float  # Hz: the standard deviation of a qubit's frequency error, which is constant within a shot


CALIBRATION = NoiseModel(scale=1.0, detuning=0.0)
FIELD = NoiseModel(scale=1.3, detuning=10e3)
"""What public runs suggest of real devices. ``docs/hardware.md`` has the evidence, and its limits."""

NOISE_MODELS = {"calibration": CALIBRATION, "field": FIELD}


class ErrorWeights(NamedTuple):
    two_qubit: float
    pulse: float
    data_dephasing: float
    data_flip: float
    work_dephasing: float
    work_flip: float
    drift: float


WEIGHTS = ErrorWeights(1.2, 1.35, 0.75, 1.4, 0.55, 1.0, 0.75)
"""Rounded from fits to several devices (``benchmarks/noise_model.py``), and the same for all of them."""


def drift_chance(squared_seconds: float, model: NoiseModel) -> float:
    """A frequency error f turns a qubit by 2 pi f t, which is a Z error with chance (pi f t)^2."""
    return (math.pi * model.detuning) ** 2 * squared_seconds
