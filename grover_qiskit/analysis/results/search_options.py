"""What a search was asked to do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any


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
