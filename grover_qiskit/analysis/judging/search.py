"""From the samples of a search to its result."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ... import theory
from ...backends.interface import Sample
from ...devices.prediction.expectation import expected_interval, has_collapsed, loss_ratio
from ...oracles.disclosure import solved_bits, synthesis_notes, synthesis_used
from ...problems.problem import Problem, items_of
from ...problems.statement import OwnOracle
from ...support.messages import plural
from ...support.options import option
from ...support.progress import progress
from ..results.record import problem_record
from ..results.search import Postselected, Rung, SearchResult
from ..statistics.mitigation import can_undo, mitigated_success, noise_factor
from .baselines import count_notes
from .chance import Comparison, compare_with_chance, success_interval
from .requests import SearchRequest
from .tallies import (
    backend_notes,
    hits,
    job_fields,
    measured_readout,
    pooled_by_iterations,
    rung_of,
    solution,
    tally,
    total_queries,
)

LATER_ITERATIONS = 10  # tried for a better peak, where solutions are dense
WORTHWHILE_GAIN = 0.01
NOTABLE_NOISE_FACTOR = 2
# A collapse loses over half of the signal. These are shares of the answers that the readout leaves whole.
READOUT_EXPLAINS = 0.6
READOUT_IS_SOUND = 0.8


@progress("Checking the answers")
def judge_search(request: SearchRequest, samples: Sequence[Sample], backend: str) -> SearchResult:
    """Check every sampled string, take the iteration count that did best, and compare it with chance."""
    problem = request.problem
    options = request.options
    pooled = pooled_by_iterations(samples)
    seen = tally(problem, pooled)
    best = max(pooled, key=lambda sample: hits(problem, sample.counts) / sample.shots)
    rungs = tuple(rung_of(problem, sample) for sample in pooled)
    best_rung = rung_of(problem, best)
    chance = compare_with_chance(request, pooled, best, backend)
    stated = options.num_solutions or problem.num_solutions
    if chance.refutation:  # the forecasts rested on what was stated
        best = replace(best, plan=replace(best.plan, ideal=None, predicted=None, field_predicted=None))
        rungs = tuple(replace(rung, predicted_probability=None) for rung in rungs)
    may_be_misread = isinstance(problem.statement.logic, OwnOracle)
    reports_miss = (not seen and not may_be_misread) or (bool(seen) and options.all and not _unseen(chance, seen))
    most_frequent_first = sorted(seen, key=lambda bits: (-seen[bits], bits))
    interval = success_interval(request, best_rung, len(rungs))
    collapsed = has_collapsed(best.plan, interval)
    # The counts may use different forms of the logic, and solutions are taken from all, so the most solved is shown.
    rewritings = [sample.plan.rewriting for sample in (best, *pooled) if sample.plan.rewriting]
    rewriting = max(
        rewritings, key=lambda one: (one.solved_bits, one.is_list, one.is_read, one.stated_ands), default=None
    )
    advice = [] if options.circuit else synthesis_notes(problem, rewriting, on_device=bool(best.plan.qubits))
    advice += count_notes(problem, (sample.plan for sample in pooled))
    advice += _advice(request, best, chance, seen)
    if collapsed:
        advice.append(collapse_advice(best))
    is_counted = options.queries_are_known
    return SearchResult(
        backend=backend,
        num_search_qubits=problem.num_search_qubits,
        num_candidates=problem.num_candidates,
        iterations=best.plan.iterations if is_counted else None,
        shots=best.shots,
        counts=best.counts,
        solutions=tuple(solution(problem, bits, seen[bits]) for bits in most_frequent_first),
        success_probability=best_rung.hits / best.shots,
        success_interval=interval,
        ideal_probability=best.plan.ideal,
        predicted_probability=best.plan.predicted,
        field_probability=best.plan.field_predicted,
        expected_interval=expected_interval(best.plan),
        loss_ratio=None if options.runs_in_rounds else loss_ratio(best.plan, best_rung.hits / best.shots),
        collapsed=collapsed,
        guess_probability=chance.guess_probability,
        guess_method=chance.guess_method,
        classical_probability=chance.classical_probability,
        verdict=chance.verdict,
        num_solutions=stated,
        estimated_solutions=chance.num_solutions if chance.refutation or not stated else None,
        miss_probability=request.miss_probability if reports_miss else None,
        oracle_queries=total_queries(samples) if is_counted else None,
        circuit=best.plan.size,
        synthesis=None if options.circuit else synthesis_used(problem, rewriting),
        solved_bits=None if options.circuit else solved_bits(problem, rewriting),
        schedule=best.plan.schedule,
        device_qubits=tuple(best.plan.qubits),
        postselected=_postselected(request, best, len(rungs)) if options.circuit is None else None,
        mitigated_probability=_mitigated(best, list(seen)) if options.mitigate else None,
        measured_readout=measured_readout(samples),
        rungs=rungs if is_counted else (),
        **job_fields(samples),
        problem=problem_record(problem),
        options={**options.to_json(), **best.plan.device_options},
        seed=request.seed,
        notes=(*backend_notes(backend, samples), *request.notes, *advice),
    )


def collapse_advice(sample: Sample) -> str:
    collapsed = "The success collapsed, far below what real devices lose."
    readout = ""
    if sample.readout:
        kept = math.prod(1 - max(flips) for flips in _readout_flips(sample))  # of the worst answer's shots
        answer = sample.plan.qubits[: len(sample.plan.readout_errors)]
        misreading = [qubit for qubit in sample.readout.misreading if qubit in answer]
        if misreading and kept < READOUT_EXPLAINS:
            return f"{collapsed} The likely cause is the readout of qubit {' and '.join(map(str, misreading))}."
        part = "does not explain it" if kept > READOUT_IS_SOUND else "may have had a part in it"
        readout = f" The readout, measured in the same job, {part}."
    return (
        f"{collapsed}{readout} A qubit may have failed since its calibration: "
        f"run it again with {option('avoid_qubits', sorted(sample.plan.qubits))}."
    )


def _unseen(chance: Comparison, seen: Counter[str]) -> int:
    """Return how many solutions were missed, where their number is known exactly."""
    if chance.num_solutions is None or chance.guess_method == "classical sample":
        return 0
    return chance.num_solutions - len(seen)


def _dense_advice(share: float) -> str:
    if share == 1 / 2:
        return (
            f"Half of the inputs are solutions, so no number of iterations helps; {option('strategy', 'exact')} does."
        )
    advice = "Over half of the inputs are solutions, so one iteration would lower the success."
    for iterations in range(2, LATER_ITERATIONS + 1):
        success = theory.success_probability(share, iterations)
        if success > share + WORTHWHILE_GAIN:
            advice += f" {option('iterations', iterations)} gives {success:.4f} against {share:.4f}."
            break
    return f"{advice} {option('strategy', 'exact')} is certain."


def _advice(request: SearchRequest, best: Sample, chance: Comparison, seen: Counter[str]) -> Iterator[str]:
    plan = best.plan
    options = request.options
    stated = options.num_solutions or request.problem.num_solutions
    if options.all and _unseen(chance, seen):
        yield f"That is not all of them: the {chance.guess_method} has {chance.num_solutions:,}."
    if chance.refutation:
        yield chance.refutation
    elif stated and options.has_textbook_steps and options.strategy in (None, "grover"):
        share = min(1.0, stated / (request.problem.num_candidates if plan.starts_inside else items_of(request.problem)))
        peak = theory.best_iterations(share)
        if (options.iterations or 0) > peak:
            yield f"That overshoots: success first peaks at {plural(peak, 'iteration')}, then falls and rises in turn."
        elif plan.iterations == peak == 0 and share < 1:
            yield _dense_advice(share)
    if options.circuit is not None and _is_mirrored(request.problem, best):
        yield "The most frequent string would be a solution if reversed. Qubit 0 is the rightmost character."
    if not seen and isinstance(request.problem.statement.logic, OwnOracle):
        yield (
            "The oracle may mark nothing as it was read. Check the reading above; "
            f"{option('search_qubits')} overrides it."
        )
    if options.mitigate and not plan.readout_errors:
        yield "This backend lists no readout error to mitigate."
    if options.mitigate and not can_undo(_readout_flips(best)):
        yield "One qubit's reading says almost nothing of its state, so the readout errors cannot be undone."
    elif options.mitigate and (factor := noise_factor(_readout_flips(best))) > NOTABLE_NOISE_FACTOR:
        yield f"The mitigated success is rough: undoing such errors multiplies the shot noise by about {factor:.1f}."


def _is_mirrored(problem: Problem, sample: Sample) -> bool:
    top = max(sample.counts, key=sample.counts.__getitem__)
    return not problem.is_solution(top) and problem.is_solution(top[::-1])


def _postselected(request: SearchRequest, sample: Sample, rungs_run: int) -> Postselected | None:
    if not sample.clean_counts:
        return None
    good = hits(request.problem, sample.clean_counts)
    kept = sum(sample.clean_counts.values())
    return Postselected(
        good / kept, success_interval(request, Rung(sample.plan.iterations, kept, good), rungs_run), kept / sample.shots
    )


def _readout_flips(sample: Sample) -> Sequence[tuple[float, float]]:
    """Return the errors of the answer's qubits: as measured in the job, or else as the calibration lists them."""
    plan = sample.plan
    if sample.readout:
        return [sample.readout.flips[qubit] for qubit in plan.qubits[: len(plan.readout_errors)]]
    return plan.readout_flips or [(error, error) for error in plan.readout_errors]


def _mitigated(sample: Sample, solutions: list[str]) -> float | None:
    flips = _readout_flips(sample)
    return mitigated_success(sample.counts, solutions, flips) if flips and solutions and can_undo(flips) else None
