"""What a backend is asked to run. Each experiment keeps its structure, so that a backend can use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate

from .. import theory
from ..gates.cost import CircuitSize
from ..gates.from_qiskit import read_gates
from ..gates.gate import Gate, inverse, on_each, relabelled
from ..oracles.choice import oracle_of
from ..oracles.oracle import Oracle
from ..problems.problem import Problem
from .program import Program
from .steps import mark_solutions, preparation_gates, reflect_about_start


@dataclass(frozen=True, eq=False)
class Amplification:
    """A, then ``iterations`` steps Q = -A S_0 A^-1 S_f."""

    problem: Problem
    iterations: int
    phases: Sequence[theory.Phases] = (theory.GROVER,)  # one pair for all the steps, or one for each
    preparation: QuantumCircuit | None = None
    kickback: bool | None = None  # None leaves it to the backend
    share: float | None = None  # the start's chance of a solution, where the user's statement gives it
    guess: float | None = None  # a uniform guess's chance, where a preparation makes that differ
    adaptable: bool = False  # a device may run fewer steps and partial diffusers, if that succeeds more often

    @property
    def is_textbook(self) -> bool:
        return self.preparation is None and tuple(self.phases) == (theory.GROVER,)

    def success(self, share: float) -> float:
        """Return the noiseless chance of a solution, given the start's."""
        if tuple(self.phases) == (theory.GROVER,):
            return theory.success_probability(share, self.iterations)
        return theory.amplified_probability(share, self.phases, self.iterations // len(self.phases))

    def program(self, oracle: Oracle | None = None, *, kickback: bool = True) -> Program:
        oracle, bits = oracle or oracle_of(self.problem), self.problem.num_search_qubits
        kickback = kickback if self.kickback is None else self.kickback
        ancilla = oracle.width if kickback and not oracle.own else None
        start = preparation_gates(self.preparation, bits)
        blocks: list[tuple[Sequence[Gate], int]] = [(start, 1)]
        for solution_phase, zero_phase in self.phases if self.iterations else ():
            step = mark_solutions(oracle, solution_phase, ancilla) + reflect_about_start(
                start, bits, zero_phase, ancilla
            )
            blocks.append((step, self.iterations // len(self.phases)))
        return Program(blocks, range(bits))

    def outline(self, *, kickback: bool = True) -> Program:
        """Return a program of the same size, without building one block for each pair of phases."""
        return replace(self, phases=self.phases[:1]).program(kickback=kickback)

    def size(self) -> CircuitSize:
        """Return the size from those of one and two iterations, which the problem remembers."""
        if self.iterations == 0 or self.preparation is not None:
            return self.outline().size()
        key = ("size", self.phases[0] == theory.GROVER, self.kickback)
        if key not in self.problem._cache:
            self.problem._cache[key] = [replace(self, iterations=k).outline().size() for k in (1, 2)]
        one, two = self.problem._cache[key]
        depth = one.depth + (self.iterations - 1) * (two.depth - one.depth)
        return CircuitSize(one.qubits, self.iterations * one.two_qubit_gates, depth)


@dataclass(frozen=True, eq=False)
class PhaseEstimation:
    """Phase estimation on G = D Z_f: counting qubit j controls 2^j iterations."""

    problem: Problem
    precision: int

    @property
    def iterations(self) -> int:
        return int(2**self.precision - 1)

    def program(self, oracle: Oracle | None = None, *, kickback: bool = False) -> Program:
        oracle, bits = oracle or oracle_of(self.problem), self.problem.num_search_qubits
        counting = range(oracle.width, oracle.width + self.precision)
        start = preparation_gates(None, bits)
        blocks: list[tuple[Sequence[Gate], int]] = [([*start, *on_each("h", counting)], 1)]
        for power, control in enumerate(counting):
            step = oracle.phase(control=control) + reflect_about_start(start, bits, math.pi, None, control)
            blocks.append((step, 2**power))
        fourier = relabelled(read_gates(QFTGate(self.precision).definition), counting)
        return Program([*blocks, (inverse(fourier), 1)], counting)

    outline = program

    def size(self) -> CircuitSize:
        return self.program().size()


Experiment: TypeAlias = Amplification | PhaseEstimation | QuantumCircuit
"""A plain circuit must measure its outcome into its first classical register, named ``REGISTER``."""
