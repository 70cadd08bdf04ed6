"""Hidden subgroups under noise: small circuits, and a verdict that a run without coherence cannot pass."""

import html
import random
import shlex
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from grover_qiskit import BackendError, hsp, theory
from grover_qiskit.algorithms.subgroups.parity import exact_solutions, likely_secret
from grover_qiskit.analysis.judging.fourier import Characters, judge_order, judge_subgroup
from grover_qiskit.backends.interface import Sample
from grover_qiskit.circuits.fourier import FourierSampling
from grover_qiskit.circuits.program import unnamed
from grover_qiskit.gates.gate import Gate
from grover_qiskit.simulators import live_states

FIELD = {"backend": "fake_kingston", "noise": "field", "seed": 1}
CASES = {
    "order": (lambda: hsp.order(2, 7, **FIELD), "order", 3, 150),
    "even order": (lambda: hsp.order(3, 7, **FIELD), "order", 6, 150),
    "logarithm": (lambda: hsp.discrete_log(2, 3, 5, **FIELD), "logarithm", 3, 250),
    "simon": (lambda: hsp.simon("01101", **FIELD), "secret", "01101", 10),
}


@pytest.mark.parametrize("case", CASES)
def test_interference_is_shown_under_the_field_model(case):
    call, name, answer, most_gates = CASES[case]
    result = call()
    assert (getattr(result, name), result.interference, result.beats_chance) == (answer, "shown", True)
    assert result.circuit.two_qubit_gates <= most_gates
    assert sum(reading.ideal for reading in result.readings) == pytest.approx(1)


@pytest.mark.parametrize("case", ["order", "logarithm"])
def test_the_same_circuits_fail_once_they_are_dephased(monkeypatch, case):
    """Copying each input qubit onto one that is never read destroys its coherence, and nothing else."""
    coherent = FourierSampling.program

    def dephased(self):
        program = coherent(self)
        gates = program.blocks[0].gates
        start = next(place for place, gate in enumerate(gates) if gate.name != "h")
        copies = [Gate("x", (qubit, self.width + qubit)) for qubit in range(self.superposed_bits)]
        return replace(program, blocks=[unnamed([*gates[:start], *copies, *gates[start:]])])

    monkeypatch.setattr(FourierSampling, "program", dephased)
    try:
        result = CASES[case][0]()
    except BackendError as error:
        assert "no better than chance" in str(error)
    else:
        assert (result.interference, result.beats_chance) == ("not shown", False)


def sample_of(values, bits):
    strings, counts = np.unique(values, return_counts=True)
    return Sample(None, {f"{value:0{bits}b}": count for value, count in zip(strings.tolist(), counts.tolist())})


def independent_bits(chances, shots, rng):
    return sample_of((rng.random((shots, len(chances))) < chances) @ (1 << np.arange(len(chances))), len(chances))


@pytest.mark.parametrize(
    "chances",
    [[0.5] * 4, [0.4, 0.42, 0.35, 0.45], [0.01, 0.5, 0.01, 0.5]],
    ids=["random or dephased", "decaying toward 0", "two bits untouched"],
)
def test_false_claims_are_rare_over_many_seeds(chances):
    rng = np.random.default_rng(1)
    claims = 0
    for shots in [8, 64, 1024] * 80:
        sample = independent_bits(chances, shots, rng)
        claims += judge_order(sample, 3, rng).beats_chance
        claims += judge_subgroup(sample, Characters([4, 4], [4, 4]), [(2, 1)], 4, rng).beats_chance
    assert claims <= 3  # of 480, where one in a thousand is promised


def test_a_dephased_register_of_three_values_shows_nothing_though_its_bits_depend_on_each_other():
    rng = np.random.default_rng(1)
    samples = (sample_of(rng.integers(3, size=999) + 4 * rng.integers(3, size=999), 4) for _ in range(30))
    assert not any(judge_subgroup(one, Characters([3, 3], [3, 3]), [(1, 1)], 3, rng).beats_chance for one in samples)


