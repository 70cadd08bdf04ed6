"""Every sentence and interval of a result is a claim. These are the ways in which they have been false."""

import importlib
import math
import shutil
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, Options
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error
from scipy.stats import binom

import grover_qiskit as gq
from grover_qiskit import BackendError, Problem, amplify, classical_search, count, hsp, search, sweep
from grover_qiskit.analysis.judging import baselines
from grover_qiskit.analysis.statistics.intervals import proportion_interval
from grover_qiskit.analysis.statistics.verdicts import verdict_of
from grover_qiskit.backends.subspace import SubspaceBackend
from grover_qiskit.circuits import grover_circuit
from tests.helpers import FIXTURES, ROOT

PADDED = Problem.from_expression("x * y == 12", x=range(1, 6), y=range(1, 6))  # 2 of 25, among 64 strings


class CoinFlips(BackendV2):
    """Takes any circuit, and returns random bits."""

    target = AerSimulator(method="statevector").target
    max_circuits = None

    def __init__(self):
        super().__init__(name="coins")

    @classmethod
    def _default_options(cls):
        return Options(seed_simulator=None)

    def run(self, circuit, *, shots, seed_simulator):
        draws = np.random.default_rng(seed_simulator).integers(2**circuit.num_clbits, size=shots)
        counts = Counter(format(draw, f"0{circuit.num_clbits}b") for draw in draws)
        return SimpleNamespace(result=lambda: SimpleNamespace(get_counts=lambda: counts))


def tilted(bits, angle):
    circuit = QuantumCircuit(bits)
    circuit.ry(angle, range(bits))
    return circuit


def test_half_of_a_large_space_is_guessed_half_of_the_time(grover):
    command = ("run", "--expr", "x % 2 == 0", "--var", "x:24", "--iterations", 1, "--seed", 1)
    ran = grover(*command, "--json").json
    assert (ran["guess_probability"], ran["estimated_solutions"], ran["verdict"]) == (0.5, 2**23, "inconclusive")
    assert "counted classically after the search" in grover(*command, "--backend", "subspace").out


def test_a_sampled_baseline_is_an_upper_bound(monkeypatch):
    monkeypatch.setattr(baselines, "QUICK_GATE_INPUTS", 0)
    backend = SubspaceBackend("another")  # under its own name it would have counted already
    result = search(PADDED, iterations=2, backend=backend, num_solutions=2, seed=1)
    assert (result.guess_method, result.verdict, result.notes) == ("classical sample", "beats classical search", ())
    assert 2 / 25 < result.guess_probability < 2.1 / 25
    assert "at most" in result._repr_html_()
    assert "do not fit the stated 5" in search(PADDED, backend=backend, num_solutions=5, seed=1).notes[-1]
    start = tilted(6, 1.9)
    exact = Statevector(start).probabilities()[[0b010011, 0b011010]].sum()
    assert exact < amplify(PADDED, start, iterations=1, backend=backend, seed=1).guess_probability < 1.1 * exact


def test_rounds_without_a_query_are_guesses():
    result = search(Problem.from_expression("x != 5", x=10), strategy="bbht", seed=1)
    assert (result.oracle_queries, result.verdict) == (0, "no better than guessing")


def test_rounds_earn_their_verdict_on_a_rare_solution():
    problem = Problem.from_expression("x == 54321", x=20)
    assert search(problem, strategy="bbht", seed=1).verdict == "beats classical search"


@pytest.mark.parametrize("shots", [4, 10, 30, 100])
def test_a_ladder_at_one_half_claims_nothing_and_its_interval_covers(shots):
    problem = Problem.from_expression("x % 2 == 0", x=16)
    results = [search(problem, shots=shots, backend="subspace", seed=seed) for seed in range(300)]
    assert sum(result.verdict.startswith("beats") for result in results) <= 15
    assert sum(low <= 0.5 <= high for low, high in (result.success_interval for result in results)) >= 285


@pytest.mark.parametrize("method", ["likelihood", "phase"])
def test_counting_with_one_shot_covers(method):
    problem = Problem.from_expression("x < 300", x=10)
    intervals = [count(problem, method=method, shots=1, backend="subspace", seed=seed).interval for seed in range(300)]
    assert sum(low <= 300 <= high for low, high in intervals) >= 279
    assert min(high - low for low, high in intervals) < 500


