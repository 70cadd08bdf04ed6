"""What all summaries share. Nothing here is escaped yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...gates.cost import CircuitSize
from ...messages import plural, shorten
from ..results.record import Run
from ..results.search_result import Solution

SHOWN_ROWS = 30


@dataclass(frozen=True)
class Summary:
    headline: str
    facts: Sequence[tuple[str, str]] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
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


def run_facts(run: Run) -> list[tuple[str, str]]:
    jobs = [("IBM jobs", ", ".join(run.job_ids))] * bool(run.job_ids)
    return [("Backend", f"{run.backend}, seed {run.seed}"), ("Oracle queries", f"{run.oracle_queries:,}"), *jobs]


def solution_table(solutions: Sequence[Solution], seen: str = "seen") -> dict[str, Any]:
    shown = solutions[:SHOWN_ROWS]
    if shown and shown[0].record:
        titles = list(shown[0].record)
        rows = [
            [str(s.values["row"]), *(shorten((s.record or {}).get(t, ""), 40) for t in titles), str(s.count)]
            for s in shown
        ]
        return {"columns": ["row", *titles, seen], "rows": rows}
    rows = [[s.bits, named(s.values), str(s.count)] for s in shown]
    return {"columns": ["bits", "values", seen] if rows else [], "rows": rows}
