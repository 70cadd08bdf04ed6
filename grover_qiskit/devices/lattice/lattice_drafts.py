"""From an annealed design to the gates of a search."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from qiskit import QuantumCircuit

from ...gates.gate import Gate, relabelled
from ...gates.to_qiskit import append_gates
from ...theory import Phases
from ..candidates import Draft
from ..ops import Op, X, each, ops_of, undo
from ..synthesis.gadgets import and_not_both_onto, and_onto, cx, cz, phase_on_ones
from ..synthesis.joining import Halves, search_blocks
from .tournament import Entrant
from .walk import AND, CX, NOBODY, WRITTEN, new_walker, walk_all

METHOD = "lattice synthesis"


@dataclass(frozen=True, eq=False)
class LatticeDrafts:
    entrant: Entrant
    start: Sequence[Gate]  # of one-qubit gates and CZs

    @cached_property
    def _homes(self) -> list[int]:
        return self.entrant.design.homes.tolist()

    def draft(self, phases: Sequence[Phases], iterations: int) -> Draft:
        design = self.entrant.design
        prepare = [op for gate in relabelled(self.start, self._homes) for op in self._start_ops(gate)]
        minus_sign = Op((), (-1, 0, 0, 1))
        steps = []
        for solution_phase, zero_phase in phases:
            oracle = self._reflection(design.oracle, solution_phase, negated=self.entrant.graph.negated)
            first, second = self._reflection(design.diffuser, zero_phase, negated=False)
            steps.append((oracle, [*undo(prepare), *first, *second, *prepare, minus_sign]))
        on_device = self.entrant.board.qubits.tolist()
        blocks = [
            ([Op(tuple(sorted(on_device[qubit] for qubit in op.qubits)), op.matrix) for op in ops], repeats)
            for ops, repeats in search_blocks(prepare, steps, iterations // len(phases), [])
        ]
        return Draft(METHOD, blocks, [on_device[home] for home in self._homes], iterations)

    def _reflection(self, genes: np.ndarray, angle: float, *, negated: bool) -> Halves:
        """Compute, give the phase, and undo the computing, which cancels its garbage and its own phases."""
        walker = new_walker()
        is_routed = walk_all(self.entrant.board, walker, self.entrant.design.homes, genes)
        assert is_routed
        *computing, last = walker.gates[: walker.counts[WRITTEN]].tolist()
        compute = []
        for kind, target, *controls, negations in computing:
            if kind == CX:
                gate = cx(controls[0], target)
            else:
                gate = and_onto(target, controls[:2]) if kind == AND else and_not_both_onto(target, *controls)
            compute += _between_flips(gate, controls, negations)
        _, _, *controls, negations = last
        marked = [qubit for qubit in controls if qubit != NOBODY]
        # To turn all but one state is to turn everything, and that state back.
        turn = phase_on_ones(marked, -angle if negated and angle != math.pi else angle)
        everything = [Op((), (cmath.exp(1j * angle), 0, 0, 1))] if negated else []
        return Halves([*compute, *_between_flips(turn, controls, negations), *everything], undo(compute))

    def _start_ops(self, gate: Gate) -> list[Op]:
        if len(gate.qubits) < 2:
            return ops_of(append_gates(QuantumCircuit(len(self.entrant.board.qubits)), [gate]))
        board = self.entrant.board
        source, goal = gate.qubits
        way = [source]
        while board.hops[way[-1], goal] > 1:
            around = board.neighbours[way[-1], : board.degree[way[-1]]].tolist()
            way.append(min(around, key=lambda qubit: (board.hops[qubit, goal], qubit in self._homes)))
        carry = []
        for here, there in pairwise(way):
            carry += [*(cx(there, here) if there in self._homes else []), *cx(here, there)]
        return [*carry, cz(way[-1], goal), *undo(carry)]


def _between_flips(ops: list[Op], controls: Sequence[int], negations: int) -> list[Op]:
    flips = each(X, [qubit for place, qubit in enumerate(controls) if negations >> place & 1])
    return [*flips, *ops, *flips]
