"""Order finding."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction

from qiskit import QuantumCircuit
from sympy import primefactors

from ...analysis.results.subgroup_results import OrderResult
from ...backends.aer import max_qubits
from ...backends.interface import Request, check_shots
from ...backends.registry import BackendLike
from ...circuits.modular import order_circuit, order_qubits
from ...errors import BackendError, InputError
from ...validation import check_range
from ..runner import Runner

MAX_QUBITS = 22  # each shot is simulated on its own, and takes about a minute here
MAX_BATCHES = 20
MAX_NUMBER = 2**2048


def check_modulus_fits(modulus: int) -> None:
    needed, limit = order_qubits(modulus), min(MAX_QUBITS, max_qubits())
    if needed > limit:
        raise InputError(
            f"Order finding modulo a {modulus.bit_length()}-bit number needs {needed} qubits; the limit is {limit}."
        )


def find_order(runner: Runner, base: int, modulus: int, shots: int) -> int:
    """Each reading is near j / r. Combine the denominators until the base's power is 1, then drop spare factors."""
    check_modulus_fits(modulus)
    circuit = order_circuit(base, modulus, recycle=not runner.is_noisy)
    denominators: Counter[int] = Counter()
    for _ in range(1 if runner.is_noisy else MAX_BATCHES):
        (sample,) = runner.run([circuit], shots, Request(f"order of {base} modulo {modulus}", is_last=False))
        for bits, times in sample.counts.items():
            denominators[Fraction(int(bits, 2), 2 ** len(bits)).limit_denominator(modulus - 1).denominator] += times
        likely = [denominator for denominator, _ in denominators.most_common(4)]
        if pow(base, order := math.lcm(*likely), modulus) == 1:
            for prime in primefactors(order):
                while order % prime == 0 and pow(base, order // prime, modulus) == 1:
                    order //= prime
            return order
    raise BackendError(f"The readings did not reveal the order of {base} modulo {modulus}. Use a noiseless backend.")


def order(
    base: int, modulus: int, *, backend: BackendLike = "auto", shots: int = 4, seed: int | None = None
) -> OrderResult:
    """Find the least r > 0 with base^r = 1 modulo the modulus, in batches of ``shots``."""
    modulus = check_range("The modulus", modulus, 2, MAX_NUMBER)
    base = check_range("The base", base, 1, MAX_NUMBER)
    if (shared := math.gcd(base, modulus)) > 1:
        raise InputError(f"{base} has no order modulo {modulus}, because both are divisible by {shared}.")
    check_modulus_fits(modulus)
    runner = Runner(backend, seed, QuantumCircuit())
    found = find_order(runner, base % modulus, modulus, check_shots(shots))
    return OrderResult(order=found, base=base, modulus=modulus, circuit=runner.samples[0].plan.size, **runner.report())
