"""A patch of good qubits, with what each gate and each wait would lose there."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from scipy.sparse.csgraph import shortest_path

from ..calibration import Calibration
from ..noise_model import WEIGHTS

MAX_PATCH_QUBITS = 62  # a set of qubits is one 64-bit integer
MAX_DEGREE = 4
PULSES_PER_CZ = 0.9  # on each of its qubits
# Patches are ranked before any circuit exists, by a rough guess of how many layers of gates a qubit waits.
CENTRE_WAIT = 30
NEIGHBOUR_WAIT = CENTRE_WAIT / 4  # the qubits further out are used less
APART = 4  # couplers between the centres of different patches


PATCH = np.dtype(
    [
        ("num_qubits", np.int64),  # qubits are numbered outwards from the centre
        ("qubits", np.int64, MAX_PATCH_QUBITS),  # their numbers on the device
        ("degree", np.int64, MAX_PATCH_QUBITS),
        ("neighbours", np.int64, (MAX_PATCH_QUBITS, MAX_DEGREE)),
        ("hops", np.float64, (MAX_PATCH_QUBITS, MAX_PATCH_QUBITS)),
        ("gate_loss", np.float64, (MAX_PATCH_QUBITS, MAX_PATCH_QUBITS)),
        ("wait_loss", np.float64, MAX_PATCH_QUBITS),  # for one layer of gates
        ("readout_loss", np.float64, MAX_PATCH_QUBITS),
        ("typical_loss", np.float64),  # of one gate
    ],
    align=True,
)
Patch: TypeAlias = Any
"""One ``PATCH`` record. Compiled code is handed a record as a single pointer, where a tuple of arrays is slow."""


def best_patches(calibration: Calibration, needed: int, count: int) -> list[Patch]:
    """Return patches whose best ``needed`` qubits are good, the best first, each with room to spare."""
    pulse_loss = WEIGHTS.pulse * PULSES_PER_CZ * calibration.pulse_error
    gate_loss = WEIGHTS.two_qubit * calibration.edge_error + pulse_loss[:, None] + pulse_loss
    decay = WEIGHTS.data_dephasing * calibration.dephasing_rate + WEIGHTS.data_flip * calibration.flip_rate
    wait_loss = decay * (calibration.typical_edge_seconds + calibration.pulse_seconds)
    working = np.isfinite(gate_loss)
    if not calibration.has_errors:  # then only the number of gates counts
        gate_loss = np.where(working, 1e-3, np.inf)
    typical = float(np.median(gate_loss[working]))

    entering = np.where(working, gate_loss + NEIGHBOUR_WAIT * wait_loss + typical, 0)
    distance = shortest_path(entering)
    hops = shortest_path(working, unweighted=True)
    nearest = np.argsort(distance, axis=1, kind="stable")
    spread = np.take_along_axis(distance, nearest[:, :needed], axis=1).mean(axis=1) + CENTRE_WAIT * wait_loss
    most = min(MAX_PATCH_QUBITS, 2 * needed + 8)
    centres: list[int] = []
    for centre in np.argsort(spread, kind="stable").tolist():
        if np.isfinite(spread[centre]) and len(centres) < count and all(hops[centre, c] >= APART for c in centres):
            centres.append(centre)

    found = []
    for centre in centres:
        qubits = np.array([qubit for qubit in nearest[centre, :most] if np.isfinite(distance[centre, qubit])])
        size = len(qubits)
        inside = np.ix_(qubits, qubits)
        links = _at_most_four_links(working[inside])
        patch = np.zeros(1, PATCH).view(np.recarray)[0]
        patch.num_qubits = size
        patch.qubits[:size] = qubits
        patch.degree[:size] = links.sum(axis=1)
        for neighbours, linked in zip(patch.neighbours, links):
            neighbours[: linked.sum()] = np.flatnonzero(linked)
        patch.hops[:size, :size] = shortest_path(links, unweighted=True)
        patch.gate_loss[:size, :size] = gate_loss[inside]
        patch.wait_loss[:size] = wait_loss[qubits]
        patch.readout_loss[:size] = calibration.readout_error[qubits]
        patch.typical_loss = typical
        found.append(patch)
    return found


def _at_most_four_links(working: np.ndarray) -> np.ndarray:
    links = np.zeros_like(working)
    for a, b in np.argwhere(np.triu(working)):
        links[a, b] = links[b, a] = max(links[a].sum(), links[b].sum()) < MAX_DEGREE
    return links