@pytest.mark.parametrize("shots", [1, 2, 5, 20, 41, 60, 100, 1024])
def test_the_exact_coverage_of_an_interval(shots):
    hits, chances = np.arange(shots + 1), np.linspace(0, 1, 2001)[:, None]
    for choices, least in ((1, 0.93), (8, 1 - 0.07 / 8)):
        low, high = np.array([proportion_interval(one, shots, choices=choices) for one in hits]).T
        assert (binom.pmf(hits, shots, chances) * ((low <= chances) & (chances <= high))).sum(axis=1).min() >= least


def test_an_adaptive_interval_holds_at_every_stop():
    ends = {
        (hits, shots): proportion_interval(hits, shots, adaptive=True)
        for shots in range(5, 101, 5)
        for hits in range(shots + 1)
    }
    totals = np.random.default_rng(1).binomial(5, 0.3, (1000, 20)).cumsum(axis=1)
    always = [
        all(ends[hits, 5 * n][0] <= 0.3 <= ends[hits, 5 * n][1] for n, hits in enumerate(run, 1)) for run in totals
    ]
    assert 950 <= sum(always) < 1000


@pytest.mark.parametrize(
    ("success", "classical", "verdict"),
    [
        ((0.5, 0.6), 0.4, "beats classical search"),
        ((0.35, 0.6), 0.4, "beats guessing only"),
        ((0.5, 0.6), None, "beats guessing only"),
        ((0.25, 0.6), 0.4, "inconclusive"),
        ((0.1, 0.25), 0.4, "inconclusive"),
        ((0.1, 0.2), 0.4, "no better than guessing"),
    ],
)
def test_the_rule(success, classical, verdict):
    assert verdict_of(success, (0.2, 0.3), classical) == verdict


def always_reading_zero():
    model = NoiseModel()
    model.add_all_qubit_readout_error(ReadoutError([[1, 0], [1, 0]]))
    return AerSimulator(noise_model=model)


def test_nothing_is_guaranteed_on_a_backend_that_may_be_noisy():
    problem, function = Problem.from_expression("x == 5", x=3), gq.Function.from_expression("x ^ 5", x=3)
    noisy = always_reading_zero()
    for strategy in ("grover", "bbht"):
        result = search(problem, backend=noisy, strategy=strategy, shots=16, seed=1)
        assert (result.verdict, result.miss_probability) == ("none found", None)
    for backend in (noisy, CoinFlips()):
        assert gq.find_all(problem, backend=backend, shots=16, seed=1).miss_probability is None
        assert gq.minimum(function, backend=backend, seed=1).confidence is None


def test_a_backend_may_declare_itself_noiseless():
    nothing, declared = Problem.from_expression("x > 1 and x < 2", x=3), CoinFlips()
    declared.is_noisy = False
    for backend in (AerSimulator(), declared):
        assert search(nothing, backend=backend, shots=8, seed=1).miss_probability == 2**-8


def test_a_bare_coupling_map_predicts_nothing():
    line = AerSimulator(coupling_map=[[0, 1], [1, 0], [1, 2], [2, 1]], basis_gates=["u", "cx"], n_qubits=3)
    for backend in (line, GenericBackendV2(3, noise_info=False)):
        result = search(Problem.from_marked(["10"]), backend=backend, seed=1)
        assert (result.counts, result.predicted_probability) == ({"10": 1024}, None)


def test_counting_allows_for_noise_of_unknown_strength():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.02, 1), ["h"])
    result = count(Problem.from_expression("x < 5", x=5), backend=AerSimulator(noise_model=model), seed=1)
    assert result.interval[0] <= 5 <= result.interval[1] <= 7
    assert "noise" in result.notes[-1]


@pytest.mark.parametrize("problem", [Problem.from_marked(["1111"]), Problem.from_expression("x == 15", x=4)], ids=str)
def test_the_baseline_is_sampling_the_preparation(problem):
    start = tilted(4, 2 * math.asin(0.53 ** (1 / 8)))
    result = amplify(problem, start, iterations=1, seed=1)
    assert (result.guess_probability, result.classical_probability) == pytest.approx((0.53, 1 - 0.47**2))
    assert (result.success_probability, result.verdict) == (pytest.approx(0.41, abs=0.05), "no better than guessing")


