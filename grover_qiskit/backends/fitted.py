"""What backends with a calibration share: each experiment is fitted to the device first."""

from __future__ import annotations

from dataclasses import replace

from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment
from ..devices.fitter import Fitter
from .interface import Backend, Executable


class FittedBackend(Backend):
    def __init__(self, name: str, target: Target) -> None:
        self.name = name
        self.target = target
        self.fitter = Fitter(target)
        self._prepared: dict[tuple, Executable] = {}  # random rounds ask for the same few circuits again and again

    def prepare(self, experiment: Experiment) -> Executable:
        if not isinstance(experiment, Amplification) or not experiment.is_textbook:
            return self._fit(experiment)
        key = tuple(vars(experiment).values())
        if key not in self._prepared:
            self._prepared[key] = self._fit(experiment)
        return self._prepared[key]

    def fidelity(self, experiment: Amplification) -> float | None:
        return self.fitter.fidelity(experiment) if self.fitter.calibration.has_errors else None

    def _fit(self, experiment: Experiment) -> Executable:
        circuit, plan = self.fitter.fit(experiment)
        if not self.fitter.calibration.has_errors:  # a bare coupling map predicts nothing
            plan = replace(plan, predicted=None, fidelity=None)
        return Executable(experiment, plan, circuit)
