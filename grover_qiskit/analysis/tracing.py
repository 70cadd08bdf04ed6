"""The amplitudes after each half step, from simulating the builders' circuits."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import theory
from ..circuits import diffusion
from ..errors import InputError
from ..gates.from_qiskit import read_gates
from ..gates.gate import on_each
from ..gates.statevector import statevector
from ..problems.problem import Problem
from ..simulators.marking import marking_of
from ..support.validation import check_range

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
    """Follow the amplitudes through the textbook search.

    The oracle circuit is run on every input, and the diffusion circuit on Aer, once for each of the two
    directions that the state moves in. By linearity that gives every later step.

    Args:
        problem: What is searched for.
        iterations: By default the best number for the solutions that the oracle marks.

    Returns:
        The state at the start, and after each flip and each inversion.

    Raises:
        InputError: There are more than 22 search bits, or more than 100,000 iterations.

    Example:
        >>> [round(stage.solution_amplitude, 3) for stage in trace(Problem.from_marked(["011"])).stages]
        [0.354, -0.354, 0.884, -0.884, 0.972]
    """
    check_traceable(problem, iterations)
    bits = problem.num_search_qubits
    marked = marking_of(problem).mask()
    if iterations is None:
        iterations = max(1, theory.best_iterations(marked.mean()))
    sizes = np.array([marked.sum(), (~marked).sum()])
    diffusion_gates = read_gates(diffusion(bits, kickback=False))

    def two_amplitudes(state: np.ndarray) -> np.ndarray:
        """Return that of a solution, and that of any other input."""
        return np.array([state[part].real.mean() if part.any() else 0.0 for part in (marked, ~marked)])

    def diffused(part: np.ndarray) -> np.ndarray:
        norm = np.sqrt(part.sum())
        return norm * two_amplitudes(statevector(diffusion_gates, bits, part / norm)) if norm else np.zeros(2)

    def stage(iteration: int, step: str, amplitudes: np.ndarray) -> Stage:
        solution, other = map(float, amplitudes)
        mean = float(sizes @ amplitudes / 2**bits)
        return Stage(iteration, step, solution, other, mean, float(sizes[0] * solution**2))

    inversion = np.column_stack([diffused(marked), diffused(~marked)])
    amplitudes = two_amplitudes(statevector(on_each("h", range(bits)), bits))
    stages = [stage(0, "start", amplitudes)]
    for iteration in range(1, iterations + 1):
        amplitudes = amplitudes * [-1, 1]
        stages.append(stage(iteration, "flip", amplitudes))
        amplitudes = inversion @ amplitudes
        stages.append(stage(iteration, "invert", amplitudes))
    return Trace(tuple(stages), marked)
