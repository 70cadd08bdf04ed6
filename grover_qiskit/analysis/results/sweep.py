"""The result of a sweep."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .record import Record, views

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """One row of a sweep. The field order is the CSV's column order."""

    format: int
    backend: str
    problem: str
    qubits: int
    iterations: int
    shots: int
    seed: int
    hits: int
    success: float
    low: float
    high: float
    ideal: float | None
    predicted: float | None
    guess: float | None
    two_qubit_gates: int
    job_id: str | None
    key: str


@dataclass(frozen=True, kw_only=True)
class SweepResult(Record):
    points: tuple[SweepPoint, ...]
    computed: int  # the others were already in the file

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw success against iterations, or against size where each has one iteration count."""
        drawn: Axes = views().plot_success(self, ax=ax)
        return drawn
