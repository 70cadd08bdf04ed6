"""A device circuit on its active qubits alone, with the errors that a noise model gives it.

Gates depolarise, readout flips, and qubits decay while they wait in an as-late-as-possible schedule.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.transpiler import Target
from qiskit_aer.noise import QuantumError, depolarizing_error, pauli_error

from ..devices.calibration import lifetimes, properties
from ..devices.noise_model import NoiseModel
from ..devices.pulses.timing import as_late_as_possible


class Event(NamedTuple):
    """A gate or a wait, and then its errors."""

    wires: tuple[int, ...]
    gate: Operation | None
    depolarise: float  # the chance that its qubits are replaced by random ones
    dephase: float = 0.0  # or else, of a Z error
    flip: float = 0.0  # or else, of an X or a Y error
    seconds: float = 0.0  # for which a frequency error acts


class NoisyCircuit(NamedTuple):
    width: int
    events: list[Event]
    reads: list[int]  # the wire that is read into each classical bit
    misreads: list[float]  # and the chance that the bit is flipped
    detuning: float  # Hz


def noisy_circuit(circuit: QuantumCircuit, target: Target, model: NoiseModel) -> NoisyCircuit:
    steps = as_late_as_possible(circuit, target)
    wire: dict[int, int] = {}  # a qubit gets one with its first gate; until then it rests in 0
    events = []
    reads = [0] * circuit.num_clbits
    misreads = [0.0] * circuit.num_clbits
    waited: dict[int, float] = {}
    for step in steps:
        name = step.instruction.name
        if name not in ("delay", "barrier"):
            wires = tuple(wire.setdefault(qubit, len(wire)) for qubit in step.qubits)
            for qubit in step.qubits:
                if waited.get(qubit):
                    events.append(_wait(wire[qubit], waited[qubit], lifetimes(target, qubit), model))
                waited[qubit] = 0.0
            error = model.scale * properties(target, name, step.qubits)[0]
            if name == "measure":
                bit = circuit.find_bit(step.instruction.clbits[0]).index
                reads[bit] = wires[0]
                misreads[bit] = min(error, 1 / 2)
            else:
                events.append(_gate(wires, step.instruction.operation, error, step.seconds))
        for qubit, idle in zip(step.qubits, step.idle):
            if qubit in waited:
                waited[qubit] += idle + (step.seconds if name == "delay" else 0.0)
    return NoisyCircuit(len(wire), events, reads, misreads, model.detuning)


def _gate(wires: tuple[int, ...], gate: Operation, infidelity: float, seconds: float) -> Event:
    size = 2 ** len(wires)
    drifting = seconds if len(wires) == 2 else 0.0  # a pulse is short, and its listed error covers that
    return Event(wires, gate, min(1.0, infidelity * size / (size - 1)), seconds=drifting)


def _wait(wire: int, seconds: float, times: tuple[float, float] | None, model: NoiseModel) -> Event:
    """Relaxation and dephasing, averaged over Pauli frames: Z shrinks with T1, and X and Y with T2."""
    t1, t2 = times or (math.inf, math.inf)
    x_chance = -math.expm1(-model.scale * seconds / t1) / 4
    z_chance = max(0.0, -math.expm1(-model.scale * seconds / t2) / 2 - x_chance)
    shared = min(x_chance, z_chance)  # X, Y, Z and nothing, equally often, make a random qubit
    return Event((wire,), None, 4 * shared, z_chance - shared, 2 * (x_chance - shared), seconds)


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
    circuit = QuantumCircuit(noisy.width)
    for wires, gate, depolarise, dephase, flip, _ in noisy.events:
        if gate is not None:
            circuit.append(gate, wires, copy=False)
        if depolarise or dephase or flip:
            circuit.append(_aer_error(len(wires), depolarise, dephase, flip), wires, copy=False)
    for wire, misread in zip(noisy.reads, noisy.misreads):
        if misread:
            circuit.append(pauli_error([("I", 1 - misread), ("X", misread)]), [wire])
    return circuit
