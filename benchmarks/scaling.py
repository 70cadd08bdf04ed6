"""How each algorithm's queries grow with N, fitted for 8 to 24 bits on the subspace backend."""

import numpy as np
from common import header, row

from grover_qiskit import Function, Problem, classical_search, collide, minimum, search

SIZES = range(8, 25, 2)
RUNS = 24


def one_solution(bits, rng):
    return Problem.from_expression(f"x == {rng.integers(2**bits)}", x=bits)


def bbht(bits, rng, seed):
    return search(one_solution(bits, rng), strategy="bbht", backend="subspace", seed=seed).oracle_queries


def least(bits, rng, seed):
    function = Function.from_expression(f"x ^ {rng.integers(2**bits)}", x=bits)
    return minimum(function, backend="subspace", seed=seed).oracle_queries


def collision(bits, rng, seed):
    function = Function.from_expression(f"(x ^ ({2 * rng.integers(2 ** (bits - 1))} if x & 1 else 0)) >> 1", x=bits)
    return collide(function, backend="subspace", seed=seed).oracle_queries


def classical(bits, rng, seed):
    return classical_search(one_solution(bits, rng)).oracle_queries


def main():
    header("Algorithm", "Mean queries at 8 bits", "At 24 bits", "Slope", "Theory")
    cases = {
        "Search, BBHT": (bbht, "1/2"),
        "Minimum": (least, "1/2"),
        "Collision": (collision, "1/3"),
        "Classical, exhaustive": (classical, "1"),
    }
    for name, (queries, expected) in cases.items():
        rng = np.random.default_rng(1)
        means = [np.mean([queries(bits, rng, seed) for seed in range(RUNS)]) for bits in SIZES]
        slope, _ = np.polyfit(SIZES, np.log2(means), 1)
        row(name, f"{means[0]:,.0f}", f"{means[-1]:,.0f}", f"{slope:.2f}", expected)


if __name__ == "__main__":
    main()
