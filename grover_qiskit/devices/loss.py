"""The noise model behind every choice: what a circuit's use of a device costs.

The *loss* L adds up the chance of each error times the share of the signal that it destroys. A fraction
exp(-L) of the shots, the fidelity, behaves as without noise; the others are guesses.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .calibration import Calibration
from .usage import Usage


class Harm(NamedTuple):
    """The share of the signal that one error of each kind destroys."""

    two_qubit: float
    pulse: float
    data_dephasing: float
    data_flip: float
    work_dephasing: float
    work_flip: float


HARM = Harm(1.1, 1.2, 0.75, 1.9, 0.3, 1.0)
"""Rounded from fits to several devices (``benchmarks/noise_model.py``), and the same for all of them.

The fit hardly constrains the last two, so they are kept high enough to steer clear of very poor qubits.
"""


def qubit_loss(usage: Usage, qubit: int, calibration: Calibration, harm: Harm = HARM) -> np.ndarray:
    """Return what one qubit of the circuit would lose on each qubit of the device."""
    is_data = qubit in usage.data
    dephasing, flip = (harm.data_dephasing, harm.data_flip) if is_data else (harm.work_dephasing, harm.work_flip)
    decay = dephasing * calibration.dephasing_rate + flip * calibration.flip_rate
    total = usage.waiting.get(qubit, 0.0) * decay + harm.pulse * usage.pulses[qubit] * calibration.pulse_error
    if is_data:
        total += calibration.readout_error
    return np.where(calibration.usable, total, np.inf)


def loss(usage: Usage, place: Mapping[int, int], calibration: Calibration, harm: Harm = HARM) -> float:
    on_qubits = sum(qubit_loss(usage, qubit, calibration, harm)[place[qubit]] for qubit in usage.qubits)
    on_edges = sum(count * calibration.edge_error[place[a], place[b]] for (a, b), count in usage.gates.items())
    return float(on_qubits + harm.two_qubit * on_edges)


def predicted_success(fidelity: float, ideal: float, guess: float) -> float:
    return fidelity * ideal + (1 - fidelity) * guess
