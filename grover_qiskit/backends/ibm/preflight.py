"""What is checked before a job is sent. IBM's client sends whatever it is given."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.transpiler import Target
from qiskit_ibm_runtime import IBMBackend
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.executor_sampler.prepare import prepare
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

from ...devices.prediction.visibility import is_drowned
from ...errors import BackendError, InputError
from ...support.messages import shorten, warn
from ...support.options import option
from ..interface import Executable
from .client import call
from .options import Checks

MAX_EXECUTIONS = 10_000_000
MAX_GATES = {"two-qubit": 5_000_000, "rz": 30_000_000, "sx": 20_000_000}  # in one circuit
MAX_CONTROL_INSTRUCTIONS = 26_800_000  # on one qubit, over a job, weighted as below
CONTROL_WEIGHTS = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "rx": 2, "two-qubit": 5, "measure": 10, "reset": 17}
MAX_PAYLOAD_BYTES = 50_000_000
SCHEMA_VERSION = "v2.0"  # of the client's requests


def check_circuits(circuits: Sequence[QuantumCircuit], target: Target, shots: int) -> None:
    if len(circuits) * shots > MAX_EXECUTIONS:
        raise InputError(
            f"{len(circuits)} x {shots:,} shots pass IBM's limit of {MAX_EXECUTIONS:,}. Lower {option('shots')}."
        )
    control: Counter[int] = Counter()
    for circuit in circuits:
        uses = Counter((step.name, tuple(circuit.find_bit(q).index for q in step.qubits)) for step in circuit.data)
        kinds: Counter[str] = Counter()
        for (name, qubits), count in uses.items():
            if not target.instruction_supported(name, qubits):
                raise InputError(f"The device has no {name} on qubits {qubits}, so nothing was sent.")
            kind = "two-qubit" if len(qubits) == 2 else name
            kinds[kind] += count
            control.update(dict.fromkeys(qubits, count * CONTROL_WEIGHTS.get(kind, 1)))
        angles = [step.params[0] for step in circuit.data if step.name == "rzz"]
        if not all(0 <= angle <= math.pi / 2 for angle in angles):
            raise InputError("IBM's rzz takes angles from 0 to pi/2 only, so nothing was sent.")
        if not kinds["measure"] or circuit.parameters:
            raise InputError("A circuit has no measurement or an unbound parameter, so nothing was sent.")
        for kind, limit in MAX_GATES.items():
            if kinds[kind] > limit:
                raise InputError(f"A circuit passes IBM's limit of {limit:,} {kind} gates. Use fewer iterations.")
    if max(control.values()) > MAX_CONTROL_INSTRUCTIONS:
        raise InputError("The job passes IBM's limit on instructions for one qubit. Use fewer iterations.")


def rehearse_sending(sampler: Sampler, circuits: Sequence[QuantumCircuit], shots: int) -> None:
    """Do all that the client does before its request leaves. What fails here has surely made no job."""
    try:
        program, options = prepare(circuits, sampler.options, shots, backend=sampler.backend())
        request = QUANTUM_PROGRAM_PARAMS_CONVERTERS[SCHEMA_VERSION].encoder(program, options)
        size = len(request.model_dump_json())
    except Exception as error:  # the client's errors share no base class
        raise BackendError(
            f"IBM's client cannot prepare the job, so nothing was sent: {shorten(str(error), 300)}"
        ) from None
    if size > MAX_PAYLOAD_BYTES:
        raise InputError(f"The job would be {size / 1e6:.0f} MB; IBM takes 50. Use fewer gates, or no twirling.")


def check_status(device: IBMBackend) -> int:
    """Return the length of the device's queue, if it takes jobs."""
    status = call(device.status)
    if not status.operational:
        raise BackendError(f"{device.name} is offline, and takes no jobs. Try later, or {option('backend', 'best')}.")
    if status.status_msg != "active":
        warn(f"{device.name} is paused for now ({status.status_msg}). The job will wait in its queue until that ends.")
    return int(status.pending_jobs)


def check_signal(batch: Sequence[Executable], checks: Checks) -> None:
    if is_drowned([executable.plan for executable in batch], checks.shots):
        raise InputError(
            f"The result could not be told from guessing: {checks.forecast}. Use a smaller problem or more "
            f"shots, or send it anyway with {option('allow_noise', True)}."
        )
