from math import ceil, sqrt

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from scipy.stats import binomtest

from grover_qiskit import InputError, Problem, amplify, classical_search, estimate, find_all, search, theory, verify
from grover_qiskit.algorithms.bbht import ROUND_MISS
from grover_qiskit.algorithms.exact import with_matched_phases
from grover_qiskit.algorithms.fixed_point import with_fixed_point_phases
from grover_qiskit.circuits import grover_circuit
from grover_qiskit.circuits.experiments import Amplification
from grover_qiskit.oracles.oracle import Oracle


def first(solutions, n):
    """Return a problem with this many solutions, which does not give their number away."""
    return Problem.from_expression(f"x ^ 1 < {solutions}", x=n)


def exact_success(experiment):
    problem = experiment.problem
    state = Statevector(experiment.program().circuit().remove_final_measurements(inplace=False))
    chances = state.probabilities(range(problem.num_search_qubits))
    return sum(chance for x, chance in enumerate(chances) if problem.is_solution(x))


def bits_of(result):
    return sorted(solution.bits for solution in result.solutions)


def test_the_worked_example():
    result = search(Problem.from_marked(["110"]), seed=1)
    assert (bits_of(result), result.iterations, result.oracle_queries) == (["110"], 2, 2048)
    assert (result.ideal_probability, result.guess_probability, result.classical_probability) == pytest.approx(
        (121 / 128, 1 / 8, 3 / 8)
    )
    assert result.success_interval == pytest.approx(
        tuple(binomtest(result.counts["110"], 1024).proportion_ci(method="wilson"))
    )
    assert result.verdict == "beats classical search"


def test_dense_solutions_need_no_iteration():
    result = search(Problem.from_marked(range(9), qubits=4), seed=1)
    assert (result.iterations, result.ideal_probability) == (0, pytest.approx(0.5625))
    assert result.verdict == "no better than guessing"


def test_half_of_the_inputs():
    result = search(Problem.from_expression("(a ^ b) & (c | ~c)"), seed=1)
    assert (bits_of(result), result.verdict) == (["001", "010", "101", "110"], "no better than guessing")


def test_a_ladder_stops_when_amplified_and_never_peeks():
    result = search(Problem.from_expression("x % 100 == 7", x=12), seed=1)
    assert [rung.iterations for rung in result.rungs] == [0, 1, 2, 4]
    assert (result.ideal_probability, result.num_solutions, result.estimated_solutions) == (None, None, 41)
    assert result.oracle_queries == 7 * 1024
    assert sorted(solution.values["x"] for solution in result.solutions) == list(range(7, 4096, 100))


@pytest.mark.parametrize("strategy", ["grover", "bbht", "fixed-point"])
def test_no_solution_ends_cleanly(strategy):
    result = search(Problem.from_expression("(a | b) & ~a & ~b & c"), strategy=strategy, seed=1)
    assert (result.solutions, result.verdict, result.success_probability) == ((), "none found", 0)


def test_a_wrong_count_is_pointed_out():
    for true, stated, bits in ((2, 1, 4), (1, 100, 10)):
        result = search(first(true, bits), num_solutions=stated, seed=1)
        assert "do not fit" in result.notes[-1]
        assert (result.ideal_probability, result.guess_probability) == (None, true / 2**bits)


def test_no_iteration_is_guessing_however_lucky():
    problem = Problem.from_marked(["011"])
    verdicts = {search(problem, iterations=0, backend="subspace", seed=seed).verdict for seed in range(100)}
    assert verdicts == {"no better than guessing"}


def test_a_classical_search_skips_the_padding():
    result = search(Problem.from_expression("x * y == 12", x=range(1, 6), y=range(1, 6)), num_solutions=2, seed=1)
    assert (result.num_candidates, result.guess_probability) == (25, 2 / 25)
    assert result.classical_probability == pytest.approx(1 - 20 * 19 / (25 * 24))


