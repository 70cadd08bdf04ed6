"""What is known about a circuit before it runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..gates.cost import CircuitSize
from ..logic.formula import Formula
from ..oracles.disclosure import Rewriting, rewriting_of
from ..problems.problem import items_of
from .experiments import Amplification, PhaseEstimation


@dataclass(frozen=True)
class Plan:
    """What is known about a circuit before it runs. The journal stores it, so fields are only ever added."""

    iterations: int
    size: CircuitSize
    ideal: float | None = None  # success without noise, where the share of solutions is known
    guess: float | None = None  # the success of a random bit string, which is what noise leads to
    predicted: float | None = None
    fidelity: float | None = None  # the predicted share of shots that noise leaves alone
    schedule: str | None = None  # what was chosen for the device, and why
    qubits: tuple[int, ...] = ()  # on the device: those read for the answer, then the work qubits
    readout_errors: tuple[float, ...] = ()
    seconds: float | None = None
    guess_in_range: float | None = None  # the success of a guess that avoids the padding
    field_predicted: float | None = None  # under the field model; ``predicted`` and ``fidelity`` take the calibration
    loss_factor: float | None = None  # the usual loss ratio of the user's recent runs on the device
    readout_flips: tuple[tuple[float, float], ...] = ()  # where the two differ: reading 0 as 1, and 1 as 0
    device_options: Mapping[str, Any] = field(default_factory=dict)  # those that are not the defaults
    is_fourier: bool = False  # for a hidden subgroup, and not a search
    marked: tuple[str, ...] = ()  # a short list of marked strings, by which the journal scores the run
    rewriting: Rewriting | None = None  # None in the jobs of earlier releases
    usage: Mapping[str, Any] | None = None  # on IBM: what it asks of each qubit and coupler, to predict it again
    calibrated_at: str | None = None  # of the calibration that its job ran under, once the predictions use that
    fidelity_when_sent: float | None = None  # then: what the calibration before the queue gave
    starts_inside: bool = False  # among the candidates, and not among all bit strings
    is_stabilizer: bool = False  # its noise was simulated by a stabilizer method

    @staticmethod
    def from_stored(stored: Mapping[str, Any]) -> Plan:
        rewriting = Rewriting(*stored["rewriting"]) if stored.get("rewriting") else None
        return Plan(**{**stored, "size": CircuitSize(**stored["size"]), "rewriting": rewriting})


def noiseless_plan(experiment: Amplification | PhaseEstimation, size: CircuitSize, logic: Formula | None) -> Plan:
    rewriting = rewriting_of(experiment.problem, logic if experiment.iterations else None)
    starts_inside = isinstance(experiment, Amplification) and experiment.whole is not None
    plan = Plan(experiment.iterations, size, rewriting=rewriting, starts_inside=starts_inside)
    if not isinstance(experiment, Amplification) or experiment.share is None:
        return plan
    return replace(with_guesses(plan, experiment), ideal=experiment.success(experiment.share))


def with_guesses(plan: Plan, experiment: Amplification) -> Plan:
    """Add what guessing gives, as far as the user's statement says."""
    guess = experiment.share if experiment.preparation is None else experiment.guess
    if guess is None:
        return plan
    problem = experiment.problem
    return replace(plan, guess=guess, guess_in_range=min(1.0, guess * (items_of(problem) / problem.num_candidates)))
