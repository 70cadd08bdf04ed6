"""The noise model behind every choice: what a circuit's use of a device costs.

The *loss* L adds up the chance of each error times the share of the signal that it destroys. A fraction
exp(-L) of the shots, the fidelity, behaves as without noise; the others are guesses.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..calibration import Calibration
from ..noise_model import HARM, Harm, drift_chance
from ..settings import NoiseModel
from .usage import Usage


def qubit_loss(usage: Usage, qubit: int, calibration: Calibration, harm: Harm = HARM) -> np.ndarray:
    """Return what one qubit of the circuit would lose on each qubit of the device, by its calibration."""
    is_data = qubit in usage.data
    dephasing, flip = (harm.data_dephasing, harm.data_flip) if is_data else (harm.work_dephasing, harm.work_flip)
    decay = dephasing * calibration.dephasing_rate + flip * calibration.flip_rate
    total = usage.waiting.get(qubit, 0.0) * decay + harm.pulse * usage.pulses[qubit] * calibration.pulse_error
    if is_data:
        total += calibration.readout_error
    return np.where(calibration.usable, total, np.inf)


def loss(
    usage: Usage, place: Mapping[int, int], calibration: Calibration, model: NoiseModel, harm: Harm = HARM
) -> float:
    on_qubits = sum(qubit_loss(usage, qubit, calibration, harm)[place[qubit]] for qubit in usage.qubits)
    on_edges = sum(count * calibration.edge_error[place[a], place[b]] for (a, b), count in usage.gates.items())
    drift = harm.drift * drift_chance(sum(usage.drift.values()), model)
    return float(model.scale * (on_qubits + harm.two_qubit * on_edges) + drift)


def predicted_success(fidelity: float, ideal: float, guess: float) -> float:
    return fidelity * ideal + (1 - fidelity) * guess
