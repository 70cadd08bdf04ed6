"""When a search can be synthesised on the lattice, and with which forms of its logic."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from ...logic.rewriting.forms import AndGraph
from ...oracles.logic_choice import graphs_for_lattice
from ..builder import Builder
from ..candidates import Candidate, placed
from .rows import all_zeros, fits, with_control

if TYPE_CHECKING:
    from .circuit import LatticeCircuit

MAX_BITS = 16
KICKBACK_EFFORT = 4  # few layouts put the minus ancilla within easy reach of both reflections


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
        is_plain = self.experiment.problem.statement.max_qubits is None and not self.hides_string
        return is_plain and starts_with_czs and 1 < self.bits <= MAX_BITS

    @cached_property
    def _circuits(self) -> list[LatticeCircuit]:
        graphs = graphs_for_lattice(self.experiment.problem) if self._applies else []
        kicks_back = self.experiment.kickback and self.experiment.phases[0][0] == math.pi

        def as_routed(graph: AndGraph) -> AndGraph:
            return with_control(graph, self.bits) if kicks_back else graph

        diffuser = as_routed(all_zeros(self.bits))
        graphs = [graph for graph in graphs if graph.conjuncts and fits(as_routed(graph), diffuser.num_inputs)]
        if not graphs:
            return []
        from .circuit import LatticeCircuit  # these load Numba
        from .halving import best_designs

        pairs = [gate.qubits for gate in self.start if len(gate.qubits) == 2]
        routed_graphs = list(map(as_routed, graphs))
        effort = KICKBACK_EFFORT if kicks_back else 1
        attempts = best_designs(routed_graphs, diffuser, pairs, self.calibration, effort=effort)
        return [
            LatticeCircuit(attempt, graphs[routed_graphs.index(attempt.graph)], self.start, kicks_back)
            for attempt in attempts
        ]