@pytest.mark.parametrize("n", range(1, 6))
def test_exact_search_is_certain(n):
    for solutions in range(1, 2**n + 1):
        experiment = with_matched_phases(Amplification(first(solutions, n), 0, share=solutions / 2**n))
        assert exact_success(experiment) == pytest.approx(1, abs=1e-9)
        assert experiment.iterations <= theory.best_iterations(solutions / 2**n) + 1


@pytest.mark.parametrize(("floor", "level"), [(1, 0.9), (3, 0.99)])
def test_fixed_point_never_overshoots(floor, level):
    for solutions in range(floor, 17):
        assert (
            exact_success(with_fixed_point_phases(Amplification(first(solutions, 4), 0), floor / 16, level))
            >= level - 1e-9
        )
    large = with_fixed_point_phases(Amplification(first(1, 10), 0), floor / 1024, level)
    assert min(large.success(solutions / 1024) for solutions in range(floor, 1025)) >= level - 1e-9


@pytest.mark.parametrize("backend", ["subspace", "fake_boston"])
def test_other_phases_run_on_any_backend(backend):
    problem = Problem.from_marked(["110"])
    base = Amplification(problem, 0, share=1 / 8)
    circuits = {"exact": with_matched_phases(base), "fixed-point": with_fixed_point_phases(base, 1 / 8, 0.7)}
    for strategy, experiment in circuits.items():
        result = search(problem, strategy=strategy, confidence=0.7, backend=backend, seed=1)
        assert result.ideal_probability == pytest.approx(exact_success(experiment))
        assert result.success_probability == pytest.approx(
            result.predicted_probability or exact_success(experiment), abs=0.05
        )


def test_the_family_runs_at_20_bits():
    problem = Problem.from_expression("x in (5, 700001, 99)", x=20)
    assert search(problem, strategy="exact", num_solutions=3).success_probability == 1
    assert search(problem, strategy="fixed-point", seed=1).success_probability > 0.97
    assert search(problem, strategy="bbht", seed=1).solutions[0].values["x"] in (5, 700001, 99)


@pytest.mark.parametrize("solutions", [1, 5, 100, 700])
def test_bbht_mean_queries(solutions):
    problem = first(solutions, 10)
    results = [
        search(problem, strategy="bbht", backend="subspace", confidence=1 - 1e-9, seed=seed) for seed in range(100)
    ]
    assert all(result.solutions for result in results)
    assert np.mean([result.oracle_queries + sum(r.shots for r in result.rungs) for result in results]) < 4.5 * sqrt(
        1024 / solutions
    )


def test_bbht_keeps_its_budget_and_says_what_it_may_have_missed():
    full, short = (search(first(0, 10), strategy="bbht", max_queries=budget, seed=1) for budget in (None, 150))
    assert short.oracle_queries <= 150 < full.oracle_queries
    assert full.miss_probability <= 0.01 < short.miss_probability


def test_a_full_round_misses_at_most_two_times_in_three():
    for items in (2**n for n in range(1, 11)):
        for solutions in range(1, items + 1):
            chances = [theory.success_probability(solutions / items, k) for k in range(ceil(sqrt(items)))]
            assert 1 - np.mean(chances) <= ROUND_MISS


def test_find_all_keeps_its_confidence():
    problem = first(40, 9)
    found = [
        len(find_all(problem, backend="subspace", shots=8, confidence=0.9, seed=seed).solutions) for seed in range(30)
    ]
    assert found.count(40) >= 27
    assert len(find_all(first(3000, 16), seed=1).solutions) == 3000
    assert find_all(first(0, 6), seed=1).solutions == ()


def lopsided():
    """Return a start that gives 110 the probability 0.01."""
    circuit = QuantumCircuit(3)
    circuit.prepare_state(np.sqrt([0.99 / 7] * 6 + [0.01, 0.99 / 7]))
    return circuit


