"""What a circuit asks of each qubit and coupler, and what that costs under a noise model.

The *loss* L adds up the chance of each error times the share of the signal that it destroys. A fraction
exp(-L) of the shots, the fidelity, behaves as without noise; the others are guesses.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..calibration import Calibration
from ..noise_model import WEIGHTS, ErrorWeights, NoiseModel, drift_chance
from ..ops import Blocks, Op
from ..pulses.decoupling import worthwhile_echo
from ..pulses.timeline import Timeline, net_seconds, stretches, timeline_of

WALKED_REPEATS = 3  # beyond this, each repeat of a block is taken to add what the last one did
TWIRL_PULSES = 2  # that IBM's client gives every qubit for each layer of two-qubit gates


@dataclass(frozen=True)
class Usage:
    """For each qubit and coupler of a circuit, before it is placed on a device."""

    gates: Counter[tuple[int, ...]]
    pulses: Counter[int]
    waiting: Mapping[int, float]  # seconds
    drift: Mapping[int, float]  # the squares of the times over which a frequency error adds up
    data: Collection[int]  # the qubits that are read for the answer
    seconds: float

    @property
    def qubits(self) -> list[int]:
        return sorted({*self.waiting, *self.data})


def usage_of(
    blocks: Blocks, data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None = None
) -> Usage:
    """Schedule the blocks, and count in the echoes or the twirling that they will get."""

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
        extended(most.drift, fewer.drift),
        data,
        most.seconds + more * (most.seconds - fewer.seconds),
    )


def _walk(ops: Sequence[Op], data: Collection[int], calibration: Calibration, place: Mapping[int, int] | None) -> Usage:
    timeline = timeline_of(ops, calibration, place)
    if calibration.twirls:
        return _twirled(timeline, data, calibration)
    pulsed = timeline.pulses
    waiting = {}
    drift = dict.fromkeys(timeline.tracks, 0.0)
    for qubit, track in timeline.tracks.items():
        waits = track if qubit in data else track[:-1]  # a work qubit is finished after its last gate
        waiting[qubit] = sum(stop.idle for stop in waits)
        for stretch in stretches(waits):
            echo = worthwhile_echo(stretch, calibration)
            drift[qubit] += (echo.net_seconds if echo else net_seconds(stretch)) ** 2
            if echo:
                pulsed[qubit] += 1
                waiting[qubit] -= calibration.pulse_seconds
    return Usage(timeline.gates, pulsed, waiting, drift, data, timeline.seconds)


def _twirled(timeline: Timeline, data: Collection[int], calibration: Calibration) -> Usage:
    """The client runs the gates in layers, with a random one-qubit gate on every qubit between them."""
    layer_seconds = calibration.typical_edge_seconds
    each = TWIRL_PULSES * (timeline.layers + 1)
    waiting = {qubit: (timeline.layers - len(track)) * layer_seconds for qubit, track in timeline.tracks.items()}
    drift = dict.fromkeys(timeline.tracks, timeline.layers * layer_seconds**2)
    seconds = timeline.layers * layer_seconds + each * calibration.pulse_seconds
    return Usage(timeline.gates, Counter(dict.fromkeys(timeline.tracks, each)), waiting, drift, data, seconds)


def qubit_loss(usage: Usage, qubit: int, calibration: Calibration, weights: ErrorWeights = WEIGHTS) -> np.ndarray:
    """Return what one qubit of the circuit would lose on each qubit of the device, by its calibration."""
    is_data = qubit in usage.data
    dephasing, flip = (
        (weights.data_dephasing, weights.data_flip) if is_data else (weights.work_dephasing, weights.work_flip)
    )
    decay = dephasing * calibration.dephasing_rate + flip * calibration.flip_rate
    total = usage.waiting.get(qubit, 0.0) * decay + weights.pulse * usage.pulses[qubit] * calibration.pulse_error
    if is_data:
        total += calibration.readout_error
    return np.where(calibration.usable, total, np.inf)


def loss(
    usage: Usage, place: Mapping[int, int], calibration: Calibration, model: NoiseModel, weights: ErrorWeights = WEIGHTS
) -> float:
    on_qubits = sum(qubit_loss(usage, qubit, calibration, weights)[place[qubit]] for qubit in usage.qubits)
    on_edges = sum(count * calibration.edge_error[place[a], place[b]] for (a, b), count in usage.gates.items())
    drift = weights.drift * drift_chance(sum(usage.drift.values()), model)
    return float(model.scale * (on_qubits + weights.two_qubit * on_edges) + drift)


def predicted_success(fidelity: float, ideal: float, guess: float) -> float:
    return fidelity * ideal + (1 - fidelity) * guess
