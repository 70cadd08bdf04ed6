"""Shor's reduction of factoring to order finding."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Unpack

from qiskit import QuantumCircuit
from sympy import isprime, multiplicity, perfect_power

from ...analysis.results.subgroups import FactoringStep, FactorResult
from ...backends.interface import check_shots
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike
from ...circuits.experiments import WholeCircuit
from ...errors import BackendError
from ...support.validation import check_range
from ..runner import Runner
from .order_finding import MAX_NUMBER, FoundOrder, check_modulus_fits, find_order

MAX_BASES = 40


def factor(
    number: int,
    *,
    backend: BackendLike = "auto",
    shots: int = 4,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> FactorResult:
    """Find the prime factors (Shor, 1997).

    If a has even order r modulo n and a^(r/2) is not -1, then gcd(a^(r/2) - 1, n) is a proper divisor of n.
    Even numbers, primes and perfect powers need no such step, and are split classically.

    Args:
        number: At least 2.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: In each batch of order finding, as in ``order``.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The factors with multiplicity, and each step, marked as quantum or classical.

    Raises:
        InputError: The number is too large for the backend.
        BackendError: Order finding failed, or no base gave a divisor.

    Example:
        >>> hsp.factor(30, seed=1).factors
        (2, 3, 5)
    """
    backend = adjusted(backend, **device)
    number = check_range("The number", number, 2, MAX_NUMBER)
    shots = check_shots(shots)
    runner = Runner(backend, seed, WholeCircuit(QuantumCircuit()))
    steps: list[FactoringStep] = []
    runs: list[FoundOrder] = []

    def split(n: int) -> list[int]:
        if n == 1:
            return []
        if isprime(n):
            steps.append(_classical(f"{n} is prime"))
            return [n]
        if n % 2 == 0:
            twos = multiplicity(2, n)
            steps.append(_classical(f"{n} is even: 2^{twos} x {n >> twos}"))
            return [2] * twos + split(n >> twos)
        if power := perfect_power(n):
            root, exponent = map(int, power)
            steps.append(_classical(f"{n} is a perfect power: {root}^{exponent}"))
            return split(root) * exponent
        divisor = _divisor(runner, n, shots, steps, runs)
        return split(divisor) + split(n // divisor)

    factors = tuple(sorted(split(number)))
    notes = list(dict.fromkeys(note for run in runs for note in run.judged.notes))
    result = FactorResult(
        factors=factors,
        number=number,
        steps=tuple(steps),
        arguments=("factor", str(number)),
        **runner.result_fields(notes),
    )
    if not runs:
        return result
    return replace(result, circuit=runs[-1].sample.plan.size, **runs[-1].judged.fields(runs[-1].sample, shots=shots))


def _divisor(runner: Runner, n: int, shots: int, steps: list[FactoringStep], runs: list[FoundOrder]) -> int:
    check_modulus_fits(n, "subspace")
    for base in map(int, runner.rng.permutation(range(2, n - 1))[:MAX_BASES]):
        if math.gcd(base, n) > 1:
            steps.append(_classical(f"base {base} shares a divisor with {n} by luck; it is set aside unused"))
            continue
        runs.append(find_order(runner, base, n, shots))
        order, _, judged = runs[-1]
        text = f"{base} has order {order} modulo {n}"
        if not judged.beats_chance:
            text += ", found by trial: the samples are no better than chance"
        steps.append(FactoringStep(quantum=judged.beats_chance, text=text))
        half_power = pow(base, order // 2, n)
        if order % 2 == 0 and half_power != n - 1:
            divisor = math.gcd(half_power - 1, n)
            steps.append(_classical(f"gcd({base}^{order // 2} - 1, {n}) = {divisor}"))
            return divisor
        steps.append(_classical("that order gives no divisor, so another base is tried"))
    raise BackendError(f"None of {MAX_BASES} bases split {n}. Try another seed.")


def _classical(text: str) -> FactoringStep:
    return FactoringStep(quantum=False, text=text)
