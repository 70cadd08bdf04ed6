"""From an annealed design to the gates of a search."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from qiskit import QuantumCircuit

from ...gates.gate import Gate, relabelled
from ...gates.matrices import IDENTITY, X, phase
from ...gates.to_qiskit import append_gates
from ...logic.formula import Formula
from ...logic.rewriting.forms import AndGraph, network_of
from ...theory import Phases
from ..candidates import Draft
from ..gadgets import and_not_both_onto, and_onto, cx, cz, phase_on_ones
from ..merging import Halves, search_blocks
from ..ops import Blocks, Op, each, ops_of, undo
from .halving import Attempt
from .router import routed
from .rows import data_sums, with_data
from .state import AND, MIDDLE, NO_QUBIT, State

METHOD = "lattice synthesis"


@dataclass(frozen=True, eq=False)
class LatticeCircuit:
    """With kickback, the design has one more input: the ancilla in the minus state.

    Flipping it where a predicate holds is, between two H gates, a sign where the predicate holds and the ancilla is 1.
    Those H gates cancel from one reflection to the next, so it starts in 1 and is a condition of both reflections.
    """

    attempt: Attempt
    predicate: AndGraph  # without that condition
    start: Sequence[Gate]  # of one-qubit gates and CZs
    kicks_back: bool

    @cached_property
    def _layout(self) -> list[int]:
        return self.attempt.design.layout.tolist()

    @property
    def _minus(self) -> list[int]:
        return self._layout[-1:] if self.kicks_back else []

    def draft(self, phases: Sequence[Phases], iterations: int) -> Draft:
        graph = self.attempt.graph
        all_zeros = (False,) * (graph.num_inputs - len(self._layout))
        marking = partial(self._blocks, phases, iterations)
        measured = self.attempt.patch.qubits[[qubit for qubit in self._layout if qubit not in self._minus]].tolist()
        logic = Formula(*network_of(self.predicate), all_zeros)
        return Draft(
            METHOD, marking(all_zeros), measured, iterations, marking=marking if all_zeros else None, logic=logic
        )

    def _blocks(self, phases: Sequence[Phases], iterations: int, data: Sequence[bool]) -> Blocks:
        graph, design = self.attempt.graph, self.attempt.design
        rows = with_data(design.oracle, data_sums(graph, len(self._layout)), data)
        prepare = [op for gate in relabelled(self.start, self._layout) for op in self._start_ops(gate)]
        minus_sign = Op((), (-1, 0, 0, 1))
        steps = []
        for solution_phase, zero_phase in phases:
            oracle = self._reflection(rows, solution_phase, negated=graph.negated, has_data=bool(data))
            first, second = self._reflection(design.diffuser, zero_phase, negated=False)
            steps.append((oracle, [*undo(prepare), *first, *second, *prepare, minus_sign]))
        flip_minus = each(X, self._minus)
        on_device = self.attempt.patch.qubits.tolist()
        return [
            ([Op(tuple(sorted(on_device[qubit] for qubit in op.qubits)), op.matrix) for op in ops], repeats)
            for ops, repeats in search_blocks([*prepare, *flip_minus], steps, iterations // len(phases), flip_minus)
        ]

    def _reflection(self, rows: np.ndarray, angle: float, *, negated: bool, has_data: bool = False) -> Halves:
        """Compute, give the phase, and undo the computing, which cancels its garbage and its own phases."""
        compute = []
        for state in routed(self.attempt.patch, self.attempt.design.layout, rows):
            for control, target in state.cnots[: state.num_cnots].tolist():
                compute += cx(control, target)
            controls = [qubit for qubit in state.controls.tolist() if qubit != NO_QUBIT]
            flips = [
                Op((qubit,), X if is_negated else IDENTITY, is_data=has_data)
                for qubit, is_negated in zip(controls, state.negated)
            ]
            if state.kind != MIDDLE:
                compute += [*flips, *_gate(state, controls, has_data=has_data), *flips]
        # A phase on all states but one is a global phase, and the opposite phase on that one state.
        turn = phase_on_ones(controls, -angle if negated and angle != math.pi else angle)
        everything = self._phase_on_all(angle) if negated else []
        return Halves([*everything, *compute, *flips, *turn, *flips], undo(compute))

    def _phase_on_all(self, angle: float) -> list[Op]:
        return each(phase(angle), self._minus) or [Op((), (cmath.exp(1j * angle), 0, 0, 1))]

    def _start_ops(self, gate: Gate) -> list[Op]:
        if len(gate.qubits) < 2:
            return ops_of(append_gates(QuantumCircuit(self.attempt.patch.num_qubits), [gate]))
        patch = self.attempt.patch
        source, goal = gate.qubits
        way = [source]
        while patch.hops[way[-1], goal] > 1:
            around = patch.neighbours[way[-1], : patch.degree[way[-1]]].tolist()
            way.append(min(around, key=lambda qubit: (patch.hops[qubit, goal], qubit in self._layout)))
        carry = []
        for here, there in pairwise(way):
            carry += [*(cx(there, here) if there in self._layout else []), *cx(here, there)]
        return [*carry, cz(way[-1], goal), *undo(carry)]


def _gate(state: State, controls: Sequence[int], *, has_data: bool) -> list[Op]:
    target = int(state.target)
    is_on = not state.is_off
    if state.kind == AND:
        ops = and_onto(target, controls, is_on=is_on)
    else:
        ops = and_not_both_onto(target, *controls, is_on=is_on)
    return [op._replace(is_data=has_data) for op in ops]
