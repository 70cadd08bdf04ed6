"""The interface that every backend has: prepare an experiment, then run a batch of them for counts."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from ..circuits.experiments import Amplification, Experiment
from ..circuits.plan import Plan
from ..problems.problem import Problem
from ..support.options import option
from ..support.validation import check_range

MAX_SHOTS = 10_000_000
TOLERATED_FACTOR = 3
TOLERATED_EXCESS = 0.05
MISREADING_SIGMAS = 3


def check_shots(shots: int) -> int:
    return check_range(option("shots"), shots, 1, MAX_SHOTS)


@dataclass(frozen=True, eq=False)
class Executable:
    """An experiment in the form that one backend runs."""

    experiment: Experiment
    plan: Plan
    circuit: QuantumCircuit | None = None  # None where the backend needs no unrolled circuit


class Charge(NamedTuple):
    """What IBM charged for a job, in each unit that it has stated."""

    qpu_seconds: float | None = None
    resource_units: float | None = None


NO_CHARGE = Charge()


class Readout(NamedTuple):
    """How the qubits in use were read, as measured in the job itself."""

    flips: Mapping[int, tuple[float, float]]  # for each qubit, how often 0 was read as 1, and 1 as 0
    listed: Mapping[int, float]  # the calibration's mean of the two
    shots: int

    @property
    def misreading(self) -> list[int]:
        """The qubits that were surely read far worse than listed. One direction is often twice the listed mean."""

        def least_likely(rate: float) -> float:
            return rate - MISREADING_SIGMAS * math.sqrt(rate * (1 - rate) / self.shots)

        return [
            qubit
            for qubit, rates in self.flips.items()
            if least_likely(max(rates)) > TOLERATED_FACTOR * self.listed[qubit] + TOLERATED_EXCESS
        ]


@dataclass(frozen=True)
class Sample:
    """What one circuit returned."""

    plan: Plan
    counts: dict[str, int]
    clean_counts: dict[str, int] | None = None  # the shots whose work qubits all read 0, where they were read
    job_id: str | None = None
    is_noisy: bool = True  # unless its backend declares otherwise
    charge: Charge = NO_CHARGE  # for its whole job
    readout: Readout | None = None  # the same

    @property
    def shots(self) -> int:
        return sum(self.counts.values())

    @staticmethod
    def from_raw(plan: Plan, raw: Mapping[str, int], num_bits: int, job_id: str | None = None) -> Sample:
        """Split counts over all classical bits, of which the rightmost are the searched ones."""
        counts: Counter[str] = Counter()
        clean: Counter[str] = Counter()
        work = ""
        for key, count in raw.items():
            bits = key.replace(" ", "")
            work = bits[:-num_bits]
            searched = bits[-num_bits:]
            counts[searched] += count
            if "1" not in work:
                clean[searched] += count
        return Sample(plan, dict(sorted(counts.items())), dict(clean) if work else None, job_id)


@dataclass(frozen=True, kw_only=True)
class Request:
    """Why a batch is run: what a journal must keep to interpret its counts later.

    An algorithm whose result can be fetched has a subclass, with its own settings as fields.
    """

    algorithm: str
    problem: Problem | None = None
    keys: Sequence[str] = ()  # names for the circuits, by which a rerun finds them instead of paying again
    is_last: bool = True  # whether the algorithm can finish from this batch alone

    def stored_settings(self) -> dict[str, Any]:
        """Return the subclass's own fields as JSON values."""
        return {}


class Backend(ABC):
    name: str
    is_noisy: bool = True  # False is a promise: only then is a confidence or a chance of missing claimed
    runs_branches: bool = False  # gates may depend on an earlier measurement
    is_remote: bool = False  # a batch costs a place in a queue, so send everything at once

    @abstractmethod
    def prepare(self, experiment: Experiment) -> Executable:
        """Build what will run, or refuse what this backend cannot hold."""

    @abstractmethod
    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        """Return one sample for each executable."""

    def settle(self, workload: Experiment) -> None:  # noqa: B027
        """Let a backend that stands for several devices choose one for this kind of work."""

    def check_size(self, experiment: Experiment, shots: int) -> None:  # noqa: B027
        """Refuse what is plainly too large to run, without the time that ``prepare`` may take."""

    def check_fits(self, experiment: Experiment, shots: int) -> None:
        """Refuse now what would be refused later, before other work is spent on the way to it."""
        self.prepare(experiment)

    def fidelity(self, experiment: Amplification) -> float | None:
        """Predict the share of shots that noise leaves alone; None without a calibration."""
        return None
