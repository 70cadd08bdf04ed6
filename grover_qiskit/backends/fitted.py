"""What backends with a calibration share: each experiment is fitted to the device first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment
from ..devices.calibration import DEFAULT_SETTINGS, Calibration, read_calibration
from ..devices.candidates import Candidate
from ..devices.fitter import Fitter
from ..devices.pulses.timing import with_delays
from ..devices.settings import DeviceSettings
from ..support.progress import progress
from .interface import MAX_SHOTS, Backend, Executable


class FittedBackend(Backend):
    def __init__(self, name: str, target: Target, settings: DeviceSettings = DEFAULT_SETTINGS) -> None:
        self.name = name
        self.target = target
        self.configure(settings)

    def configure(self, settings: DeviceSettings) -> None:
        """Take these settings, and forget what was compiled for others or for an older target."""
        self.settings = settings
        self.fitter = Fitter(self.read_calibration())
        self._prepared: dict[tuple, Executable] = {}  # random rounds ask for the same few circuits again and again

    def read_calibration(self) -> Calibration:
        return read_calibration(self.target, self.settings)

    @progress("Compiling for the device")
    def prepare(self, experiment: Experiment) -> Executable:
        if not isinstance(experiment, Amplification) or not experiment.is_textbook:
            return self.fit(experiment)
        key = tuple(vars(experiment).values())
        if key not in self._prepared:
            self._prepared[key] = self.fit(experiment)
        return self._prepared[key]

    def fidelity(self, experiment: Amplification) -> float | None:
        return self.fitter.fidelity(experiment) if self.fitter.calibration.has_errors else None

    def affordable_shots(self, batch: Sequence[Executable]) -> int:
        """Return how many shots of each circuit the user's cap on QPU time allows."""
        return MAX_SHOTS

    def fit(self, experiment: Experiment, chosen: Candidate | None = None) -> Executable:
        circuit, plan = self.fitter.fit(experiment, chosen)
        return Executable(experiment, replace(plan, device_options=self.settings.changed()), circuit)

    def with_timing_stated(self, executable: Executable) -> Executable:
        """The prediction takes every gate to run as late as it can. Without delays, the device would choose."""
        calibration = self.fitter.calibration
        circuit = executable.circuit
        if circuit is None or not calibration.is_timed or "delay" in circuit.count_ops():
            return executable
        return replace(executable, circuit=with_delays(circuit, self.target))
