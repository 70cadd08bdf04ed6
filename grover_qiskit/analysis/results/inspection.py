"""What is found out about a search without running it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ...gates.cost import CircuitSize
from .record import Record


@dataclass(frozen=True, kw_only=True)
class Verification(Record):
    """The oracle circuit against an independent evaluation of the predicate."""

    verified: bool
    exhaustive: bool
    inputs_checked: int
    counterexample: str | None
    fault: str | None
    has_predicate: bool  # False for a user's own oracle, of which only the form can be checked
    problem: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Estimate(Record):
    """The resources of a whole search, and of one oracle call."""

    num_search_qubits: int
    iterations: int
    num_solutions: int | None  # where None, the iterations are for one solution
    ideal_probability: float
    circuit: CircuitSize
    toffolis: int
    oracle: CircuitSize
    oracle_toffolis: int
    problem: Mapping[str, Any] = field(repr=False)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class DeviceRating:
    """A device or a snapshot, and how a given search is predicted to do on it."""

    name: str
    qubits: int
    two_qubit_error: float | None = None  # the median over working couplers
    queue: int | None = None
    predicted_probability: float | None = None
    iterations: int | None = None
    circuit: CircuitSize | None = None
    note: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
