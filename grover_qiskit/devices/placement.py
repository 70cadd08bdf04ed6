"""Choosing the device qubits on which a routed circuit loses least."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from .calibration import Calibration
from .noise_model import HARM
from .prediction.loss import qubit_loss
from .prediction.usage import Usage

BEAM = 3000


def place(usage: Usage, calibration: Calibration) -> dict[int, int] | None:
    """Embed the circuit's couplings in the device's, a qubit at a time, keeping the best partial layouts."""
    links: dict[int, dict[int, int]] = defaultdict(dict)
    for (a, b), count in usage.gates.items():
        links[a][b] = links[b][a] = count
    # A slow coupler also keeps the other qubits waiting, if it lies on the critical path: about half do.
    decay = np.median(calibration.dephasing_rate + 2 * calibration.flip_rate) * len(usage.data) / 2
    slowness = calibration.edge_seconds - calibration.typical_edge_seconds
    edge_loss = HARM.two_qubit * calibration.edge_error + decay * slowness

    order: list[int] = []
    layouts = np.zeros((1, 0), dtype=np.int32)
    losses = np.zeros(1)
    remaining = usage.qubits
    while remaining:
        # The most constrained qubit goes next, so that dead ends leave the beam early.
        qubit = max(remaining, key=lambda q: (sum(other in links[q] for other in order), len(links[q])))
        remaining.remove(qubit)
        anchors = [column for column, other in enumerate(order) if other in links[qubit]]
        everywhere = np.tile(np.arange(len(calibration.usable)), (1 if anchors else len(layouts), 1))
        options = calibration.neighbours[layouts[:, anchors[0]]] if anchors else everywhere
        rows, columns = np.nonzero(options >= 0)
        chosen = options[rows, columns]
        totals = losses[rows] + qubit_loss(usage, qubit, calibration)[chosen]
        for column in anchors:
            totals += links[qubit][order[column]] * edge_loss[layouts[rows, column], chosen]
        has_room = (calibration.neighbours[chosen] >= 0).sum(axis=1) >= len(links[qubit])
        valid = np.flatnonzero(np.isfinite(totals) & has_room & (layouts[rows] != chosen[:, None]).all(axis=1))
        if not len(valid):
            return None
        kept = valid[np.argsort(totals[valid], kind="stable")[:BEAM]]
        layouts = np.column_stack([layouts[rows[kept]], chosen[kept]])
        losses = totals[kept]
        order.append(qubit)
    return dict(zip(order, map(int, layouts[0])))
