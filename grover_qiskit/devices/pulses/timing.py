"""When the gates of a finished circuit run, within what the device's clock allows."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.transpiler import Target

from ..calibration import properties

PICOSECOND_DIGITS = 12


class Timed(NamedTuple):
    instruction: CircuitInstruction
    qubits: tuple[int, ...]
    start: float  # seconds before the end of the circuit
    seconds: float
    idle: tuple[float, ...]  # how long each of its qubits waits afterwards, a stated delay aside


def time_step(target: Target) -> int:
    """Return the number of the device's time steps that every delay must be a multiple of."""
    return math.lcm(target.granularity, target.pulse_alignment, target.acquire_alignment)


def as_late_as_possible(circuit: QuantumCircuit, target: Target) -> list[Timed]:
    number_of = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    clock: dict[int, float] = defaultdict(float)  # time before the end, so the walk goes backwards
    backwards = []
    for instruction in reversed(circuit.data):
        qubits = tuple(number_of[qubit] for qubit in instruction.qubits)
        if instruction.name == "delay":
            seconds = instruction.params[0] * target.dt
        else:
            _, seconds = properties(target, instruction.name, qubits)
        end = max(clock[qubit] for qubit in qubits)
        idle = tuple(round(end - clock[qubit], PICOSECOND_DIGITS) for qubit in qubits)
        clock.update(dict.fromkeys(qubits, end + seconds))
        backwards.append(Timed(instruction, qubits, end + seconds, seconds, idle))
    return backwards[::-1]


def with_delays(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """State every wait of the qubits in use, so that the echoes stay where they are however the device schedules."""
    steps = as_late_as_possible(circuit, target)
    duration = max(step.start for step in steps)
    padded = circuit.copy_empty_like()
    started: set[int] = set()
    grain = time_step(target)

    def wait(seconds: float, qubit: int) -> None:
        length = round(seconds / target.dt) // grain * grain
        if length >= max(1, target.min_length):
            padded.delay(length, qubit, unit="dt")

    for step in steps:
        for qubit in sorted(set(step.qubits) - started):
            wait(duration - step.start, qubit)
        started.update(step.qubits)
        padded.append(step.instruction, copy=False)
        for qubit, idle in zip(step.qubits, step.idle):
            if step.instruction.name != "measure":
                wait(idle, qubit)
    return padded
