"""What each algorithm promises beyond a right answer. Each of these fails if the algorithm cuts a corner."""

import math
from collections import Counter

import numpy as np
import pytest
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

from grover_qiskit import BackendError, Function, Problem, collide, count, find_all, hsp, minimum
from grover_qiskit.algorithms.bbht import draw_rounds
from grover_qiskit.analysis.statistics.likelihood import Trials, fit_rungs, possible_fidelities
from grover_qiskit.backends.subspace import SubspaceBackend


class Watched(SubspaceBackend):
    """Remembers the iterations of each round, for each problem in turn."""

    def __init__(self):
        super().__init__()
        self.rounds = {}

    def run(self, batch, **options):
        for executable in batch:
            self.rounds.setdefault(executable.experiment.problem, []).append(executable.plan.iterations)
        return super().run(batch, **options)


def test_a_full_length_round_is_drawn_uniformly():
    rng = np.random.default_rng(1)
    last = Counter(draw_rounds(64, 0.1, None, rng)[0][-1] for _ in range(800))
    assert sorted(last) == list(range(8))
    assert max(last.values()) < 130


def test_find_all_collects_enough_hits_to_rule_one_more_solution_out():
    for solutions in (1, 5, 30):
        problem = Problem.from_expression(f"x < {solutions}", x=9)
        result = find_all(problem, shots=2, backend="subspace", seed=solutions)
        hits = sum(solution.count for solution in result.solutions)
        assert (solutions + 1) * (solutions / (solutions + 1)) ** hits <= 0.01 / solutions


def test_find_all_repeats_its_ladder_until_the_risk_is_met():
    result = find_all(Problem.from_expression("x < 0", x=4), shots=1, confidence=0.99, backend="subspace", seed=1)
    assert {rung.shots for rung in result.rungs} == {7}  # 2^-7 < 0.01


def test_the_minimums_last_search_is_long_enough():
    backend = Watched()
    minimum(Function.from_expression("x ^ 77", x=8), confidence=0.99, backend=backend, seed=1)
    full_rounds = len(list(backend.rounds.values())[-1]) - math.ceil(math.log(16, 1.2))
    assert (2 / 3) ** full_rounds <= 0.01 / math.log(256)


def test_a_collision_counts_its_table_and_its_checks():
    backend = Watched()
    result = collide(Function.from_expression("x >> 1", x=12), backend=backend, seed=1)
    (rounds,) = backend.rounds.values()
    assert (result.classical_queries, result.oracle_queries) == (16 + len(rounds), 16 + len(rounds) + sum(rounds))


def test_too_few_samples_are_refused_and_not_called_a_smaller_subgroup():
    def size(seed):
        try:
            return hsp.hidden_subgroup(Function.from_expression("x & 3", x=4), shots=1, seed=seed).size
        except BackendError:
            return "refused"

    def secret(seed):
        try:
            return hsp.simon("10110", shots=1, seed=seed).secret
        except BackendError:
            return "refused"

    assert {size(seed) for seed in range(4)} <= {4, "refused"}
    assert {secret(seed) for seed in range(4)} == {"refused"}


def test_counting_sees_through_noise_that_the_calibration_predicts():
    theta, shots = math.asin(0.2), 100_000
    rungs, fidelities = [], []
    for k in (0, 1, 2, 4, 8):
        kept = 0.9**k
        chance = kept * math.sin((2 * k + 1) * theta) ** 2 + (1 - kept) * 0.04
        rungs.append(Trials(k, shots, round(chance * shots)))
        fidelities.append(possible_fidelities(k, kept**0.8, is_noisy=True))
    fit = fit_rungs(rungs, fidelities)
    assert fit.best_and_interval(np.sin(fit.angles) ** 2)[0] == pytest.approx(0.04, abs=0.001)


def test_phase_estimation_under_unknown_noise_covers():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.01, 1), ["h"])
    backend = AerSimulator(noise_model=model)
    low, high = count(Problem.from_marked(["011", "110"]), method="phase", backend=backend, seed=1).interval
    assert low <= 2 <= high <= 3
