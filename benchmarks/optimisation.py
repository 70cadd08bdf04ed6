"""Minimum finding beside qiskit-optimization's GroverOptimizer, on the same weighted max-cuts and knapsacks."""

import random
import tempfile
import time
import warnings
from itertools import combinations, product
from pathlib import Path
from statistics import median

import numpy as np
from common import header, row, timed
from qiskit import QuantumCircuit, QuantumRegister, generate_preset_pass_manager, transpile
from qiskit.circuit.library import grover_operator
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.algorithms import GroverOptimizer
from qiskit_optimization.converters import QuadraticProgramToQubo
from qiskit_optimization.translators import to_docplex_mp
from qiskit_optimization.utils import algorithm_globals

from grover_qiskit import Function, Problem, circuits, minimum, search

RUNS = 10
PEER_SECONDS = 60  # for one run
SECONDS_PER_SIZE = 60  # after which the peer gets no further run, once it has had three
PATIENCE = 20  # the peer's rounds without a better value; with its default of 3 it is right far less often


class TooSlow(Exception):
    pass


class TimedSampler(SamplerV2):
    """Aer's sampler is several times quicker for the peer than Qiskit's own."""

    deadline = float("inf")

    def run(self, *arguments, **options):
        if time.perf_counter() > self.deadline:
            raise TooSlow
        return super().run(*arguments, **options)


