"""Numbers and searches in words that a student can read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import plural, shorten
from ...gates.cost import CircuitSize
from ..results import search_result as r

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


def run_facts(run: r.Run) -> list[tuple[str, str]]:
    jobs = [("IBM jobs", ", ".join(run.job_ids))] * bool(run.job_ids)
    return [("Backend", f"{run.backend}, seed {run.seed}"), ("Oracle queries", f"{run.oracle_queries:,}"), *jobs]


def solution_table(solutions: Sequence[r.Solution], seen: str = "seen") -> dict[str, Any]:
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


_VERDICTS = {
    "beats classical search": "Better than a classical search with as many queries.",
    "beats guessing only": "Better than guessing, but not shown to beat a classical search with as many queries.",
    "no better than guessing": "No better than guessing: with this many tries, chance finds solutions too.",
    "none found": "No solution was found. That does not prove that there is none.",
}


def _search_facts(result: r.SearchResult) -> Iterator[tuple[str, str]]:
    yield "Problem", f"{result.problem.get('description')} ({plural(result.num_search_qubits, 'search qubit')})"
    if result.options.get("strategy") == "bbht":  # one round's figures would say nothing of the whole
        yield "Ran", f"{plural(sum(rung.shots for rung in result.rungs), 'round')} of one shot"
    else:
        ladder = f" (the best of {', '.join(str(rung.iterations) for rung in result.rungs)} iterations)"
        ran = f"{plural(result.iterations, 'iteration')}, {plural(result.shots, 'shot')}"
        yield "Ran", ran + ladder * (len(result.rungs) > 1)
        low, high = map(percent, result.success_interval)
        yield "Success", f"{percent(result.success_probability)} (95% interval {low} to {high})"
        if result.ideal_probability is not None:
            yield "Ideal", f"{result.ideal_probability:.4f} without noise"
        if result.predicted_probability is not None:
            yield "Predicted", f"{percent(result.predicted_probability)} from the calibration"
        if kept := result.postselected:
            share = percent(kept.kept_share)
            yield "Post-selected", f"{percent(kept.success_probability)} of the {share} with clean work qubits"
        if result.mitigated_probability is not None:
            yield "Mitigated", f"{percent(result.mitigated_probability)} with readout error undone"
    if result.guess_probability is not None:
        basis = f", for an estimated {plural(number, 'solution')}" if (number := result.estimated_solutions) else ""
        yield "Guessing", percent(result.guess_probability) + basis
        yield "Classical", f"{percent(result.classical_probability)} with as many queries"
    yield "Circuit", sized(result.circuit)
    if result.schedule:
        yield "Schedule", result.schedule


def search_summary(result: r.SearchResult) -> Summary:
    """The first note is the verdict."""
    notes = [_VERDICTS[result.verdict]]
    if (miss := result.miss_probability) is not None:
        what = "another solution" if result.solutions else "a solution"
        notes.append(f"If {what} exists, the chance of missing it was at most {max(miss, 1e-12):.2g}.")
    if len(result.solutions) > SHOWN_ROWS:
        notes.append(f"The first {SHOWN_ROWS} solutions are shown; the JSON has them all.")
    return Summary(
        f"Found {plural(len(result.solutions), 'solution')}" if result.solutions else "No solution found",
        [*_search_facts(result), *run_facts(result)],
        notes=[*notes, *result.notes],
        is_positive=bool(result.solutions),
        **solution_table(result.solutions, "seen in all" if len(result.rungs) > 1 else "seen"),
    )
