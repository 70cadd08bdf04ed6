"""A search in words that a student can read."""

from __future__ import annotations

from collections.abc import Iterator

from ...support.messages import plural
from ...support.options import option
from ..results.search import SearchOptions, SearchResult
from .wording import (
    SHOWN_ROWS,
    Fact,
    Summary,
    expectation_facts,
    percent,
    run_facts,
    sized,
    solution_table,
    synthesis_facts,
)

LEAST_SHOWN_MISS = 1e-12

_VERDICTS = {
    "beats classical search": "Better than a classical search with as many queries.",
    "beats guessing only": "Better than guessing, but not shown to beat a classical search with as many queries.",
    "no better than guessing": "No better than guessing: with this many tries, chance finds solutions too.",
    "inconclusive": "Inconclusive: these shots cannot tell the search from guessing.",
    "none found": "No solution was found. That does not prove that there is none.",
}
_NO_QUERY = "No query was made, so this was no search: the circuit can only guess, or have the answer built in."


def search_summary(result: SearchResult) -> Summary:
    """The first note is the verdict."""
    options = SearchOptions.from_json(result.options)
    notes = [_VERDICTS[result.verdict]]
    if result.verdict == "beats guessing only" and not options.queries_are_known:
        notes = [
            "Better than guessing. To compare it with a classical search, "
            f"state its oracle calls with {option('queries')}."
        ]
    if result.verdict == "no better than guessing" and options.queries == 0:
        notes = [_NO_QUERY]
    if result.verdict == "inconclusive" and result.guess_probability is None:
        notes = ["Inconclusive: the preparation could not be simulated, so there is no baseline to compare with."]
    elif options.preparation and result.solutions:
        notes[0] += " The baseline samples A, or guesses uniformly if that does better."
    if result.verdict.startswith("beats") and result.problem.get("synthesis") == "enumerated":
        notes[0] = f"{notes[0].rstrip('.')}, but with an oracle that was built from the answers."
    elif result.verdict.startswith("beats") and result.solved_bits:
        share = "all" if result.solved_bits == result.num_search_qubits else "part"
        notes[0] = f"{notes[0].rstrip('.')}, but with an oracle that has {share} of the answer built in."
    if result.miss_probability is not None:
        what = "another solution" if result.solutions else "a solution"
        miss = max(result.miss_probability, LEAST_SHOWN_MISS)
        notes.append(f"If {what} exists, the chance of missing it was at most {miss:.2g}.")
    if len(result.solutions) > SHOWN_ROWS:
        notes.append(f"The first {SHOWN_ROWS} solutions are shown; the JSON has them all.")
    return Summary(
        f"Found {plural(len(result.solutions), 'solution')}" if result.solutions else "No solution found",
        [*_facts(result, options), *run_facts(result)],
        table=solution_table(result.solutions, "seen in all" if len(result.rungs) > 1 else "seen"),
        notes=[*notes, *result.notes],
        is_positive=bool(result.solutions),
    )


def what_ran(result: SearchResult) -> str:
    options = SearchOptions.from_json(result.options)
    if result.iterations is None:
        return "your circuit"
    if options.circuit is not None:
        return f"your circuit of {plural(result.iterations, 'query', 'queries')}"
    return plural(result.iterations, "iteration")


def _facts(result: SearchResult, options: SearchOptions) -> Iterator[Fact]:
    yield "Problem", f"{result.problem.get('description')} ({plural(result.num_search_qubits, 'search qubit')})"
    if options.runs_in_rounds:  # one round's figures would say nothing of the whole
        yield "Ran", f"{plural(sum(rung.shots for rung in result.rungs), 'round')} of one shot"
    else:
        yield from _success_facts(result)
    bound = "at most " if result.guess_method == "classical sample" else ""
    if result.guess_probability is not None:
        yield "Sampling A" if options.preparation else "Guessing", bound + _guessing(result, options)
    if result.classical_probability is not None:
        yield "Classical", f"{bound}{percent(result.classical_probability)} with as many queries"
    yield "Circuit", sized(result.circuit)
    yield from synthesis_facts(result.synthesis, result.problem)
    if result.schedule:
        yield "Schedule", result.schedule


def _guessing(result: SearchResult, options: SearchOptions) -> str:
    rate = percent(result.guess_probability)
    if result.guess_method == "classical sample":
        return f"{rate}, from a classical sample after the search"
    if result.guess_method == "classical count":
        number = result.num_solutions if result.estimated_solutions is None else result.estimated_solutions
        counted = "" if options.preparation or number is None else f"{plural(number, 'solution')} "
        return f"{rate}, {counted}counted classically after the search"
    if result.estimated_solutions:  # saved before the baseline was measured
        return f"{rate}, for an estimated {plural(result.estimated_solutions, 'solution')}"
    return rate


def _success_facts(result: SearchResult) -> Iterator[Fact]:
    ran = f"{what_ran(result)}, {plural(result.shots, 'shot')}"
    strategy = SearchOptions.from_json(result.options).strategy
    if strategy not in (None, "grover"):
        ran = f"{strategy} search, {ran}"
    if len(result.rungs) > 1:
        ran += f" (the best of {', '.join(str(rung.iterations) for rung in result.rungs)} iterations)"
    yield "Ran", ran
    low, high = map(percent, result.success_interval)
    yield "Success", f"{percent(result.success_probability)} (95% interval {low} to {high})"
    if result.ideal_probability is not None:
        yield "Ideal", f"{result.ideal_probability:.4f} without noise"
    if result.predicted_probability is not None:
        yield "Predicted", f"{percent(result.predicted_probability)} from the calibration"
    yield from expectation_facts(result.expected_interval, result.field_probability)
    if result.loss_ratio is not None:
        yield "Loss", f"about {result.loss_ratio:.1f} times the calibration's"
    if result.postselected:
        success = percent(result.postselected.success_probability)
        yield "Post-selected", f"{success} of the {percent(result.postselected.kept_share)} with clean work qubits"
    if result.mitigated_probability is not None:
        yield "Mitigated", f"{percent(result.mitigated_probability)} with readout error undone"
