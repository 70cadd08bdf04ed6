"""Each kind of result in words, once, for the terminal, ``print``, notebooks and reports."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import singledispatch
from textwrap import indent
from typing import Any

from ...backends.ibm.journal import Job
from ...backends.ibm.options import Checks
from ...support.messages import plural, printable, probability, shorten
from ...support.options import command
from ..results.benchmark import BenchmarkResult
from ..results.compilation import CompiledSearch
from ..results.family import ClassicalResult, CollisionResult, CountResult, MinimumResult, RawCounts
from ..results.inspection import Estimate, Verification
from ..results.search import SearchResult
from ..results.subgroups import FactorResult, FourierRun, OrderResult, SubgroupResult
from ..results.sweep import SweepResult
from .benchmark import benchmark_summary
from .estimate import estimate_summary
from .search import search_summary
from .wording import (
    CELL_CHARACTERS,
    SHOWN_ROWS,
    Fact,
    Summary,
    TextTable,
    forecast_facts,
    named,
    run_facts,
    sized,
    solution_table,
    synthesis_facts,
)


@singledispatch
def summarise(result: Any) -> Summary:
    raise TypeError(f"No summary for {type(result).__name__}")


summarise.register(SearchResult, search_summary)
summarise.register(BenchmarkResult, benchmark_summary)
summarise.register(Estimate, estimate_summary)


@summarise.register
def _count(result: CountResult) -> Summary:
    method = f"maximum likelihood on {plural(len(result.rungs), 'circuit')}"
    if result.method == "phase":
        method = "phase estimation"
    facts = [("Problem", result.problem["description"]), ("Method", f"{method}, {plural(result.shots, 'shot')} each")]
    if result.peak is not None:
        facts.append(("Peak reading", f"{result.peak:.4g}" if result.estimate is None else f"{result.peak:.2f}"))
    facts.append(("Largest circuit", sized(result.circuit)))
    if result.estimate is None or result.interval is None:
        headline = f"The preparation gives a solution with probability about {result.probability:.4g}"
        span = "{:.4g} to {:.4g}".format(*result.probability_interval)
    else:
        headline = f"About {plural(result.estimate, 'solution')} among {2**result.num_search_qubits:,} bit strings"
        span = "{:,} to {:,}".format(*result.interval)
    return Summary(f"{headline} (95% interval {span})", facts + run_facts(result), notes=result.notes)


@summarise.register
def _minimum(result: MinimumResult) -> Summary:
    facts = [("Function", result.function)]
    if result.values is None:
        return Summary("No allowed input found", facts + run_facts(result), notes=result.notes, is_positive=False)
    if result.record:
        facts.append(("Row", named(result.record)))
    facts.append(("Steps", (" < " if result.maximize else " > ").join(map(str, result.history))))
    if result.confidence:
        facts.append(("Confidence", f"{probability(result.confidence)} that nothing better exists"))
    if result.sampling:
        last = result.sampling[-1]
        facts.append(("Found after", f"{result.history_queries[-1]:,} oracle queries and checks"))
        reached = "no allowed input" if last.median is None else f"{last.median:.15g}"
        is_as_many = last.queries == (result.oracle_queries or 0) + result.checks
        effort = plural(last.queries, "try", "tries") + (
            ", as many as all the queries and checks" if is_as_many else ""
        )
        facts.append(("Random sampling", f"typically reaches {reached} in {effort}"))
    headline = f"{'Greatest' if result.maximize else 'Least'} value found: {result.value}, at {named(result.values)}"
    return Summary(headline, facts + run_facts(result), notes=result.notes)


@summarise.register
def _collision(result: CollisionResult) -> Summary:
    facts = [("Function", result.function), *run_facts(result), ("Of them classical", f"{result.classical_queries:,}")]
    if not result.inputs:
        return Summary("No collision found", facts, notes=result.notes, is_positive=False)
    return Summary(f"{' and '.join(map(named, result.inputs))} both give {result.value}", facts, notes=result.notes)


@summarise.register
def _classical(result: ClassicalResult) -> Summary:
    spent = plural(result.oracle_queries, "query", "queries")
    headline = f"Found {'a' if result.solutions else 'no'} solution in {spent}"
    facts = [("Problem", result.problem["description"]), ("Method", f"classical, {result.method}")]
    return Summary(headline, facts, table=solution_table(result.solutions), is_positive=bool(result.solutions))


@summarise.register
def _verification(result: Verification) -> Summary:
    facts = [("Problem", result.problem["description"])]
    if not result.verified:
        headline = f"The oracle is wrong: on input {result.counterexample} it {result.fault}"
        return Summary(headline, facts, is_positive=False)
    claim = "The oracle is right"
    notes = ["Each sign matches the predicate, and every work qubit comes back clean."]
    if not result.has_predicate:
        claim = "The circuit acts as an oracle"
        notes = [
            "Each input comes back unchanged, times +1 or -1, and every work qubit comes back clean.",
            "There is no predicate to compare with, so whether it marks the right inputs was not checked.",
        ]
    inputs = f"all {result.inputs_checked:,} inputs"
    if not result.exhaustive:
        inputs = f"a sample of {result.inputs_checked:,} inputs"
        notes.append("Not every input was tried, so this is evidence and not proof.")
    return Summary(f"{claim} on {inputs}", facts, notes=notes)


def _role(beats_chance: bool) -> str:
    return "Quantum" if beats_chance else "Attempted"


_INTERFERENCE = {
    "shown": "Interference is shown: the readings fit the answer better than they could without coherence.",
    "not shown": "Interference is not shown.",
    "cannot be shown": "A run like this cannot show interference.",
}


def _fourier_summary(result: FourierRun, headline: str, facts: list[Fact], *, is_positive: bool = True) -> Summary:
    if result.predicted_fidelity is not None:
        kept = probability(result.predicted_fidelity)
        facts = [
            *facts,
            ("Predicted", f"by the calibration, {kept} of the {sum(result.counts.values()):,} shots have no error"),
        ]
    lead = [_INTERFERENCE[result.interference]] if result.interference else []
    return Summary(headline, facts + run_facts(result), lead=lead, notes=result.notes, is_positive=is_positive)


@summarise.register
def _subgroup(result: SubgroupResult) -> Summary:
    group = " x ".join(f"Z_{order}" for order in result.group)
    if len(set(result.group)) == 1:
        group = f"Z_{result.group[0]}^{len(result.group)}"
    has_no_logarithm = result.kind == "dlog" and result.logarithm is None
    if has_no_logarithm:
        headline = "There is no logarithm"
    elif result.kind == "dlog":
        headline = f"The logarithm is {result.logarithm}"
    elif result.kind == "simon":
        headline = f"The secret is {result.secret}"
    else:
        headline = f"The hidden subgroup has {plural(result.size, 'element')}"
    generators = ", ".join(map(str, result.generators)) or "none: the subgroup is trivial"
    facts = [
        ("Group", group),
        (
            "Generators",
            f"{generators}, lowest bit first" if result.kind == "simon" and result.generators else generators,
        ),
        (
            _role(result.beats_chance),
            f"Fourier sampling; a share of {probability(result.consistent_share)} of the samples fit the answer",
        ),
        ("Classical", "linear algebra on the samples, and checking the generators against the function"),
        ("Circuit", sized(result.circuit)),
    ]
    return _fourier_summary(result, headline, facts, is_positive=not has_no_logarithm)


@summarise.register
def _order(result: OrderResult) -> Summary:
    facts = [
        (
            _role(result.beats_chance),
            f"phase estimation on multiplication by the base, to {plural(result.precision or 0, 'bit')}",
        ),
        ("Classical", "finding the likely orders from the readings, and checking them"),
        ("Circuit", sized(result.circuit)),
    ]
    headline = f"The order of {result.base} modulo {result.modulus} is {result.order}"
    return _fourier_summary(result, headline, facts)


@summarise.register
def _factors(result: FactorResult) -> Summary:
    steps = [("Quantum" if step.quantum else "Classical", step.text) for step in result.steps]
    headline = f"{result.number} = {' x '.join(map(str, result.factors))}"
    if result.circuit and result.device_qubits:
        steps.append(("Last circuit", sized(result.circuit)))
    return _fourier_summary(result, headline, steps)


@summarise.register
def _raw_counts(result: RawCounts) -> Summary:
    rows = []
    for number, counts in enumerate(result.counts):
        rows += [[str(number), bits, str(times)] for bits, times in Counter(counts).most_common()]
    facts = [("Backend", result.backend), ("IBM jobs", ", ".join(result.job_ids))]
    table = TextTable(["circuit", "bits", "seen"], rows[:SHOWN_ROWS])
    return Summary(f"Raw counts of {result.description}", facts, table=table)


@summarise.register
def _sweep(result: SweepResult) -> Summary:
    rows = []
    for point in result.points[:SHOWN_ROWS]:
        problem = shorten(point.problem, CELL_CHARACTERS)
        rows.append(
            [point.backend, problem, str(point.iterations), probability(point.success), probability(point.ideal)]
        )
    notes = []
    if len(result.points) > SHOWN_ROWS:
        notes.append(f"The first {SHOWN_ROWS} points are shown.")
    if any(point.backend.startswith("fake_") for point in result.points):
        notes.append("The fake_ rows are simulated from calibration data.")
    headline = f"{plural(len(result.points), 'point')}, {result.computed:,} of them new"
    return Summary(
        headline, table=TextTable(["backend", "problem", "iterations", "success", "ideal"], rows), notes=notes
    )


@summarise.register
def _compiled(result: CompiledSearch) -> Summary:
    basis = "" if result.num_solutions else ", assuming one solution"
    facts = [
        ("Problem", result.problem["description"]),
        *synthesis_facts(result.synthesis, result.problem),
        ("Schedule", result.schedule or plural(result.iterations, "iteration")),
    ]
    if result.device_qubits:
        facts.append(("Qubits", " ".join(map(str, result.device_qubits))))
    forecasts = [*forecast_facts(result), ("Guessing", probability(result.guess_probability))]
    headline = f"Compiled for {result.backend}: {sized(result.size)}"
    return Summary(headline, facts, groups={f"Predicted success{basis}": forecasts}, notes=result.notes)


@summarise.register
def _checks(result: Checks) -> Summary:
    return Summary("Every check passed, and nothing was sent", notes=[str(result)])


@summarise.register
def _job(result: Job) -> Summary:
    facts = [("IBM's id", result.job_id or "none"), ("Backend", result.backend), ("Request", result.description)]
    if result.detail:
        facts.append(("Reason", result.detail))
    notes = []
    if result.state in ("queued", "running"):
        notes.append(f"{command('fetch', result.id)} gets the result.")
    return Summary(f"Job {result.id} is {result.state}", facts, notes=notes)


def plain_text(result: Any) -> str:
    summary = summarise(result)
    table = [summary.table.columns, *summary.table.rows] if summary.table.rows else []
    groups = [
        f"{heading}\n{indent(_aligned(facts), '  ')}" if heading else _aligned(facts)
        for heading, facts in summary.all_groups.items()
    ]
    repeated = summary.lead[-1:] if isinstance(result, SearchResult) else ()  # programs may read a verdict off the end
    closing = [*repeated, *summary.notes]
    parts = [summary.headline, _aligned(table), "\n".join(summary.lead), *groups, "\n".join(closing)]
    return printable("\n\n".join(part for part in parts if part))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
