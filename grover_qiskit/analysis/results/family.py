"""The results of the other members of the Grover family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...gates.cost import CircuitSize
from ..statistics.intervals import Interval
from .record import Record, Run
from .search import Rung, Solution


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
