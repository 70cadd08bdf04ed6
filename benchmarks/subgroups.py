"""Order finding, logarithms and Simon's problem on fake_kingston, under the field model."""

import random
from math import gcd
from statistics import median

import numpy as np
from common import header, row, timed
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import QFTGate

from grover_qiskit import BackendError, hsp
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot_target
from grover_qiskit.devices.noise_model import FIELD

DEVICE = "fake_kingston"
SEEDS = range(5)


def runs(call, *arguments, **options):
    return [call(*arguments, backend=DEVICE, noise="field", seed=seed, **options) for seed in SEEDS]


def show(name, results):
    """The fit is the share of shots on the readings that are likelier without noise than among random bits."""
    first = results[0]
    shots = sum(first.counts.values())
    peaks = [place for place, reading in enumerate(first.readings) if reading.ideal > reading.floor + 1e-9]
    fits = [sum(result.readings[place].count for place in peaks) / shots for result in results]
    ideal, floor = (sum(getattr(first.readings[place], kind) for place in peaks) for kind in ("ideal", "floor"))
    figures = [f"{figure:.2f}" if peaks else "" for figure in (ideal, median(fits), floor)]
    shown = f"{sum(result.beats_chance for result in results)} of {len(results)}"
    verdict = first.interference if first.interference == "cannot be shown" else shown
    row(name, len(next(iter(first.counts))), first.circuit.two_qubit_gates, *figures, verdict)


def tutorial():
    """IBM's tutorial: the order of 2 modulo 15, with 8 phase bits and multipliers that are made by hand from swaps."""
    circuit = QuantumCircuit(12, 8)
    circuit.x(8)
    circuit.h(range(8))
    for control, swaps in enumerate([[(2, 3), (1, 2), (0, 1)], [(1, 3), (0, 2)]]):
        for a, b in swaps:
            circuit.cswap(control, 8 + a, 8 + b)
    circuit.append(QFTGate(8).inverse(), range(8))
    circuit.measure(range(8), range(8))
    target = snapshot_target(DEVICE)
    tries = (transpile(circuit, target=target, optimization_level=3, seed_transpiler=seed) for seed in SEEDS)
    best = min(tries, key=lambda routed: routed.num_nonlocal_gates())
    fit = np.sum(outcome_probabilities(best, target, model=FIELD)[::64])
    row(
        "2 modulo 15, as in IBM's tutorial",
        8,
        best.num_nonlocal_gates(),
        "1.00",
        f"{fit:.2f}",
        "0.02",
        "cannot be shown",
    )


def most_gates(modulus):
    bases = (base for base in range(1, modulus) if gcd(base, modulus) == 1)
    return max(hsp.order(base, modulus, backend=DEVICE, seed=1).circuit.two_qubit_gates for base in bases)


def simon(bits):
    found = []
    for seed in SEEDS:
        secret = f"{random.Random(seed).getrandbits(bits):0{bits}b}"
        try:
            seconds, result = timed(lambda: hsp.simon(secret, backend=DEVICE, noise="field", seed=seed))  # noqa: B023
        except BackendError:
            continue
        found.append((result.circuit.two_qubit_gates, result.consistent_share, seconds))
    gates, fit, seconds = map(median, zip(*found))
    row(
        bits, f"{sum(result.counts.values()):,}", f"{len(found)} of {len(SEEDS)}", gates, f"{fit:.2f}", f"{seconds:.1f}"
    )


if __name__ == "__main__":
    header("Order or logarithm", "Bits read", "Two-qubit gates", "Fit, ideal", "Simulated", "Random", "Interference")
    for base, modulus in [(2, 7), (3, 7), (2, 15), (2, 21), (4, 21), (2, 31)]:
        show(f"{base} modulo {modulus}", runs(hsp.order, base, modulus))
    tutorial()
    for base, power, modulus in [(2, 3, 5), (3, 5, 7)]:
        show(f"{base}^x = {power} modulo {modulus}", runs(hsp.discrete_log, base, power, modulus))
    pairs = [(base, power) for base in range(1, 5) for power in range(1, 5)]
    logarithms = max(hsp.discrete_log(*pair, 5, backend=DEVICE, seed=1).circuit.two_qubit_gates for pair in pairs)
    print(f"\nThe most gates for any base: {most_gates(15)} modulo 15, {most_gates(7)} modulo 7, {logarithms} modulo 5")
    header("Bits of the secret", "Shots", "Recovered", "Two-qubit gates", "Samples that fit", "Seconds")
    for bits in (24, 50):
        simon(bits)
