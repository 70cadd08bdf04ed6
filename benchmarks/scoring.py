"""The success of a circuit on a snapshot, for us and for the peers alike."""

from functools import cache

import numpy as np
from qiskit import transpile

from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.devices.calibration import properties, read_calibration
from grover_qiskit.devices.native import device_circuit
from grover_qiskit.devices.noise_model import FIELD
from grover_qiskit.devices.routing.peers import transpiled
from grover_qiskit.devices.settings import DeviceSettings
from grover_qiskit.simulators.noise import noisy_circuit
from grover_qiskit.simulators.noisy_sampling import noisy_counts
from grover_qiskit.simulators.trajectories.dense import final_probabilities
from grover_qiskit.simulators.trajectories.tape import tape_of

STANDARD_ERROR = 0.003
LEAST_SHOTS = 320
MAX_DENSE_QUBITS = 15


@cache
def calibration_of(device):
    """The peers keep RZZ, which can only help them in a simulation. We go without it, as we do by default."""
    return read_calibration(snapshot_target(device), DeviceSettings(rzz=True))


def success(circuit, solutions, device, model=FIELD, error=STANDARD_ERROR):
    """Average the chance of a solution over trajectories, until its standard error is small enough."""
    noisy = noisy_circuit(circuit, snapshot_target(device), model)
    if noisy.width > MAX_DENSE_QUBITS:
        return _counted(noisy, solutions, error)
    tape = tape_of(noisy, len(solutions[0]))
    states = np.arange(2**noisy.width)
    is_read_as_solution = np.zeros(len(states), np.float32)
    for solution in solutions:
        chance = np.ones(len(states))
        for digit, wire, misread in zip(reversed(solution), noisy.reads, noisy.misreads):
            chance *= np.where(states >> wire & 1 == int(digit), 1 - misread, misread)
        is_read_as_solution += chance
    shots = np.zeros(0)
    while len(shots) < LEAST_SHOTS or shots.std() / np.sqrt(len(shots)) > error:
        shots = np.append(shots, is_read_as_solution @ final_probabilities(tape, len(shots)))
    return float(shots.mean())


def _counted(noisy, solutions, error):
    """The sparse method gives single shots, so it takes more of them."""
    bits = len(solutions[0])
    shots = round(1 / (4 * error**2))
    counts = noisy_counts(noisy, bits, shots, np.random.default_rng(1), "sparse")
    return sum(count for outcome, count in counts.items() if outcome[-bits:] in solutions) / shots


def peer_candidate(circuits, iterations, device, seeds=(1, 2)):
    """Return the least lossy of Qiskit's level-3 results."""
    options = (transpiled(one, iterations, calibration_of(device), seed=seed) for one in circuits for seed in seeds)
    return min(options, key=lambda candidate: candidate.loss)


def with_qiskits_rzz(circuits, device, seeds=(1, 2)):
    """Qiskit may do better when it is left to use RZZ at any angle, though our echoes cannot follow that.

    Return its best such circuit for each seed, unless that is too wide to simulate.
    """
    target = snapshot_target(device)

    def qubits_of(circuit, step):
        return tuple(circuit.find_bit(qubit).index for qubit in step.qubits)

    def errors(circuit):
        return sum(properties(target, step.name, qubits_of(circuit, step))[0] for step in circuit.data)

    found = []
    for seed in seeds:
        routed = (transpile(one, target=target, optimization_level=3, seed_transpiler=seed) for one in circuits)
        found.append(min(routed, key=errors))
    return [one for one in found if len({qubit for step in one.data for qubit in step.qubits}) <= MAX_DENSE_QUBITS]


def as_sent(candidate, device):
    """Give a peer's circuit the fractional gates and the decoupling that ours gets."""
    return device_circuit(candidate, calibration_of(device), check_work=False)
