"""One way to run an experiment on a device, and the device circuit that it becomes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..logic.formula import Formula
from .calibration import Calibration
from .ops import Blocks
from .placement import place
from .prediction.loss import loss, predicted_success
from .prediction.usage import Usage, usage_of
from .settings import NoiseModel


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
    layouts = [place(typical, calibration), {qubit: qubit for qubit in typical.qubits} if as_routed else None]
    options = [placed_at(draft, layout, calibration) for layout in filter(None, layouts)]
    return min((option for option in options if option.loss < math.inf), key=lambda c: c.loss, default=None)
