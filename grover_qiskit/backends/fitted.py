"""What noisy backends share: circuits are fitted to a target first. Also runs any Qiskit ``BackendV2``."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment
from ..devices.fitter import Fitter
from ..errors import BackendError, shorten
from .interface import Purpose, Ready, Sample


class DeviceBackend:
    is_remote = False

    def __init__(self, name: str, target: Target) -> None:
        self.name, self.target = name, target
        self.fitter: Fitter | None = Fitter(target)
        self._prepared: dict[tuple, Ready] = {}  # random rounds ask for the same few circuits again and again

    def prepare(self, experiment: Experiment) -> Ready:
        assert self.fitter is not None
        plain = isinstance(experiment, Amplification) and experiment.is_textbook
        key = tuple(vars(experiment).values()) if plain else ()
        if not key or key not in self._prepared:
            circuit, plan = self.fitter.fit(experiment)
            self._prepared[key] = Ready(experiment, plan, circuit)
        return self._prepared[key]


def run_on(backend: BackendV2, ready: Ready, shots: int, rng: np.random.Generator) -> Sample:
    assert ready.circuit is not None
    seed = {"seed_simulator": int(rng.integers(2**31))} if hasattr(backend.options, "seed_simulator") else {}
    try:
        counts = backend.run(ready.circuit, shots=shots, **seed).result().get_counts()
    except QiskitError as error:
        raise BackendError(f"{backend.name} failed: {shorten(str(error), 200)}") from error
    return Sample.from_raw(ready.plan, counts, len(ready.circuit.cregs[0]))


class ForeignBackend(DeviceBackend):
    """A user's ``BackendV2`` with a coupling map."""

    def __init__(self, backend: BackendV2) -> None:
        super().__init__(backend.name, backend.target)
        self.backend = backend

    def run(self, batch: Sequence[Ready], *, shots: int, rng: np.random.Generator, purpose: Purpose) -> list[Sample]:
        return [run_on(self.backend, ready, shots, rng) for ready in batch]
