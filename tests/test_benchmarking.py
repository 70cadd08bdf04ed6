"""The benchmark's design, and its one claim."""

import math
from dataclasses import replace

import numpy as np
import pytest

from grover_qiskit import InputError, benchmark
from grover_qiskit.analysis.judging.benchmark import BenchmarkRequest, judge_benchmark
from grover_qiskit.backends.interface import Sample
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


def test_a_rehearsal_says_that_it_is_simulated(rehearsal, grover, tmp_path):
    assert rehearsal.simulated
    assert rehearsal.plot().get_title() == "fake_kingston (simulated)"
    for row in rehearsal.rows:
        assert row.success_probability == pytest.approx(row.field_probability, abs=0.05)
    rehearsal.report(tmp_path / "b.html")
    command = (tmp_path / "b.html").read_text().split("<pre>grover ")[1].split("</pre>")[0]
    again = grover(*command.split(), "--json").json
    assert again["rows"] == rehearsal.to_dict()["rows"]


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
