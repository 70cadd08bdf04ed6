"""The result of the benchmark: all that a paper needs, and nothing about the account."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...gates.cost import CircuitSize
from ...support.files import PathLike, write_atomically
from ..statistics.intervals import Interval
from .record import Run, views

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VARIANTS = {"decoupled": "ours", "plain": "ours, no decoupling", "tutorial": "Qiskit's tutorial"}
"""The circuits that are set beside a classical search, by their names in the JSON and in words."""

TEXTBOOK = "textbook"
"""Our circuit with the textbook's number of iterations, where the device is better served by another schedule."""

SWITCHES = {
    "rzz": {True: "rzz", False: "cz"},
    "fractional": {True: "rx", False: "standard"},
    "decoupling": {False: "plain"},
}
"""For each option that is compared: the variant that is `decoupled`, but with that option on, or off."""


@dataclass(frozen=True, kw_only=True)
class BenchmarkCircuit:
    variant: str
    marked: str  # empty for a blind problem
    iterations: int  # its oracle calls
    schedule: str | None
    size: CircuitSize
    seconds: float | None
    device_qubits: tuple[int, ...]
    hits: int
    counts: Mapping[str, int] = field(repr=False)
    position: int | None = None  # among all that were sent


@dataclass(frozen=True, kw_only=True)
class BenchmarkRow:
    """One variant at one size, over all its strings."""

    variant: str
    num_search_qubits: int
    iterations: int
    two_qubit_gates: int
    shots: int
    hits: int
    success_probability: float
    success_interval: Interval  # all the rows' intervals hold together in 95% of the runs
    classical_probability: float  # with as many queries
    beats_classical: bool
    ideal_probability: float | None
    predicted_probability: float | None
    field_probability: float | None
    expected_interval: Interval | None
    loss_ratio: float | None
    qedc_score: float | None = None  # where the schedule is the textbook's
    problem: str | None = None  # of a blind row


@dataclass(frozen=True, kw_only=True)
class BenchmarkComparison:
    """One option on against off, over pairs of circuits that differ in nothing else."""

    option: str
    pairs: int
    success_with: float
    success_without: float
    difference_interval: Interval  # with minus without; all the comparisons' hold together in 95% of the runs
    exceeds_shot_noise: bool
    recommended: bool  # the better setting or, within the shot noise, the default
    predicted_difference: float | None  # by the field model
    seconds_with: float  # a circuit's mean duration
    seconds_without: float


@dataclass(frozen=True, kw_only=True)
class BenchmarkResult(Run):
    simulated: bool
    largest_better_than_classical: Mapping[str, int | None]  # search qubits, for each variant
    rows: tuple[BenchmarkRow, ...]
    shots: int  # for each circuit
    options: Mapping[str, Any]
    compiled_at: str
    circuits: tuple[BenchmarkCircuit, ...] = field(repr=False)  # in the order in which they were sent
    calibration: Mapping[str, Any] = field(repr=False)  # of the qubits and couplers in use
    circuits_qpy: str = field(repr=False)  # the same circuits as QPY, compressed with zlib, in base 64
    comparisons: tuple[BenchmarkComparison, ...] = ()
    other_rows: tuple[BenchmarkRow, ...] = ()  # of the variants that ``rows`` lacks; their intervals hold together too
    other_circuits: tuple[BenchmarkCircuit, ...] = field(default=(), repr=False)
    other_circuits_qpy: str = field(default="", repr=False)
    measured_readout: Mapping[str, tuple[float, float]] | None = field(default=None, repr=False)  # as in a search

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw success against size, beside the expectation and a classical search."""
        drawn: Axes = views().plot_benchmark(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page that needs no other file."""
        write_atomically(path, views().benchmark_page(self))