def test_a_preparation_worse_than_guessing_must_still_beat_a_classical_search():
    result = amplify(Problem.from_marked(["111"]), tilted(3, 2 * math.asin(0.01 ** (1 / 6))), seed=1)
    assert (result.iterations, result.classical_probability, result.verdict) == (7, 1, "beats guessing only")


def test_a_fetched_job_still_knows_its_preparation(ibm):
    start = tilted(2, 2 * math.asin(0.53 ** (1 / 4)))
    job = gq.submit(Problem.from_marked(["11"]), start, algorithm=amplify, backend="ibm_fez", iterations=1)
    assert gq.fetch(job).guess_probability == pytest.approx(0.53)
    job = gq.submit(Problem.from_marked(["11"]), preparation=start, algorithm=count, backend="ibm_fez", precision=1)
    assert (gq.fetch(job).estimate, gq.fetch(job).probability) == (None, pytest.approx(0.53, abs=0.04))


def test_a_wrong_start_probability_is_refuted():
    problem, start = Problem.from_expression("x == 15", x=4), tilted(4, 0.85)
    wrong = amplify(problem, start, start_probability=0.25, seed=1)
    assert (wrong.ideal_probability, "samples refute" in wrong.notes[-1]) == (None, True)
    assert "is wrong" in amplify(problem, start, start_probability=0.25, iterations=3, shots=1, seed=1).notes[-1]
    right = amplify(problem, start, start_probability=round(math.sin(0.425) ** 8, 6), seed=1)
    assert (right.ideal_probability > 0.99, right.notes) == (True, ())


def test_a_stated_count_is_checked_whatever_the_strategy():
    problem = Problem.from_expression("x % 2 == 0", x=12)
    for options in ({"strategy": "bbht"}, {"shots": 1}, {"iterations": 1}):
        for seed in range(5):
            result = search(problem, num_solutions=1, backend="subspace", seed=seed, **options)
            assert (result.guess_probability, result.verdict.startswith("beats")) == (0.5, False)
            assert "2,048" in result.notes[-1]


def test_a_search_for_all_that_missed_some_says_so():
    problem = Problem.from_expression("x < 2", x=4)
    results = [gq.find_all(problem, shots=1, confidence=0.05, backend="subspace", seed=seed) for seed in range(40)]
    short = [result for result in results if len(result.solutions) == 1]
    assert short
    assert all(result.miss_probability is None and "not all" in result.notes[-1] for result in short)


def test_coin_flips_are_not_a_quantum_step():
    def said(call):
        try:
            result = call()
        except BackendError as error:
            return str(error)
        assert not getattr(result, "beats_chance", False)
        assert not any(step.quantum for step in getattr(result, "steps", ()))
        assert '<th style="text-align: left">Quantum' not in result._repr_html_()
        return " ".join(result.notes)

    for seed in range(10):
        assert "no better than chance" in said(lambda seed=seed: hsp.simon("110", backend=CoinFlips(), seed=seed))
    for seed in range(2):
        assert "no better than chance" in said(lambda seed=seed: hsp.factor(15, backend=CoinFlips(), seed=seed))
    assert "no better than chance" in said(lambda: hsp.factor(35, backend=CoinFlips(), shots=64, seed=1))


def test_true_samples_are_a_quantum_step():
    assert hsp.simon("110", backend="fake_kingston", seed=1).beats_chance
    assert hsp.order(2, 21, seed=1).beats_chance
    assert any(step.quantum for step in hsp.factor(35, seed=1).steps)
    assert not hsp.simon("000", seed=1).beats_chance


def test_a_drawing_takes_as_many_steps_as_its_phases_need():
    problem = Problem.from_marked(["010011"])
    circuit = grover_circuit(problem, phases=(1, 1), measure=False)
    assert circuit.count_ops()["D"] == amplify(problem, phases=(1, 1)).iterations == 13
    assert Statevector(circuit).probabilities()[0b010011] > 0.98


def test_each_pair_of_phases_has_its_own_size():
    def size(problem, phases):
        return amplify(problem, phases=phases, iterations=2, backend="subspace").circuit

    shared = Problem.from_marked(["01101"])
    first, second = size(shared, (math.pi, 1)), size(shared, (1, 1))
    assert first != second == size(Problem.from_marked(["01101"]), (1, 1))


def test_verify_says_what_it_checked_of_an_own_oracle(grover):
    shown = grover("verify", "--oracle", ROOT / "configs" / "data" / "oracle.qasm").out
    assert ("matches the predicate" in shown, "There is no predicate" in shown) == (False, True)


