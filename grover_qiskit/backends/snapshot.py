"""A device simulated from a snapshot of its calibration, modelling only the qubits in use."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment, PhaseEstimation
from ..devices.calibration import DEFAULT_SETTINGS, Calibration, read_calibration
from ..devices.noise_model import CALIBRATION, NOISE_MODELS, NoiseModel
from ..devices.settings import DeviceSettings
from ..devices.targets import with_fractional_gates
from ..errors import InputError
from ..simulators.noise import noisy_circuit
from ..simulators.noisy_sampling import Method, Size, noisy_counts, quickest_method
from ..support.messages import suggest
from ..support.options import command
from ..support.progress import progress
from .fitted import FittedBackend
from .interface import Executable, Request, Sample

CURRENT = tuple(
    f"fake_{city}" for city in ("aachen", "berlin", "boston", "fez", "kingston", "marrakesh", "miami", "pittsburgh")
)
"""The snapshots of devices that are in service."""


def snapshot_classes() -> dict[str, type]:
    from qiskit_ibm_runtime.fake_provider import backends

    found = (value for name, value in vars(backends).items() if name.startswith("Fake"))
    return {value.backend_name: value for value in found if getattr(value, "backend_name", None)}


@cache
def snapshot(name: str) -> BackendV2:
    classes = snapshot_classes()
    if name not in classes:
        raise InputError(f"There is no snapshot {name!r}.{suggest(name, classes)} {command('backends')} lists them.")
    with warnings.catch_warnings(action="ignore"):
        return classes[name]()


@cache
def snapshot_target(name: str) -> Target:
    return full_target(snapshot(name))


def full_target(backend: BackendV2) -> Target:
    """Return the target of one of IBM's fake backends, with the fractional gates that its calibration lists."""
    return with_fractional_gates(backend.target, backend.properties())


def open_snapshot(name: str) -> SnapshotBackend:
    return SnapshotBackend(name, snapshot_target(name))


@lru_cache(maxsize=16)
def _snapshot_calibration(name: str, settings: DeviceSettings) -> Calibration:
    return read_calibration(snapshot_target(name), settings)


def outcome_probabilities(
    circuit: QuantumCircuit, target: Target, *, model: NoiseModel = CALIBRATION, shots: int = 2000
) -> np.ndarray:
    """Return the noisy distribution of the first register, as a mean over trajectories."""
    from ..simulators.trajectories.sampling import mean_distribution

    noisy = noisy_circuit(circuit, target, model)
    return mean_distribution(noisy, len(circuit.cregs[0]), shots, np.random.default_rng(1))


class SnapshotBackend(FittedBackend):
    def read_calibration(self) -> Calibration:
        """Sharing one calibration also shares the choices that were made for marked strings."""
        if self.name not in CURRENT or self.target is not snapshot_target(self.name):
            return super().read_calibration()
        return _snapshot_calibration(self.name, replace(self.settings, noise=DEFAULT_SETTINGS.noise))

    def _method(self, size: Size, shots: int) -> tuple[Method, float]:
        return quickest_method(size, shots, drifts=bool(NOISE_MODELS[self.settings.noise].detuning))

    def check_size(self, experiment: Experiment, shots: int) -> None:
        if not isinstance(experiment, Amplification):
            return
        if experiment.adaptable:  # the device may settle for one step
            experiment = replace(experiment, iterations=min(experiment.iterations, 1))
        size = experiment.size()  # with full connectivity, so no more than the device will need
        self._method(Size(size.qubits, experiment.problem.num_search_qubits, size.two_qubit_gates), shots)

    def check_fits(self, experiment: Experiment, shots: int) -> None:
        self._method(_size_of(self.prepare(experiment)), shots)

    @progress("Simulating the device")
    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        methods = [self._method(_size_of(executable), shots) for executable in batch]  # refuses before any runs
        samples = []
        for executable, (method, seconds) in zip(batch, methods):
            noisy = noisy_circuit(executable.circuit, self.target, NOISE_MODELS[self.settings.noise])
            bits = len(executable.plan.readout_errors)
            samples.append(
                Sample.from_raw(executable.plan, noisy_counts(noisy, bits, shots, rng, method, seconds), bits)
            )
        return samples


def _size_of(executable: Executable) -> Size:
    plan = executable.plan
    superposed = len(plan.readout_errors)
    if isinstance(executable.experiment, PhaseEstimation):
        superposed += executable.experiment.problem.num_search_qubits
    return Size(plan.size.qubits, superposed, plan.size.two_qubit_gates)
