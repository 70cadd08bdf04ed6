"""Numbers and searches in words that a student can read."""

from __future__ import annotations

from collections.abc import Iterator

from ...messages import plural
from ..results.search_result import SearchResult
from .wording import SHOWN_ROWS, Summary, percent, run_facts, sized, solution_table

_VERDICTS = {
    "beats classical search": "Better than a classical search with as many queries.",
    "beats guessing only": "Better than guessing, but not shown to beat a classical search with as many queries.",
    "no better than guessing": "No better than guessing: with this many tries, chance finds solutions too.",
    "none found": "No solution was found. That does not prove that there is none.",
}


def _search_facts(result: SearchResult) -> Iterator[tuple[str, str]]:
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


def search_summary(result: SearchResult) -> Summary:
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
