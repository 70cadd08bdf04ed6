"""What all summaries share. Nothing here is escaped yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ...gates.cost import CircuitSize
from ...support.messages import plural, probability, shorten
from ..results.compilation import CompiledSearch
from ..results.record import Run
from ..results.search import SearchResult, Solution

SHOWN_ROWS = 30
CELL_CHARACTERS = 40

Fact = tuple[str, str]


@dataclass(frozen=True)
class TextTable:
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Summary:
    headline: str
    facts: Sequence[Fact] = ()
    _: KW_ONLY
    table: TextTable = field(default_factory=TextTable)
    lead: Sequence[str] = ()  # sentences that come straight after the answer; the last is the verdict
    groups: Mapping[str, Sequence[Fact]] = field(default_factory=dict)  # more facts, under headings
    notes: Sequence[str] = ()
    is_positive: bool = True  # False where nothing was found, which the command line reports with status 1

    @property
    def all_groups(self) -> dict[str, Sequence[Fact]]:
        """The facts by their headings, without the empty groups. The plain facts have an empty heading."""
        return {heading: facts for heading, facts in {"": self.facts, **self.groups}.items() if facts}


def named(values: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={value}" for name, value in values.items())


def sized(size: CircuitSize) -> str:
    return f"{plural(size.qubits, 'qubit')}, {plural(size.two_qubit_gates, 'two-qubit gate')}, depth {size.depth:,}"


def run_facts(run: Run) -> list[Fact]:
    facts = [("Backend", f"{run.backend}, seed {run.seed}")]
    if run.oracle_queries is not None:
        facts.append(("Oracle queries", f"{run.oracle_queries:,}"))
    if run.job_ids:
        facts.append(("IBM jobs", ", ".join(run.job_ids)))
    charges = [(run.charged_qpu_seconds, "QPU seconds"), (run.charged_resource_units, "resource units")]
    stated = [f"{amount:g} {unit}" for amount, unit in charges if amount is not None]
    if stated:
        facts.append(("Charged", ", ".join(stated)))
    return facts


def synthesis_facts(synthesis: str | None, problem: Mapping[str, Any]) -> list[Fact]:
    """No solved bit does not mean that the compiler learned nothing, so what it was allowed to see is always shown."""
    if synthesis is None or problem.get("kind") == "marked":
        return []
    return [("Synthesis", "optimised, with the whole problem in view" if synthesis == "optimised" else synthesis)]


def span(interval: Sequence[float]) -> str:
    return " to ".join(map(probability, interval))


def forecast_facts(result: SearchResult | CompiledSearch) -> list[Fact]:
    """Return what each model expects of the success, from the most hopeful to the most realistic."""
    facts = []
    if result.ideal_probability is not None:
        facts.append(("Without noise", f"{result.ideal_probability:.4f}"))
    if result.predicted_probability not in (None, result.ideal_probability):
        facts.append(("Calibration", f"{probability(result.predicted_probability)} with the device's listed errors"))
    if result.expected_interval is not None:
        facts.append(
            ("Field model", f"{probability(result.field_probability)} with the larger errors that real runs show")
        )
        facts.append(
            (
                "Real device",
                f"{span(result.expected_interval)} in eight runs of ten, judging by real runs of other circuits",
            )
        )
    return facts


def solution_table(solutions: Sequence[Solution], seen: str = "seen") -> TextTable:
    shown = solutions[:SHOWN_ROWS]
    if not shown:
        return TextTable()
    if not shown[0].record:
        return TextTable(["bits", "values", seen], [[one.bits, named(one.values), str(one.count)] for one in shown])
    titles = list(shown[0].record)
    rows = []
    for one in shown:
        cells = [shorten((one.record or {}).get(title, ""), CELL_CHARACTERS) for title in titles]
        rows.append([str(one.values["row"]), *cells, str(one.count)])
    return TextTable(["row", *titles, seen], rows)
