"""A circuit for a device, and the choice of the qubits on which it loses least.

A *draft* fits some part of the device's coupling map. A *candidate* is a draft with its layout and its loss.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..logic.formula import Formula
from .calibration import Calibration
from .noise_model import WEIGHTS, NoiseModel
from .ops import Blocks
from .prediction.loss import Usage, loss, predicted_success, qubit_loss, usage_of

BEAM = 3000


@dataclass(frozen=True, eq=False)
class Draft:
    """Routed gates that are not yet placed."""

    method: str
    blocks: Blocks  # with all the data 0, where there are any: no choice may depend on them
    measured: Sequence[int]
    iterations: int
    ideal: float | None = None  # set where it is not the textbook's for these iterations
    diffusers: Sequence[Sequence[int]] = ()  # the qubits of each step's diffuser, if any is partial
    marking: Callable[[Sequence[bool]], Blocks] | None = None  # the same two-qubit gates, for the given data
    logic: Formula | None = None  # that its oracle computes
    starts_inside: bool = False  # among the problem's candidates


@dataclass(frozen=True, eq=False)
class Candidate:
    draft: Draft
    layout: dict[int, int]
    usage: Usage
    loss: float  # under the model by which circuits are chosen

    @property
    def fidelity(self) -> float:
        return math.exp(-self.loss)

    def fidelity_under(self, model: NoiseModel, calibration: Calibration) -> float:
        return math.exp(-loss(self.usage, self.layout, calibration, model))

    def success(self, ideal: float, guess: float) -> float:
        return predicted_success(self.fidelity, ideal if self.draft.ideal is None else self.draft.ideal, guess)


def placed_at(draft: Draft, layout: dict[int, int], calibration: Calibration) -> Candidate:
    usage = usage_of(draft.blocks, draft.measured, calibration, layout)
    return Candidate(draft, layout, usage, loss(usage, layout, calibration, calibration.model))


def placed(draft: Draft, calibration: Calibration, *, as_routed: bool = False) -> Candidate | None:
    """Put a draft where it loses least. ``as_routed`` says that its own qubit numbers are a layout too."""
    typical = usage_of(draft.blocks, draft.measured, calibration)
    layouts = [_best_layout(typical, calibration), {qubit: qubit for qubit in typical.qubits} if as_routed else None]
    options = [placed_at(draft, layout, calibration) for layout in filter(None, layouts)]
    return min((option for option in options if option.loss < math.inf), key=lambda c: c.loss, default=None)


def _best_layout(usage: Usage, calibration: Calibration) -> dict[int, int] | None:
    """Embed the circuit's couplings in the device's, a qubit at a time, keeping the best partial layouts."""
    links: dict[int, dict[int, int]] = defaultdict(dict)
    for (a, b), count in usage.gates.items():
        links[a][b] = links[b][a] = count
    # A slow coupler also keeps the other qubits waiting, if it lies on the critical path: about half do.
    decay = np.median(calibration.dephasing_rate + 2 * calibration.flip_rate) * len(usage.data) / 2
    slowness = calibration.edge_seconds - calibration.typical_edge_seconds
    edge_loss = WEIGHTS.two_qubit * calibration.edge_error + decay * slowness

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
        # The last column stands for the -1 that pads a list of neighbours, and is never free.
        is_free = np.ones((len(layouts), len(calibration.usable) + 1), dtype=bool)
        is_free[np.arange(len(layouts))[:, None], layouts] = is_free[:, -1] = False
        free_neighbours = is_free[rows[:, None], calibration.neighbours[chosen]].sum(axis=1)
        has_room = free_neighbours >= len(links[qubit]) - len(anchors)
        valid = np.flatnonzero(np.isfinite(totals) & is_free[rows, chosen] & has_room)
        if not len(valid):
            return None
        kept = valid[np.argsort(totals[valid], kind="stable")[:BEAM]]
        layouts = np.column_stack([layouts[rows[kept]], chosen[kept]])
        losses = totals[kept]
        order.append(qubit)
    return dict(zip(order, map(int, layouts[0])))
