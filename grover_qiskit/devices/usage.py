"""The noise model behind every choice: how much of each kind of error a circuit meets, and what that costs.

The *loss* L adds up the chance of each error times the share of the signal that it destroys. A fraction
exp(-L) of the shots, the fidelity, behaves as without noise; the others are guesses.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .calibration import Calibration
from .ops import IDENTITY, Blocks, Matrix, Op, pulses, times


class Harm(NamedTuple):
    """The share of the signal that one error of each kind destroys."""

    two_qubit: float
    pulse: float
    data_dephasing: float
    data_flip: float
    work_dephasing: float
    work_flip: float


HARM = Harm(1.1, 1.2, 0.75, 1.9, 0.3, 1.0)
"""Rounded from fits to several devices (``benchmarks/noise_model.py``), and the same for all of them.

The fit hardly constrains the last two, so they are kept high enough to steer clear of very poor qubits.
"""

WALKED_REPEATS = 3  # beyond this, each repeat of a block is taken to add what the last one did


@dataclass(frozen=True)
class Exposure:
    """For each qubit and coupler of a circuit, before it is placed on a device."""

    gates: Counter[tuple[int, ...]]
    pulses: Counter[int]
    waiting: Mapping[int, float]  # seconds
    data: Collection[int]  # the qubits that are read for the answer
    seconds: float

    @property
    def qubits(self) -> list[int]:
        return sorted({*self.waiting, *self.data})


def exposure(
    blocks: Blocks, data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None = None
) -> Exposure:
    """Schedule the blocks as late as possible, with typical gate times or, once placed, the true ones."""

    def walked(limit: int) -> Exposure:
        ops = [op for block, repeats in blocks for _ in range(min(repeats, limit)) for op in block]
        return _walk(ops, data, calibration, place)

    most, more = walked(WALKED_REPEATS), max(repeats for _, repeats in blocks) - WALKED_REPEATS
    if more <= 0:
        return most
    fewer = walked(WALKED_REPEATS - 1)

    def extended(late: Mapping, early: Mapping) -> Counter:
        return Counter({key: value + more * (value - early[key]) for key, value in late.items()})

    return Exposure(
        extended(most.gates, fewer.gates),
        extended(most.pulses, fewer.pulses),
        extended(most.waiting, fewer.waiting),
        data,
        most.seconds + more * (most.seconds - fewer.seconds),
    )


def _walk(
    ops: Sequence[Op], data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None
) -> Exposure:
    gates: Counter[tuple[int, ...]] = Counter()
    pulsed: Counter[int] = Counter()
    waiting: dict[int, float] = {}
    clock: dict[int, float] = {}  # time before the end
    pending: dict[int, Matrix] = {}

    def flush(qubit: int) -> float:
        count = pulses(pending.pop(qubit, IDENTITY))
        pulsed[qubit] += count
        return clock.get(qubit, 0.0) + count * calibration.pulse_seconds

    for qubits, matrix in reversed(ops):
        if len(qubits) == 1 and matrix is not None:
            pending[qubits[0]] = times(pending.get(qubits[0], IDENTITY), matrix)
        elif len(qubits) == 2:
            a, b = qubits
            gates[min(a, b), max(a, b)] += 1
            ready = flush(a), flush(b)
            length = calibration.typical_edge_seconds if place is None else calibration.edge_seconds[place[a], place[b]]
            for qubit, moment in zip(qubits, ready):
                matters = qubit in clock or qubit in data  # a work qubit is finished after its last gate
                waiting[qubit] = waiting.get(qubit, 0.0) + (max(ready) - moment) * matters
                clock[qubit] = max(ready) + length
    for qubit in list(pending):
        clock[qubit] = flush(qubit)
        waiting.setdefault(qubit, 0.0)
    return Exposure(gates, pulsed, waiting, data, max(clock.values(), default=0.0))


def qubit_loss(exposed: Exposure, qubit: int, calibration: Calibration, harm: Harm = HARM) -> np.ndarray:
    """Return what one qubit of the circuit would lose on each qubit of the device."""
    is_data = qubit in exposed.data
    dephasing, flip = (harm.data_dephasing, harm.data_flip) if is_data else (harm.work_dephasing, harm.work_flip)
    decay = dephasing * calibration.dephasing_rate + flip * calibration.flip_rate
    total = exposed.waiting.get(qubit, 0.0) * decay + harm.pulse * exposed.pulses[qubit] * calibration.pulse_error
    return np.where(calibration.usable, total + is_data * calibration.readout_error, np.inf)


def loss(exposed: Exposure, place: Mapping[int, int], calibration: Calibration, harm: Harm = HARM) -> float:
    on_qubits = sum(qubit_loss(exposed, qubit, calibration, harm)[place[qubit]] for qubit in exposed.qubits)
    on_edges = sum(count * calibration.edge_error[place[a], place[b]] for (a, b), count in exposed.gates.items())
    return float(on_qubits + harm.two_qubit * on_edges)


def predicted_success(fidelity: float, ideal: float, guess: float) -> float:
    return fidelity * ideal + (1 - fidelity) * guess
