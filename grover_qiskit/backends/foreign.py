"""A user's ``BackendV2`` with no coupling map, such as a simulator: Qiskit's transpiler is all it needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.providers import BackendV2

from ..circuits.experiments import Experiment
from ..devices.fitter import Fitter
from ..errors import InputError
from .aer import plain_ready
from .fitted import run_on
from .interface import Purpose, Ready, Sample, noiseless_plan


class UnconstrainedBackend:
    fitter: Fitter | None = None
    is_remote = False

    def __init__(self, backend: BackendV2) -> None:
        self.name, self.backend = backend.name, backend

    def prepare(self, experiment: Experiment) -> Ready:
        if isinstance(experiment, QuantumCircuit):
            ready = plain_ready(experiment)
        else:
            program = experiment.program()
            ready = Ready(experiment, noiseless_plan(experiment, program.size()), program.circuit(relative=False))
        if ready.plan.size.qubits > (self.backend.num_qubits or ready.plan.size.qubits):
            raise InputError(
                f"The circuit needs {ready.plan.size.qubits} qubits, and {self.name} has "
                f"{self.backend.num_qubits}. Use the subspace backend."
            )
        return replace(ready, circuit=transpile(ready.circuit, self.backend, optimization_level=1, seed_transpiler=1))

    def run(self, batch: Sequence[Ready], *, shots: int, rng: np.random.Generator, purpose: Purpose) -> list[Sample]:
        return [run_on(self.backend, ready, shots, rng) for ready in batch]
