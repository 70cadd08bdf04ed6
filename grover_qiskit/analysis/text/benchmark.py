"""The benchmark in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ...devices.calibration import DEFAULT_SETTINGS
from ...support.messages import plural, probability
from ...support.options import option
from ..results.benchmark import TEXTBOOK, VARIANTS, BenchmarkComparison, BenchmarkResult, BenchmarkRow
from .wording import Fact, Summary, TextTable, run_facts, span

OPTIONS = {"rzz": "RZZ against CZ", "fractional": "RX against SX", "decoupling": "Echoes against none"}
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
    sent = len(result.circuits) + len(result.other_circuits)
    facts = [
        ("Largest n", "; ".join(best)),
        ("Ran", f"{plural(sent, 'circuit')}, {plural(result.shots, 'shot')} each"),
        *run_facts(result),
    ]
    notes = [
        f"The table's {len(result.rows)} intervals hold together at 95%, and so do its verdicts.",
        "Predicted is from the calibration, and expected is for the real device. Loss is measured over predicted.",
        *_caveats(result),
        *result.notes,
    ]
    groups = {
        "Each option on against off": list(_option_facts(result)) if result.comparisons else [],
        "Blind problems, whose circuit does not depend on the answer": [
            (row.variant.removeprefix("blind "), _blind(row)) for row in result.other_rows if row.problem
        ],
        "QED-C's score, after the textbook's iterations": list(_scores(result)),
        "What ran": facts,
    }
    table = TextTable(_COLUMNS, list(map(_cells, result.rows)))
    lead = [recommendation(result)] if result.comparisons else []
    return Summary(headline, table=table, lead=lead, groups=groups, notes=notes)


def recommendation(result: BenchmarkResult) -> str:
    where = "In this simulation" if result.simulated else "On this device"
    changes = [
        option(one.option, one.recommended)
        for one in result.comparisons
        if one.recommended != getattr(DEFAULT_SETTINGS, one.option)
    ]
    if not changes:
        return (
            f"{where}, keep the default options (CZ, RX and echoes): no other did better by more than the shot noise."
        )
    return f"{where}, use {' and '.join(changes)}, which did better by more than the shot noise."


def _option_facts(result: BenchmarkResult) -> Iterator[Fact]:
    made = {one.option: one for one in result.comparisons}
    for name, title in OPTIONS.items():
        yield title, _compared(made[name]) if name in made else "Not compared: it would change none of these circuits."


def _compared(one: BenchmarkComparison) -> str:
    low, high = one.difference_interval
    size = "larger than" if one.exceeds_shot_noise else "within"
    advice = "Use" if one.exceeds_shot_noise else "Keep the default,"
    return (
        f"{advice} {option(one.option, one.recommended)}. Success {probability(one.success_with)} against "
        f"{probability(one.success_without)}; the difference, {low:+.3f} to {high:+.3f}, is {size} the shot noise. "
        f"A circuit took {one.seconds_with * 1e6:.1f} against {one.seconds_without * 1e6:.1f} microseconds, on average "
        f"over {plural(one.pairs, 'pair')}."
    )


def _blind(row: BenchmarkRow) -> str:
    verdict = "beats" if row.beats_classical else "is not shown to beat"
    return (
        f"{row.problem}: success {probability(row.success_probability)} ({span(row.success_interval)}) with "
        f"{plural(row.two_qubit_gates, 'two-qubit gate')}, which {verdict} a classical search at "
        f"{probability(row.classical_probability)}"
    )


def _scores(result: BenchmarkResult) -> Iterator[Fact]:
    names = {"decoupled": "ours", TEXTBOOK: "ours", "tutorial": VARIANTS["tutorial"]}
    scores: dict[int, dict[str, float]] = defaultdict(dict)
    for row in (*result.rows, *result.other_rows):
        if row.qedc_score is not None and row.variant in names:
            scores[row.num_search_qubits][names[row.variant]] = row.qedc_score
    for bits in sorted(scores):
        ours_first = sorted(scores[bits].items(), key=lambda entry: entry[0] != "ours")
        yield plural(bits, "qubit"), "; ".join(f"{name} {score:.2f}" for name, score in ours_first)


def _caveats(result: BenchmarkResult) -> Iterator[str]:
    if result.comparisons:
        yield (
            "Each option was switched alone, on the same qubits and with every wait stated as a delay. The differences "
            "hold together at 95%, for those qubits at that time."
        )
    if result.comparisons and result.simulated:
        yield "A simulation only plays back the listed errors. Which options are better takes a run on the device."
    if any(_scores(result)):
        yield (
            "QED-C's score is 1 for the ideal distribution and 0 for noise. Its own suite uses other circuits, so this "
            "scores the device and our compiler together. Few shots lower it a little."
        )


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
