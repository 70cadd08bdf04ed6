"""What all summaries share. Nothing here is escaped yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ...gates.cost import CircuitSize
from ...support.messages import plural, shorten
from ..results.record import Run
from ..results.search import Solution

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
    notes: Sequence[str] = ()
    is_positive: bool = True  # False where nothing was found, which the command line reports with status 1


def percent(value: float | None) -> str:
    if value is None:
        return "unknown"
    if value >= 0.001 or value <= 1e-300:
        return f"{value:.1%}"
    return f"1 in {1 / value:,.0f}" if value > 1e-12 else f"{value:.1e}"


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
    return " to ".join(map(percent, interval))


def expectation_facts(interval: Sequence[float] | None, field_success: float | None) -> list[Fact]:
    if interval is None:
        return []
    return [("Expected", f"{span(interval)} on the real device; the field model gives {percent(field_success)}")]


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
