import pytest
from qiskit.quantum_info import Statevector

from grover_qiskit import Problem, count
from grover_qiskit.circuits.experiments import PhaseEstimation


def having(solutions, n):
    return Problem.from_expression(f"x ^ 1 < {solutions}", x=n)


@pytest.mark.parametrize(
    ("method", "shots", "precision"), [("likelihood", 30, 3), ("likelihood", 1024, 2), ("phase", 30, 5)]
)
def test_intervals_cover_the_truth(method, shots, precision):
    covered = []
    for solutions in (0, 1, 17, 300, 512, 777, 1023, 1024):
        problem = having(solutions, 10)
        for seed in range(40):
            result = count(
                problem,
                method=method,
                shots=shots,
                precision=precision,
                backend="subspace",
                seed=1000 * solutions + seed,
            )
            covered.append(result.interval[0] <= solutions <= result.interval[1])
            assert abs(result.estimate - solutions) <= abs(result.estimate - (1024 - solutions))
    assert 0.94 <= sum(covered) / len(covered) < 1


@pytest.mark.parametrize("backend", ["aer", "subspace"])
@pytest.mark.parametrize("method", ["likelihood", "phase"])
def test_small_counts_are_exact(method, backend):
    for solutions in range(9):
        result = count(having(solutions, 3), method=method, backend=backend, seed=solutions)
        assert (result.estimate, result.interval) == (solutions, (solutions, solutions))


def test_the_diffusers_sign_gives_m_and_not_n_minus_m():
    problem = Problem.from_marked([1, 7, 12], qubits=4)
    program = PhaseEstimation(problem, 6).program()
    readings = Statevector(program.circuit().remove_final_measurements(inplace=False)).probabilities(program.measured)
    assert sorted(readings.argsort()[-2:]) == [9, 55]
    result = count(problem, method="phase", precision=6, backend="aer", seed=1)
    assert (result.peak, result.estimate, result.interval) == (pytest.approx(2.92, abs=0.005), 3, (3, 3))


def test_the_peak_is_taken_and_not_the_mean():
    result = count(Problem.from_marked(["010011"]), method="phase", precision=6, seed=1)
    assert (result.peak, result.estimate) == (pytest.approx(1.38, abs=0.005), 1)


@pytest.mark.slow
def test_counting_under_noise():
    assert count(Problem.from_marked(["0110", "1011", "0001"]), backend="fake_kingston", seed=1).interval == (3, 3)
    assert count(Problem.from_marked(["10"]), method="phase", precision=3, backend="fake_boston", seed=1).estimate == 1
