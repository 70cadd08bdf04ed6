"""What noisy backends share: circuits are fitted to a target first. Also runs any Qiskit ``BackendV2``."""

from __future__ import annotations

from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment
from ..devices.fitter import Fitter
from .interface import Executable


class FittedBackend:
    is_remote = False

    def __init__(self, name: str, target: Target) -> None:
        self.name, self.target = name, target
        self.fitter: Fitter | None = Fitter(target)
        self._prepared: dict[tuple, Executable] = {}  # random rounds ask for the same few circuits again and again

    def prepare(self, experiment: Experiment) -> Executable:
        assert self.fitter is not None
        plain = isinstance(experiment, Amplification) and experiment.is_textbook
        key = tuple(vars(experiment).values()) if plain else ()
        if not key or key not in self._prepared:
            circuit, plan = self.fitter.fit(experiment)
            self._prepared[key] = Executable(experiment, plan, circuit)
        return self._prepared[key]
