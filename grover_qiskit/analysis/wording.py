"""Results in words, once, for the terminal, for notebooks and for reports. Nothing here is escaped yet."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

from ..backends.ibm.journal import Job
from ..backends.ibm.options import Checks
from ..circuits.size import CircuitSize
from ..errors import shorten
from . import results as r
from .compiled import CompiledSearch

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


def plural(count: int, noun: str, many: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def named(values: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={value}" for name, value in values.items())


def sized(size: CircuitSize) -> str:
    return f"{plural(size.qubits, 'qubit')}, {plural(size.two_qubit_gates, 'two-qubit gate')}, depth {size.depth:,}"


def _run_facts(run: r.Run) -> list[tuple[str, str]]:
    jobs = [("IBM jobs", ", ".join(run.job_ids))] * bool(run.job_ids)
    return [
        ("Backend", f"{run.backend}, seed {run.seed}"),
        ("Oracle queries", f"{run.oracle_queries:,}"),
        *jobs,
    ]


def _solution_table(solutions: Sequence[r.Solution]) -> dict[str, Any]:
    shown = solutions[:SHOWN_ROWS]
    if shown and shown[0].record:
        titles = list(shown[0].record)
        rows = [
            [str(s.values["row"]), *(shorten((s.record or {}).get(t, ""), 40) for t in titles), str(s.count)]
            for s in shown
        ]
        return {"columns": ["row", *titles, "seen"], "rows": rows}
    rows = [[s.bits, named(s.values), str(s.count)] for s in shown]
    return {"columns": ["bits", "values", "seen"] if rows else [], "rows": rows}


@singledispatch
def summarise(result: Any) -> Summary:
    raise TypeError(f"No summary for {type(result).__name__}")


def verdict_sentence(result: r.SearchResult) -> str:
    return {
        "beats classical search": "Better than a classical search with as many queries.",
        "beats guessing only": "Better than guessing, but not clearly than a classical search with as many queries.",
        "no better than guessing": "No better than guessing: with this many shots, chance finds solutions too.",
        "none found": "No solution was found. That does not prove that there is none.",
    }[result.verdict]


@summarise.register
def _(result: r.SearchResult) -> Summary:
    (low, high), is_rounds = result.success_interval, result.options.get("strategy") == "bbht"
    ran = f"{plural(result.iterations, 'iteration')}, {plural(result.shots, 'shot')}"
    if is_rounds:
        ran = f"{plural(sum(rung.shots for rung in result.rungs), 'round')} of one shot"
    elif len(result.rungs) > 1:
        ran += f" (the best of {', '.join(str(rung.iterations) for rung in result.rungs)} iterations)"
    facts = [
        (
            "Problem",
            f"{result.problem.get('description')} ({plural(result.num_search_qubits, 'search qubit')})",
        ),
        ("Ran", ran),
    ]
    if not is_rounds:
        facts.append(
            (
                "Success",
                f"{percent(result.success_probability)} (95% interval {percent(low)} to {percent(high)})",
            )
        )
    if result.ideal_probability is not None:
        facts.append(("Ideal", f"{result.ideal_probability:.4f} without noise"))
    if result.predicted_probability is not None:
        facts.append(("Predicted", f"{percent(result.predicted_probability)} from the calibration"))
    if kept := result.postselected:
        facts.append(
            (
                "Post-selected",
                f"{percent(kept.success_probability)} of the {percent(kept.kept_share)} with clean work qubits",
            )
        )
    if result.mitigated_probability is not None:
        facts.append(("Mitigated", f"{percent(result.mitigated_probability)} with readout error undone"))
    if result.guess_probability is not None:
        basis = (
            f", for an estimated {plural(result.estimated_solutions, 'solution')}" if result.estimated_solutions else ""
        )
        facts.append(("Guessing", percent(result.guess_probability) + basis))
        facts.append(("Classical", f"{percent(result.classical_probability)} with as many queries"))
    facts += [("Circuit", sized(result.circuit))] + [("Schedule", result.schedule or "")] * bool(result.schedule)
    notes = [verdict_sentence(result)]
    if result.miss_probability is not None:
        what = "another solution" if result.solutions else "a solution"
        notes.append(
            f"If {what} exists, the chance of missing it was at most {max(result.miss_probability, 1e-12):.2g}."
        )
    if len(result.solutions) > SHOWN_ROWS:
        notes.append(f"The first {SHOWN_ROWS} solutions are shown; the JSON has them all.")
    headline = f"Found {plural(len(result.solutions), 'solution')}" if result.solutions else "No solution found"
    table = _solution_table(result.solutions)
    return Summary(
        headline,
        facts + _run_facts(result),
        notes=[*notes, *result.notes],
        is_positive=bool(result.solutions),
        **table,
    )


@summarise.register
def _(result: r.CountResult) -> Summary:
    low, high = result.interval
    method = (
        "phase estimation"
        if result.method == "phase"
        else f"maximum likelihood on {plural(len(result.rungs), 'circuit')}"
    )
    facts = [
        ("Problem", result.problem["description"]),
        ("Method", f"{method}, {plural(result.shots, 'shot')} each"),
    ]
    facts += [("Peak reading", f"{result.peak:.2f}")] if result.peak is not None else []
    headline = f"About {plural(result.estimate, 'solution')} among {2**result.num_search_qubits:,}"
    headline += f" (95% interval {low:,} to {high:,})"
    return Summary(
        headline,
        [*facts, ("Largest circuit", sized(result.circuit)), *_run_facts(result)],
        notes=result.notes,
    )


@summarise.register
def _(result: r.MinimumResult) -> Summary:
    facts = [("Function", result.function)]
    if result.values is None:
        return Summary("No allowed input found", facts + _run_facts(result), notes=result.notes, is_positive=False)
    facts += [("Row", named(result.record))] if result.record else []
    facts.append(("Steps", " > ".join(map(str, result.history)).replace(">", "<" if result.maximize else ">")))
    facts += [("Confidence", f"{percent(result.confidence)} that nothing better exists")] if result.confidence else []
    headline = f"{'Greatest' if result.maximize else 'Least'} value found: {result.value}, at {named(result.values)}"
    return Summary(headline, facts + _run_facts(result), notes=result.notes)


@summarise.register
def _(result: r.CollisionResult) -> Summary:
    facts = [
        ("Function", result.function),
        *_run_facts(result),
        ("Of them classical", f"{result.classical_queries:,}"),
    ]
    if not result.inputs:
        notes = ["That does not prove that there is none.", *result.notes]
        return Summary("No collision found", facts, notes=notes, is_positive=False)
    return Summary(f"{' and '.join(map(named, result.inputs))} both give {result.value}", facts, notes=result.notes)


@summarise.register
def _(result: r.ClassicalResult) -> Summary:
    spent = plural(result.oracle_queries, "query", "queries")
    headline = f"Found {'a' if result.solutions else 'no'} solution in {spent}"
    facts = [("Problem", result.problem["description"]), ("Method", f"classical, {result.method}")]
    return Summary(headline, facts, is_positive=bool(result.solutions), **_solution_table(result.solutions))


@summarise.register
def _(result: r.Verification) -> Summary:
    facts = [("Problem", result.problem["description"])]
    if not result.verified:
        return Summary(
            f"The oracle is wrong: on input {result.counterexample} it {result.fault}",
            facts,
            is_positive=False,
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
def _(result: r.Estimate) -> Summary:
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
        [
            ("Problem", result.problem["description"]),
            ("Ideal", f"{result.ideal_probability:.4f} for {basis}"),
        ],
        ["", "qubits", "Toffolis", "two-qubit gates", "depth"],
        rows,
        ["Counted with full connectivity, and depth in multi-controlled gates; a device needs more."],
    )


@summarise.register
def _(result: r.SubgroupResult) -> Summary:
    group = (
        " x ".join(f"Z_{order}" for order in result.group)
        if len(set(result.group)) > 1
        else f"Z_{result.group[0]}^{len(result.group)}"
    )
    headline = f"The hidden subgroup has {plural(result.size, 'element')}"
    headline = headline if result.secret is None else f"The secret is {result.secret}"
    headline = headline if result.logarithm is None else f"The logarithm is {result.logarithm}"
    facts = [
        ("Group", group),
        ("Generators", ", ".join(map(str, result.generators)) or "none: the subgroup is trivial"),
        ("Quantum", f"Fourier sampling; {percent(result.consistent_share)} of the samples fit the answer"),
        ("Classical", "linear algebra on the samples, and checking the generators against the function"),
        ("Circuit", sized(result.circuit)),
    ]
    return Summary(
        headline,
        facts + _run_facts(result),
        notes=result.notes,
        is_positive=result.kind != "dlog" or result.logarithm is not None,
    )


@summarise.register
def _(result: r.OrderResult) -> Summary:
    facts = [
        ("Quantum", "phase estimation on multiplication by the base"),
        ("Classical", "continued fractions, and checking the order"),
        ("Circuit", sized(result.circuit)),
    ]
    return Summary(
        f"The order of {result.base} modulo {result.modulus} is {result.order}",
        facts + _run_facts(result),
        notes=result.notes,
    )


@summarise.register
def _(result: r.FactorResult) -> Summary:
    steps = [("Quantum" if step.quantum else "Classical", step.text) for step in result.steps]
    return Summary(
        f"{result.number} = {' x '.join(map(str, result.factors))}",
        steps + _run_facts(result),
        notes=result.notes,
    )


@summarise.register
def _(result: r.CountsResult) -> Summary:
    rows = [
        [str(i), bits, str(n)]
        for i, counts in enumerate(result.counts)
        for bits, n in sorted(counts.items(), key=lambda c: -c[1])
    ]
    facts = [("Backend", result.backend), ("IBM jobs", ", ".join(result.job_ids))]
    return Summary(f"Raw counts of {result.description}", facts, ["circuit", "bits", "seen"], rows[:SHOWN_ROWS])


@summarise.register
def _(result: r.SweepResult) -> Summary:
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
        ("Ideal", percent(result.ideal_probability)),
        ("Guessing", percent(result.guess_probability)),
    ]
    facts += [("Qubits", " ".join(map(str, result.device_qubits)))] * bool(result.device_qubits)
    return Summary(f"Compiled for {result.backend}: {sized(result.size)}", facts)


@summarise.register
def _(result: Checks) -> Summary:
    return Summary("Every check passed, and nothing was sent", notes=[str(result)])


@summarise.register
def _(result: Job) -> Summary:
    facts = [
        ("IBM's id", result.job_id or "none"),
        ("Backend", result.backend),
        ("Request", result.description),
    ]
    notes = [f"`grover fetch {result.id}` gets the result."] * (result.state in ("queued", "running"))
    return Summary(f"Job {result.id} is {result.state}", facts, notes=notes)


_FILE_FLAGS = {"dimacs": "--cnf", "graph": "--graph", "table": "--table", "circuit": "--oracle"}


def repeat_command(result: r.SearchResult) -> str | None:
    """Return the command that repeats a search; None where it involves Python objects."""
    problem, options = result.problem, dict(result.options)
    if problem.get("kind") == "marked":
        words = ["--marked", ",".join(problem["marked"])]
    elif problem.get("kind") == "expression":
        words = [
            f"--expr={problem['text']}",
            *(f"--var={name}:{span}" for name, span in problem["variables"].items()),
        ]
    elif problem.get("kind") in _FILE_FLAGS and problem["name"] != "the circuit":
        words = [_FILE_FLAGS[problem["kind"]], problem["name"]]
        options |= {key: problem.get(key) for key in ("colors", "where", "decimal", "qubits")}
    else:
        return None
    if options.pop("preparation", None) or options.get("phases"):
        return None
    options |= {"max_qubits": problem.get("max_qubits"), "backend": result.backend, "seed": result.seed}
    for name, value in options.items():
        if value is not None and value is not False:
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return shlex.join(["grover", "run", *words])
