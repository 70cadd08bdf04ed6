"""A device circuit on its active qubits alone, with the errors that a noise model gives it.

Gates depolarise, readout flips, and qubits decay while they wait in an as-late-as-possible schedule.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.transpiler import Target
from qiskit_aer.noise import QuantumError, depolarizing_error, pauli_error

from ..devices.calibration import lifetimes, properties
from ..devices.noise_model import NoiseModel
from ..devices.pulses.timing import Timed, as_late_as_possible


class Errors(NamedTuple):
    """What may go wrong after one gate or wait."""

    depolarise: float = 0.0  # the chance that its qubits are replaced by random ones
    dephase: float = 0.0  # or else, of a Z error
    flip: float = 0.0  # or else, of an X or a Y error
    seconds: float = 0.0  # for which a frequency error acts


class NoisyCircuit(NamedTuple):
    circuit: QuantumCircuit  # without its measurements, and with an identity gate for each wait
    errors: list[Errors]  # one for each instruction
    reads: list[int]  # the wire that is read into each classical bit
    misreads: list[float]  # and the chance that the bit is flipped
    detuning: float  # Hz

    @property
    def width(self) -> int:
        return int(self.circuit.num_qubits)


def noisy_circuit(circuit: QuantumCircuit, target: Target, model: NoiseModel) -> NoisyCircuit:
    steps = as_late_as_possible(circuit, target)
    wire: dict[int, int] = {}  # a qubit gets one with its first gate; until then it rests in 0
    active = QuantumCircuit(len({qubit for step in steps if _acts(step) for qubit in step.qubits}))
    errors = []
    reads = [0] * circuit.num_clbits
    misreads = [0.0] * circuit.num_clbits
    waited: dict[int, float] = {}
    for step in steps:
        name = step.instruction.name
        if _acts(step):
            wires = tuple(wire.setdefault(qubit, len(wire)) for qubit in step.qubits)
            for qubit in step.qubits:
                if waited.get(qubit):
                    active.id(wire[qubit])
                    errors.append(_after_wait(waited[qubit], lifetimes(target, qubit), model))
                waited[qubit] = 0.0
            error = model.scale * properties(target, name, step.qubits)[0]
            if name == "measure":
                bit = circuit.find_bit(step.instruction.clbits[0]).index
                reads[bit] = wires[0]
                misreads[bit] = min(error, 1 / 2)
            else:
                active.append(step.instruction.operation, wires, copy=False)
                errors.append(_after_gate(len(wires), error, step.seconds))
        for qubit, idle in zip(step.qubits, step.idle):
            if qubit in waited:
                waited[qubit] += idle + (step.seconds if name == "delay" else 0.0)
    return NoisyCircuit(active, errors, reads, misreads, model.detuning)


def _acts(step: Timed) -> bool:
    return step.instruction.name not in ("delay", "barrier")


def _after_gate(width: int, infidelity: float, seconds: float) -> Errors:
    size = 2**width
    drifting = seconds if width == 2 else 0.0  # a pulse is short, and its listed error covers that
    return Errors(min(1.0, infidelity * size / (size - 1)), seconds=drifting)


def _after_wait(seconds: float, times: tuple[float, float] | None, model: NoiseModel) -> Errors:
    """Relaxation and dephasing, averaged over Pauli frames: Z shrinks with T1, and X and Y with T2."""
    t1, t2 = times or (math.inf, math.inf)
    x_chance = -math.expm1(-model.scale * seconds / t1) / 4
    z_chance = max(0.0, -math.expm1(-model.scale * seconds / t2) / 2 - x_chance)
    shared = min(x_chance, z_chance)  # X, Y, Z and nothing, equally often, make a random qubit
    return Errors(4 * shared, z_chance - shared, 2 * (x_chance - shared), seconds)


@lru_cache(maxsize=4096)
def _aer_error(width: int, depolarise: float, dephase: float, flip: float) -> QuantumError:
    if not dephase and not flip:
        return depolarizing_error(depolarise, width)
    x_chance = depolarise / 4 + flip / 2
    z_chance = depolarise / 4 + dephase
    return pauli_error([("I", 1 - 2 * x_chance - z_chance), ("X", x_chance), ("Y", x_chance), ("Z", z_chance)])


def for_aer(noisy: NoisyCircuit) -> QuantumCircuit:
    """Return the circuit with its errors and without its measurements. Aer has no frequency error."""
    assert not noisy.detuning
    circuit = noisy.circuit.copy_empty_like()
    for step, (depolarise, dephase, flip, _) in zip(noisy.circuit.data, noisy.errors):
        if step.name != "id":
            circuit.append(step, copy=False)
        if depolarise or dephase or flip:
            circuit.append(_aer_error(len(step.qubits), depolarise, dephase, flip), step.qubits, copy=False)
    for wire, misread in zip(noisy.reads, noisy.misreads):
        if misread:
            circuit.append(pauli_error([("I", 1 - misread), ("X", misread)]), [wire])
    return circuit
