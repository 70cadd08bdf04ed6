"""What the three ways to make a search for a device have in common: ``trees``, ``lattice`` and ``routing``.

To add a way, write a subclass and list it in ``selection.BUILDERS``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from ..circuits.experiments import Amplification
from ..circuits.steps import preparation_gates
from ..gates.gate import Gate
from .calibration import Calibration
from .candidates import Candidate


@dataclass(frozen=True, eq=False)
class Builder(ABC):
    """Makes the circuits of one search on one device. Its costly work is shared by all iteration counts."""

    experiment: Amplification
    calibration: Calibration
    hides_string: bool  # the problem marks all zeros, in place of a string that is put in later

    @property
    def bits(self) -> int:
        return self.experiment.problem.num_search_qubits

    @cached_property
    def start(self) -> list[Gate]:
        return preparation_gates(self.experiment.preparation, self.bits)

    @abstractmethod
    def candidates(self, iterations: int, *, thorough: bool) -> list[Candidate | None]:
        """Return circuits of exactly this many steps; none if this way does not apply. None is one that did not fit."""

    def other_schedules(self, most: int) -> list[Candidate]:
        """Return circuits that depart from the textbook's steps, of which ``most`` would be best without noise."""
        return []

    @property
    def is_enough(self) -> bool:
        """Whether it does so well here that the builders after it need not be tried."""
        return False
