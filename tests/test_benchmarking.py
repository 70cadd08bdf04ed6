"""The benchmark's design, and its claims."""

import base64
import io
import math
import zlib
from dataclasses import replace

import numpy as np
import pytest
from qiskit import qpy
from qiskit.quantum_info import hellinger_fidelity

from grover_qiskit import InputError, benchmark
from grover_qiskit.analysis.judging.benchmark import BenchmarkRequest, judge_benchmark
from grover_qiskit.backends.interface import Sample
from grover_qiskit.benchmarking import PRESENT_S_BOX
from grover_qiskit.circuits.plan import Plan
from grover_qiskit.gates.cost import CircuitSize


@pytest.fixture(scope="module")
def rehearsal():
    return benchmark("fake_kingston", qubits=[3, 5], strings=3, noise="field", seed=4)


def test_the_variants_are_interleaved_on_the_same_strings(rehearsal):
    trios = [rehearsal.circuits[first : first + 3] for first in range(0, 18, 3)]
    assert [{len(circuit.marked) for circuit in trio} for trio in trios] == [{3}, {5}] * 3
    assert len({circuit.marked for circuit in rehearsal.circuits}) == 6
    assert len({tuple(circuit.variant for circuit in trio) for trio in trios}) > 1
    for trio in trios:
        by_variant = {circuit.variant: circuit for circuit in trio}
        assert by_variant["plain"].device_qubits == by_variant["decoupled"].device_qubits
        assert by_variant["plain"].size.two_qubit_gates < by_variant["tutorial"].size.two_qubit_gates


def test_a_rehearsal_says_that_it_is_simulated(rehearsal):
    assert rehearsal.simulated
    assert rehearsal.plot().get_title() == "fake_kingston (simulated)"
    for row in rehearsal.rows:
        assert row.success_probability == pytest.approx(row.field_probability, abs=0.05)


def test_the_reports_command_repeats_the_run(grover, tmp_path):
    small = benchmark("fake_kingston", qubits=[3], strings=2, noise="field", rzz=True, seed=4)
    small.report(tmp_path / "b.html")
    command = (tmp_path / "b.html").read_text().split("<pre>grover ")[1].split("</pre>")[0]
    again = grover(*command.split(), "--json").json
    assert again["rows"] == small.to_dict()["rows"]
    assert "cz" in {row["variant"] for row in again["other_rows"]}


def test_a_switched_variant_differs_in_its_option_alone(rehearsal):
    stored = qpy.load(io.BytesIO(zlib.decompress(base64.b64decode(rehearsal.other_circuits_qpy))))
    ours = {circuit.marked: circuit for circuit in rehearsal.circuits if circuit.variant == "decoupled"}
    fractional = {"rzz": {"rx", "rzz"}, "standard": set()}
    for record, circuit in zip(rehearsal.other_circuits, stored):
        if record.variant in fractional:
            assert {"rx", "rzz"}.intersection(circuit.count_ops()) == fractional[record.variant]
            twin = ours[record.marked]
            assert (record.device_qubits, record.size.two_qubit_gates) == (
                twin.device_qubits,
                twin.size.two_qubit_gates,
            )
    assert [(one.option, one.pairs) for one in rehearsal.comparisons] == [
        ("rzz", 6),
        ("fractional", 6),
        ("decoupling", 3),
    ]


def test_a_blind_problem_is_checked_against_its_predicate(rehearsal):
    (row,) = (row for row in rehearsal.other_rows if row.problem)
    key = f"{PRESENT_S_BOX.index(int(row.problem.split()[-1])):04b}"
    assert row.hits == sum(
        circuit.counts[key] for circuit in rehearsal.other_circuits if circuit.variant == row.variant
    )
    assert (row.beats_classical, row.classical_probability) == (True, pytest.approx((row.iterations + 1) / 16))


