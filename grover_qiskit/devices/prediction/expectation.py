"""What to expect of a real device, and how a run compares with its calibration.

The *loss ratio* is the loss that a run shows, -ln((success - guess) / (ideal - guess)), over the predicted one.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence

from ...circuits.plan import Plan
from ..noise_model import FIELD, NoiseModel
from .loss import predicted_success

# From 18 public runs; docs/hardware.md has them.
USUAL_RATIO = 1.32
LIKELY_RATIOS = (1.05, 1.82)  # eight runs in ten
COLLAPSED_RATIO = 3.0  # the worst run that did not collapse had 1.97

LEAST_RUNS = 3  # of the user's own, before they set a device's factor
FACTOR_LIMITS = (0.5, 4.0)
MAX_RATIO_ERROR = 0.2


def success_at(plan: Plan, ratio: float) -> float:
    assert plan.fidelity is not None and plan.ideal is not None and plan.guess is not None
    return predicted_success(plan.fidelity**ratio, plan.ideal, plan.guess)


def _is_predicted(plan: Plan) -> bool:
    return None not in (plan.predicted, plan.fidelity, plan.ideal, plan.guess)


def _on_this_device(plan: Plan, ratio: float) -> float:
    return ratio * (plan.loss_factor or USUAL_RATIO) / USUAL_RATIO


def expected_interval(plan: Plan) -> tuple[float, float] | None:
    """Return where the chance of success should lie on the real device. The shots add their own scatter."""
    if not _is_predicted(plan):
        return None
    ends = [success_at(plan, _on_this_device(plan, ratio)) for ratio in LIKELY_RATIOS]
    return min(ends), max(ends)


def _signal(plan: Plan, success: float) -> float | None:
    """Return the share of the ideal signal that a success rate stands for; None if there is none to lose."""
    if not _is_predicted(plan) or not 0 < (plan.fidelity or 0) < 1:
        return None
    assert plan.ideal is not None and plan.guess is not None
    return None if math.isclose(plan.ideal, plan.guess) else (success - plan.guess) / (plan.ideal - plan.guess)


def loss_ratio(plan: Plan, success: float) -> float | None:
    """Return None where nothing was predicted, or no signal is left."""
    signal = _signal(plan, success)
    if signal is None or signal <= 0 or plan.fidelity is None:
        return None
    return max(0.0, math.log(signal) / math.log(plan.fidelity))


def has_collapsed(plan: Plan, success_interval: tuple[float, float]) -> bool:
    """Tell whether a run surely lost far more than real devices do, and over half of the predicted signal."""
    signals = [_signal(plan, end) for end in success_interval]
    if plan.fidelity is None or None in signals:
        return False
    least_usual = min(plan.fidelity ** _on_this_device(plan, COLLAPSED_RATIO), plan.fidelity / 2)
    return all(signal is not None and signal < least_usual for signal in signals)


def measures_the_ratio(plan: Plan, shots: int) -> bool:
    """Tell, from the plan alone so that no outcome is favoured, whether so many shots pin the loss ratio down."""
    if _signal(plan, 0.0) is None or plan.fidelity is None or plan.guess is None:
        return False
    success = success_at(plan, USUAL_RATIO)
    scatter = math.sqrt(success * (1 - success) / shots)
    return scatter < MAX_RATIO_ERROR * abs(success - plan.guess) * -math.log(plan.fidelity)


def own_factor(ratios: Sequence[float]) -> float | None:
    """Return a device's usual loss ratio, once there are enough of the user's own runs on it."""
    if len(ratios) < LEAST_RUNS:
        return None
    lowest, highest = FACTOR_LIMITS
    return min(highest, max(lowest, statistics.median(ratios)))


def field_model(factor: float | None) -> NoiseModel:
    return FIELD if factor is None else FIELD._replace(scale=FIELD.scale * factor / USUAL_RATIO)
