"""A search in words that a student can read."""

from __future__ import annotations

from collections.abc import Iterator

from ...support.messages import plural, probability
from ...support.options import option
from ..results.search import SearchOptions, SearchResult
from .wording import SHOWN_ROWS, Fact, Summary, forecast_facts, run_facts, sized, solution_table, synthesis_facts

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
    """Lead with the answer, the success and the verdict. The rest explains those."""
    options = SearchOptions.from_json(result.options)
    low, high = map(probability, result.success_interval)
    success = f"Success: {probability(result.success_probability)} per shot (95% interval {low} to {high})."
    verdict = _verdict(result, options)
    notes = []
    if result.miss_probability is not None:
        what = "another solution" if result.solutions else "a solution"
        miss = max(result.miss_probability, LEAST_SHOWN_MISS)
        notes.append(f"If {what} exists, the chance of missing it was at most {miss:.2g}.")
    if len(result.solutions) > SHOWN_ROWS:
        notes.append(f"The first {SHOWN_ROWS} solutions are shown; the JSON has them all.")
    is_one_attempt = options.runs_in_rounds  # then one round's figures would say nothing of the whole
    return Summary(
        f"Found {plural(len(result.solutions), 'solution')}" if result.solutions else "No solution found",
        table=solution_table(result.solutions, "seen in all" if len(result.rungs) > 1 else "seen"),
        lead=[verdict] if is_one_attempt else [success, verdict],
        groups={
            "Success without a quantum computer": list(_baselines(result, options)),
            "Predicted success": [] if is_one_attempt else forecast_facts(result),
            "Noise in this run": [] if is_one_attempt else list(_noise(result)),
            "What ran": [*_setup(result, options), *run_facts(result)],
        },
        notes=[*notes, *result.notes],
        is_positive=bool(result.solutions),
    )


def _verdict(result: SearchResult, options: SearchOptions) -> str:
    if result.verdict == "inconclusive" and result.guess_probability is None:
        return "Inconclusive: the preparation could not be simulated, so there is no baseline to compare with."
    if result.verdict == "no better than guessing" and options.queries == 0:
        return _NO_QUERY
    if result.verdict == "beats guessing only" and not options.queries_are_known:
        return (
            "Better than guessing. To compare it with a classical search, "
            f"state its oracle calls with {option('queries')}."
        )
    sentence = _VERDICTS[result.verdict]
    if result.verdict.startswith("beats") and result.problem.get("synthesis") == "enumerated":
        sentence = f"{sentence.rstrip('.')}, but with an oracle that was built from the answers."
    elif result.verdict.startswith("beats") and result.solved_bits:
        sentence = f"{sentence.rstrip('.')}, but with some or all of the answer built into the oracle."
    if options.preparation and result.solutions:
        sentence += " The baseline samples A, or guesses uniformly if that does better."
    return sentence


def what_ran(result: SearchResult) -> str:
    options = SearchOptions.from_json(result.options)
    if result.iterations is None:
        return "your circuit"
    if options.circuit is not None:
        return f"your circuit of {plural(result.iterations, 'query', 'queries')}"
    return plural(result.iterations, "iteration")


def _baselines(result: SearchResult, options: SearchOptions) -> Iterator[Fact]:
    bound = "at most " if result.guess_method == "classical sample" else ""
    if result.guess_probability is not None:
        yield "Sampling A" if options.preparation else "Guessing", bound + _guessing(result, options)
    if result.classical_probability is not None:
        yield "Classical search", f"{bound}{probability(result.classical_probability)} with as many queries"


def _guessing(result: SearchResult, options: SearchOptions) -> str:
    rate = probability(result.guess_probability)
    if result.guess_method == "classical sample":
        return f"{rate}, from a classical sample after the search"
    if result.guess_method == "classical count":
        number = result.num_solutions if result.estimated_solutions is None else result.estimated_solutions
        counted = "" if options.preparation or number is None else f"{plural(number, 'solution')} "
        return f"{rate} ({counted}counted classically after the search)"
    if result.estimated_solutions:  # saved before the baseline was measured
        return f"{rate}, for an estimated {plural(result.estimated_solutions, 'solution')}"
    return rate


def _noise(result: SearchResult) -> Iterator[Fact]:
    if result.loss_ratio is not None:
        yield "Noise level", f"about {result.loss_ratio:.1f} times what the calibration predicts"
    if result.postselected:
        success, kept = map(probability, (result.postselected.success_probability, result.postselected.kept_share))
        yield "Post-selected", f"{success} success among the shots whose ancillas read 0 ({kept} of all shots)"
    if result.mitigated_probability is not None:
        errors = "readout errors that the same job measured" if result.measured_readout else "listed readout errors"
        yield "Mitigated", f"{probability(result.mitigated_probability)} success over all shots, undoing the {errors}"


def _setup(result: SearchResult, options: SearchOptions) -> Iterator[Fact]:
    yield "Problem", f"{result.problem.get('description')} ({plural(result.num_search_qubits, 'search qubit')})"
    yield from synthesis_facts(result.synthesis, result.problem)
    ran = f"{what_ran(result)}, {plural(result.shots, 'shot')}"
    if options.strategy not in (None, "grover"):
        ran = f"{options.strategy} search, {ran}"
    if options.runs_in_rounds:
        ran = f"{plural(sum(rung.shots for rung in result.rungs), 'round')} of one shot"
    elif len(result.rungs) > 1:
        ran += f" (the best of {', '.join(str(rung.iterations) for rung in result.rungs)} iterations)"
    yield "Search", ran
    if result.schedule:
        yield "Schedule", result.schedule
    yield "Circuit", sized(result.circuit)
