"""What a job will cost, and whether the user's cap and the instance's allowance cover it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit_ibm_runtime import IBMBackend

from ...devices.calibration import properties
from ...errors import BackendError, OverBudget
from ...support.messages import warn
from ...support.options import option
from ..interface import Executable
from .journal import Job
from .options import Checks
from .payload import Payload, repetition_delay

SETUP_SECONDS = 2.0
MARGIN = (
    1.4  # IBM's own rule of thumb comes to 1.33 times its formula, and a job that overruns is cancelled and charged
)
TWIRL_RANDOMIZATIONS = 32  # twirling rounds the shots up to a multiple of this, or of 64 when they are few
LEAST_SHOTS_PER_TWIRL = 64
ASSUMED_UNITS_PER_SECOND = 1 / 60  # two public jobs were charged 0.0327 units for 2 s


def seconds_per_shot(batch: Sequence[Executable], payload: Payload, device: IBMBackend) -> float:
    """IBM's formula, for one shot of every circuit of the job: the wait, the reset, the circuit and the readout."""
    wait = repetition_delay(device)
    ends = sum(properties(device.target, name, batch[0].plan.qubits[:1])[1] for name in ("reset", "measure"))
    return payload.size * (wait + ends) + payload.copies * sum(executable.plan.seconds or 0.0 for executable in batch)


def qpu_seconds(batch: Sequence[Executable], payload: Payload, device: IBMBackend, *, twirling: bool) -> float:
    shots = payload.shots_each
    if twirling:
        step = max(LEAST_SHOTS_PER_TWIRL, math.ceil(shots / TWIRL_RANDOMIZATIONS))
        shots = math.ceil(shots / step) * step
    return SETUP_SECONDS + shots * seconds_per_shot(batch, payload, device)


def affordable_shots(batch: Sequence[Executable], payload: Payload, device: IBMBackend, cap: float) -> int:
    return payload.copies * int((math.floor(cap) / MARGIN - SETUP_SECONDS) / seconds_per_shot(batch, payload, device))


def check_cap(needed: float, cap: float, spent: float) -> None:
    if MARGIN * needed > math.floor(cap - spent):  # a job's own limit is in whole seconds
        raise OverBudget(
            f"The run needs about {spent + needed:.1f} QPU seconds, and {spent + MARGIN * needed:.1f} with a margin "
            f"against being cut off; the cap is {cap:g}. Lower {option('shots')}, or allow it with "
            f"{option('max_qpu_seconds', math.ceil(spent + MARGIN * needed) + 1)}."
        )


def units_per_second(usage: Mapping[str, Any], earlier: Sequence[Job]) -> float | None:
    """IBM states no rate. Take that of the latest job on the device, or else of the instance's own figures."""
    for job in earlier:
        if job.charged_resource_units:
            return job.charged_resource_units / (job.charged_qpu_seconds or job.estimated_qpu_seconds)
    for kind in ("consumed", "limit", "allocation"):
        if usage.get(f"usage_{kind}_ru") and usage.get(f"usage_{kind}_seconds"):
            return float(usage[f"usage_{kind}_ru"] / usage[f"usage_{kind}_seconds"])
    return None


def check_allowance(checks: Checks, usage: Mapping[str, Any], rate: float | None) -> None:
    """A limit stops jobs. An allocation only lowers their place in the queue. An assumed rate refuses nothing."""
    seconds = checks.estimated_qpu_seconds
    units = seconds * (rate or ASSUMED_UNITS_PER_SECOND)
    budgets = [
        (checks.remaining_qpu_seconds, seconds, "s", "usage_limit_seconds", True),
        (checks.remaining_resource_units, units, "resource units", "usage_limit_ru", rate is not None),
    ]
    warning = None
    for left, cost, unit, limit, is_known in budgets:
        if left is None or left >= MARGIN * cost:
            continue
        shortfall = (
            f"{left:g} {unit} are left, and this job needs about {cost:.3g}, or {MARGIN * cost:.3g} with a margin"
        )
        if not (usage.get(limit) or usage.get("usage_limit_reached")):
            warning = f"Instance {checks.instance} may pass its allocation: {shortfall}. Its jobs may queue longer."
        elif not is_known and left > 0:
            warning = f"Instance {checks.instance} may run out: {shortfall}, if a unit is a minute. IBM states no rate."
        else:
            renewal = usage.get("time_available_at")
            wait = f"IBM says that more comes at {renewal}. Wait for that" if renewal else "Wait for it to renew"
            raise BackendError(
                f"The QPU allowance of instance {checks.instance} is used up: {shortfall}. "
                f"{wait}, or name another with {option('instance')}."
            )
    if warning:
        warn(warning)
