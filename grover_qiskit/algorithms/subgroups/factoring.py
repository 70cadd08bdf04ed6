"""Order finding, and Shor's reduction of factoring to it."""

from __future__ import annotations

import math

from qiskit import QuantumCircuit
from sympy import isprime, perfect_power

from ...analysis.results.subgroup_results import FactoringStep, FactorResult
from ...backends.interface import check_shots
from ...backends.registry import BackendLike
from ...errors import BackendError
from ...validation import check_range
from ..runner import Runner
from .order_finding import MAX_NUMBER, check_modulus_fits, find_order

MAX_BASES = 40


def factor(number: int, *, backend: BackendLike = "auto", shots: int = 4, seed: int | None = None) -> FactorResult:
    """Return the prime factors. Even numbers, primes and perfect powers are split classically; the rest by order."""
    number, shots = check_range("The number", number, 2, MAX_NUMBER), check_shots(shots)
    runner, steps = Runner(backend, seed, QuantumCircuit()), list[FactoringStep]()

    def split(n: int) -> list[int]:
        if isprime(n):
            steps.append(FactoringStep(False, f"{n} is prime"))
            return [n]
        if twos := (n & -n).bit_length() - 1:
            steps.append(FactoringStep(False, f"{n} is even: 2^{twos} x {n >> twos}"))
            return [2] * twos + (split(n >> twos) if n >> twos > 1 else [])
        if power := perfect_power(n):
            steps.append(FactoringStep(False, f"{n} is a perfect power: {power[0]}^{power[1]}"))
            return split(int(power[0])) * int(power[1])
        divisor = _divisor(runner, n, shots, steps)
        return split(divisor) + split(n // divisor)

    return FactorResult(factors=tuple(sorted(split(number))), number=number, steps=tuple(steps), **runner.report())


def _divisor(runner: Runner, n: int, shots: int, steps: list[FactoringStep]) -> int:
    """If a has even order r and a^(r/2) is not -1, then gcd(a^(r/2) - 1, n) divides n properly."""
    check_modulus_fits(n)
    for base in map(int, runner.rng.permutation(range(2, n - 1))[:MAX_BASES]):
        if math.gcd(base, n) > 1:
            steps.append(FactoringStep(False, f"base {base} shares a divisor with {n} by luck; it is set aside unused"))
            continue
        found = find_order(runner, base, n, shots)
        steps.append(FactoringStep(True, f"{base} has order {found} modulo {n}"))
        half = pow(base, found // 2, n)
        if found % 2 == 0 and half != n - 1:
            steps.append(FactoringStep(False, f"gcd({base}^{found // 2} - 1, {n}) = {math.gcd(half - 1, n)}"))
            return math.gcd(half - 1, n)
        steps.append(FactoringStep(False, "that order gives no divisor, so another base is tried"))
    raise BackendError(f"None of {MAX_BASES} bases split {n}. Try another seed.")
