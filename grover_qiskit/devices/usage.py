"""How much a circuit asks of each qubit and coupler: gates, pulses and waiting."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from .calibration import Calibration
from .ops import IDENTITY, Blocks, Matrix, Op, pulses, times

WALKED_REPEATS = 3  # beyond this, each repeat of a block is taken to add what the last one did


@dataclass(frozen=True)
class Usage:
    """For each qubit and coupler of a circuit, before it is placed on a device."""

    gates: Counter[tuple[int, ...]]
    pulses: Counter[int]
    waiting: Mapping[int, float]  # seconds
    data: Collection[int]  # the qubits that are read for the answer
    seconds: float

    @property
    def qubits(self) -> list[int]:
        return sorted({*self.waiting, *self.data})


def usage_of(
    blocks: Blocks, data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None = None
) -> Usage:
    """Schedule the blocks as late as possible, with typical gate times or, once placed, the true ones."""

    def walked(limit: int) -> Usage:
        ops = [op for block, repeats in blocks for _ in range(min(repeats, limit)) for op in block]
        return _walk(ops, data, calibration, place)

    most = walked(WALKED_REPEATS)
    more = max(repeats for _, repeats in blocks) - WALKED_REPEATS
    if more <= 0:
        return most
    fewer = walked(WALKED_REPEATS - 1)

    def extended(late: Mapping, early: Mapping) -> Counter:
        return Counter({key: value + more * (value - early[key]) for key, value in late.items()})

    return Usage(
        extended(most.gates, fewer.gates),
        extended(most.pulses, fewer.pulses),
        extended(most.waiting, fewer.waiting),
        data,
        most.seconds + more * (most.seconds - fewer.seconds),
    )


def _walk(ops: Sequence[Op], data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None) -> Usage:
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
                waiting.setdefault(qubit, 0.0)
                if matters:
                    waiting[qubit] += max(ready) - moment
                clock[qubit] = max(ready) + length
    for qubit in list(pending):
        clock[qubit] = flush(qubit)
        waiting.setdefault(qubit, 0.0)
    return Usage(gates, pulsed, waiting, data, max(clock.values(), default=0.0))
