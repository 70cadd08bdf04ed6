"""What is found out about a search without running it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ...gates.cost import CircuitSize
from ...support.files import PathLike, write_atomically
from .record import Record, views

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
class Assumptions:
    """The options of an error-corrected estimate."""

    error_rate: float
    cycle_time: float
    failure_budget: float
    max_depth: int | None
    classical_rate: float
    cores: int


@dataclass(frozen=True, kw_only=True)
class BreakEven:
    """The size from which a search with this oracle is faster than the classical one, and its time there."""

    bits: float  # 0 where it is faster at every size
    seconds: float


class TimesAtSize(NamedTuple):
    bits: float
    quantum_seconds: float
    classical_seconds: float


@dataclass(frozen=True, kw_only=True)
class FaultTolerant:
    """The error-corrected machine for a search, and how it compares with trying the inputs one by one."""

    logical_qubits: int
    code_distance: int
    physical_qubits: int  # of one machine, with its routing and factories
    seconds: float  # on each machine
    machines: int  # more than one only under a limit on depth
    iterations_per_machine: int
    distillation_rounds: int
    quantum_seconds: float  # for one machine to find a solution, with the best number of iterations
    classical_seconds: float  # for all the cores to find one, on average
    is_faster: bool
    break_even: BreakEven | None  # None where the limit on depth rules it out
    assumptions: Assumptions
    model: Mapping[str, str]  # the assumptions that are no options, in words
    curve: tuple[TimesAtSize, ...] = field(repr=False)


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
    fault_tolerant: FaultTolerant | None = None  # with an error rate
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)  # those that were given

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw time against search size, quantum and classical, with their crossing.

        Args:
            ax: Where to draw; by default a new figure.

        Returns:
            The axes.

        Raises:
            InputError: The estimate was made without an error rate.

        Example:
            >>> estimate(Problem.from_marked([5], qubits=40), error_rate=1e-3).plot().get_xlabel()
            'search bits'
        """
        drawn: Axes = views().plot_break_even(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page, with that plot, that needs no other file.

        Args:
            path: The file to write.

        Raises:
            InputError: The estimate was made without an error rate, or the file cannot be written.

        Example:
            >>> estimate(Problem.from_marked([5], qubits=40), error_rate=1e-3).report("estimate.html")
        """
        write_atomically(path, views().estimate_page(self))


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