def test_qedcs_score_against_qiskits_hellinger_fidelity(rehearsal):
    scored = [row for row in (*rehearsal.rows, *rehearsal.other_rows) if row.qedc_score is not None]
    assert {row.variant for row in scored if row.num_search_qubits == 5} == {"textbook", "tutorial"}
    circuits = (*rehearsal.circuits, *rehearsal.other_circuits)
    for row in scored:
        bits = row.num_search_qubits
        success = math.sin((2 * math.floor(math.pi * 2 ** (bits / 2) / 4) + 1) * math.asin(2 ** (-bits / 2))) ** 2
        strings = [f"{index:0{bits}b}" for index in range(2**bits)]
        scores = []
        for circuit in (one for one in circuits if (one.variant, len(one.marked)) == (row.variant, bits)):
            ideal = dict.fromkeys(strings, (1 - success) / (2**bits - 1)) | {circuit.marked: success}
            floor = hellinger_fidelity(dict.fromkeys(strings, 1), ideal)
            scores.append((hellinger_fidelity(circuit.counts, ideal) - floor) / (1 - floor))
        assert row.qedc_score == pytest.approx(np.mean(scores))


def comparing(gains, rng, shots):
    """Judge made-up samples, in which each switched variant succeeds more often than ours by its gain."""
    chances = {"011": 0.97, "0110": 0.5, "01101": 0.04}
    names = [(variant, marked) for marked in chances for variant in ("decoupled", *gains)]
    compared = dict.fromkeys(gains, tuple(chances))
    request = BenchmarkRequest(
        circuits=names, options={}, seed=1, compiled_at="", calibration={}, circuits_qpy="", compared=compared
    )
    samples = []
    for variant, marked in names:
        hits = int(rng.binomial(shots, chances[marked] + gains.get(variant, 0)))
        samples.append(Sample(Plan(3, CircuitSize(1, 1, 1)), {marked: hits, marked[::-1]: shots - hits}, job_id="j"))
    return judge_benchmark(request, samples, "test")


@pytest.mark.parametrize("shots", [16, 500])
def test_options_that_change_nothing_are_seldom_said_to_differ(shots):
    rng = np.random.default_rng(2)
    runs = [comparing({"rzz": 0, "standard": 0, "plain": 0}, rng, shots) for _ in range(400)]
    assert sum(any(one.exceeds_shot_noise for one in run.comparisons) for run in runs) <= 0.07 * 400


def test_the_report_says_which_options_to_use(tmp_path):
    result = comparing({"rzz": 0.02, "standard": 0.02, "plain": -0.02}, np.random.default_rng(3), 20_000)
    assert [one.recommended for one in result.comparisons] == [True, False, True]
    result.report(tmp_path / "b.html")
    assert "On this device, use rzz=True and fractional=False" in (tmp_path / "b.html").read_text()


def test_a_device_that_only_equals_classical_search_is_seldom_said_to_beat_it():
    rng = np.random.default_rng(1)
    names = [
        (variant, "1" + "0" * (bits - 1)) for bits in range(3, 9) for variant in ("decoupled", "plain", "tutorial")
    ]
    request = BenchmarkRequest(circuits=names, options={}, seed=1, compiled_at="", calibration={}, circuits_qpy="")
    blank = Sample(Plan(3, CircuitSize(1, 1, 1)), {})
    claims = 0
    for _ in range(300):
        hits = [int(rng.binomial(1000, 4 / 2 ** len(marked))) for _, marked in names]
        samples = [replace(blank, counts={marked: h, marked[::-1]: 1000 - h}) for (_, marked), h in zip(names, hits)]
        claims += any(judge_benchmark(request, samples, "test").largest_better_than_classical.values())
    assert claims <= math.ceil(0.05 * 300)


@pytest.mark.parametrize(
    ("backend", "options", "words"),
    [("aer", {}, "for a device"), ("fake_fez", {"qubits": [30]}, "12"), ("fake_fez", {"strings": 0}, "strings")],
)
def test_refusals(backend, options, words):
    with pytest.raises(InputError, match=words):
        benchmark(backend, **options)
