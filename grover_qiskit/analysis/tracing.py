"""The amplitudes after each half step, from simulating the builders' circuits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .. import theory
from ..backends.marking import marking_of
from ..circuits import diffusion
from ..errors import InputError
from ..gates.from_qiskit import read_gates
from ..gates.gate import on_each
from ..gates.statevector import statevector
from ..problems.problem import Problem
from ..validation import check_range

MAX_BITS = 22
MAX_ITERATIONS = 100_000


@dataclass(frozen=True)
class Stage:
    """The state after one half step. All solutions share one amplitude, and so do all other inputs."""

    iteration: int
    step: str  # "start", "flip" or "invert"
    solution_amplitude: float
    other_amplitude: float
    mean: float
    success_probability: float


@dataclass(frozen=True, eq=False)
class Trace:
    stages: tuple[Stage, ...]
    is_solution: np.ndarray = field(repr=False)

    def amplitudes(self, stage: int) -> np.ndarray:
        """Return every input's signed amplitude at ``stages[stage]``."""
        return np.where(self.is_solution, self.stages[stage].solution_amplitude, self.stages[stage].other_amplitude)


def check_traceable(problem: Problem, iterations: int | None) -> None:
    if problem.num_search_qubits > MAX_BITS:
        raise InputError(
            f"Amplitudes can be traced on at most {MAX_BITS} search bits, not {problem.num_search_qubits}."
        )
    check_range("The iterations to trace", iterations or 0, 0, MAX_ITERATIONS)


def trace(problem: Problem, iterations: int | None = None) -> Trace:
    """Follow the textbook search. By default it runs to the best k for the solutions that the oracle marks.

    The oracle circuit is run on every input, and the diffusion circuit on Aer, once for each of the two
    directions that the state moves in. By linearity that gives every later step.
    """
    check_traceable(problem, iterations)
    bits, marked = problem.num_search_qubits, marking_of(problem).mask()
    iterations = max(1, theory.best_iterations(marked.mean())) if iterations is None else iterations

    def pair(state: np.ndarray) -> np.ndarray:
        return np.array([state[part].real.mean() if part.any() else 0.0 for part in (marked, ~marked)])

    def diffused(part: np.ndarray) -> np.ndarray:
        norm = np.sqrt(part.sum())
        return norm * pair(statevector(gates, bits, part / norm)) if norm else np.zeros(2)

    gates, sizes = read_gates(diffusion(bits, kickback=False)), np.array([marked.sum(), (~marked).sum()])
    inversion = np.column_stack([diffused(marked), diffused(~marked)])

    def stages() -> Iterator[tuple[int, str, np.ndarray]]:
        yield 0, "start", (state := pair(statevector(on_each("h", range(bits)), bits)))
        for iteration in range(1, iterations + 1):
            yield iteration, "flip", (state := state * [-1, 1])
            yield iteration, "invert", (state := inversion @ state)

    found = (
        Stage(k, step, float(a[0]), float(a[1]), float(sizes @ a / 2**bits), float(sizes[0] * a[0] ** 2))
        for k, step, a in stages()
    )
    return Trace(tuple(found), marked)
