"""Whether so many shots could tell a circuit's predicted outcome from guessing."""

from __future__ import annotations

import math

from ...circuits.plan import Plan
from ...support.messages import probability
from .expectation import expected_interval
from .loss import predicted_success

Z_SIGNIFICANT = 1.96  # the normal quantiles of 97.5% and of 80%
Z_LIKELY = 0.84
LEAST_HITS = 3
MANY_SHOTS = 100_000


def stands_out(success: float, guess: float, shots: int) -> bool:
    """Tell whether a test at the 5% level would see the difference four times in five."""
    spread = Z_SIGNIFICANT * math.sqrt(guess * (1 - guess)) + Z_LIKELY * math.sqrt(max(0.0, success * (1 - success)))
    return abs(success - guess) * math.sqrt(shots) > spread and max(success, guess) * shots >= LEAST_HITS


def could_stand_out(fidelity: float, iterations: int, shots: int) -> bool:
    """With the number of solutions unknown, ask it of the number that these iterations amplify best."""
    guess = math.sin(math.pi / (4 * iterations + 2)) ** 2
    return stands_out(predicted_success(fidelity, 1.0, guess), guess, shots)


def is_drowned(plans: list[Plan], shots: int) -> bool:
    """Tell whether noise hides every circuit of a batch that has anything to show."""
    pooled = len(plans) if shots == 1 else shots  # single shots are rounds of one experiment

    def is_visible(plan: Plan) -> bool:
        if plan.predicted is not None and plan.guess is not None:
            return stands_out(plan.predicted, plan.guess, pooled)
        return could_stand_out(1.0 if plan.fidelity is None else plan.fidelity, plan.iterations, pooled)

    amplified = [plan for plan in plans if plan.iterations and plan.fidelity is not None]
    return bool(amplified) and not any(map(is_visible, amplified))


def drowned_warning(plans: list[Plan], shots: int) -> str:
    advice = "Try a smaller problem" if is_drowned(plans, MANY_SHOTS) else "Use more shots, or a smaller problem"
    return f"{shots:,} shots cannot tell this result from guessing. {advice}."


def most_promising(plans: list[Plan]) -> Plan | None:
    known = [plan for plan in plans if plan.predicted is not None]
    return max(known, key=lambda plan: plan.predicted or 0.0, default=None)


def forecast(plans: list[Plan]) -> str:
    """Say in a line what a batch is expected to return."""
    best = most_promising(plans)
    if all(plan.fidelity is None for plan in plans):
        return "the device lists no calibration, so nothing is predicted"
    if best:
        against = "" if best.guess_in_range is None else f", against {probability(best.guess_in_range)} for guessing"
        expected = expected_interval(best)
        likely = "" if expected is None else " (on a real device, expect {} to {})".format(*map(probability, expected))
        return f"predicted success {probability(best.predicted)}{likely}{against}"
    kept = [plan.fidelity for plan in plans if plan.fidelity is not None and plan.iterations] or [1.0]
    span = " down to ".join(map(probability, sorted({max(kept), min(kept)}, reverse=True)))
    return f"the predicted chance that noise leaves a shot alone is {span}"
