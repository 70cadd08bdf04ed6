"""A user's ``BackendV2`` with no coupling map, such as a simulator: Qiskit's transpiler is all it needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2

from ..circuits.experiments import Experiment
from ..circuits.plan import noiseless_plan
from ..devices.fitter import Fitter
from ..errors import BackendError, InputError
from ..messages import shorten
from .aer import plain_executable
from .fitted import FittedBackend
from .interface import Executable, Request, Sample


class UnconstrainedBackend:
    fitter: Fitter | None = None
    is_remote = False

    def __init__(self, backend: BackendV2) -> None:
        self.name, self.backend = backend.name, backend

    def prepare(self, experiment: Experiment) -> Executable:
        if isinstance(experiment, QuantumCircuit):
            executable = plain_executable(experiment)
        else:
            program = experiment.program()
            executable = Executable(
                experiment, noiseless_plan(experiment, program.size()), program.circuit(relative=False)
            )
        if executable.plan.size.qubits > (self.backend.num_qubits or executable.plan.size.qubits):
            raise InputError(
                f"The circuit needs {executable.plan.size.qubits} qubits, and {self.name} has "
                f"{self.backend.num_qubits}. Use the subspace backend."
            )
        return replace(
            executable, circuit=transpile(executable.circuit, self.backend, optimization_level=1, seed_transpiler=1)
        )

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [run_on(self.backend, executable, shots, rng) for executable in batch]


def run_on(backend: BackendV2, executable: Executable, shots: int, rng: np.random.Generator) -> Sample:
    assert executable.circuit is not None
    seed = {"seed_simulator": int(rng.integers(2**31))} if hasattr(backend.options, "seed_simulator") else {}
    try:
        counts = backend.run(executable.circuit, shots=shots, **seed).result().get_counts()
    except QiskitError as error:
        raise BackendError(f"{backend.name} failed: {shorten(str(error), 200)}") from error
    return Sample.from_raw(executable.plan, counts, len(executable.circuit.cregs[0]))


class ForeignBackend(FittedBackend):
    """A user's ``BackendV2`` with a coupling map."""

    def __init__(self, backend: BackendV2) -> None:
        super().__init__(backend.name, backend.target)
        self.backend = backend

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [run_on(self.backend, executable, shots, rng) for executable in batch]
