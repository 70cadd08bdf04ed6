"""The interface that every backend has: prepare an experiment, then run a batch of them for counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from qiskit import QuantumCircuit

from ..circuits.experiments import Experiment
from ..circuits.plan import Plan
from ..devices.fitter import Fitter
from ..problems.problem import Problem
from ..validation import check_range

MAX_SHOTS = 10_000_000


@dataclass(frozen=True, eq=False)
class Executable:
    """An experiment in the form that one backend runs."""

    experiment: Experiment
    plan: Plan
    circuit: QuantumCircuit | None = None


@dataclass(frozen=True)
class Sample:
    """What one circuit returned."""

    plan: Plan
    counts: dict[str, int]
    clean_counts: dict[str, int] | None = None  # the shots whose work qubits all read 0, where they were read
    job_id: str | None = None

    @property
    def shots(self) -> int:
        return sum(self.counts.values())

    @staticmethod
    def from_raw(plan: Plan, raw: Mapping[str, int], num_bits: int, job_id: str | None = None) -> Sample:
        """Split counts over all classical bits, of which the rightmost are the searched ones."""
        counts: Counter[str] = Counter()
        clean: Counter[str] = Counter()
        work = ""
        for key, count in sorted(raw.items()):
            bits = key.replace(" ", "")
            work, searched = bits[:-num_bits], bits[-num_bits:]
            counts[searched] += count
            clean[searched] += count * ("1" not in work)
        return Sample(plan, dict(sorted(counts.items())), dict(+clean) if work else None, job_id)


@dataclass(frozen=True)
class Request:
    """Why a batch is run: what a journal must keep to interpret its counts later."""

    algorithm: str
    problem: Problem | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    keys: Sequence[str] = ()  # names for the circuits, by which a rerun finds them instead of paying again
    is_last: bool = True  # whether the algorithm can finish from this batch alone


class Backend(Protocol):
    name: str
    fitter: Fitter | None  # set where circuits are fitted to a noisy device
    is_remote: bool  # a batch costs a place in a queue, so send everything at once

    def prepare(self, experiment: Experiment) -> Executable: ...

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]: ...


def check_shots(shots: int) -> int:
    return check_range("shots", shots, 1, MAX_SHOTS)
