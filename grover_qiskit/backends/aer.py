"""Aer, gate by gate and without noise. Multi-controlled gates reach it whole."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import psutil
from qiskit import QuantumCircuit, transpile
from qiskit.result import Result
from qiskit_aer import AerSimulator

from ..circuits.experiments import Amplification, Experiment, PhaseEstimation
from ..circuits.plan import Plan, noiseless_plan
from ..circuits.program import Program
from ..devices.fitter import Fitter
from ..errors import BackendError, InputError
from ..gates.cost import circuit_size
from ..messages import shorten
from ..oracles.choice import oracle_choices, oracle_of
from .interface import Executable, Request, Sample

ROOMY_QUBITS = 16  # above this, a narrower oracle is worth looking for
DENSE_QUBITS = 22  # above this, a circuit that promises little entanglement runs as a matrix product state
MAX_BOND_BITS = 10


def open_backend(name: str) -> AerBackend:
    return AerBackend()


def max_qubits() -> int:
    """Return the widest statevector that fits in three quarters of this machine's memory."""
    memory = psutil.virtual_memory().total
    limit = Path("/sys/fs/cgroup/memory.max")  # a container may have less than its host
    if limit.is_file() and (text := limit.read_text().strip()).isdigit():
        memory = min(memory, int(text))
    return int(math.log2(0.75 * memory / 16))


def seconds(program: Program) -> float:
    """Estimate the time to simulate a program, to within a small factor."""
    return program.length * (1e-5 + 2.0 ** min(len(program.qubits), 100) * 5e-10) if program.length < 1e30 else math.inf


def fastest_program(experiment: Amplification | PhaseEstimation) -> Program:
    """Each qubit doubles the work, so take the direct phase and the oracle style that simulates fastest."""
    problem = experiment.problem
    oracles = [oracle_of(problem)]
    if problem._max_qubits is None and problem.num_search_qubits < 34 and oracles[0].width > ROOMY_QUBITS:
        oracles = oracle_choices(problem, True)
    best = min(oracles, key=lambda oracle: oracle.width + math.log2(1 + len(oracle.computation.gates)))
    return experiment.program(best, kickback=False)


def simulate(simulator: AerSimulator, circuit: QuantumCircuit, shots: int, seed: int) -> Result:
    logging.getLogger("qiskit_aer.backends.aerbackend").setLevel(logging.ERROR)  # the error is raised below
    result = simulator.run(circuit, shots=shots, seed_simulator=seed).result()
    if not result.success:
        raise BackendError(f"Aer failed: {shorten(str(result.status), 200)}")
    return result


def plain_executable(circuit: QuantumCircuit) -> Executable:
    return Executable(circuit, Plan(1, circuit_size(circuit)), circuit)


def _is_thin(circuit: QuantumCircuit) -> bool:
    """A state of at most 2^b basis states has Schmidt rank at most 2^b, however wide it is."""
    return circuit.num_qubits > DENSE_QUBITS and circuit.metadata.get("superposed_bits", math.inf) <= MAX_BOND_BITS


class AerBackend:
    name = "aer"
    fitter: Fitter | None = None
    is_remote = False

    def prepare(self, experiment: Experiment) -> Executable:
        if isinstance(experiment, QuantumCircuit):
            if not _is_thin(experiment):
                _check_fits(experiment.num_qubits, "Choose a smaller instance.")
            return plain_executable(experiment)
        program = fastest_program(experiment)
        _check_fits(len(program.qubits), "Use --backend subspace, where work qubits cost no memory.")
        return Executable(experiment, noiseless_plan(experiment, program.size()), program.circuit(relative=False))

    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [self._sample(executable, shots, rng) for executable in batch]

    def _sample(self, executable: Executable, shots: int, rng: np.random.Generator) -> Sample:
        circuit = executable.circuit
        assert circuit is not None
        simulator = AerSimulator(method="matrix_product_state" if _is_thin(circuit) else "statevector")
        if not set(circuit.count_ops()) <= {*simulator.configuration().basis_gates, "measure"}:
            simulator.set_max_qubits(circuit.num_qubits)
            circuit = transpile(circuit, simulator, optimization_level=0)
        result = simulate(simulator, circuit, shots, int(rng.integers(2**31)))
        return Sample.from_raw(executable.plan, result.get_counts(), len(circuit.cregs[0]))


def _check_fits(width: int, remedy: str) -> None:
    if width > max_qubits():
        raise InputError(f"The circuit needs {width} qubits, and Aer fits {max_qubits()} in this memory. {remedy}")
