"""What is known about a circuit before it runs."""

from __future__ import annotations

from dataclasses import dataclass

from ..gates.cost import CircuitSize
from .experiments import Amplification, Experiment


@dataclass(frozen=True)
class Plan:
    """What is known about a circuit before it runs. The journal stores it, so fields are only ever added."""

    iterations: int
    size: CircuitSize
    ideal: float | None = None  # success without noise, where the share of solutions is known
    guess: float | None = None
    predicted: float | None = None
    fidelity: float | None = None  # the predicted share of shots that noise leaves alone
    schedule: str | None = None  # what was chosen for the device, and why
    qubits: tuple[int, ...] = ()  # on the device: those read for the answer, then the work qubits
    readout_errors: tuple[float, ...] = ()
    seconds: float | None = None


def noiseless_plan(experiment: Experiment, size: CircuitSize) -> Plan:
    if not isinstance(experiment, Amplification) or experiment.share is None:
        return Plan(experiment.iterations, size)
    guess = experiment.share if experiment.guess is None else experiment.guess
    return Plan(experiment.iterations, size, ideal=experiment.success(experiment.share), guess=guess)
