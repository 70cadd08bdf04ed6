from itertools import product
from math import gcd

import numpy as np
import pytest
from qiskit import transpile
from qiskit_aer import AerSimulator

from grover_qiskit import Function, InputError, hsp
from grover_qiskit.circuits.modular import order_circuit, power_oracle
from grover_qiskit.gates import bitslice
from grover_qiskit.logic import lookup

GROUP = list(product(range(4), range(6)))


def generated(generators):
    found = {(0, 0)}
    for a, b in generators:
        found = {((x + k * a) % 4, (y + k * b) % 6) for x, y in found for k in range(12)}
    return frozenset(found)


SUBGROUPS = sorted({generated(pair) for pair in product(GROUP, repeat=2)}, key=sorted)


def test_simon_finds_every_small_secret():
    for secret in [format(value, f"0{n}b") for n in range(1, 5) for value in range(2**n)] + ["1011010010"]:
        assert hsp.simon(secret, backend="aer", seed=1).secret == secret


@pytest.mark.parametrize(
    ("secret", "backend"), [("110", "fake_kingston"), ("000", "fake_kingston"), ("1101", "fake_brisbane")]
)
def test_simon_tolerates_noise(secret, backend):
    result = hsp.simon(secret, backend=backend, seed=1)
    assert result.secret == secret
    assert result.consistent_share < 1 or "1" not in secret


def test_simon_on_a_function():
    assert hsp.simon(Function.from_expression("min(x, x ^ 11)", x=4), seed=1).secret == "1011"


@pytest.mark.parametrize("subgroup", SUBGROUPS, ids=lambda group: str(len(group)))
def test_every_subgroup_of_z4_by_z6(subgroup):
    assert len(SUBGROUPS) == 16
    labels = [min(GROUP.index(((a + x) % 4, (b + y) % 6)) for x, y in subgroup) for a, b in GROUP]
    result = hsp.hidden_subgroup(
        lambda a, b: lookup(labels, 6 * a + b),
        (4, 6),
        backend="subspace" if len(subgroup) in (2, 4) else "aer",
        shots=64,
        seed=1,
    )
    assert (generated(result.generators), result.size, result.consistent_share) == (subgroup, len(subgroup), 1)


@pytest.mark.parametrize("modulus", [2, 8, 15, 21, 35])
def test_modular_powers_on_every_input(modulus):
    base = next(b for b in (11, 13) if gcd(b, modulus) == 1)
    (gates, width), batch = power_oracle([(base, 5)], modulus), bitslice.batch_of(range(32), 5)
    rows, _ = bitslice.run(gates, batch.rows, width)
    values = sum(batch.unpacked(row).astype(int) << place for place, row in enumerate(rows[5:]))
    assert values.tolist() == [pow(base, x, modulus) for x in range(32)]


@pytest.mark.parametrize("modulus", [15, 21])
def test_orders_agree_with_brute_force(modulus):
    for base in (b for b in range(1, modulus) if gcd(b, modulus) == 1):
        assert hsp.order(base, modulus, seed=base).order == next(
            r for r in range(1, modulus) if pow(base, r, modulus) == 1
        )


@pytest.mark.parametrize(("base", "power", "logarithm"), [(2, 7, 7), (3, 4, 4), (2, 1, 0), (3, 2, None)])
def test_discrete_logarithms_modulo_11(base, power, logarithm):
    assert hsp.discrete_log(base, power, 11, seed=1).logarithm == logarithm


@pytest.mark.parametrize(
    ("number", "factors"), [(15, (3, 5)), (21, (3, 7)), (33, (3, 11)), (35, (5, 7)), (900, (2, 2, 3, 3, 5, 5))]
)
def test_factoring_goes_through_order_finding(number, factors):
    result = hsp.factor(number, seed=1)
    assert result.factors == factors
    assert result.oracle_queries > 0
    assert all("has order" in step.text for step in result.steps if step.quantum)


@pytest.mark.parametrize(("number", "factors"), [(2, (2,)), (97, (97,)), (3**40, (3,) * 40), (56, (2, 2, 2, 7))])
def test_easy_numbers_are_classical_and_say_so(number, factors):
    result = hsp.factor(number)
    assert (result.factors, result.oracle_queries, any(step.quantum for step in result.steps)) == (factors, 0, False)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hsp.simon(Function.from_expression("x % 3", x=3)), "breaks the promise"),
        (lambda: hsp.simon(Function.from_expression("x & 1", x=3)), "4-to-one"),
        (lambda: hsp.hidden_subgroup(lambda x: x % 4, [6]), "breaks the promise"),
        (lambda: hsp.hidden_subgroup(lambda x: x, "S_5"), "non-abelian"),
        (lambda: hsp.hidden_subgroup(lambda x: x, [float("inf")]), "infinite"),
        (lambda: hsp.factor(1000003 * 1000033), "needs 83 qubits"),
        (lambda: hsp.simon(Function.from_expression("3 * min(x, x ^ 11)", x=30)), "qubits"),
        (lambda: hsp.discrete_log(2, 3, 1009, backend="aer"), "needs 42 qubits"),
        (lambda: hsp.discrete_log(2, 3, 15), "prime"),
        (lambda: hsp.order(6, 15), "divisible by 3"),
        (lambda: hsp.order(2, 1003, backend="aer"), "subspace"),
        (lambda: hsp.order(2, 143, backend="fake_fez"), "pure noise"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("recycle", [True, False])
def test_the_distribution_of_order_findings_readings(recycle):
    """2 has order 3 modulo 7, which does not divide 64, so the peaks have tails that depend on every phase."""
    powers = np.array([pow(2, x, 7) for x in range(64)])
    expected = sum(abs(np.fft.fft(powers == value) / 64) ** 2 for value in set(powers))
    simulator = AerSimulator(shot_branching_enable=True, method="statevector")
    circuit = transpile(order_circuit(2, 7, recycle=recycle), simulator, optimization_level=0)
    counts = simulator.run(circuit, shots=1500, seed_simulator=1).result().get_counts()
    seen = np.array([counts.get(format(reading, "06b"), 0) for reading in range(64)]) / 1500
    assert abs(seen - expected).sum() / 2 < 0.06