@pytest.mark.parametrize("base", [2, 4, 7, 14])
def test_modulo_15_nothing_can_be_shown_and_the_output_says_so(base):
    result = hsp.order(base, 15, **FIELD)
    assert pow(base, result.order, 15) == 1 != pow(base, result.order // 2, 15)
    assert (result.interference, result.beats_chance) == ("cannot be shown", False)
    assert result.circuit.two_qubit_gates <= 100
    assert "hsp.order(2, 7)" in result.notes[-1]


def test_15_is_factored_through_ibm(ibm, grover):
    ran = grover("hsp", "factor", 15, "--backend", "ibm_kingston", "--seed", 1)
    assert ran.out.startswith("15 = 3 x 5")
    assert "cannot show interference" in ran.out and "grover hsp order 2 7" in " ".join(ran.out.split())
    assert "Quantum" not in ran.out


@pytest.mark.slow
def test_an_order_modulo_21_shows_interference():
    result = hsp.order(4, 21, precision=3, **FIELD)
    assert (result.order, result.interference, result.precision) == (3, "shown", 3)


@pytest.mark.parametrize("backend", ["aer", "subspace"])
def test_a_stated_precision_gives_the_closed_forms_readings(backend):
    powers = np.array([pow(3, x, 7) for x in range(32)])
    expected = sum(abs(np.fft.fft(powers == value) / 32) ** 2 for value in set(powers))
    assert np.allclose(theory.order_reading_probability(6, np.arange(32), 5), expected)
    result = hsp.order(3, 7, precision=5, backend=backend, seed=1)
    assert (result.order, result.beats_chance, result.interference) == (6, True, None)
    assert abs(np.array([reading.count for reading in result.readings]) / 4096 - expected).sum() / 2 < 0.05


@pytest.mark.parametrize(("bits", "seed"), [(24, 24), pytest.param(50, 4, marks=pytest.mark.slow)])
def test_a_long_secret_is_recovered_from_noisy_samples(bits, seed):
    """The long one's chain cuts off qubits, on which its other gates must not be placed."""
    secret = f"{random.Random(seed).getrandbits(bits):0{bits}b}"
    result = hsp.simon(secret, **FIELD)
    assert (result.secret, result.interference) == (secret, "shown")
    assert 0.6 < result.consistent_share < 0.95
    assert result.circuit.two_qubit_gates == bits + secret.count("1") - 2  # no swap
    assert any("stabilizer" in note for note in result.notes)


@pytest.mark.parametrize("secret", ["10" * 15, "0" * 30, "0" * 29 + "1"])
def test_a_long_secret_without_noise(secret):
    assert hsp.simon(secret, seed=1).secret == secret


def test_parities():
    rng = np.random.default_rng(1)
    assert sorted(exact_solutions([0b0011, 0b0110, 0b0101], 4)) == [0b0111, 0b1000]
    secret = 0b1011_0010_0111_0100_1101
    samples = rng.integers(2**20, size=4000)
    samples &= ~(1 << 1)  # a qubit that is stuck at 0, whose parity fits better than the secret's
    is_odd = np.bitwise_count(samples & secret) % 2
    kept = samples[rng.random(4000) < np.where(is_odd, 0.25, 0.75)].tolist()
    assert likely_secret(kept, 20, lambda string: string & ~2 == secret & ~2, rng) & ~2 == secret & ~2
    assert likely_secret(samples.tolist(), 20, secret.__eq__, rng) is None


@pytest.mark.parametrize(("base", "power", "modulus"), [(2, 5, 509), (4, 2, 509), (1, 1, 509)])
def test_large_logarithms_use_registers_of_a_power_of_two(base, power, modulus):
    result = hsp.discrete_log(base, power, modulus, seed=1)
    assert result.logarithm == next((x for x in range(modulus) if pow(base, x, modulus) == power), None)
    assert any("rounded up" in note for note in result.notes)


def test_sampling_one_axis_at_a_time_gives_the_whole_transforms_distribution(monkeypatch):
    monkeypatch.setattr(live_states, "MAX_TRANSFORMED", 0)
    monkeypatch.setattr("grover_qiskit.algorithms.subgroups.discrete_log._is_rounded_up", lambda *_: True)
    result = hsp.discrete_log(3, 5, 7, backend="subspace", shots=3000, seed=1)
    values = np.array([[pow(3, a, 7) * pow(5, -b, 7) % 7 for a in range(8)] for b in range(8)])
    expected = sum(abs(np.fft.fft2(values == value) / 64) ** 2 for value in range(7)).ravel()
    assert [reading.label for reading in result.readings] == [f"{a},{b}" for b, a in product(range(8), repeat=2)]
    assert np.allclose([reading.ideal for reading in result.readings], expected)
    assert abs(np.array([reading.count for reading in result.readings]) / 3000 - expected).sum() / 2 < 0.06


@pytest.mark.parametrize("command", ["order 2 7 --backend fake_fez --noise field", "factor 16", "dlog 2 7 11"])
def test_plots_and_reports(grover, tmp_path, command):
    first = grover("hsp", *command.split(), "--plot", "p.png", "--report", "r.html", "--json").json
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    repeat = html.unescape((tmp_path / "r.html").read_text().split("<pre>")[1].split("</pre>")[0])
    assert grover(*shlex.split(repeat)[1:], "--json").json == first
