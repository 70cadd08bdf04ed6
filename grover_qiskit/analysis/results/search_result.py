"""The frozen records that the algorithms return. ``docs/reference.md`` describes each JSON key."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ...errors import InputError, shorten
from ...files.reading import read_text
from ...files.writing import PathLike, write_atomically
from ...gates.cost import CircuitSize
from .record import SCHEMA, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Interval = tuple[float, float]
Verdict = Literal["beats classical search", "beats guessing only", "no better than guessing", "none found"]


@dataclass(frozen=True)
class Solution:
    """A sampled string that passed the check against the predicate."""

    bits: str
    count: int
    values: Mapping[str, int]
    record: Mapping[str, str] | None = None  # for a table, the row's cells


@dataclass(frozen=True)
class Rung:
    """All the shots that ran with one number of iterations."""

    iterations: int
    shots: int
    hits: int
    predicted_probability: float | None = None


@dataclass(frozen=True)
class Postselected:
    """The success among the shots whose work qubits all read 0."""

    success_probability: float
    success_interval: Interval
    kept_share: float


@dataclass(frozen=True, kw_only=True)
class Run(Record):
    """What any algorithm that uses a backend reports."""

    backend: str
    oracle_queries: int
    job_ids: tuple[str, ...]
    seed: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SearchResult(Run):
    """A search. Where several iteration counts ran, the figures are the best one's; solutions are from all."""

    num_search_qubits: int
    num_candidates: int  # the inputs within the variables' ranges, among which a classical search looks
    iterations: int
    shots: int
    counts: Mapping[str, int] = field(repr=False)
    solutions: tuple[Solution, ...]
    success_probability: float
    success_interval: Interval
    ideal_probability: float | None
    predicted_probability: float | None
    guess_probability: float | None
    classical_probability: float | None
    verdict: Verdict
    num_solutions: int | None  # as stated
    estimated_solutions: int | None  # from the measurements, where none was stated
    miss_probability: float | None  # at most this chance that a solution exists which is not listed
    circuit: CircuitSize
    schedule: str | None
    device_qubits: tuple[int, ...]
    postselected: Postselected | None
    mitigated_probability: float | None
    rungs: tuple[Rung, ...]
    problem: Mapping[str, Any] = field(repr=False)
    options: Mapping[str, Any]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the histogram of counts."""
        from ..plots import plot_counts

        return plot_counts(self, ax=ax)

    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page."""
        from ..report.page import page

        write_atomically(path, page(self))

    @staticmethod
    def load(path: PathLike) -> SearchResult:
        """Open a result saved by ``save`` or ``grover run --out``."""
        from pydantic import TypeAdapter, ValidationError

        try:
            stored = json.loads(read_text(path))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"{path} is not JSON: {error}.") from None
        if not isinstance(stored, dict) or not isinstance(stored.get("schema"), int):
            raise InputError(f"{path} is not a saved result. Make one with `grover run --out`.")
        if stored["schema"] > SCHEMA:
            raise InputError(f"{path} has the newer format {stored['schema']}. Upgrade grover-qiskit.")
        try:
            return TypeAdapter(SearchResult).validate_python(stored)
        except ValidationError as error:
            first = error.errors()[0]
            place = shorten(".".join(map(str, first["loc"])))
            raise InputError(f"{path} is not a result of `grover run` ({place}: {first['msg']}).") from None


@dataclass(frozen=True, kw_only=True)
class CountResult(Run):
    """An estimate of the number of solutions, with its 95% interval."""

    estimate: int
    interval: tuple[int, int]
    method: str
    num_search_qubits: int
    shots: int
    rungs: tuple[Rung, ...]
    peak: float | None  # in phase estimation, the number that the most frequent reading stands for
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
class Verification(Record):
    """The oracle circuit against an independent evaluation of the predicate."""

    verified: bool
    exhaustive: bool
    inputs_checked: int
    counterexample: str | None
    fault: str | None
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


@dataclass(frozen=True, kw_only=True)
class Device:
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


@dataclass(frozen=True, kw_only=True)
class SubgroupResult(Run):
    """A hidden subgroup of a product of cyclic groups. Every generator was checked against the function."""

    kind: Literal["subgroup", "simon", "dlog"] = "subgroup"
    group: tuple[int, ...]
    generators: tuple[tuple[int, ...], ...]
    size: int
    consistent_share: float  # of the samples; 1 without noise
    secret: str | None = None  # in Simon's problem
    logarithm: int | None = None  # for a discrete logarithm; None if there is none
    circuit: CircuitSize


@dataclass(frozen=True, kw_only=True)
class OrderResult(Run):
    """The least r > 0 with base^r = 1 modulo the modulus."""

    order: int
    base: int
    modulus: int
    circuit: CircuitSize


@dataclass(frozen=True)
class Step:
    quantum: bool
    text: str


@dataclass(frozen=True, kw_only=True)
class FactorResult(Run):
    """The prime factors, with multiplicity, and which steps found them."""

    factors: tuple[int, ...]
    number: int
    steps: tuple[Step, ...]


@dataclass(frozen=True, kw_only=True)
class CountsResult(Record):
    """The raw counts of a job that was one step of a longer algorithm."""

    backend: str
    description: str
    counts: tuple[Mapping[str, int], ...]
    job_ids: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Point:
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
    points: tuple[Point, ...]
    computed: int  # the others were already in the file

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw success against iterations, or against size where each has one iteration count."""
        from ..plots import plot_success

        return plot_success(self, ax=ax)
