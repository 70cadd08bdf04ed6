"""The results of the other members of the Grover family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...gates.cost import CircuitSize
from ...support.files import PathLike, write_atomically
from ..statistics.intervals import Interval
from .record import Record, Run, views
from .search import Rung, Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class CountResult(Run):
    """The start's chance of a solution and, without a preparation, their number. The intervals are 95%."""

    estimate: int | None
    interval: tuple[int, int] | None
    probability: float
    probability_interval: Interval
    method: str
    num_search_qubits: int
    shots: int
    rungs: tuple[Rung, ...]
    peak: float | None  # in phase estimation, the number (or probability) that the most frequent reading stands for
    circuit: CircuitSize
    problem: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True)
class SampledBest:
    """The best value among so many distinct random inputs. None stands for "no allowed input yet"."""

    queries: int
    median: float | None
    lucky: float | None  # one run in ten does this well or better
    unlucky: float | None  # nine in ten do


@dataclass(frozen=True, kw_only=True)
class MinimumResult(Run):
    """The best value found, and where. All of these are None if no allowed input was found."""

    value: int | float | None
    values: Mapping[str, int] | None
    bits: str | None
    record: Mapping[str, str] | None
    maximize: bool
    confidence: float | None  # that nothing better exists; None under noise
    history: tuple[int | float, ...]
    num_search_qubits: int
    function: str
    checks: int = 0  # classical evaluations: one for each input that was guessed or measured
    history_queries: tuple[int, ...] = ()  # the oracle queries and checks so far, at each value of ``history``
    sampling: tuple[SampledBest, ...] = field(default=(), repr=False)  # with up to as many queries and checks
    num_candidates: int | None = None  # the inputs that sampling chooses among
    options: Mapping[str, Any] = field(
        default_factory=dict, repr=False
    )  # the flags that repeat it, where there are any

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the best value so far against queries, beside random sampling.

        Args:
            ax: Where to draw; by default a new figure.

        Returns:
            The axes.

        Example:
            >>> minimum(Function.from_expression("x * (x - 9)", x=4), seed=1).plot().get_ylabel()
            'least value so far'
        """
        drawn: Axes = views().plot_descent(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page, with that plot, that needs no other file.

        Args:
            path: The file to write.

        Raises:
            InputError: The file cannot be written.

        Example:
            >>> minimum(Function.from_expression("x * (x - 9)", x=4), seed=1).report("minimum.html")
        """
        write_atomically(path, views().minimum_page(self))


@dataclass(frozen=True, kw_only=True)
class CollisionResult(Run):
    """Two inputs with one value, or no inputs if none was found."""

    inputs: tuple[Mapping[str, int], ...]
    value: int | float | None
    classical_queries: int  # the part of ``oracle_queries`` that was spent on the table and on checks
    num_search_qubits: int
    function: str


@dataclass(frozen=True, kw_only=True)
class ClassicalResult(Record):
    """A classical search on the same predicate, up to its first solution."""

    method: str
    solutions: tuple[Solution, ...]
    oracle_queries: int
    num_search_qubits: int
    seed: int
    problem: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class RawCounts(Record):
    """The raw counts of a job that was one step of a longer algorithm."""

    backend: str
    description: str
    counts: tuple[Mapping[str, int], ...]
    job_ids: tuple[str, ...]