def random_edges(vertices, rng):
    ring = {(min(a, (a + 1) % vertices), max(a, (a + 1) % vertices)) for a in range(vertices)}
    chords = rng.sample(sorted(set(combinations(range(vertices), 2)) - ring), vertices // 2)
    return [(a, b, rng.randint(1, 3)) for a, b in sorted([*ring, *chords])]


def max_cut(size, rng):
    program = QuadraticProgram()
    program.binary_var_list(size)
    linear, quadratic = np.zeros(size), {}
    for a, b, weight in random_edges(size, rng):
        linear[[a, b]] += weight
        quadratic[a, b] = -2 * weight
    program.maximize(linear=linear, quadratic=quadratic)
    return program


def knapsack(size, rng):
    program = QuadraticProgram()
    program.binary_var_list(size)
    weights = [rng.randint(1, 4) for _ in range(size)]
    program.maximize(linear=[rng.randint(1, 6) for _ in range(size)])
    program.linear_constraint(weights, "<=", sum(weights) // 2)
    return program


def values_of(program):
    points = map(np.array, product([0, 1], repeat=program.get_num_vars()))
    return [program.objective.evaluate(x) for x in points if program.is_feasible(x)]


def penalty_of(program):
    """The least that is safe for a knapsack. The peer's default is larger, and needs a wider register."""
    return 1 + max(program.objective.linear.to_array())


def as_qubo(program):
    return QuadraticProgramToQubo(penalty_of(program)).convert(program)


def value_qubits(program):
    """The peer gets the narrowest register that cannot overflow, which its user would have to work out."""
    values = values_of(as_qubo(program))
    return int(max(max(values) - min(values), *map(abs, values))).bit_length() + 1


def peer(program, width, seed):
    algorithm_globals.random_seed = seed
    sampler = TimedSampler(default_shots=1, seed=None)
    sampler.deadline = time.perf_counter() + PEER_SECONDS
    manager = generate_preset_pass_manager(0, AerSimulator())
    result = GroverOptimizer(width, PATIENCE, penalty=penalty_of(program), sampler=sampler, pass_manager=manager).solve(
        program
    )
    return result.fval if program.is_feasible(result.x) else None


def timed_peer(program, width, seed, optimum):
    """Return the seconds, and whether it was right; None if it was stopped."""
    try:
        seconds, value = timed(lambda: peer(program, width, seed))
    except TooSlow:
        return float("inf"), None
    return seconds, value == optimum


def cx_count(circuit):
    return transpile(circuit, basis_gates=["u", "cx"], optimization_level=3, seed_transpiler=1).count_ops()["cx"]


def peer_gates(program, width):
    qubo = as_qubo(program)
    optimizer = GroverOptimizer(width)
    optimizer._num_key_qubits = qubo.get_num_vars()  # noqa: SLF001
    register = QuantumRegister(qubo.get_num_vars() + width)
    start = optimizer._get_a_operator(register, qubo)  # noqa: SLF001
    oracle, _ = optimizer._get_oracle(register)  # noqa: SLF001
    whole = QuantumCircuit(oracle.num_qubits).compose(start)
    step = grover_operator(oracle, whole, reflection_qubits=list(range(len(register))))
    return cx_count(step), step.num_qubits


def our_gates(function, threshold):
    problem = Problem(function.statement.where(lambda value: value > threshold, "better"))
    step = circuits.grover_operator(problem, kickback=False)
    return cx_count(step), step.num_qubits


def compare(name, build, sizes, folder):
    for size in sizes:
        ours, theirs = [], []
        for seed in range(RUNS):
            program = build(size, random.Random(100 * size + seed))
            path = to_docplex_mp(program).export_as_lp(str(folder / "model.lp"))
            values = values_of(program)
            seconds, found = timed(lambda: minimum(Function.from_model(path), seed=seed))  # noqa: B023
            ours.append((seconds, found.value == max(values)))
            if len(theirs) < 3 or sum(min(seconds, PEER_SECONDS) for seconds, _ in theirs) < SECONDS_PER_SIZE:
                width = value_qubits(program)
                theirs.append(timed_peer(program, width, seed, max(values)))
        times = [median(seconds for seconds, _ in runs) for runs in (ours, theirs)]
        if times[1] > PEER_SECONDS:
            row(name, size, "", "", f"{times[0]:.2g}", f"over {PEER_SECONDS}", "", "", "")
            return
        finished = [[is_right for _, is_right in runs if is_right is not None] for runs in (ours, theirs)]
        right = [f"{sum(runs)} of {len(runs)}" for runs in finished]
        gates = our_gates(Function.from_model(path), int(median(values))), peer_gates(program, value_qubits(program))
        sized = [f"{cx:,} on {qubits}" for cx, qubits in gates]
        row(name, size, *right, *(f"{seconds:.2g}" for seconds in times), f"{times[1] / times[0]:.0f}", *sized)


def large_cut():
    edges = random_edges(24, random.Random(1))
    sides = np.arange(2**23, dtype=np.int32)
    best = sum(((sides >> a ^ sides >> b) & 1).astype(np.int8) * np.int8(weight) for a, b, weight in edges).max()
    seconds, result = timed(lambda: minimum(Function.from_max_cut(edges), seed=1))
    header("Max-cut", "Seconds", "Found", "Brute force")
    row(f"24 vertices, {len(edges)} edges", f"{seconds:.2g}", result.value, best)


def on_a_device():
    """Minimum finding does not know the number of solutions, so neither do these searches."""
    edges = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4)]
    header("Cut above", "Success", "Guessing", "Verdict", "Solved bits")
    for threshold in (3, 4):
        problem = Problem.from_expression(f"sum(x[a] != x[b] for a, b in {edges}) > {threshold}", x=5)
        result = search(problem, backend="fake_kingston", noise="field", shots=4096, seed=1)
        figures = (f"{figure:.3f}" for figure in (result.success_probability, result.guess_probability))
        row(threshold, *figures, result.verdict, result.solved_bits)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    large_cut()
    on_a_device()
    header("Model", "Variables", "Ours, right", "Theirs", "Ours (s)", "Theirs", "Ratio", "Our CX", "Theirs")
    with tempfile.TemporaryDirectory() as name:
        compare("Max-cut", max_cut, range(6, 20, 2), Path(name))
        compare("Knapsack", knapsack, range(3, 20), Path(name))
