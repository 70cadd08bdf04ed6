"""A Qiskit ``BackendV2`` that the user brings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qiskit import transpile
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2
from qiskit.providers.basic_provider import BasicSimulator
from qiskit_aer import AerSimulator

from ..circuits.experiments import Experiment, WholeCircuit
from ..errors import BackendError, InputError
from ..support.messages import shorten
from ..support.randomness import simulator_seed
from .aer import plain_executable, simulator_executable
from .fitted import FittedBackend
from .interface import Backend, Executable, Request, Sample

EXACT_METHODS = (None, "automatic", "statevector", "density_matrix")  # the others may truncate the state


class ForeignDevice(FittedBackend):
    """One whose target lists couplers: it gets the device compiler."""

    def __init__(self, backend: BackendV2) -> None:
        super().__init__(backend.name, backend.target)
        self.is_noisy = _is_noisy(backend)
        self.backend = backend

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [_run_on(self.backend, executable, shots, rng) for executable in batch]


class ForeignSimulator(Backend):
    """One without: Qiskit's transpiler is all that it needs."""

    def __init__(self, backend: BackendV2) -> None:
        self.name = backend.name
        self.is_noisy = _is_noisy(backend)
        self.runs_branches = "if_else" in backend.operation_names
        self.backend = backend

    def prepare(self, experiment: Experiment) -> Executable:
        if isinstance(experiment, WholeCircuit):
            executable = plain_executable(experiment)
        else:
            executable = simulator_executable(experiment, experiment.program())
        needed = executable.plan.size.qubits
        if self.backend.num_qubits and needed > self.backend.num_qubits:
            raise InputError(
                f"The circuit needs {needed} qubits, and {self.name} has {self.backend.num_qubits}. "
                "Use the subspace backend."
            )
        translated = transpile(executable.circuit, self.backend, optimization_level=1, seed_transpiler=1)
        return replace(executable, circuit=translated)

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [_run_on(self.backend, executable, shots, rng) for executable in batch]


def _is_noisy(backend: BackendV2) -> bool:
    """Take the backend's word, if it has an ``is_noisy`` attribute. Otherwise only two are known to be exact."""
    declared = getattr(backend, "is_noisy", None)
    if isinstance(declared, bool):
        return declared
    if type(backend) is AerSimulator:
        model = backend.options.noise_model
        return (model is not None and not model.is_ideal()) or backend.options.method not in EXACT_METHODS
    return type(backend) is not BasicSimulator


def _run_on(backend: BackendV2, executable: Executable, shots: int, rng: np.random.Generator) -> Sample:
    assert executable.circuit is not None
    seed = {"seed_simulator": simulator_seed(rng)} if hasattr(backend.options, "seed_simulator") else {}
    try:
        counts = backend.run(executable.circuit, shots=shots, **seed).result().get_counts()
    except QiskitError as error:
        raise BackendError(f"{backend.name} failed: {shorten(str(error), 200)}") from error
    return Sample.from_raw(executable.plan, counts, len(executable.circuit.cregs[0]))
