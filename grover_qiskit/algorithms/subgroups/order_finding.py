"""Order finding (Shor, "Polynomial-time algorithms for prime factorization and discrete logarithms", 1997)."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, Unpack

import numpy as np
from qiskit import QuantumCircuit
from sympy import primefactors

from ... import theory
from ...analysis.judging.baselines import baseline_rng
from ...analysis.judging.fourier import Judgement, is_near_peaks, judge_order
from ...analysis.results.subgroups import OrderResult
from ...backends.aer import max_qubits
from ...backends.interface import Request, Sample, check_shots
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike
from ...circuits.experiments import WholeCircuit
from ...circuits.modular import OrderFinding, order_qubits
from ...errors import BackendError, InputError
from ...simulators.live_states import MAX_GROUP_BITS, MAX_MODULUS_BITS
from ...support.messages import plural
from ...support.options import option
from ...support.validation import check_range
from ..runner import Runner
from .phase_bits import most_telling, phase_estimation

MAX_SIMULATED_QUBITS = 22  # each shot is simulated on its own, and takes about a minute at this width
MAX_BATCHES = 20
MAX_NUMBER = 2**2048
COMBINED_DENOMINATORS = 4
USUAL_BATCH = 4
SINGLE_BATCH = 4096
FIDELITIES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.95)  # the shares of shots without an error that a fit tries
MAX_FITTED_ORDER = 1024
MAX_FITTED_READINGS = 4096
CHECKED_ORDERS = 8


class FoundOrder(NamedTuple):
    order: int
    sample: Sample  # all the batches together
    judged: Judgement


def order(
    base: int,
    modulus: int,
    *,
    backend: BackendLike = "auto",
    shots: int = 4,
    precision: int | None = None,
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
        shots: In each batch. Batches repeat until the order checks. Under noise, or with ``precision``, there is one
            batch, and the default stands for 4,096.
        precision: The number of phase bits. By default twice the modulus's bits or, on a device, as its noise allows.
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
    if precision is not None:
        check_range(option("precision"), precision, 1, MAX_GROUP_BITS)
    runner = Runner(backend, seed, WholeCircuit(QuantumCircuit()))
    found = find_order(runner, base % modulus, modulus, check_shots(shots), precision)
    return OrderResult(
        order=found.order,
        base=base,
        modulus=modulus,
        beats_chance=found.judged.beats_chance,
        precision=len(next(iter(found.sample.counts))),
        circuit=found.sample.plan.size,
        arguments=("order", str(base), str(modulus)),
        **found.judged.fields(found.sample, shots=shots, precision=precision),
        **runner.result_fields(found.judged.notes),
    )


def find_order(runner: Runner, base: int, modulus: int, shots: int, precision: int | None = None) -> FoundOrder:
    request = Request(algorithm=f"order of {base} modulo {modulus}", is_last=False)
    if runner.backend.is_noisy or precision:
        shots = SINGLE_BATCH if shots == USUAL_BATCH else shots
        found, sample = _in_one_batch(runner, base, modulus, shots, precision, request)
    else:
        found, sample = _in_batches(runner, base, modulus, shots, request)
    if found is None:
        raise BackendError(
            f"The readings did not reveal the order of {base} modulo {modulus}, and may be no better than chance. "
            f"With {plural(len(next(iter(sample.counts))), 'phase bit')}, it may be too large to show. "
            f"Use a noiseless backend without {option('precision')}."
        )
    return FoundOrder(found, sample, judge_order(sample, found, baseline_rng(runner.seed)))


def _in_batches(runner: Runner, base: int, modulus: int, shots: int, request: Request) -> tuple[int | None, Sample]:
    """The textbook's 2n phase bits. Batches go on until the order checks, and the readings are better than chance."""
    runner.choose_backend_again(OrderFinding(base, modulus, recycle=True))
    check_modulus_fits(modulus, runner.backend.name)
    batch = [runner.backend.prepare(OrderFinding(base, modulus, recycle=runner.backend.runs_branches))]
    readings: Counter[str] = Counter()
    found = None
    for _ in range(MAX_BATCHES):
        (sample,) = runner.run_prepared(batch, shots, request)
        readings.update(sample.counts)
        found = found or _order_from(readings, base, modulus)
        if found and is_near_peaks(readings, found):
            break
    return found, replace(sample, counts=dict(readings))


def _in_one_batch(
    runner: Runner, base: int, modulus: int, shots: int, precision: int | None, request: Request
) -> tuple[int | None, Sample]:
    """A qubit for each phase bit, and the shortest multipliers."""
    if precision:
        runner.choose_backend_again(phase_estimation(base, modulus, precision))
        executable = runner.backend.prepare(phase_estimation(base, modulus, precision))
    else:
        executable = most_telling(runner.backend, base, modulus, shots)
    (sample,) = runner.run_prepared([executable], shots, request)
    readings = Counter(sample.counts)
    return _order_from(readings, base, modulus) or _likeliest_order(readings, base, modulus), sample


def _likeliest_order(readings: Counter[str], base: int, modulus: int) -> int | None:
    """With few phase bits or much noise, continued fractions fail. So check the orders whose peaks fit best."""
    bits = len(next(iter(readings)))
    seen, times = np.array([(int(string, 2), count) for string, count in readings.most_common(MAX_FITTED_READINGS)]).T

    def log_likelihood(order: int) -> float:
        ideal = theory.order_reading_probability(order, seen, bits)
        return max(float(times @ np.log(kept * ideal + (1 - kept) / 2**bits)) for kept in FIDELITIES)

    orders = range(1, min(modulus - 1, 2**bits, MAX_FITTED_ORDER) + 1)
    for order in sorted(orders, key=log_likelihood, reverse=True)[:CHECKED_ORDERS]:
        if pow(base, order, modulus) == 1:
            return _least_exponent(base, order, modulus)
    return None


def _order_from(readings: Counter[str], base: int, modulus: int) -> int | None:
    """Each denominator divides r. So combine the commonest, and if the base's power is 1, drop spare factors."""
    denominators: Counter[int] = Counter()
    for bits, times in readings.items():
        phase = Fraction(int(bits, 2), 2 ** len(bits))
        denominators[phase.limit_denominator(modulus - 1).denominator] += times
    commonest = [denominator for denominator, _ in denominators.most_common(COMBINED_DENOMINATORS)]
    multiple = math.lcm(*commonest)
    return _least_exponent(base, multiple, modulus) if pow(base, multiple, modulus) == 1 else None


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
