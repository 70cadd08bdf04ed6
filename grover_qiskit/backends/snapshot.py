"""Aer with a device's calibration, idle decay included, modelling only the qubits in use."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from ..errors import InputError, suggest
from .aer import simulate
from .base import Purpose, Ready, Sample
from .device import DeviceBackend
from .noise import noisy_circuit

CURRENT = tuple(
    f"fake_{city}" for city in ("aachen", "berlin", "boston", "fez", "kingston", "marrakesh", "miami", "pittsburgh")
)
"""The snapshots of devices that are in service."""

MAX_DENSITY_QUBITS = 11
MAX_UPDATES = 4e12  # amplitudes touched; roughly half an hour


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


def open_backend(name: str) -> SnapshotBackend:
    return SnapshotBackend(name, snapshot(name).target)


def _method(width: int, shots: int) -> tuple[str, float]:
    """Return the cheaper way to simulate noise, and the amplitudes that it touches for each gate."""
    if width <= MAX_DENSITY_QUBITS and 4**width <= shots * max(2**width, 512):
        return "density_matrix", 4.0**width
    return "statevector", shots * 2.0**width


def outcome_probabilities(circuit: QuantumCircuit, target: Target, *, shots: int = 2000) -> np.ndarray:
    """Return the noisy distribution of the first register: exact up to 9 qubits, else a mean over trajectories."""
    noisy, reads = noisy_circuit(circuit, target)
    noisy.save_probabilities(reads[: len(circuit.cregs[0])])
    method = "density_matrix" if noisy.num_qubits <= 9 else "statevector"
    result = simulate(AerSimulator(method=method), noisy, 1 if method == "density_matrix" else shots, 1)
    return np.asarray(result.data()["probabilities"])


class SnapshotBackend(DeviceBackend):
    def run(self, batch: Sequence[Ready], *, shots: int, rng: np.random.Generator, purpose: Purpose) -> list[Sample]:
        return [self._sample(ready, shots, rng) for ready in batch]

    def _sample(self, ready: Ready, shots: int, rng: np.random.Generator) -> Sample:
        circuit: Any = ready.circuit
        method, updates = _method(ready.plan.size.qubits, shots)
        if updates * len(circuit.data) > MAX_UPDATES or ready.plan.size.qubits > 26:
            raise InputError(
                f"Simulating noise on {ready.plan.size.qubits} qubits and {len(circuit.data):,} gates would take "
                "hours. `grover compile` gives the predicted success; --backend subspace runs without noise."
            )
        noisy, reads = noisy_circuit(circuit, self.target)
        noisy.add_register(ClassicalRegister(len(reads)))
        noisy.measure(reads, noisy.clbits)
        result = simulate(AerSimulator(method=method), noisy, shots, int(rng.integers(2**31)))
        return Sample.from_raw(ready.plan, result.get_counts(), len(circuit.cregs[0]))
