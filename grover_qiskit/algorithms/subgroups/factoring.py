"""Order finding, and Shor's reduction of factoring to it."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction

from qiskit import QuantumCircuit
from sympy import isprime, perfect_power, primefactors

from ...analysis.results.search_result import FactorResult, OrderResult, Step
from ...backends.aer import max_qubits
from ...backends.interface import Purpose
from ...backends.registry import BackendLike
from ...circuits.modular import order_circuit, order_qubits
from ...errors import BackendError, InputError, check_range
from ..runner import Runner, check_shots

MAX_QUBITS = 22  # each shot is simulated on its own, and takes about a minute here
MAX_BATCHES = 20
MAX_BASES = 40
MAX_NUMBER = 2**2048


def _check_size(modulus: int) -> None:
    needed, limit = order_qubits(modulus), min(MAX_QUBITS, max_qubits())
    if needed > limit:
        raise InputError(
            f"Order finding modulo a {modulus.bit_length()}-bit number needs {needed} qubits; the limit is {limit}."
        )


def _order(runner: Runner, base: int, modulus: int, shots: int) -> int:
    """Each reading is near j / r. Combine the denominators until the base's power is 1, then drop spare factors."""
    _check_size(modulus)
    circuit = order_circuit(base, modulus, recycle=not runner.is_noisy)
    denominators: Counter[int] = Counter()
    for _ in range(1 if runner.is_noisy else MAX_BATCHES):
        (sample,) = runner.run([circuit], shots, Purpose(f"order of {base} modulo {modulus}", is_last=False))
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
    _check_size(modulus)
    runner = Runner(backend, seed, QuantumCircuit())
    found = _order(runner, base % modulus, modulus, check_shots(shots))
    return OrderResult(order=found, base=base, modulus=modulus, circuit=runner.samples[0].plan.size, **runner.report())


def factor(number: int, *, backend: BackendLike = "auto", shots: int = 4, seed: int | None = None) -> FactorResult:
    """Return the prime factors. Even numbers, primes and perfect powers are split classically; the rest by order."""
    number, shots = check_range("The number", number, 2, MAX_NUMBER), check_shots(shots)
    runner, steps = Runner(backend, seed, QuantumCircuit()), list[Step]()

    def split(n: int) -> list[int]:
        if isprime(n):
            steps.append(Step(False, f"{n} is prime"))
            return [n]
        if twos := (n & -n).bit_length() - 1:
            steps.append(Step(False, f"{n} is even: 2^{twos} x {n >> twos}"))
            return [2] * twos + (split(n >> twos) if n >> twos > 1 else [])
        if power := perfect_power(n):
            steps.append(Step(False, f"{n} is a perfect power: {power[0]}^{power[1]}"))
            return split(int(power[0])) * int(power[1])
        divisor = _divisor(runner, n, shots, steps)
        return split(divisor) + split(n // divisor)

    return FactorResult(factors=tuple(sorted(split(number))), number=number, steps=tuple(steps), **runner.report())


def _divisor(runner: Runner, n: int, shots: int, steps: list[Step]) -> int:
    """If a has even order r and a^(r/2) is not -1, then gcd(a^(r/2) - 1, n) divides n properly."""
    _check_size(n)
    for base in map(int, runner.rng.permutation(range(2, n - 1))[:MAX_BASES]):
        if math.gcd(base, n) > 1:
            steps.append(Step(False, f"base {base} shares a divisor with {n} by luck; it is set aside unused"))
            continue
        found = _order(runner, base, n, shots)
        steps.append(Step(True, f"{base} has order {found} modulo {n}"))
        half = pow(base, found // 2, n)
        if found % 2 == 0 and half != n - 1:
            steps.append(Step(False, f"gcd({base}^{found // 2} - 1, {n}) = {math.gcd(half - 1, n)}"))
            return math.gcd(half - 1, n)
        steps.append(Step(False, "that order gives no divisor, so another base is tried"))
    raise BackendError(f"None of {MAX_BASES} bases split {n}. Try another seed.")
