"""Echo pulses against a qubit's slow frequency error, placed only where they gain more than they cost.

Between two gates that mix 0 and 1, a frequency error adds up to a phase. One X pulse halfway makes the second half
undo the first. The X that restores the qubit costs nothing: it passes through each CZ as a Z on the other qubit,
and joins the gate that ends the stretch.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...gates.matrices import X, Z, is_flip
from ..calibration import Calibration
from ..noise_model import WEIGHTS, drift_chance
from ..ops import Op
from .timeline import Stop, net_seconds, stretches, timeline_of
from .timing import time_step


class Echo(NamedTuple):
    stop: int  # within its stretch
    wait: int  # in the device's time steps, between the pulse and the end of the gap
    net_seconds: float  # what the frequency error is left with


def worthwhile_echo(stretch: Sequence[Stop], calibration: Calibration) -> Echo | None:
    """Return the best place for a pulse in a stretch, if one pays there."""
    if not calibration.echoes or max(stop.idle for stop in stretch) <= calibration.pulse_seconds:
        return None
    model = calibration.model
    cost = model.scale * WEIGHTS.pulse * calibration.typical_pulse_error
    total = net_seconds(stretch)
    at_stake = WEIGHTS.drift * drift_chance(total**2, model)
    if at_stake <= cost:
        return None
    dt = calibration.target.dt
    step = time_step(calibration.target)
    shortest = step * math.ceil(calibration.target.min_length / step)
    options = []
    so_far = 0.0
    sign = 1
    for number, stop in enumerate(stretch):
        so_far += sign * (stop.busy + stop.idle)
        room = stop.idle - calibration.pulse_seconds
        longest = step * round(room / dt / step) - shortest  # the waits on both sides must be long enough to state
        if longest >= shortest:
            # With the pulse at the very end of this gap, the net time is this; each second of waiting after it
            # moves two seconds from one sign to the other.
            at_end = 2 * so_far - total - sign * calibration.pulse_seconds
            wait = min(longest, max(shortest, step * round(sign * at_end / 2 / dt / step)))
            options.append(Echo(number, wait, at_end - 2 * sign * wait * dt))
        if is_flip(stop.then):
            sign = -sign
    best = min(options, key=lambda echo: abs(echo.net_seconds), default=None)
    if best is None or at_stake - WEIGHTS.drift * drift_chance(best.net_seconds**2, model) <= cost:
        return None
    return best


def with_echoes(ops: Sequence[Op], calibration: Calibration, place: Mapping[int, int]) -> list[Op]:
    """Return ops with the same product and the same duration, and echo pulses in their gaps."""
    starts: dict[int, list[Op]] = defaultdict(list)  # by the position of the CZ that they follow
    ends: dict[int, list[int]] = defaultdict(list)
    for qubit, track in timeline_of(ops, calibration, place).tracks.items():
        for stretch in stretches(track):
            echo = worthwhile_echo(stretch, calibration)
            if echo:
                starts[stretch[echo.stop].position].append(Op((qubit,), X, echo.wait))
                ends[stretch[-1].position].append(qubit)

    flipped: set[int] = set()  # a qubit in here holds X times what it should
    result = []
    for position, op in enumerate(ops):
        flips = [qubit for qubit in op.qubits if qubit in flipped]
        if op.matrix is None:
            result.append(op)
            result += [Op((other,), Z) for qubit in flips for other in op.qubits if other != qubit]
            if len(flips) == 2:
                result.append(Op((), (-1, 0, 0, 1)))
        else:
            result.append(Op(op.qubits, op.matrix[::-1]) if flips else op)  # reversed, a matrix M is X M X
        for pulse in starts.get(position, ()):
            result.append(pulse)
            flipped.update(pulse.qubits)
        for qubit in ends.get(position, ()):
            result.append(Op((qubit,), X))
            flipped.remove(qubit)
    return result
