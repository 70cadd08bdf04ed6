"""The error-corrected machine, against Microsoft's estimator, published figures and its own claims."""

import json
import math
import re
from dataclasses import replace

import pytest
from qiskit import QuantumCircuit, transpile

from grover_qiskit import InputError, Problem, estimate
from grover_qiskit.inspection.error_correction import break_even_steps, machine
from grover_qiskit.support.messages import YEAR, counted, duration, rough


def string_of(bits):
    return Problem.from_marked([0b1101], qubits=bits)


def found_for(bits, **options):
    return estimate(string_of(bits), **{"error_rate": 1e-3, **options}).fault_tolerant


@pytest.mark.parametrize(
    ("qubits", "toffolis", "their_qubits", "their_seconds"),
    [  # From qdk 1.33.1 at an error of 0.001, a cycle of 400 ns and a budget of 0.01: its old estimator, then qdk.qre.
        (20, 200, 110_268, 2.64e-3),
        (100, 1e6, 490_060, 22.8),
        (200, 1e9, 1_184_330, 30_000),
        (300, 1e12, 2_407_140, 3.96e7),
        (20, 200, 95_086, 3.15e-3),
        (100, 1e6, 659_950, 26.25),
        (200, 1e9, 1_601_521, 30_450),
    ],
)
def test_the_defaults_are_within_twice_of_microsofts_estimator(qubits, toffolis, their_qubits, their_seconds):
    ours = machine(qubits, toffolis, found_for(4).assumptions)
    assert 0.5 < ours.physical_qubits / their_qubits < 2
    assert 0.5 < ours.seconds / their_seconds < 2


@pytest.mark.parametrize(("cores", "published"), [(1, 2.4 * 3600), (1000, 100 * 86_400)])
def test_the_break_evens_of_babbush_et_al(cores, published):
    assert break_even_steps(17e-3, 33e-9, cores) * 17e-3 == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize("error_rate", [1e-5, 1e-4, 1e-3, 5e-3])
@pytest.mark.parametrize("budget", [0.3, 1e-6])
def test_the_distance_is_the_least_that_keeps_the_budget(error_rate, budget):
    result = estimate(string_of(30), error_rate=error_rate, failure_budget=budget, cycle_time=1e-6)
    found, distance = result.fault_tolerant, result.fault_tolerant.code_distance
    patches = 2 * (31 + 144 * 2 ** (found.distillation_rounds - 2))
    faults = [error_rate]
    while len(faults) < found.distillation_rounds:
        faults.append(35 * faults[-1] ** 3)
    assert result.toffolis * 28 * faults[-1] ** 2 <= budget / 2
    assert len(faults) == 2 or result.toffolis * 28 * faults[-2] ** 2 > budget / 2

    def failure(distance):
        return patches * 3 * result.toffolis * 0.1 * (100 * error_rate) ** ((distance + 1) / 2)

    assert failure(distance) <= budget / 2 < failure(distance - 2)
    assert (found.logical_qubits, found.physical_qubits) == (31, patches * (2 * distance**2 - 1))
    assert found.seconds == pytest.approx(3 * result.toffolis * distance * 1e-6, rel=0.005)


@pytest.mark.parametrize("options", [{}, {"cores": 1000}, {"classical_rate": 1e4}, {"error_rate": 1e-4, "cores": 8}])
def test_searches_win_beyond_their_break_even_and_lose_before_it(options):
    for bits in range(8, 100, 3):
        found = found_for(bits, **options)
        if abs(bits - found.break_even.bits) > 0.5:
            assert found.is_faster == (bits > found.break_even.bits)
        assumed = found.assumptions
        assert found.classical_seconds == pytest.approx(
            max(1, 2**bits / 2 / assumed.cores) / assumed.classical_rate, 0.01
        )
        assert found.quantum_seconds == found.seconds
        for size, quantum, classical in found.curve:
            assert abs(size - found.break_even.bits) < 0.5 or (quantum < classical) == (size > found.break_even.bits)


def test_a_classical_search_tries_only_values_in_range():
    problem = Problem.from_expression("x + y == 9", x=range(5), y=range(9))
    assert (
        estimate(problem, num_solutions=4, error_rate=1e-3, classical_rate=1).fault_tolerant.classical_seconds
        == 5 * 9 / 5
    )


def test_a_limit_on_depth_costs_its_square_in_machines():
    whole = estimate(string_of(128), error_rate=1e-3)
    cut = found_for(128, max_depth=2**40)
    ratio = whole.circuit.depth / 2**40
    assert cut.machines == pytest.approx(ratio**2, rel=0.01)
    assert cut.machines * cut.iterations_per_machine == pytest.approx(whole.iterations * ratio, rel=0.01)
    assert cut.quantum_seconds == pytest.approx(cut.machines * cut.seconds, rel=0.01)
    assert cut.code_distance < whole.fault_tolerant.code_distance
    loose = found_for(128, max_depth=2**96)
    assert replace(loose, assumptions=None, curve=None) == replace(whole.fault_tolerant, assumptions=None, curve=None)


def test_short_runs_never_break_even():
    result = estimate(string_of(128), error_rate=1e-3, max_depth=10**5)
    assert (result.fault_tolerant.break_even, result.fault_tolerant.is_faster) == (None, False)
    assert "never: the limit on depth" in str(result)


