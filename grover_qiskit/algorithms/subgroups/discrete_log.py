"""Discrete logarithms (Shor, 1997), as a hidden subgroup of Z_(p-1) x Z_(p-1)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Unpack

from sympy import isprime, n_order

from ...analysis.results.subgroups import SubgroupResult
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike, is_noiseless
from ...circuits.fourier import MAX_DENSE_ORDER, fourier_transform, register_width
from ...circuits.modular import power_oracle
from ...circuits.short_powers import short_power_oracle
from ...errors import InputError
from ...gates.cost import circuit_size, two_qubit_gates
from ...simulators.live_states import MAX_GROUP_BITS
from ...support.validation import check_range
from .lattice import Element
from .solver import solve

TRANSFORMS = 4  # on each of two registers, before the oracle and after it
FITTING_SHARE = 0.6


def discrete_log(
    base: int,
    power: int,
    modulus: int,
    *,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> SubgroupResult:
    """Find the least x with base^x = power modulo a prime p (Shor, 1997).

    f(a, b) = base^a power^-b hides the pairs with base^a = power^b, and (x, 1) is one of them.

    Args:
        base: From 1 to p - 1.
        power: From 1 to p - 1.
        modulus: The prime p.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: The number of Fourier samples.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        A result whose ``logarithm`` is x, or None if there is none.

    Raises:
        InputError: The modulus is not prime, or is too large for the backend.
        BackendError: The samples were too few or too noisy.

    Example:
        >>> hsp.discrete_log(2, 3, 5, seed=1).logarithm
        3
    """
    backend = adjusted(backend, **device)
    check_range("The modulus", modulus, 2, 2**64)
    if not isprime(modulus):
        raise InputError(f"The modulus must be prime, and {modulus} is not.")
    base = check_range("The base", base, 1, modulus - 1)
    power = check_range("The power", power, 1, modulus - 1)
    order = modulus - 1
    width = register_width(order)
    if 2 * width > MAX_GROUP_BITS:
        needed = 2 * width + 2 * modulus.bit_length() + 2
        raise InputError(f"A logarithm modulo {modulus} needs {needed} qubits, too many to simulate.")
    inverse_power = pow(power, -1, modulus)

    def value(element: Element) -> int:
        a, b = element
        return pow(base, a, modulus) * pow(inverse_power, b, modulus) % modulus

    build = power_oracle if is_noiseless(backend) else short_power_oracle
    oracle = build([(base, width), (inverse_power, width)], modulus)
    registers = [2**width] * 2 if _is_rounded_up(order, two_qubit_gates(oracle[0])) else None
    # The oracle is built by now. Knowing the subgroup's size only lets an incomplete answer be refused.
    size = order**2 // math.lcm(int(n_order(base, modulus)), int(n_order(power, modulus)))
    result = solve(
        [order, order], oracle, value, backend=backend, shots=shots, seed=seed, registers=registers, true_size=size
    )
    result = replace(result, arguments=("dlog", str(base), str(power), str(modulus)))
    # In normal form the subgroup is spanned by (order of the base, 0) and (x, d); a logarithm needs d = 1.
    logarithms = [0] if modulus == 2 else [a for a, b in result.generators if b == 1]
    if not logarithms:
        note = f"{power} is not a power of {base} modulo {modulus}."
        return replace(result, kind="dlog", notes=(*result.notes, note))
    return replace(result, kind="dlog", logarithm=logarithms[0])


def _is_rounded_up(order: int, oracle_gates: int) -> bool:
    """Tell whether registers of a power of two, as in Shor's paper, take fewer gates for each sample that fits.

    Their transforms are of polynomial size, where any other is one dense gate. But only some of their samples
    round to the right character.
    """
    if order > MAX_DENSE_ORDER:
        return True
    exact, rounded = (
        TRANSFORMS * circuit_size(fourier_transform(size)).two_qubit_gates
        for size in (order, 2 ** register_width(order))
    )
    return (oracle_gates + rounded) / FITTING_SHARE < oracle_gates + exact