@pytest.mark.parametrize(
    ("solutions", "words"),
    [
        (9, "iterations=2 gives 0.7932 against 0.5625"),
        (8, "no number of iterations helps"),
        (12, "success. strategy="),
    ],
)
def test_advice_on_dense_solutions(solutions, words):
    assert words in search(Problem.from_marked(range(solutions), qubits=4), seed=1).notes[-1]


def test_padding_is_left_out_everywhere():
    guesses = [
        search(PADDED, backend="subspace", seed=1).guess_probability,
        gq.compile_search(PADDED, "aer", num_solutions=2).guess_probability,
        sweep(PADDED, iterations=1, backend="subspace", seed=1).points[0].guess,
    ]
    assert guesses == pytest.approx([2 / 25] * 3)
    assert classical_search(PADDED).oracle_queries == 2 * 5 + 4  # y = 3, x = 4
    spent = [classical_search(PADDED, method="random", seed=seed).oracle_queries for seed in range(400)]
    assert np.mean(spent) == pytest.approx(25 / 2, rel=0.15)


def test_a_resumed_sweep_restates_its_older_rows(tmp_path):
    out = shutil.copy(FIXTURES / "sweep-1-padded.csv", tmp_path / "s.csv")
    result = sweep(PADDED, iterations=range(4), shots=20, num_solutions=2, backend="subspace", out=out)
    fresh = sweep(PADDED, iterations=range(4), shots=20, num_solutions=2, backend="subspace", seed=3)
    assert (result.computed, {point.guess for point in result.points}) == (1, {0.08})
    assert [point.two_qubit_gates for point in result.points[:3]] == [0, 228, 456]  # what ran then
    for old, new in zip(result.points, fresh.points, strict=True):
        assert replace(old, format=new.format, two_qubit_gates=new.two_qubit_gates) == new
    assert [line[:2] for line in out.read_text().splitlines()[1:]] == ["2,", "2,", "2,", "3,"]


@pytest.mark.parametrize("method", ["likelihood", "phase"])
@pytest.mark.parametrize("backend", ["aer", "subspace"])
def test_amplitude_estimation(method, backend):
    problem, start = Problem.from_expression("x % 5 == 3", x=4), tilted(4, 1.1)
    start.cx(0, 2)
    truth = Statevector(start).probabilities()[[3, 8, 13]].sum()
    result = count(problem, preparation=start, method=method, backend=backend, seed=1)
    low, high = result.probability_interval
    assert (low <= truth <= high < low + 0.005, result.estimate) == (True, None)


def test_amplitude_estimation_from_a_file_and_under_noise(grover, write):
    path = write("a.qasm", 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; ry(1) q;')
    command = ("count", "--marked", "10", "--preparation", path, "--seed", 1)
    assert "with probability about 0.17" in grover(*command).out
    low, high = grover(*command, "--backend", "fake_kingston", "--json").json["probability_interval"]
    assert low <= (math.sin(0.5) * math.cos(0.5)) ** 2 <= high < low + 0.02


def test_the_readmes_examples_earn_their_verdicts():
    data = ROOT / "configs" / "data"
    results = [
        search(Problem.from_expression("x * y == 143 and x <= y", x=4, y=4), seed=1),
        search(Problem.from_dimacs(data / "party.cnf"), seed=1),
        search(Problem.from_table(data / "stock.csv", "city == 'Lyon' and price < 20"), seed=1),
        search(Problem.from_marked(["01101"]), backend="fake_kingston", seed=1),
        search(
            Problem.from_expression("x + y == 12", x=3, y=3),
            num_solutions=3,
            synthesis="blind",
            backend="fake_kingston",
            seed=5,
        ),
    ]
    assert {result.verdict for result in results} == {"beats classical search"}


@pytest.mark.slow
def test_a_slice_of_the_study(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    study, seeds = importlib.import_module("claims"), 25
    for method, on_noise in [*((name, False) for name in study.METHODS), *((name, True) for name in study.ON_NOISE)]:
        cells = [study.cell(method, on_noise, *place, seeds) for place in [(1, 4), (100, 1), (128, 10), (255, 30)]]
        assert study.is_acceptable(*np.sum(cells, axis=0), 4 * seeds), (method, on_noise, cells)
