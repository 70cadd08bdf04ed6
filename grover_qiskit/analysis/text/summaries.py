"""Each kind of result in words, once, for the terminal, notebooks and reports. Nothing here is escaped yet."""

from __future__ import annotations

from functools import singledispatch
from typing import Any

from ...backends.ibm.job_options import Checks
from ...backends.ibm.journal import Job
from ...messages import plural, shorten
from ..results.compiled_search import CompiledSearch
from ..results.family_results import ClassicalResult, CollisionResult, CountResult, MinimumResult, RawCounts
from ..results.inspection_results import Estimate, Verification
from ..results.search_result import SearchResult
from ..results.subgroup_results import FactorResult, OrderResult, SubgroupResult
from ..results.sweep_result import SweepResult
from .search_summary import search_summary
from .wording import SHOWN_ROWS, Summary, named, percent, run_facts, sized, solution_table


@singledispatch
def summarise(result: Any) -> Summary:
    raise TypeError(f"No summary for {type(result).__name__}")


summarise.register(SearchResult, search_summary)


@summarise.register
def _(result: CountResult) -> Summary:
    low, high = result.interval
    method = (
        "phase estimation"
        if result.method == "phase"
        else f"maximum likelihood on {plural(len(result.rungs), 'circuit')}"
    )
    facts = [("Problem", result.problem["description"]), ("Method", f"{method}, {plural(result.shots, 'shot')} each")]
    facts += [("Peak reading", f"{result.peak:.2f}")] if result.peak is not None else []
    headline = f"About {plural(result.estimate, 'solution')} among {2**result.num_search_qubits:,}"
    headline += f" (95% interval {low:,} to {high:,})"
    return Summary(
        headline, [*facts, ("Largest circuit", sized(result.circuit)), *run_facts(result)], notes=result.notes
    )


@summarise.register
def _(result: MinimumResult) -> Summary:
    facts = [("Function", result.function)]
    if result.values is None:
        return Summary("No allowed input found", facts + run_facts(result), notes=result.notes, is_positive=False)
    facts += [("Row", named(result.record))] if result.record else []
    facts.append(("Steps", (" < " if result.maximize else " > ").join(map(str, result.history))))
    facts += [("Confidence", f"{percent(result.confidence)} that nothing better exists")] if result.confidence else []
    headline = f"{'Greatest' if result.maximize else 'Least'} value found: {result.value}, at {named(result.values)}"
    return Summary(headline, facts + run_facts(result), notes=result.notes)


@summarise.register
def _(result: CollisionResult) -> Summary:
    facts = [("Function", result.function), *run_facts(result), ("Of them classical", f"{result.classical_queries:,}")]
    if not result.inputs:
        return Summary("No collision found", facts, notes=result.notes, is_positive=False)
    return Summary(f"{' and '.join(map(named, result.inputs))} both give {result.value}", facts, notes=result.notes)


@summarise.register
def _(result: ClassicalResult) -> Summary:
    spent = plural(result.oracle_queries, "query", "queries")
    headline = f"Found {'a' if result.solutions else 'no'} solution in {spent}"
    facts = [("Problem", result.problem["description"]), ("Method", f"classical, {result.method}")]
    return Summary(headline, facts, is_positive=bool(result.solutions), **solution_table(result.solutions))


@summarise.register
def _(result: Verification) -> Summary:
    facts = [("Problem", result.problem["description"])]
    if not result.verified:
        return Summary(
            f"The oracle is wrong: on input {result.counterexample} it {result.fault}", facts, is_positive=False
        )
    inputs = (
        f"all {result.inputs_checked:,} inputs"
        if result.exhaustive
        else f"a sample of {result.inputs_checked:,} inputs"
    )
    notes = ["Each sign matches the predicate, and every work qubit comes back clean."]
    notes += ["There are too many inputs to try them all, so this is evidence and not proof."] * (not result.exhaustive)
    return Summary(f"The oracle is right on {inputs}", facts, notes=notes)


@summarise.register
def _(result: Estimate) -> Summary:
    parts = (
        ("one oracle call", result.oracle, result.oracle_toffolis),
        ("whole search", result.circuit, result.toffolis),
    )
    rows = [
        [name, *(f"{n:,}" for n in (size.qubits, toffolis, size.two_qubit_gates, size.depth))]
        for name, size, toffolis in parts
    ]
    basis = plural(result.num_solutions, "solution") if result.num_solutions else "one solution (assumed)"
    return Summary(
        f"{plural(result.iterations, 'iteration')} on {plural(result.num_search_qubits, 'search qubit')}",
        [("Problem", result.problem["description"]), ("Ideal", f"{result.ideal_probability:.4f} for {basis}")],
        ["", "qubits", "Toffolis", "two-qubit gates", "depth"],
        rows,
        ["Counted with full connectivity, and depth in multi-controlled gates; a device needs more."],
    )