@pytest.mark.parametrize("backend", ["aer", "subspace"])
def test_iterations_follow_the_preparation(backend):
    problem = Problem.from_marked(["110"])
    best, uniform = (amplify(problem, lopsided(), iterations=k, backend=backend, seed=1) for k in (None, 2))
    assert (best.iterations, best.ideal_probability, uniform.ideal_probability) == pytest.approx(
        (7, 0.9953, 0.2306), abs=5e-5
    )
    assert (best.success_probability, uniform.success_probability) == pytest.approx((0.9953, 0.2306), abs=0.04)
    assert (
        amplify(Problem.from_expression("x == 6", x=3), lopsided(), backend=backend, seed=1).success_probability > 0.5
    )
    state = Statevector(grover_circuit(problem, 7, preparation=lopsided(), measure=False))
    assert state.probabilities(range(3))[6] == pytest.approx(0.9953, abs=5e-5)


def test_a_preparation_runs_on_a_device():
    result = amplify(Problem.from_marked(["110"]), lopsided(), backend="fake_boston", seed=1)
    assert result.success_probability == pytest.approx(result.predicted_probability, abs=0.08)
    assert result.success_probability > 0.5


def test_classical_baselines():
    problem = Problem.from_expression("x == 40000", x=16)
    assert classical_search(problem).oracle_queries == 40001
    assert (classical_search(first(0, 5)).oracle_queries, classical_search(problem, max_queries=9).solutions) == (
        32,
        (),
    )
    spent = [classical_search(first(4, 8), method="random", seed=seed).oracle_queries for seed in range(300)]
    assert np.mean(spent) == pytest.approx(64, rel=0.2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shots": 0}, "shots"),
        ({"iterations": -1}, "iterations"),
        ({"num_solutions": 9}, "from 1 to 8"),
        ({"strategy": "exakt"}, "Did you mean 'exact'"),
        ({"strategy": "exact"}, "number of solutions"),
        ({"strategy": "bbht", "iterations": 2}, "goes with"),
        ({"confidence": 1}, "confidence"),
        ({"seed": -1}, "seed"),
        ({"backend": "kingston"}, "fake_kingston"),
        ({"backend": "fake_kingstn"}, "fake_kingston"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        search(first(1, 3), **options)


def test_verify_is_exhaustive_or_says_not():
    small, large = verify(first(5, 6)), verify(Problem.from_marked([12345], qubits=40), seed=1)
    assert (small.verified, small.exhaustive, small.inputs_checked) == (True, True, 64)
    assert (large.verified, large.exhaustive) == (True, False)


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        (lambda self, marks: [*self.computation.gates, *marks], "qubit"),
        (lambda self, marks: [*self.computation.gates, *self._uncompute], "wrong sign"),
        (lambda self, marks: [*self.computation.gates, *marks, *self.computation.gates[::-1]], "sign"),
    ],
)
def test_verify_catches_a_wrong_compiler(monkeypatch, broken, words):
    monkeypatch.setattr(Oracle, "_around", broken)
    found = verify(Problem.from_expression("(a | b | c) & (a | ~b | d)"), synthesis="literal")
    assert (found.verified, len(found.counterexample)) == (False, 4)
    assert words in found.fault


def test_verify_can_be_given_a_rare_solution(monkeypatch):
    def rare():
        return Problem.from_expression("x ^ (x >> 3) == 0x1234567890", x=40)

    solution = 0
    for shift in range(0, 40, 3):
        solution ^= 0x1234567890 >> shift
    assert verify(rare(), inputs=[solution, 7]).inputs_checked == 2
    monkeypatch.setattr(Oracle, "_around", lambda self, marks: [])  # an oracle that marks nothing
    assert verify(rare(), inputs=[7]).verified
    assert verify(rare(), inputs=[7, solution]).counterexample == f"{solution:040b}"
    for inputs in ([], [2**40], ["01"]):
        with pytest.raises(InputError, match="must be a whole number"):
            verify(rare(), inputs=inputs)


def test_estimate_does_not_unroll():
    found = estimate(Problem.from_marked([1], qubits=100))
    assert found.iterations == pytest.approx(np.pi / 4 * 2**50)
    assert (found.circuit.qubits, found.oracle_toffolis, found.toffolis) == (101, 197, 2 * 197 * found.iterations)
