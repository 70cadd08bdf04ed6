"""The benchmark in words."""

from __future__ import annotations

from ...support.messages import plural
from ..results.benchmark import VARIANTS, BenchmarkResult, BenchmarkRow
from .wording import Summary, TextTable, run_facts

_COLUMNS = [
    "n",
    "circuit",
    "calls",
    "gates",
    "success",
    "interval",
    "classical",
    "beats it",
    "predicted",
    "expected",
    "loss",
]


def benchmark_summary(result: BenchmarkResult) -> Summary:
    largest = result.largest_better_than_classical
    ours = max(largest["decoupled"] or 0, largest["plain"] or 0)
    claim = f"beats classical search at {ours} qubits" if ours else "is not shown to beat classical search"
    headline = f"In simulation, {result.backend} {claim}" if result.simulated else f"{result.backend} {claim}"
    ran = {row.variant for row in result.rows}
    best = [f"{name}: {largest[variant] or 'none'}" for variant, name in VARIANTS.items() if variant in ran]
    facts = [
        ("Largest n", "; ".join(best)),
        ("Ran", f"{plural(len(result.circuits), 'circuit')}, {plural(result.shots, 'shot')} each"),
        *run_facts(result),
    ]
    notes = [
        f"The {len(result.rows)} intervals hold together at 95%, so the comparisons with a classical search do too.",
        "Predicted is from the calibration, and expected is for the real device. Loss is measured over predicted.",
        *result.notes,
    ]
    return Summary(headline, facts, table=TextTable(_COLUMNS, list(map(_cells, result.rows))), notes=notes)


def _cells(row: BenchmarkRow) -> list[str]:
    return [
        str(row.num_search_qubits),
        row.variant,
        str(row.iterations),
        str(row.two_qubit_gates),
        f"{row.success_probability:.3f}",
        "{:.3f}-{:.3f}".format(*row.success_interval),
        f"{row.classical_probability:.3f}",
        "yes" if row.beats_classical else "no",
        "" if row.predicted_probability is None else f"{row.predicted_probability:.3f}",
        "" if row.expected_interval is None else "{:.2f}-{:.2f}".format(*row.expected_interval),
        "" if row.loss_ratio is None else f"{row.loss_ratio:.1f}",
    ]