@summarise.register
def _(result: SubgroupResult) -> Summary:
    group = (
        " x ".join(f"Z_{order}" for order in result.group)
        if len(set(result.group)) > 1
        else f"Z_{result.group[0]}^{len(result.group)}"
    )
    headline = f"The hidden subgroup has {plural(result.size, 'element')}"
    headline = headline if result.secret is None else f"The secret is {result.secret}"
    if result.kind == "dlog":
        headline = "There is no logarithm" if result.logarithm is None else f"The logarithm is {result.logarithm}"
    facts = [
        ("Group", group),
        ("Generators", ", ".join(map(str, result.generators)) or "none: the subgroup is trivial"),
        ("Quantum", f"Fourier sampling; {percent(result.consistent_share)} of the samples fit the answer"),
        ("Classical", "linear algebra on the samples, and checking the generators against the function"),
        ("Circuit", sized(result.circuit)),
    ]
    return Summary(
        headline,
        facts + run_facts(result),
        notes=result.notes,
        is_positive=result.kind != "dlog" or result.logarithm is not None,
    )


@summarise.register
def _(result: OrderResult) -> Summary:
    facts = [
        ("Quantum", "phase estimation on multiplication by the base"),
        ("Classical", "continued fractions, and checking the order"),
        ("Circuit", sized(result.circuit)),
    ]
    return Summary(
        f"The order of {result.base} modulo {result.modulus} is {result.order}",
        facts + run_facts(result),
        notes=result.notes,
    )


@summarise.register
def _(result: FactorResult) -> Summary:
    steps = [("Quantum" if step.quantum else "Classical", step.text) for step in result.steps]
    return Summary(
        f"{result.number} = {' x '.join(map(str, result.factors))}", steps + run_facts(result), notes=result.notes
    )


@summarise.register
def _(result: RawCounts) -> Summary:
    rows = [
        [str(i), bits, str(n)]
        for i, counts in enumerate(result.counts)
        for bits, n in sorted(counts.items(), key=lambda c: -c[1])
    ]
    facts = [("Backend", result.backend), ("IBM jobs", ", ".join(result.job_ids))]
    return Summary(f"Raw counts of {result.description}", facts, ["circuit", "bits", "seen"], rows[:SHOWN_ROWS])


@summarise.register
def _(result: SweepResult) -> Summary:
    rows = [
        [p.backend, shorten(p.problem, 40), str(p.iterations), percent(p.success), percent(p.ideal)]
        for p in result.points[:SHOWN_ROWS]
    ]
    notes = [f"The first {SHOWN_ROWS} points are shown."] * (len(result.points) > SHOWN_ROWS)
    notes += ["The fake_ rows are simulated from calibration data."] * any(
        p.backend.startswith("fake_") for p in result.points
    )
    headline = f"{plural(len(result.points), 'point')}, {result.computed:,} of them new"
    return Summary(headline, (), ["backend", "problem", "iterations", "success", "ideal"], rows, notes)


@summarise.register
def _(result: CompiledSearch) -> Summary:
    basis = "" if result.num_solutions else ", assuming one solution"
    facts = [
        ("Problem", result.problem["description"]),
        ("Schedule", result.schedule or plural(result.iterations, "iteration")),
        ("Predicted", f"{percent(result.predicted_probability)}{basis}"),
        ("Ideal", f"{result.ideal_probability:.4f} without noise"),
        ("Guessing", percent(result.guess_probability)),
    ]
    facts += [("Qubits", " ".join(map(str, result.device_qubits)))] * bool(result.device_qubits)
    return Summary(f"Compiled for {result.backend}: {sized(result.size)}", facts)


@summarise.register
def _(result: Checks) -> Summary:
    return Summary("Every check passed, and nothing was sent", notes=[str(result)])


@summarise.register
def _(result: Job) -> Summary:
    facts = [("IBM's id", result.job_id or "none"), ("Backend", result.backend), ("Request", result.description)]
    notes = [f"`grover fetch {result.id}` gets the result."] * (result.state in ("queued", "running"))
    return Summary(f"Job {result.id} is {result.state}", facts, notes=notes)
