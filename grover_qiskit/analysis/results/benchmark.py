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
"""The circuits that are compared, by their names in the JSON and in words."""


@dataclass(frozen=True, kw_only=True)
class BenchmarkCircuit:
    variant: str
    marked: str
    iterations: int  # its oracle calls
    schedule: str | None
    size: CircuitSize
    seconds: float | None
    device_qubits: tuple[int, ...]
    hits: int
    counts: Mapping[str, int] = field(repr=False)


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

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw success against size, beside the expectation and a classical search."""
        drawn: Axes = views().plot_benchmark(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page that needs no other file."""
        write_atomically(path, views().benchmark_page(self))
