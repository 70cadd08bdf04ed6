"""When a search can be synthesised on the lattice, and with which forms of its logic."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from ...oracles.logic_choice import graphs_for_lattice
from ..builder import Builder
from ..candidates import Candidate, placed
from .rows import fits

if TYPE_CHECKING:
    from .circuit import LatticeCircuit

MAX_BITS = 16


class LatticeBuilder(Builder):
    def candidates(self, iterations: int, *, thorough: bool) -> list[Candidate | None]:
        drafts = (circuit.draft(self.experiment.phases, iterations) for circuit in self._circuits)
        return [placed(draft, self.calibration, as_routed=True) for draft in drafts]

    @property
    def is_enough(self) -> bool:
        return bool(self._circuits)

    @property
    def _applies(self) -> bool:
        wide_gates = [gate for gate in self.start if len(gate.qubits) > 1]
        starts_with_czs = all(len(gate.qubits) == 2 and gate.angle == math.pi for gate in wide_gates)
        is_plain = not self.experiment.kickback and self.experiment.problem.statement.max_qubits is None
        return is_plain and starts_with_czs and not self.hides_string and 1 < self.bits <= MAX_BITS

    @cached_property
    def _circuits(self) -> list[LatticeCircuit]:
        graphs = graphs_for_lattice(self.experiment.problem) if self._applies else []
        graphs = [graph for graph in graphs if fits(graph, self.bits)]
        if not graphs:
            return []
        from .circuit import LatticeCircuit  # these load Numba
        from .halving import best_designs

        pairs = [gate.qubits for gate in self.start if len(gate.qubits) == 2]
        attempts = best_designs(graphs, self.bits, pairs, self.calibration)
        return [LatticeCircuit(attempt, self.start) for attempt in attempts]