@pytest.mark.parametrize(
    ("bits", "words"), [(2, "would not pay"), (20, "would not pay"), (64, "would pay if"), (1000, "would never pay")]
)
def test_the_verdict_and_its_pictures(bits, words, tmp_path):
    result = estimate(Problem.from_marked([1], qubits=bits), error_rate=1e-3)
    assert words in str(result)
    assert not re.search(r"[\d,]{16}", str(result).replace(result.problem["description"], ""))
    json.dumps(result.to_dict(), allow_nan=False)
    result.report(tmp_path / "page.html")
    assert words in (tmp_path / "page.html").read_text()


def test_given_iterations_size_the_machine_but_do_not_win_the_race():
    short = estimate(string_of(30), iterations=0, error_rate=1e-3)
    assert short.fault_tolerant.seconds < 1e-3 < found_for(30).quantum_seconds == short.fault_tolerant.quantum_seconds
    assert "With the best number of iterations, this search would not pay" in str(short)


def test_t_gates_take_time_too():
    whole = QuantumCircuit(3)
    whole.ccz(0, 1, 2)
    spelled = estimate(Problem.from_circuit(transpile(whole, basis_gates=["h", "t", "tdg", "cx"])), error_rate=1e-3)
    assert "7 T gates or rotations" in str(spelled)
    assert (
        spelled.fault_tolerant.seconds > estimate(Problem.from_circuit(whole), error_rate=1e-3).fault_tolerant.seconds
    )


def test_a_slow_classical_search_loses_at_every_size():
    result = estimate(string_of(30), error_rate=1e-3, classical_rate=10)
    assert "faster at every size" in str(result)
    assert all(quantum < classical for _, quantum, classical in result.fault_tolerant.curve)


def test_an_iteration_without_toffolis_still_takes_time():
    found = estimate(Problem.from_marked(["1"]), error_rate=1e-3).fault_tolerant
    assert found.break_even.seconds == pytest.approx(2**found.break_even.bits / 2 / 1e9, rel=0.05)


@pytest.mark.filterwarnings("ignore:The condition is")
@pytest.mark.parametrize(
    ("text", "options", "words"),
    [("x >= 0", {}, "Every allowed input"), ("2 * x == 7", {}, "No input"), ("x == 3", {"num_solutions": 7}, "only 5")],
)
def test_what_is_no_search_gets_no_verdict(text, options, words):
    with pytest.raises(InputError, match=words):
        estimate(Problem.from_expression(text, x=range(5)), error_rate=1e-3, **options)


def test_a_classical_search_keeps_to_a_required_count():
    result = estimate(Problem.from_expression("sum(q) == 2 and q[0] + q[7] == 2", q=[1] * 64), error_rate=1e-3)
    assert result.fault_tolerant.classical_seconds == pytest.approx(2016 / 2 / 1e9, rel=0.01)
    assert str(result).count("With one solution, this search would not pay") == 1
    assert "Dicke" in str(result)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"error_rate": 0.01}, "adds more errors than it corrects"),
        ({"error_rate": 0}, "`error_rate` must be from"),
        ({"error_rate": math.nan}, "`error_rate` must be from"),
        ({"error_rate": "0.001"}, "`error_rate` must be from"),
        ({"error_rate": None, "cores": 4}, "`cores` needs `error_rate`"),
        ({"cycle_time": -1}, "`cycle_time` must be from"),
        ({"failure_budget": 1}, "`failure_budget` must be from"),
        ({"classical_rate": math.inf}, "`classical_rate` must be from"),
        ({"cores": 0}, "`cores` must be a whole number"),
        ({"max_depth": 2}, "less than the depth of one iteration"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        found_for(20, **options)


def test_a_time_beyond_floats_is_refused():
    with pytest.raises(InputError, match="too long to write"):
        found_for(1000, classical_rate=1e-6, max_depth=10, cycle_time=1000)


def test_the_command_and_its_report_repeat_each_other(grover, tmp_path):
    flags = ["--expr", "x * x == 49 + y", "--var", "x:20", "--var", "y:20", "--error-rate", 1e-4, "--max-depth", "2^20"]
    ran = grover("estimate", *flags, "--cores", "1e3", "--report", "r.html", "--plot", "p.svg", "--json")
    assumed = ran.json["fault_tolerant"]["assumptions"]
    assert (assumed["max_depth"], assumed["cores"]) == (2**20, 1000)
    assert "--error-rate 0.0001 --max-depth 1048576 --cores 1000" in (tmp_path / "r.html").read_text()
    assert "search bits" in (tmp_path / "p.svg").read_text()
    for wrong in (["--plot", "p.png"], ["--error-rate", 1e-3, "--cores", "2.5"], ["--max-depth", "9"]):
        assert grover("estimate", "--marked", "011", *wrong).status == 2


@pytest.mark.parametrize(
    ("write", "number", "text"),
    [
        (rough, 0.347, "0.35"),
        (rough, 4249, "4,200"),
        (rough, 999_999, "1 million"),
        (rough, 1_934_000, "1.9 million"),
        (rough, 364 * 10**21, "3.6 x 10^23"),
        (rough, 10**400, "1.0 x 10^400"),
        (counted, 39_161_433_254, "39,161,433,254"),
        (counted, 2**64, "1.8 x 10^19 (2^64.0)"),
        (duration, 4e-7, "400 nanoseconds"),
        (duration, 8757, "2.4 hours"),
        (duration, 86_400, "1 day"),
        (duration, 4.2e11 * YEAR, "420 billion years"),
    ],
)
def test_numbers_as_people_read_them(write, number, text):
    assert write(number) == text
