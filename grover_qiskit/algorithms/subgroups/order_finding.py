"""Order finding (Shor, "Polynomial-time algorithms for prime factorization and discrete logarithms", 1997)."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction
from typing import Unpack

from qiskit import QuantumCircuit
from sympy import primefactors

from ...analysis.results.subgroups import OrderResult
from ...analysis.statistics.verdicts import beats_uniform_noise
from ...backends.aer import max_qubits
from ...backends.interface import Request, check_shots
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike
from ...circuits.experiments import WholeCircuit
from ...circuits.modular import OrderFinding, order_qubits
from ...errors import BackendError, InputError
from ...simulators.live_states import MAX_MODULUS_BITS
from ...support.options import option
from ...support.validation import check_range
from ..runner import Runner
from .solver import NO_SIGNAL

MAX_SIMULATED_QUBITS = 22  # each shot is simulated on its own, and takes about a minute at this width
MAX_BATCHES = 20
MAX_NUMBER = 2**2048
COMBINED_DENOMINATORS = 4


def order(
    base: int,
    modulus: int,
    *,
    backend: BackendLike = "auto",
    shots: int = 4,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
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
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The order, checked classically, and whether the readings were better than chance.

    Raises:
        InputError: The base has no order, or the modulus is too large for the backend.
        BackendError: The readings did not reveal the order.

    Example:
        >>> hsp.order(7, 15, seed=1).order
        4
    """
    backend = adjusted(backend, **device)
    modulus = check_range("The modulus", modulus, 2, MAX_NUMBER)
    base = check_range("The base", base, 1, MAX_NUMBER)
    shared = math.gcd(base, modulus)
    if shared > 1:
        raise InputError(f"{base} has no order modulo {modulus}, because both are divisible by {shared}.")
    check_modulus_fits(modulus, "subspace")
    runner = Runner(backend, seed, WholeCircuit(QuantumCircuit()))
    found, beats_chance = find_order(runner, base % modulus, modulus, check_shots(shots))
    size = runner.samples[0].plan.size
    notes = [] if beats_chance else [NO_SIGNAL]
    return OrderResult(
        order=found, base=base, modulus=modulus, beats_chance=beats_chance, circuit=size, **runner.result_fields(notes)
    )


def find_order(runner: Runner, base: int, modulus: int, shots: int) -> tuple[int, bool]:
    """Return the order, and whether the readings were better than chance. Batches go on until they are."""
    runner.choose_backend_again(OrderFinding(base, modulus, recycle=True))
    check_modulus_fits(modulus, runner.backend.name)
    circuit = OrderFinding(base, modulus, recycle=runner.backend.runs_branches)
    batch = [runner.backend.prepare(circuit)]
    request = Request(algorithm=f"order of {base} modulo {modulus}", is_last=False)
    readings: Counter[str] = Counter()
    found = None
    for _ in range(1 if runner.backend.is_remote else MAX_BATCHES):
        (sample,) = runner.run_prepared(batch, shots, request)
        readings.update(sample.counts)
        found = found or _order_from(readings, base, modulus)
        if found and _beats_chance(readings, found):
            return found, True
    if found is None:
        raise BackendError(
            f"The readings did not reveal the order of {base} modulo {modulus}, and may be no better than chance. "
            "Use a noiseless backend."
        )
    return found, False


def _order_from(readings: Counter[str], base: int, modulus: int) -> int | None:
    """Each denominator divides r. So combine the commonest, and if the base's power is 1, drop spare factors."""
    denominators: Counter[int] = Counter()
    for bits, times in readings.items():
        phase = Fraction(int(bits, 2), 2 ** len(bits))
        denominators[phase.limit_denominator(modulus - 1).denominator] += times
    commonest = [denominator for denominator, _ in denominators.most_common(COMBINED_DENOMINATORS)]
    multiple = math.lcm(*commonest)
    return _least_exponent(base, multiple, modulus) if pow(base, multiple, modulus) == 1 else None


def _beats_chance(readings: Counter[str], order: int) -> bool:
    """Without noise, four readings in five are next to some 2^t j / r. 0 fits any order, so is left out."""
    size = 2 ** len(next(iter(readings)))
    peaks = {size * j // order for j in range(order)} | {-(-size * j // order) for j in range(order)}
    counts = {int(bits, 2): times for bits, times in readings.items()}
    if order > 1:
        peaks.discard(0)
        counts.pop(0, None)
        size -= 1
    fitting = sum(times for reading, times in counts.items() if reading in peaks)
    return beats_uniform_noise(fitting, sum(counts.values()), len(peaks) / size)


def _least_exponent(base: int, exponent: int, modulus: int) -> int:
    for prime in primefactors(exponent):
        while exponent % prime == 0 and pow(base, exponent // prime, modulus) == 1:
            exponent //= prime
    return exponent


def check_modulus_fits(modulus: int, backend: str) -> None:
    bits = modulus.bit_length()
    needed = order_qubits(modulus)
    problem = f"Order finding modulo a {bits}-bit number needs {needed} qubits"
    if bits > MAX_MODULUS_BITS:
        raise InputError(f"{problem}, too many to simulate; the limit is a modulus of {MAX_MODULUS_BITS} bits.")
    limit = min(MAX_SIMULATED_QUBITS, max_qubits())
    if backend != "subspace" and needed > limit:
        raise InputError(f"{problem}; the limit on {backend} is {limit}. Use {option('backend', 'subspace')}.")
