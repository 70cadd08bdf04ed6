"""Aer with a device's calibration, idle decay included, modelling only the qubits in use."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..circuits.experiments import Amplification, Experiment
from ..devices.calibration import DEFAULT_SETTINGS, Calibration, read_calibration
from ..devices.settings import CALIBRATION, NOISE_MODELS, DeviceSettings, NoiseModel
from ..devices.synthesis.tree_drafts import marked_terms
from ..devices.targets import with_fractional_gates
from ..errors import InputError
from ..gates.statevector import SECONDS_PER_AMPLITUDE
from ..messages import suggest
from ..progress import progress
from ..randomness import simulator_seed
from .aer import simulate
from .fitted import FittedBackend
from .interface import Executable, Request, Sample
from .noise import for_aer, noisy_circuit

CURRENT = tuple(
    f"fake_{city}" for city in ("aachen", "berlin", "boston", "fez", "kingston", "marrakesh", "miami", "pittsburgh")
)
"""The snapshots of devices that are in service."""

MAX_DENSITY_QUBITS = 11
MAX_QUBITS = 26
MAX_EXACT_QUBITS = 9
SHOT_OVERHEAD = 512  # a trajectory costs at least as much as this many amplitudes
UPDATES_PER_TICK = 5e8  # of the progress bar
LEAST_SHOTS_PER_TICK = 16
# Low estimates of what a two-qubit gate becomes on a device, with its one-qubit gates and any swaps.
INSTRUCTIONS_PER_TREE_GATE = 4
INSTRUCTIONS_PER_ROUTED_GATE = 12
MAX_UPDATES = 6e11  # amplitudes touched; roughly half an hour


def snapshot_classes() -> dict[str, type]:
    from qiskit_ibm_runtime.fake_provider import backends

    found = (value for name, value in vars(backends).items() if name.startswith("Fake"))
    return {value.backend_name: value for value in found if getattr(value, "backend_name", None)}


@cache
def snapshot(name: str) -> BackendV2:
    classes = snapshot_classes()
    if name not in classes:
        raise InputError(f"There is no snapshot {name!r}.{suggest(name, classes)} `grover backends` lists them.")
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


def _method(width: int, shots: int) -> tuple[str, float]:
    """Return the cheaper way to simulate noise, and the amplitudes that it touches for each gate."""
    if width <= MAX_DENSITY_QUBITS and 2 * 4**width <= shots * max(2**width, SHOT_OVERHEAD):
        return "density_matrix", 2 * 4.0**width
    return "statevector", shots * 2.0**width


def outcome_probabilities(
    circuit: QuantumCircuit, target: Target, *, model: NoiseModel = CALIBRATION, shots: int = 2000
) -> np.ndarray:
    """Return the noisy distribution of the first register, as a mean over trajectories."""
    from .trajectories.sampling import mean_distribution

    noisy = noisy_circuit(circuit, target, model)
    return mean_distribution(noisy, len(circuit.cregs[0]), shots, np.random.default_rng(1))


def _work(executable: Executable, shots: int) -> tuple[str, float]:
    assert executable.circuit is not None
    return _affordable_work(executable.plan.size.qubits, len(executable.circuit.data), shots)


def _affordable_work(width: int, length: int, shots: int) -> tuple[str, float]:
    method, updates = _method(width, shots)
    if width > MAX_QUBITS or updates * length > MAX_UPDATES:
        raise InputError(
            f"Simulating noise on {width} qubits and about {length:,} gates would take too long. `grover compile` "
            "gives the predicted success; --backend subspace runs without noise."
        )
    return method, updates * length


class SnapshotBackend(FittedBackend):
    def read_calibration(self) -> Calibration:
        """Sharing one calibration also shares the choices that were made for marked strings."""
        if self.name not in CURRENT or self.target is not snapshot_target(self.name):
            return super().read_calibration()
        return _snapshot_calibration(self.name, replace(self.settings, noise=DEFAULT_SETTINGS.noise))

    def check_size(self, experiment: Experiment, shots: int) -> None:
        if not isinstance(experiment, Amplification):
            return
        if experiment.adaptable:  # the device may settle for one step
            experiment = replace(experiment, iterations=min(experiment.iterations, 1))
        size = experiment.size()
        per_gate = INSTRUCTIONS_PER_TREE_GATE if marked_terms(experiment) else INSTRUCTIONS_PER_ROUTED_GATE
        _affordable_work(size.qubits, per_gate * size.two_qubit_gates, shots)

    def check_fits(self, experiment: Experiment, shots: int) -> None:
        _work(self.prepare(experiment), shots)

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        work = [_work(executable, shots) for executable in batch]  # refuses before any of them runs
        return [self._sample(executable, shots, rng, *cost) for executable, cost in zip(batch, work)]

    def _sample(
        self, executable: Executable, shots: int, rng: np.random.Generator, method: str, updates: float
    ) -> Sample:
        described = noisy_circuit(executable.circuit, self.target, NOISE_MODELS[self.settings.noise])
        if described.detuning or method == "statevector":
            from .trajectories.sampling import dense_states, read_out

            raw = read_out(described, dense_states(described, shots, rng), rng)
            return Sample.from_raw(executable.plan, raw, len(executable.plan.readout_errors))
        noisy = for_aer(described)
        noisy.add_register(ClassicalRegister(len(described.reads)))
        noisy.measure(described.reads, noisy.clbits)
        parts = (
            1
            if method == "density_matrix"
            else max(1, min(shots // LEAST_SHOTS_PER_TICK, int(updates / UPDATES_PER_TICK)))
        )
        counts: Counter[str] = Counter()
        with progress("Simulating noise", parts) as advance:
            for part in range(parts):
                share = len(range(part, shots, parts))
                counts.update(
                    simulate(
                        noisy, method, share, simulator_seed(rng), seconds=updates * SECONDS_PER_AMPLITUDE
                    ).get_counts()
                )
                advance()
        return Sample.from_raw(executable.plan, counts, len(executable.plan.readout_errors))
