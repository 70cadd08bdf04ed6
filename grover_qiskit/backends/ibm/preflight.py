"""What is checked before a job is sent. IBM's client sends whatever it is given."""

from __future__ import annotations

import io
import math
import zlib
from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit, qpy
from qiskit.transpiler import Target
from qiskit_ibm_runtime import IBMBackend

from ...devices.calibration import properties
from ...devices.visibility import forecast, is_drowned
from ...errors import BackendError, InputError, OverBudget
from ..interface import Executable
from .account import Access
from .client import call
from .job_options import IBM, Checks

MAX_EXECUTIONS = 10_000_000
MAX_GATES = {"two-qubit": 5_000_000, "rz": 30_000_000, "sx": 20_000_000}  # in one circuit
MAX_CONTROL_INSTRUCTIONS = 26_800_000  # on one qubit, over a job, weighted as below
CONTROL_WEIGHTS = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "two-qubit": 5, "measure": 10, "reset": 17}
MAX_PAYLOAD_BYTES = 50_000_000
TWIRLED_BYTES_PER_GATE = 5_700
TWIRL_RANDOMIZATIONS = 32  # twirling rounds the shots up to a multiple of this, or of 64 when they are few
LEAST_SHOTS_PER_TWIRL = 64
BASE64_GROWTH = 4 / 3
USUAL_REPETITION_DELAY = 250e-6
SETUP_SECONDS = 2.0
# Margins for the pulses that the client adds later:
DECOUPLED_INSTRUCTIONS = 1.25
DECOUPLED_BYTES = 4


def check_circuits(circuits: Sequence[QuantumCircuit], target: Target, shots: int, *, twirling: bool) -> None:
    if len(circuits) * shots > MAX_EXECUTIONS:
        raise InputError(f"{len(circuits)} x {shots:,} shots pass IBM's limit of {MAX_EXECUTIONS:,}. Lower --shots.")
    control: Counter[int] = Counter()
    two_qubit = 0
    for circuit in circuits:
        uses = Counter((step.name, tuple(circuit.find_bit(q).index for q in step.qubits)) for step in circuit.data)
        kinds: Counter[str] = Counter()
        for (name, qubits), count in uses.items():
            if not target.instruction_supported(name, qubits):
                raise InputError(f"The device has no {name} on qubits {qubits}, so nothing was sent.")
            kind = "two-qubit" if len(qubits) == 2 else name
            kinds[kind] += count
            control.update(dict.fromkeys(qubits, count * CONTROL_WEIGHTS.get(kind, 1)))
        if not kinds["measure"] or circuit.parameters:
            raise InputError("A circuit has no measurement or an unbound parameter, so nothing was sent.")
        for kind, limit in MAX_GATES.items():
            if kinds[kind] > limit:
                raise InputError(f"A circuit passes IBM's limit of {limit:,} {kind} gates. Use fewer iterations.")
        two_qubit += kinds["two-qubit"]
    if max(control.values()) * DECOUPLED_INSTRUCTIONS > MAX_CONTROL_INSTRUCTIONS:
        raise InputError("The job passes IBM's limit on instructions for one qubit. Use fewer iterations.")
    stream = io.BytesIO()
    qpy.dump(list(circuits), stream)
    payload = len(zlib.compress(stream.getvalue())) * BASE64_GROWTH * DECOUPLED_BYTES
    if twirling:
        payload += TWIRLED_BYTES_PER_GATE * two_qubit
    if payload > MAX_PAYLOAD_BYTES:
        raise InputError(f"The job would be {payload / 1e6:.0f} MB; IBM takes 50. Use fewer gates, or no twirling.")


def qpu_seconds(batch: Sequence[Executable], device: IBMBackend, shots: int, *, twirling: bool) -> float:
    """IBM's formula: a setup time, then for each shot the wait, the reset, the circuit and the readout."""
    if twirling:
        step = max(LEAST_SHOTS_PER_TWIRL, math.ceil(shots / TWIRL_RANDOMIZATIONS))
        shots = math.ceil(shots / step) * step
    wait = getattr(device, "default_rep_delay", None) or USUAL_REPETITION_DELAY
    ends = sum(properties(device.target, name, batch[0].plan.qubits[:1])[1] for name in ("reset", "measure"))
    return SETUP_SECONDS + shots * sum(wait + ends + (executable.plan.seconds or 0.0) for executable in batch)


def check(batch: Sequence[Executable], shots: int, access: Access, device: IBMBackend, options: IBM) -> Checks:
    """Check the circuits and the device, and gather what the user should see."""
    check_circuits([executable.circuit for executable in batch], device.target, shots, twirling=options.twirling)
    status = call(device.status)
    usage = call(access.service.usage)
    if not status.operational or status.status_msg != "active":
        state = status.status_msg if status.operational else "offline"
        raise BackendError(f"{device.name} is not taking jobs now ({state}). Try later, or --backend least_busy.")
    plans = [executable.plan for executable in batch]
    return Checks(
        backend=device.name,
        instance=access.instance["name"],
        plan=access.instance["plan"],
        queue=status.pending_jobs,
        circuits=len(batch),
        shots=shots,
        estimated_qpu_seconds=qpu_seconds(batch, device, shots, twirling=options.twirling),
        remaining_qpu_seconds=0 if usage.get("usage_limit_reached") else usage.get("usage_remaining_seconds"),
        remaining_resource_units=usage.get("usage_remaining_ru"),
        predicted_probability=max((plan.predicted for plan in plans if plan.predicted is not None), default=None),
        forecast=forecast(plans),
    )


def approve(checks: Checks, batch: Sequence[Executable], options: IBM, spent: float) -> None:
    """Refuse a job that costs too much, or that would say nothing."""
    needed = checks.estimated_qpu_seconds
    left = checks.remaining_qpu_seconds
    if left is not None and left < needed:
        raise BackendError(
            f"The QPU allowance of instance {checks.instance} is used up: {left:g} s are left, and this job needs "
            f"about {needed:.1f} s. Wait for it to renew, or name another with --instance."
        )
    if needed > math.floor(options.max_qpu_seconds - spent):  # a job's own cap is in whole seconds
        raise OverBudget(
            f"The run needs about {spent + needed:.1f} QPU seconds, over the cap of {options.max_qpu_seconds:g}. "
            f"Lower --shots, or allow it with --max-qpu-seconds {math.ceil(1.2 * (spent + needed)) + 1}."
        )
    if not options.allow_noise and is_drowned([executable.plan for executable in batch], checks.shots):
        raise InputError(
            f"The result could not be told from guessing: {checks.forecast}. Use a smaller problem or more "
            "shots, or send it anyway with --allow-noise."
        )
