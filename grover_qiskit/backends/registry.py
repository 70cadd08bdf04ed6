"""From what a user calls a backend to an object that runs experiments."""

from __future__ import annotations

import pkgutil
from fnmatch import fnmatch
from typing import TypeAlias

from qiskit.providers import BackendV2

from ..circuits.experiments import Experiment, WholeCircuit
from ..circuits.fourier import FourierSampling
from ..circuits.modular import OrderFinding
from ..errors import InputError
from ..logic.formula import Formula
from ..problems.problem import Problem
from ..simulators.live_states import can_sample
from ..simulators.marking import is_run_in_stages
from ..support.messages import shorten, suggest
from ..support.progress import progress
from . import aer
from .foreign import ForeignDevice, ForeignSimulator
from .ibm.options import IBM
from .interface import Backend
from .snapshot import SnapshotBackend, full_target
from .subspace import check_size

_HARDWARE = "ibm.hardware:HardwareBackend"
OPENERS = {
    "aer": "aer:AerBackend",
    "subspace": "subspace:SubspaceBackend",
    "fake_*": "snapshot:open_snapshot",
    "ibm_*": _HARDWARE,
    "least_busy": _HARDWARE,
    "best": _HARDWARE,
}
"""Name patterns, and the ``module:callable`` that opens each from its name. IBM's client loads only if needed."""

MOST_AER_SECONDS = 1.5  # `auto` stays on Aer up to here
AER_ORDER_QUBITS = 13  # and for order finding, where each shot is a run of its own, up to a modulus of 31
AER_DESCENT_BITS = 7  # minimum finding with more bits and more ANDs than these is not even tried on Aer
AER_DESCENT_ANDS = 16

BackendLike: TypeAlias = str | IBM | BackendV2 | Backend


@progress("Opening the backend")
def open_backend(backend: BackendLike, workload: Experiment) -> Backend:
    """Return the backend. ``workload`` is about as costly as all that will run, and decides ``auto`` and ``best``."""
    is_automatic = isinstance(backend, str) and backend.lower() == "auto"
    opened = opened_backend(_automatic(workload) if is_automatic else backend)
    opened.settle(workload)
    return opened


def opened_backend(backend: BackendLike) -> Backend:
    if isinstance(backend, Backend):
        return backend
    if isinstance(backend, str):
        return _open(_opener_of(backend.lower()), backend.lower())
    if is_ibm(backend):
        return _open(_HARDWARE, backend)
    if not isinstance(backend, BackendV2):
        raise InputError(f"A backend is a name, IBM(...) or a Qiskit BackendV2, not {type(backend).__name__}.")
    if type(backend).__module__.startswith("qiskit_ibm_runtime.fake_provider"):
        return SnapshotBackend(backend.name, full_target(backend))
    has_couplers = any(qubits and len(qubits) == 2 for qubits in backend.target.qargs or ())
    return ForeignDevice(backend) if has_couplers else ForeignSimulator(backend)


def is_noiseless(backend: BackendLike) -> bool:
    if isinstance(backend, Backend):
        return not backend.is_noisy
    return isinstance(backend, str) and backend.lower() in ("auto", "aer", "subspace")


def is_ibm(backend: BackendLike) -> bool:
    if isinstance(backend, str):
        return backend.lower() != "auto" and _opener_of(backend.lower()) == _HARDWARE
    if isinstance(backend, Backend):
        return backend.is_remote
    return isinstance(backend, IBM) or type(backend).__name__ == "IBMBackend"


def _opener_of(name: str) -> str:
    for pattern, opener in OPENERS.items():
        if fnmatch(name, pattern):
            return opener
    hint = suggest(name, ["auto", "aer", "subspace", "least_busy", "best", f"fake_{name}"])
    raise InputError(f"Unknown backend {shorten(name)!r}.{hint} The choices are auto, {', '.join(OPENERS)}.")


def _open(opener: str, backend: BackendLike) -> Backend:
    opened: Backend = pkgutil.resolve_name(f"{__package__}.{opener}")(backend)
    return opened


def _automatic(workload: Experiment) -> str:
    if isinstance(workload, OrderFinding):
        return "aer" if workload.width <= AER_ORDER_QUBITS else "subspace"
    if isinstance(workload, FourierSampling) and can_sample(workload):
        return "aer" if aer.sampling_seconds(workload) <= MOST_AER_SECONDS else "subspace"
    if isinstance(workload, WholeCircuit):
        return "aer"
    check_size(workload.problem.num_search_qubits)
    if _is_long_descent(workload.problem):  # compiling its oracle just to see that would take longer than the run
        return "subspace"
    return "aer" if aer.seconds(workload.outline()) <= MOST_AER_SECONDS else "subspace"


def _is_long_descent(problem: Problem) -> bool:
    """Tell whether this is one of many searches among a function's values, and plainly too large for Aer."""
    logic = problem.statement.logic
    if not is_run_in_stages(problem) or problem.statement.build is not None or not isinstance(logic, Formula):
        return False
    return problem.num_search_qubits > AER_DESCENT_BITS and logic.network.count_ands(logic.output) > AER_DESCENT_ANDS
