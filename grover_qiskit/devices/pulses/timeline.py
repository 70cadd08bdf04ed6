"""What each qubit does and how long it waits, when every gate runs as late as it can."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...gates.matrices import IDENTITY, Matrix, is_flip, keeps_basis, times
from ..calibration import Calibration
from ..ops import Op, pulses


class Stop(NamedTuple):
    """A qubit's CZ, the wait after it, and the one-qubit gates that end the wait."""

    position: int  # among the ops
    busy: float  # seconds in the CZ
    idle: float
    then: Matrix


class Timeline(NamedTuple):
    tracks: Mapping[int, list[Stop]]  # for each qubit, in order
    gates: Counter[tuple[int, ...]]
    pulses: Counter[int]
    layers: int  # of CZs that could run at once
    seconds: float


def timeline_of(ops: Sequence[Op], calibration: Calibration, place: Mapping[int, int] | None) -> Timeline:
    """Walk back from the end, with typical gate times or, once the qubits are placed, the true ones."""
    tracks: dict[int, list[Stop]] = defaultdict(list)
    gates: Counter[tuple[int, ...]] = Counter()
    pulsed: Counter[int] = Counter()
    clock: dict[int, float] = {}  # time before the end
    layer: dict[int, int] = defaultdict(int)
    pending: dict[int, Matrix] = {}

    def flush(qubit: int) -> tuple[Matrix, float]:
        matrix = pending.pop(qubit, IDENTITY)
        count = pulses(matrix, has_rx=calibration.has_rx)
        pulsed[qubit] += count
        return matrix, clock.get(qubit, 0.0) + count * calibration.pulse_seconds

    for position in reversed(range(len(ops))):
        qubits, matrix, *_ = ops[position]
        if matrix is None:
            a, b = qubits
            gates[min(a, b), max(a, b)] += 1
            length = calibration.typical_edge_seconds if place is None else calibration.edge_seconds[place[a], place[b]]
            after_a, ready_a = flush(a)
            after_b, ready_b = flush(b)
            end = max(ready_a, ready_b)
            tracks[a].append(Stop(position, length, end - ready_a, after_a))
            tracks[b].append(Stop(position, length, end - ready_b, after_b))
            clock[a] = clock[b] = end + length
            layer[a] = layer[b] = max(layer[a], layer[b]) + 1
        elif qubits:
            (qubit,) = qubits
            pending[qubit] = times(pending[qubit], matrix) if qubit in pending else matrix
    for qubit in list(pending):
        _, clock[qubit] = flush(qubit)
    in_order = {qubit: tracks[qubit][::-1] for qubit in clock}
    return Timeline(in_order, gates, pulsed, max(layer.values(), default=0), max(clock.values(), default=0.0))


def stretches(track: Sequence[Stop]) -> Iterator[Sequence[Stop]]:
    """Yield the runs of stops over which a phase error adds up. Each ends with a gate that makes it matter."""
    start = 0
    for end, stop in enumerate(track, start=1):
        if not keeps_basis(stop.then):
            yield track[start:end]
            start = end


def net_seconds(stretch: Sequence[Stop]) -> float:
    """Return the time for which a frequency error acts. After a flip of the qubit, time counts backwards."""
    total = 0.0
    sign = 1
    for stop in stretch:
        total += sign * (stop.busy + stop.idle)
        if is_flip(stop.then):
            sign = -sign
    return total
