"""From what a user calls a backend to an object that runs experiments."""

from __future__ import annotations

import importlib
from fnmatch import fnmatch
from typing import TypeAlias, cast

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from ..circuits.experiments import Experiment
from ..errors import InputError
from ..messages import shorten, suggest
from . import aer
from .foreign import ForeignBackend, UnconstrainedBackend
from .ibm.job_options import IBM
from .interface import Backend
from .subspace import check_size

MODULES = {
    "aer": "aer",
    "subspace": "subspace",
    "fake_*": "snapshot",
    "ibm_*": "ibm.hardware",
    "least_busy": "ibm.hardware",
}
"""Name patterns, and the module whose ``open_backend(name)`` serves each."""

AER_SECONDS = 1.5  # `auto` stays on Aer up to here

BackendLike: TypeAlias = str | IBM | BackendV2 | Backend


def _module(name: str) -> str:
    for pattern, module in MODULES.items():
        if fnmatch(name, pattern):
            return module
    hint = suggest(name, ["auto", "aer", "subspace", "least_busy", f"fake_{name}"])
    raise InputError(f"Unknown backend {shorten(name)!r}.{hint} The choices are auto, {', '.join(MODULES)}.")


def is_ibm(backend: BackendLike) -> bool:
    if isinstance(backend, str):
        return backend.lower() != "auto" and _module(backend.lower()) == "ibm.hardware"
    return isinstance(backend, IBM) or type(backend).__name__ == "IBMBackend" or getattr(backend, "is_remote", False)


def open_backend(backend: BackendLike, workload: Experiment) -> Backend:
    """Return the backend. ``workload`` is about as costly as all that will run, and decides ``auto``."""
    if isinstance(backend, str):
        name = _automatic(workload) if backend.lower() == "auto" else backend.lower()
        opened: Backend = importlib.import_module(f"{__package__}.{_module(name)}").open_backend(name)
        return opened
    if hasattr(backend, "prepare"):
        return cast(Backend, backend)
    if is_ibm(backend):
        from .ibm.hardware import HardwareBackend

        return HardwareBackend(backend)
    if not isinstance(backend, BackendV2):
        raise InputError(f"A backend is a name, IBM(...) or a Qiskit BackendV2, not {type(backend).__name__}.")
    if type(backend).__module__.startswith("qiskit_ibm_runtime.fake_provider"):
        from .snapshot import SnapshotBackend

        return SnapshotBackend(backend.name, backend.target)
    return ForeignBackend(backend) if backend.coupling_map else UnconstrainedBackend(backend)


def _automatic(workload: Experiment) -> str:
    if isinstance(workload, QuantumCircuit):
        return "aer"
    check_size(workload.problem.num_search_qubits)
    return "aer" if aer.seconds(workload.outline(kickback=False)) <= AER_SECONDS else "subspace"
