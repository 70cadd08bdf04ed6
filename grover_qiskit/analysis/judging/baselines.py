"""How often chance finds a solution. It is measured classically, after the search, and never steers one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...backends.subspace import MAX_PREPARED_BITS, start_probabilities
from ...circuits.plan import Plan
from ...gates.gate import Gate
from ...oracles.choice import oracle_of
from ...problems.counts import drawn_candidates
from ...problems.problem import Problem, items_of
from ...problems.variables import random_candidates
from ...simulators.marking import marking_of
from ..results.search import BaselineMethod
from ..statistics.intervals import Interval, proportion_interval

QUICK_GATE_INPUTS = 2**34  # oracle gates times inputs: a fraction of a second, bit-sliced
PASS_OVERHEAD = 64  # in gates
SAMPLED_INPUTS = 2**17
SCREENED_AT_ONCE = 2**15  # each takes a bit in every node of the network
SAMPLING_RISK = 0.01


@dataclass(frozen=True)
class Baseline:
    """The chance that one try is a solution. Where it is exact, the interval is a point."""

    estimate: float
    interval: Interval
    method: BaselineMethod

    @property
    def highest(self) -> float:
        return self.interval[1]


def guessing_rate(problem: Problem, backend: str, rng: np.random.Generator) -> Baseline:
    """Return the share of solutions among the problem's candidates."""
    if problem.num_solutions:
        return _exactly(problem.num_solutions / problem.num_candidates, "marked list")
    if _is_quick_to_count(problem, backend):
        return _exactly(marking_of(problem).total / problem.num_candidates, "classical count")
    if problem.statement.counts:
        return _sampled(problem, drawn_candidates(problem, rng, SAMPLED_INPUTS))
    return _sampled(problem, random_candidates(problem.statement.variables, rng, SAMPLED_INPUTS))


def preparation_rate(
    problem: Problem, preparation: Sequence[Gate] | None, backend: str, rng: np.random.Generator
) -> Baseline | None:
    """Return the chance that measuring A alone gives a solution; None if A is lost or too wide to simulate."""
    bits = problem.num_search_qubits
    if preparation is None or bits > MAX_PREPARED_BITS:
        return None
    probabilities = start_probabilities(preparation, bits)
    if problem.num_solutions:
        return _exactly(float(probabilities[list(problem.statement.marked)].sum()), "marked list")
    if _is_quick_to_count(problem, backend):
        return _exactly(float(probabilities[marking_of(problem).mask()].sum()), "classical count")
    return _sampled(problem, rng.choice(2**bits, SAMPLED_INPUTS, p=probabilities / probabilities.sum()))


def baseline_rng(seed: int) -> np.random.Generator:
    """Return a stream that is independent of the search's own."""
    return np.random.default_rng(seed).spawn(1)[0]


def _is_quick_to_count(problem: Problem, backend: str) -> bool:
    if backend == "subspace":  # which has run the oracle on every input already
        return True
    return (PASS_OVERHEAD + len(oracle_of(problem).phase())) * items_of(problem) <= QUICK_GATE_INPUTS


def _exactly(chance: float, method: BaselineMethod) -> Baseline:
    chance = min(chance, 1.0)
    return Baseline(chance, (chance, chance), method)


def _sampled(problem: Problem, inputs: Sequence[int] | np.ndarray) -> Baseline:
    found = 0
    for first in range(0, len(inputs), SCREENED_AT_ONCE):
        found += int(problem.statement.screen(inputs[first : first + SCREENED_AT_ONCE]).sum())
    return Baseline(
        found / len(inputs), proportion_interval(found, len(inputs), risk=SAMPLING_RISK), "classical sample"
    )


def count_notes(problem: Problem, plans: Iterable[Plan]) -> list[str]:
    """Say so where the problem's counts have narrowed the baselines, and whether the search started inside them."""
    counts = problem.statement.counts
    if not counts:
        return []
    required = ", and ".join(dict.fromkeys(f"exactly {ones} of {len(qubits)} bits" for qubits, ones in counts))
    groups = f" in each of {len(counts)} groups" if len(counts) > 1 else ""
    start = "On this backend the search started from all bit strings."
    if any(plan.starts_inside for plan in plans):
        start = "The search started from just those, in a Dicke state, so its oracle needs no such test."
    return [
        f"The problem requires {required} to be 1{groups}, which leaves {problem.num_candidates:,} inputs. {start} "
        "Guessing and the classical baseline choose among the inputs that are left."
    ]
