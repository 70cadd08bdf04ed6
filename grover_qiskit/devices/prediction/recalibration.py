"""Predicting a circuit again, perhaps days later and in another process, under the calibration that it ran with."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qiskit.transpiler import Target

from ...circuits.plan import Plan
from ..calibration import Calibration, properties, read_calibration
from ..noise_model import CALIBRATION
from .expectation import field_model
from .loss import Usage, loss, predicted_success


def stored_usage(usage: Usage, place: Mapping[int, int], calibration: Calibration) -> dict[str, Any]:
    """Return a circuit's usage as JSON values, on the device's own qubits."""
    gates = [(place[a], place[b], count) for (a, b), count in usage.gates.items()]
    return {
        "qubits": [
            [place[qubit], float(usage.waiting.get(qubit, 0)), usage.pulses[qubit], float(usage.drift.get(qubit, 0))]
            for qubit in usage.qubits
        ],
        "read": [place[qubit] for qubit in usage.data],
        "gates": gates,
        "rzz": [(a, b) for a, b, _ in gates if calibration.uses_rzz[a, b]],
    }


def recalibrated(plans: Sequence[Plan], target: Target, date: str) -> list[Plan]:
    """Return the plans with their predictions under the calibration of that target."""
    with_cz = read_calibration(target)
    if not with_cz.has_errors:
        return list(plans)
    return [_predicted_again(plan, _with_rzz(with_cz, plan, target), date) for plan in plans]


def _with_rzz(calibration: Calibration, plan: Plan, target: Target) -> Calibration:
    """The circuit keeps the gates that it was sent with, whichever is listed as better now."""
    errors = calibration.edge_error.copy()
    for a, b in plan.usage["rzz"] if plan.usage else ():
        errors[a, b] = properties(target, "rzz", (a, b))[0] or properties(target, "rzz", (b, a))[0] or errors[a, b]
    return replace(calibration, edge_error=errors)


def _predicted_again(plan: Plan, calibration: Calibration, date: str) -> Plan:
    if plan.usage is None or plan.fidelity is None:
        return plan
    qubits, waits, pulses, drifts = zip(*plan.usage["qubits"])
    usage = Usage(
        gates=Counter({(a, b): count for a, b, count in plan.usage["gates"]}),
        pulses=Counter(dict(zip(qubits, pulses))),
        waiting=dict(zip(qubits, waits)),
        drift=dict(zip(qubits, drifts)),
        data=plan.usage["read"],
        seconds=plan.seconds or 0.0,
    )
    place = {qubit: qubit for qubit in qubits}
    fidelity, in_the_field = (
        math.exp(-loss(usage, place, calibration, model)) for model in (CALIBRATION, field_model(plan.loss_factor))
    )
    plan = replace(plan, fidelity=fidelity, fidelity_when_sent=plan.fidelity, calibrated_at=date)
    if plan.predicted is None or plan.ideal is None or plan.guess is None:
        return plan
    return replace(
        plan,
        predicted=predicted_success(fidelity, plan.ideal, plan.guess),
        field_predicted=predicted_success(in_the_field, plan.ideal, plan.guess),
    )
