"""Calling Aer, so that Ctrl-C can end it and its failures become our errors."""

from __future__ import annotations

import logging
import math
from functools import partial
from pathlib import Path

import psutil
from qiskit import QuantumCircuit
from qiskit.result import Result
from qiskit_aer import AerSimulator

from ..errors import BackendError
from ..support.messages import shorten
from ..support.processes import interruptibly

BYTES_PER_AMPLITUDE = 16


def max_qubits() -> int:
    """Return the widest statevector that fits in three quarters of this machine's memory."""
    memory = psutil.virtual_memory().total
    limit = Path("/sys/fs/cgroup/memory.max")  # a container may have less than its host
    text = limit.read_text().strip() if limit.is_file() else ""
    if text.isdigit():
        memory = min(memory, int(text))
    return int(math.log2(0.75 * memory / BYTES_PER_AMPLITUDE))


def simulate(circuit: QuantumCircuit, method: str, shots: int, seed: int, *, seconds: float) -> Result:
    """Run a circuit in Aer's own gates. ``seconds`` is an estimate of the time that it takes."""
    result = interruptibly(partial(_run, circuit, method, shots, seed), seconds)
    if not result.success:
        raise BackendError(f"Aer failed: {shorten(str(result.status), 200)}")
    return result


def _run(circuit: QuantumCircuit, method: str, shots: int, seed: int) -> Result:
    logging.getLogger("qiskit_aer.backends.aerbackend").setLevel(logging.ERROR)  # the caller raises the error
    return AerSimulator(method=method).run(circuit, shots=shots, seed_simulator=seed).result()
