"""Order finding (Shor, "Polynomial-time algorithms for prime factorization and discrete logarithms", 1997)."""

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
from ...circuits.experiments import WholeCircuit
from ...circuits.modular import order_circuit, order_qubits
from ...errors import BackendError, InputError
from ...validation import check_range
from ..runner import Runner

MAX_QUBITS = 22  # each shot is simulated on its own, and takes about a minute at this width
MAX_BATCHES = 20
MAX_NUMBER = 2**2048
COMBINED_DENOMINATORS = 4


def order(
    base: int, modulus: int, *, backend: BackendLike = "auto", shots: int = 4, seed: int | None = None
) -> OrderResult:
    """Find the least r > 0 with base^r = 1 modulo the modulus (Shor, 1997).

    Multiplying by the base has eigenvalues exp(2 pi i j / r). Phase estimation reads j / r for a random j, and
    continued fractions give its denominator.

    Args:
        base: A number with no divisor in common with the modulus.
        modulus: At least 2.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: In each batch. Batches repeat until the order checks.
        seed: Makes a local run repeatable.

    Returns:
        The order, checked classically.

    Raises:
        InputError: The base has no order, or the modulus is too large for the backend.
        BackendError: The readings did not reveal the order.

    Example:
        >>> hsp.order(7, 15, seed=1).order
        4
    """
    modulus = check_range("The modulus", modulus, 2, MAX_NUMBER)
    base = check_range("The base", base, 1, MAX_NUMBER)
    shared = math.gcd(base, modulus)
    if shared > 1:
        raise InputError(f"{base} has no order modulo {modulus}, because both are divisible by {shared}.")
    check_modulus_fits(modulus)
    runner = Runner(backend, seed, WholeCircuit(QuantumCircuit()))
    found = find_order(runner, base % modulus, modulus, check_shots(shots))
    size = runner.samples[0].plan.size
    return OrderResult(order=found, base=base, modulus=modulus, circuit=size, **runner.result_fields())


def find_order(runner: Runner, base: int, modulus: int, shots: int) -> int:
    """Each denominator divides r. So combine the commonest until the base's power is 1, then drop spare factors."""
    is_noisy = runner.backend.is_noisy
    circuit = WholeCircuit(order_circuit(base, modulus, recycle=not is_noisy))
    request = Request(algorithm=f"order of {base} modulo {modulus}", is_last=False)
    denominators: Counter[int] = Counter()
    for _ in range(1 if is_noisy else MAX_BATCHES):
        (sample,) = runner.run([circuit], shots, request)
        for bits, times in sample.counts.items():
            phase = Fraction(int(bits, 2), 2 ** len(bits))
            denominators[phase.limit_denominator(modulus - 1).denominator] += times
        commonest = [denominator for denominator, _ in denominators.most_common(COMBINED_DENOMINATORS)]
        multiple = math.lcm(*commonest)
        if pow(base, multiple, modulus) == 1:
            return _least_exponent(base, multiple, modulus)
    raise BackendError(f"The readings did not reveal the order of {base} modulo {modulus}. Use a noiseless backend.")


def _least_exponent(base: int, exponent: int, modulus: int) -> int:
    for prime in primefactors(exponent):
        while exponent % prime == 0 and pow(base, exponent // prime, modulus) == 1:
            exponent //= prime
    return exponent


def check_modulus_fits(modulus: int) -> None:
    needed = order_qubits(modulus)
    limit = min(MAX_QUBITS, max_qubits())
    if needed > limit:
        raise InputError(
            f"Order finding modulo a {modulus.bit_length()}-bit number needs {needed} qubits; the limit is {limit}."
        )
