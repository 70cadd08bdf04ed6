"""Are the verdicts and the intervals true? Many seeded runs, each set beside the exact answer.

The truth comes from a statevector iterated here, not from the package's closed forms. ``random bits`` is a backend
that returns noise, on which every claim to beat chance is false.
"""

import argparse
import math
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
from common import header, row
from joblib import Parallel, delayed
from qiskit import QuantumCircuit
from scipy.stats import binom

from grover_qiskit import Problem, amplify, count, find_all, search, theory
from grover_qiskit.backends.interface import Sample
from grover_qiskit.backends.subspace import SubspaceBackend

BITS = 8
ITEMS = 2**BITS
SOLUTIONS = [1, 3, 20, 64, 100, 128, 144, 200, 255]
SHOTS = [1, 4, 10, 30, 100, 1024]
TILT = 1.3  # the preparation turns each qubit by this angle
UNIFORM = np.full(ITEMS, ITEMS**-0.5)
TILTED = np.array(
    [math.sin(TILT / 2) ** x.bit_count() * math.cos(TILT / 2) ** (BITS - x.bit_count()) for x in range(ITEMS)]
)
PREPARATION = QuantumCircuit(BITS)
PREPARATION.ry(TILT, range(BITS))

METHODS = {
    "ladder": lambda problem, solutions, **run: search(problem, **run),
    "stated M": lambda problem, solutions, **run: search(problem, num_solutions=solutions, **run),
    "wrong M": lambda problem, solutions, **run: search(problem, num_solutions=2, **run),
    "one iteration": lambda problem, solutions, **run: search(problem, iterations=1, **run),
    "exact": lambda problem, solutions, **run: search(problem, strategy="exact", num_solutions=solutions, **run),
    "fixed-point": lambda problem, solutions, **run: search(problem, strategy="fixed-point", confidence=0.9, **run),
    "bbht": lambda problem, solutions, **run: search(problem, strategy="bbht", **run),
    "all": lambda problem, solutions, **run: find_all(problem, **run),
    "amplify": lambda problem, solutions, **run: amplify(problem, PREPARATION, **run),
    "count": lambda problem, solutions, **run: count(problem, **run),
    "count, phase": lambda problem, solutions, **run: count(problem, method="phase", **run),
    "amplitude": lambda problem, solutions, **run: count(problem, preparation=PREPARATION, **run),
    "amplitude, phase": lambda problem, solutions, **run: count(
        problem, preparation=PREPARATION, method="phase", **run
    ),
}
ON_NOISE = ["ladder", "stated M", "one iteration", "bbht"]


class RandomBits(SubspaceBackend):
    is_noisy = True

    def run(self, batch, *, shots, rng, request):
        draws = ([format(x, f"0{BITS}b") for x in rng.integers(ITEMS, size=shots)] for _ in batch)
        return [Sample(executable.plan, dict(Counter(drawn))) for executable, drawn in zip(batch, draws)]


@cache
def problem_with(solutions):
    """The solutions are the last inputs, which the preparation makes rarer than a uniform guess does, or the first."""
    return Problem.from_expression(f"x < {solutions}" if solutions % 4 == 0 else f"x >= {ITEMS - solutions}", x=BITS)


@cache
def mask(solutions):
    return np.array([problem_with(solutions).is_solution(x) for x in range(ITEMS)])


@cache
def true_success(method, solutions, iterations):
    start = TILTED if method.startswith("ampli") else UNIFORM
    phases = [theory.GROVER] * iterations
    if method == "exact":
        phases = [(theory.matched_phase(solutions / ITEMS)[1],) * 2] * iterations
    elif method == "fixed-point":
        phases = theory.fixed_point_phases(iterations, 0.9)
    state = start.astype(complex)
    for solution_phase, zero_phase in phases:
        state = np.where(mask(solutions), np.exp(1j * solution_phase), 1) * state
        state = state + (np.exp(1j * zero_phase) - 1) * start * (start @ state)
    return float((abs(state[mask(solutions)]) ** 2).sum())


def by_chance(method, solutions, draws):
    """Return the success of so many distinct inputs or, if that does better, of so many samples of the start."""
    draws = min(draws, ITEMS)
    distinct = 1 - math.comb(ITEMS - solutions, draws) / math.comb(ITEMS, draws)
    return max(distinct, 1 - (1 - true_success(method, solutions, 0)) ** draws)


def is_false_claim(result, method, solutions, success_of):
    if not result.verdict.startswith("beats"):
        return False
    tries, queries, success = 1, result.iterations, success_of(result.iterations)
    if method == "bbht":  # the rounds are one attempt
        tries, queries = sum(rung.shots for rung in result.rungs), result.oracle_queries
        success = 1 - math.prod((1 - success_of(rung.iterations)) ** rung.shots for rung in result.rungs)
    draws = tries + queries if result.verdict == "beats classical search" else tries
    return success <= by_chance(method, solutions, draws) + 1e-9


def cell(method, on_noise, solutions, shots, seeds):
    """Return in how many runs the verdict was a false claim, and in how many the interval held the truth."""
    backend = RandomBits() if on_noise else SubspaceBackend()

    def success_of(iterations):
        return solutions / ITEMS if on_noise else true_success(method, solutions, iterations)

    false = covered = 0
    for seed in range(seeds):
        own_seed = seed + seeds * (solutions + ITEMS * shots)
        result = METHODS[method](problem_with(solutions), solutions, backend=backend, shots=shots, seed=own_seed)
        if hasattr(result, "verdict"):
            false += is_false_claim(result, method, solutions, success_of)
            (low, high), truth = result.success_interval, success_of(result.iterations)
        else:
            (low, high), truth = result.probability_interval, success_of(0)
        covered += low - 1e-9 <= truth <= high + 1e-9
    return false, covered


def is_acceptable(false, covered, seeds):
    """At most 5% false and at least 93% covered, unless sampling error alone would rarely (1 in 100) do as badly."""
    return binom.sf(false - 1, seeds, 0.05) > 0.01 and binom.cdf(covered, seeds, 0.93) > 0.01


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=300)
    seeds = parser.parse_args().seeds
    header("Method", "Cells", "False claims, worst cell", "Coverage, all cells", "Worst cell", "Cells that fail")
    for method, on_noise in [*product(METHODS, [False]), *product(ON_NOISE, [True])]:
        grid = list(product(SOLUTIONS, [1] if method == "bbht" else SHOTS))  # a round is always one shot
        cells = Parallel(n_jobs=-1)(delayed(cell)(method, on_noise, *place, seeds) for place in grid)
        false, covered = np.array(cells).T / seeds
        worst_false = f"{false.max():.1%}" if method.split(",")[0] not in ("count", "amplitude") else ""
        failing = sum(not is_acceptable(*one, seeds) for one in cells)
        name = f"{method}, on random bits" if on_noise else method
        row(name, len(cells), worst_false, f"{covered.mean():.1%}", f"{covered.min():.1%}", failing)


if __name__ == "__main__":
    import claims  # so that the workers can import these functions by name

    claims.main()
