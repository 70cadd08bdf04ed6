"""What a backend is asked to run. Each experiment keeps its structure, so that a backend can use it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate

from .. import theory
from ..gates.cost import CircuitSize
from ..gates.from_qiskit import read_gates
from ..gates.gate import inverse, on_each, relabelled
from ..oracles.choice import oracle_of
from ..oracles.oracle import Oracle
from ..problems.memo import once_per_problem
from ..problems.problem import Problem, items_of
from ..problems.statement import OwnOracle
from .program import Block, Part, Program, unnamed
from .steps import grover_step, kickback_ancilla, preparation_gates, reflect_about_start


@dataclass(frozen=True, eq=False)
class Amplification:
    """A, then ``iterations`` steps Q = -A S_0 A^-1 S_f. With the defaults, this is Grover's search."""

    problem: Problem
    iterations: int
    _: KW_ONLY
    phases: Sequence[theory.Phases] = (theory.GROVER,)  # one pair for all the steps, or one for each
    preparation: QuantumCircuit | None = None  # A; by default H on every search qubit
    kickback: bool = False  # get each sign from an ancilla in the minus state, not from a direct phase
    share: float | None = None  # the start's chance of a solution, where the user's statement gives it
    guess: float | None = None  # a uniform guess's chance, where a preparation makes that differ
    adaptable: bool = False  # a device may run fewer steps and partial diffusers, if that succeeds more often
    may_start_inside: bool = False  # a device may start among the candidates, instead of testing ranges and counts
    whole: Problem | None = None  # where it does start among them: the problem with those tests

    def __post_init__(self) -> None:
        if self.iterations % len(self.phases):
            raise ValueError(f"{self.iterations} steps cannot go through {len(self.phases)} pairs of phases.")

    def program(self, oracle: Oracle | None = None) -> Program:
        """Return the search's gates. ``grover_circuit`` draws this program, and Aer runs it."""
        oracle = oracle or oracle_of(self.problem)
        bits = self.problem.num_search_qubits
        start = preparation_gates(self.preparation, bits)
        blocks = [unnamed(start)]
        for phases in self.phases:
            step = grover_step(oracle, start, bits, phases, kickback=self.kickback)
            blocks.append(Block(step, self.repeats))
        ancilla = kickback_ancilla(oracle, self.phases[0][0], kickback=self.kickback)
        outputs = [] if ancilla is None else [ancilla]
        return Program(blocks, bits, outputs=outputs, measured=range(bits), logic=oracle.logic)

    @property
    def repeats(self) -> int:
        """How often the sequence of phases is gone through."""
        return self.iterations // len(self.phases)

    @property
    def has_grover_phases(self) -> bool:
        return tuple(self.phases) == (theory.GROVER,)

    @property
    def is_textbook(self) -> bool:
        return self.preparation is None and self.has_grover_phases

    @property
    def num_items(self) -> int:
        """N: the inputs that a uniform start is spread over."""
        return self.whole.num_candidates if self.whole else items_of(self.problem)

    @property
    def has_users_start(self) -> bool:
        return self.preparation is not None and self.whole is None

    @property
    def has_users_gates(self) -> bool:
        return self.has_users_start or isinstance(self.problem.statement.logic, OwnOracle)

    def success(self, share: float) -> float:
        """Return the noiseless chance of a solution, given the start's."""
        if self.has_grover_phases:
            return theory.success_probability(share, self.iterations)
        return theory.amplified_probability(share, self.phases, self.repeats)

    def outline(self) -> Program:
        """Return a program of the same size, without building one block for each pair of phases."""
        return replace(self, phases=self.phases[:1]).program()

    def size(self) -> CircuitSize:
        if self.iterations == 0 and self.preparation is None:
            return CircuitSize(self.problem.num_search_qubits, two_qubit_gates=0, depth=1)
        if self.preparation is not None:
            return self.outline().size()
        one, two = _first_two_sizes(self.problem, self.phases[0], self.kickback)
        depth = one.depth + (self.iterations - 1) * (two.depth - one.depth)
        return CircuitSize(one.qubits, self.iterations * one.two_qubit_gates, depth)


@once_per_problem
def _first_two_sizes(problem: Problem, phases: theory.Phases, kickback: bool) -> list[CircuitSize]:
    """Every later iteration adds what the second did, so a large oracle is walked through only here."""
    return [Amplification(problem, k, phases=(phases,), kickback=kickback).program().size() for k in (1, 2)]


@dataclass(frozen=True, eq=False)
class PhaseEstimation:
    """Phase estimation on G = D Z_f, or on Q for a preparation: counting qubit j controls 2^j iterations."""

    problem: Problem
    precision: int
    preparation: QuantumCircuit | None = None

    @property
    def iterations(self) -> int:
        return int(2**self.precision - 1)

    @property
    def has_users_gates(self) -> bool:
        return self.preparation is not None or isinstance(self.problem.statement.logic, OwnOracle)

    def program(self, oracle: Oracle | None = None) -> Program:
        oracle = oracle or oracle_of(self.problem)
        bits = self.problem.num_search_qubits
        counting = range(oracle.width, oracle.width + self.precision)
        start = preparation_gates(self.preparation, bits)
        blocks = [unnamed([*start, *on_each("h", counting)])]
        for power, control in enumerate(counting):
            step = [
                Part("Z_f", oracle.phase(control=control)),
                Part("D", reflect_about_start(start, bits, math.pi, None, control)),
            ]
            blocks.append(Block(step, 2**power))
        fourier = relabelled(read_gates(QFTGate(self.precision).definition), counting)
        blocks.append(unnamed(inverse(fourier)))
        return Program(blocks, bits, outputs=counting, measured=counting, logic=oracle.logic)

    def outline(self) -> Program:
        return self.program()

    def size(self) -> CircuitSize:
        return self.program().size()


class WholeCircuit:
    """A finished circuit, which measures its outcome into its first classical register, named ``REGISTER``."""

    def __init__(self, circuit: QuantumCircuit | Callable[[], QuantumCircuit], iterations: int = 1) -> None:
        """A circuit that some backends have no need of may be given as the function that builds it."""
        self._source = circuit
        self.iterations = iterations  # its oracle calls
        self.superposed_bits: int | None = None  # if known: it never holds more than 2 to this power basis states

    @cached_property
    def circuit(self) -> QuantumCircuit:
        return self._source if isinstance(self._source, QuantumCircuit) else self._source()


Experiment: TypeAlias = Amplification | PhaseEstimation | WholeCircuit
