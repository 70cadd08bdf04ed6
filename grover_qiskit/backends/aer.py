"""Aer, gate by gate and without noise. Multi-controlled gates reach it whole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import transpile
from qiskit_aer import AerSimulator

from ..circuits.experiments import Amplification, Experiment, PhaseEstimation, WholeCircuit
from ..circuits.fourier import FourierSampling
from ..circuits.plan import Plan, noiseless_plan
from ..circuits.program import Program
from ..errors import InputError
from ..gates.cost import circuit_size
from ..gates.statevector import SECONDS_PER_AMPLITUDE, aer_target
from ..oracles.choice import oracle_choices, oracle_of
from ..oracles.oracle import Oracle
from ..problems.problem import Problem
from ..simulators.aer import max_qubits, simulate
from ..support.options import option
from ..support.progress import progress
from ..support.randomness import simulator_seed
from .interface import Backend, Executable, Request, Sample

ROOMY_QUBITS = 16  # above this, a narrower oracle is worth looking for
DENSE_QUBITS = 22  # above this, a circuit that promises little entanglement runs as a matrix product state
MAX_BOND_BITS = 10
CLIFFORD_GATES = {"h", "x", "z", "cx", "cz", "measure"}  # all that a linear function's Simon circuit has
THIN_STATE_QUBITS = 18  # a statevector of this width takes about as long as such a state
HOPELESS_BITS = 34  # no oracle style makes a search of this many bits fit
SECONDS_PER_GATE = 1e-5
CACHED_QUBITS = 18  # a wider statevector outgrows the processor's cache
UNCACHED_SLOWDOWN = 4


def _seconds_for(length: int, width: int) -> float:
    per_amplitude = SECONDS_PER_AMPLITUDE * (UNCACHED_SLOWDOWN if width > CACHED_QUBITS else 1)
    try:
        return length * (SECONDS_PER_GATE + per_amplitude * 2.0**width)
    except OverflowError:
        return math.inf


def seconds(program: Program) -> float:
    """Estimate the time to simulate a program, to within a small factor."""
    return _seconds_for(program.length, len(program.qubits))


def sampling_seconds(experiment: FourierSampling) -> float:
    return _seconds_for(len(experiment.oracle_gates or ()) + experiment.superposed_bits**2, experiment.width)


def fastest_oracle(problem: Problem) -> Oracle:
    """Return the problem's own oracle or, where that is wide, the one that simulates fastest."""
    is_free = problem.statement.max_qubits is None and problem.num_search_qubits < HOPELESS_BITS
    if not is_free or oracle_of(problem).width <= ROOMY_QUBITS:
        return oracle_of(problem)

    def log_time(oracle: Oracle) -> float:  # each qubit doubles the work
        return oracle.width + math.log2(1 + len(oracle.for_any_data.computation.gates))

    return min(oracle_choices(problem, True), key=log_time)


def fastest_program(experiment: Amplification | PhaseEstimation) -> Program:
    return experiment.program(fastest_oracle(experiment.problem))


def plain_executable(experiment: WholeCircuit) -> Executable:
    return Executable(experiment, Plan(experiment.iterations, circuit_size(experiment.circuit)), experiment.circuit)


def simulator_executable(experiment: Amplification | PhaseEstimation, program: Program) -> Executable:
    """The phases of our own relative-phase gates cancel, so the quicker exact gates do. A user's may not cancel."""
    plan = noiseless_plan(experiment, program.size(), program.logic)
    if experiment.has_users_gates:
        program = program.with_phases_spelled_out()
    return Executable(experiment, plan, program.circuit(relative=False))


def _is_thin(experiment: Experiment) -> bool:
    """A state of at most 2^b basis states has Schmidt rank at most 2^b, however wide it is."""
    if not isinstance(experiment, WholeCircuit) or experiment.superposed_bits is None:
        return False
    return experiment.circuit.num_qubits > DENSE_QUBITS and experiment.superposed_bits <= MAX_BOND_BITS


def _method_for(experiment: Experiment) -> str:
    if _is_thin(experiment):
        return "matrix_product_state"
    if isinstance(experiment, FourierSampling) and experiment.width > DENSE_QUBITS:
        return "stabilizer" if set(experiment.circuit.count_ops()) <= CLIFFORD_GATES else "statevector"
    return "statevector"


@dataclass
class AerBackend(Backend):
    name: str = "aer"
    is_noisy = False
    runs_branches = True

    @progress("Building the circuit")
    def prepare(self, experiment: Experiment) -> Executable:
        if isinstance(experiment, WholeCircuit):
            if _method_for(experiment) == "statevector":
                _check_fits(experiment.circuit.num_qubits, "Choose a smaller instance.")
            return plain_executable(experiment)
        program = fastest_program(experiment)
        _check_fits(len(program.qubits), f"Use {option('backend', 'subspace')}, where work qubits cost no memory.")
        return simulator_executable(experiment, program)

    @progress("Simulating")
    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        return [self._sample(executable, shots, rng) for executable in batch]

    def _sample(self, executable: Executable, shots: int, rng: np.random.Generator) -> Sample:
        circuit = executable.circuit
        assert circuit is not None
        method = _method_for(executable.experiment)
        simulator = AerSimulator(method=method)
        if not set(circuit.count_ops()) <= {*simulator.configuration().basis_gates, "measure"}:
            circuit = transpile(circuit, target=aer_target(method, circuit.num_qubits), optimization_level=0)
        passes = shots if circuit.has_control_flow_op() or "reset" in circuit.count_ops() else 1
        width = circuit.num_qubits if method == "statevector" else THIN_STATE_QUBITS
        result = simulate(
            circuit, method, shots, simulator_seed(rng), seconds=_seconds_for(passes * len(circuit.data), width)
        )
        return Sample.from_raw(executable.plan, result.get_counts(), len(circuit.cregs[0]))


def _check_fits(width: int, remedy: str) -> None:
    if width > max_qubits():
        raise InputError(f"The circuit needs {width} qubits, and Aer fits {max_qubits()} in this memory. {remedy}")
