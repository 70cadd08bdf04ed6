"""What a backend is asked to run. Each experiment keeps its structure, so that a backend can use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import QFTGate

from .. import theory
from ..errors import InputError
from ..gates.cost import CircuitSize, depth_of, two_qubit_gates
from ..gates.from_qiskit import append_gates, read_gates
from ..gates.gate import Gate, inverse, on_each, relabelled
from ..oracles.oracle import Oracle, oracle_of
from ..problems.problem import Problem
from .steps import mark_solutions, reflect_about_start

REGISTER = "search"  # the first classical register of every circuit that is run
MAX_UNROLLED_GATES = 10_000_000


@dataclass(frozen=True)
class Program:
    """Blocks of gates, each repeated, and then a measurement."""

    blocks: Sequence[tuple[Sequence[Gate], int]]
    measured: Sequence[int]

    @cached_property
    def qubits(self) -> list[int]:
        """The qubits in use. Their numbers may have gaps."""
        used = {qubit for gates, repeats in self.blocks if repeats for gate in set(gates) for qubit in gate.qubits}
        return sorted(used.union(self.measured))

    @property
    def length(self) -> int:
        return sum(len(gates) * repeats for gates, repeats in self.blocks)

    @cached_property
    def two_qubit_gates(self) -> int:
        return sum(two_qubit_gates(gates) * repeats for gates, repeats in self.blocks if repeats)

    def size(self) -> CircuitSize:
        return CircuitSize(len(self.qubits), self.two_qubit_gates, depth_of(self.blocks, self.qubits[-1] + 1))

    def circuit(self, *, relative: bool = True) -> QuantumCircuit:
        if self.length > MAX_UNROLLED_GATES:
            raise InputError(
                f"The circuit would have {self.length:,} gates; the limit is {MAX_UNROLLED_GATES:,}. "
                "Use --backend subspace, which does not unroll it, or fewer iterations."
            )
        circuit = QuantumCircuit(
            QuantumRegister(len(self.qubits), "q"), ClassicalRegister(len(self.measured), REGISTER)
        )
        wire = dict(zip(self.qubits, circuit.qubits))
        for gates, repeats in self.blocks:
            if repeats:
                block = circuit.copy_empty_like()
                block.global_phase = 0
                append_gates(block, gates, wire, relative=relative)
                for _ in range(repeats):
                    circuit.compose(block, inplace=True, copy=False)
        circuit.measure([wire[qubit] for qubit in self.measured], circuit.clbits)
        return circuit


def preparation_gates(preparation: QuantumCircuit | None, num_qubits: int) -> list[Gate]:
    """Return A: the given circuit, or H on every search qubit."""
    if preparation is None:
        return on_each("h", range(num_qubits))
    if preparation.num_qubits != num_qubits:
        raise InputError(f"The preparation acts on {preparation.num_qubits} qubits, but the search on {num_qubits}.")
    return read_gates(preparation)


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
