"""A device simulated from a snapshot of its calibration, modelling only the qubits in use."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment, PhaseEstimation, WholeCircuit
from ..devices.calibration import DEFAULT_SETTINGS, Calibration, read_calibration
from ..devices.noise_model import CALIBRATION, NOISE_MODELS, NoiseModel
from ..devices.settings import DeviceSettings
from ..devices.targets import with_fractional_gates
from ..errors import InputError
from ..simulators.noise import noisy_circuit
from ..simulators.noisy_sampling import Method, Size, noisy_counts, quickest_method
from ..simulators.stabilizer import stabilizer_counts, stabilizer_program
from ..support.messages import suggest
from ..support.options import command
from ..support.progress import progress
from ..support.randomness import simulator_seed
from .fitted import FittedBackend
from .interface import Executable, Request, Sample

STABILIZER_QUBITS = 12  # up to here the exact methods are quick enough for a Clifford circuit too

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
        self._simulation(self.prepare(experiment), shots)

    @progress("Simulating the device")
    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        simulations = [self._simulation(executable, shots) for executable in batch]  # refuses before any runs
        return [simulate(rng) for simulate in simulations]

    def _simulation(self, executable: Executable, shots: int) -> Callable[[np.random.Generator], Sample]:
        """Choose the method now, or refuse; and return what runs it."""
        plan = executable.plan
        bits = len(plan.readout_errors)
        noisy = partial(noisy_circuit, executable.circuit, self.target, NOISE_MODELS[self.settings.noise])
        may_be_clifford = isinstance(executable.experiment, WholeCircuit) and plan.size.qubits > STABILIZER_QUBITS
        if may_be_clifford and (program := stabilizer_program(noisy())):
            plan = replace(plan, is_stabilizer=True)
            return lambda rng: Sample.from_raw(plan, stabilizer_counts(program, shots, simulator_seed(rng)), bits)
        method, seconds = self._method(_size_of(executable), shots)
        return lambda rng: Sample.from_raw(plan, noisy_counts(noisy(), bits, shots, rng, method, seconds), bits)


def _size_of(executable: Executable) -> Size:
    plan = executable.plan
    superposed = len(plan.readout_errors)
    if isinstance(executable.experiment, PhaseEstimation):
        superposed += executable.experiment.problem.num_search_qubits
    return Size(plan.size.qubits, superposed, plan.size.two_qubit_gates)
