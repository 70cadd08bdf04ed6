"""What a search was asked to do, and what it returned. ``docs/reference.md`` describes each JSON key."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from ...errors import InputError
from ...gates.cost import CircuitSize
from ...support.files import PathLike, read_text, write_atomically
from ...support.messages import shorten
from ...support.options import command, either, option
from ..statistics.intervals import Interval
from ..statistics.verdicts import Verdict
from .record import SCHEMA, Run, views

if TYPE_CHECKING:
    from matplotlib.axes import Axes


BaselineMethod = Literal["marked list", "classical count", "classical sample"]


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The caller's choices, as ``search``, ``amplify``, ``find_all`` and ``run_circuit`` describe them."""

    shots: int = 1024
    strategy: str | None = None
    iterations: int | None = None
    num_solutions: int | None = None
    min_solutions: int | None = None
    max_queries: int | None = None
    confidence: float | None = None
    kickback: bool = False
    mitigate: bool = False
    all: bool = False
    preparation: bool = False  # whether there was one; the circuit itself is not stored
    preparation_file: str | None = None
    phases: Sequence[float] | None = None  # where they are not Grover's
    start_probability: float | None = None
    circuit: str | None = None  # the name of the user's own whole circuit
    search_qubits: Sequence[int | str] | None = None
    queries: int | None = None  # in one shot of that circuit, as the user states it

    @property
    def runs_in_rounds(self) -> bool:
        """Whether the shots are one attempt that stops at its first hit, and not repeats of one circuit."""
        return self.strategy == "bbht"

    @property
    def has_textbook_steps(self) -> bool:
        return not self.preparation and self.phases is None and self.circuit is None

    @property
    def queries_are_known(self) -> bool:
        return self.circuit is None or self.queries is not None

    def to_json(self) -> dict[str, Any]:
        """Return the options that are set, as a result and the journal store them."""
        stored = {}
        for name, value in asdict(self).items():
            if value is not None and value is not False:
                stored[name] = value.item() if hasattr(value, "item") else value  # NumPy's numbers are not JSON
        return stored

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> SearchOptions:
        names = {option.name for option in fields(SearchOptions)}
        return SearchOptions(**{name: value for name, value in stored.items() if name in names})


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
class SearchResult(Run):
    """A search. Where several iteration counts ran, the figures are the best one's; solutions are from all."""

    num_search_qubits: int
    num_candidates: int  # the inputs within the variables' ranges, among which a classical search looks
    iterations: int | None  # None only for a user's own circuit, unless they state its queries
    shots: int
    counts: Mapping[str, int] = field(repr=False)
    solutions: tuple[Solution, ...]
    success_probability: float
    success_interval: Interval
    ideal_probability: float | None
    predicted_probability: float | None  # from the device's calibration
    field_probability: float | None = None  # from the field model
    expected_interval: Interval | None = None  # on the real device, in eight runs of ten
    loss_ratio: float | None = None  # the loss that this run shows, over the calibration's
    collapsed: bool = False  # it lost far more than real devices do
    guess_probability: float | None
    guess_method: BaselineMethod | None = None  # for a sample, the two chance figures are upper bounds
    classical_probability: float | None
    verdict: Verdict
    num_solutions: int | None  # as stated
    estimated_solutions: int | None  # measured classically, where none was stated or that was wrong
    miss_probability: float | None  # at most this chance that a solution exists which is not listed
    circuit: CircuitSize
    synthesis: str | None = None  # None for a user's own circuit, and in the files of earlier releases
    solved_bits: int | None = None  # by the compiler, before the search; None as above
    schedule: str | None
    device_qubits: tuple[int, ...]
    postselected: Postselected | None
    mitigated_probability: float | None
    # On IBM: for each qubit in use, how often the same job read 0 as 1, and 1 as 0.
    measured_readout: Mapping[str, tuple[float, float]] | None = field(default=None, repr=False)
    rungs: tuple[Rung, ...]
    problem: Mapping[str, Any] = field(repr=False)
    options: Mapping[str, Any]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the histogram of counts.

        Args:
            ax: Where to draw; by default a new figure.

        Returns:
            The axes.

        Example:
            >>> search(Problem.from_marked(["011"])).plot().get_ylabel()
            'share of shots'
        """
        drawn: Axes = views().plot_counts(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page, with plots, that needs no other file.

        Args:
            path: The file to write.

        Raises:
            InputError: The file cannot be written.

        Example:
            >>> search(Problem.from_marked(["011"])).report("search.html")
        """
        write_atomically(path, views().page(self))

    @staticmethod
    def load(path: PathLike) -> SearchResult:
        """Open a result saved by ``save`` or ``grover run --out``.

        Args:
            path: The JSON file.

        Returns:
            The result as it was.

        Raises:
            InputError: The file is not a search's result, or is from a newer version.

        Example:
            >>> search(Problem.from_marked(["011"])).save("search.json")
            >>> SearchResult.load("search.json").solutions[0].bits
            '011'
        """
        from pydantic import TypeAdapter, ValidationError

        try:
            stored = json.loads(read_text(path))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"{path} is not JSON: {error}.") from None
        if not isinstance(stored, dict) or not isinstance(stored.get("schema"), int):
            saving = either(command_line=f"`grover run {option('out')}`", python="result.save()")
            raise InputError(f"{path} is not a saved result. Make one with {saving}.")
        if stored["schema"] > SCHEMA:
            raise InputError(f"{path} has the newer format {stored['schema']}. Upgrade grover-qiskit.")
        try:
            return TypeAdapter(SearchResult).validate_python(stored)
        except ValidationError as error:
            first = error.errors()[0]
            place = shorten(".".join(map(str, first["loc"])))
            raise InputError(f"{path} is not a result of {command('run')} ({place}: {first['msg']}).") from None
