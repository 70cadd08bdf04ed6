"""Discrete logarithms."""

from __future__ import annotations

import math
from dataclasses import replace

from ...analysis.results.subgroup_results import SubgroupResult
from ...backends.registry import BackendLike
from ...circuits.fourier import MAX_DENSE_ORDER, register_width
from ...circuits.modular import power_oracle
from ...errors import InputError
from ...validation import check_range
from .lattice import Element
from .solver import solve


def discrete_log(
    base: int, power: int, modulus: int, *, backend: BackendLike = "auto", shots: int = 1024, seed: int | None = None
) -> SubgroupResult:
    """Find the least x with base^x = power modulo a prime p.

    f(a, b) = base^a power^-b hides the pairs with base^a = power^b in Z_(p-1) x Z_(p-1); (x, 1) is one.
    """
    from sympy import isprime

    check_range("The modulus", modulus, 2, 2**64)
    if not isprime(modulus):
        raise InputError(f"The modulus must be prime, and {modulus} is not.")
    base, power = (check_range(name, n, 1, modulus - 1) for name, n in (("The base", base), ("The power", power)))
    orders, factors = [modulus - 1] * 2, (base, pow(power, -1, modulus))
    if modulus - 1 > MAX_DENSE_ORDER:
        needed = 2 * register_width(modulus - 1) + 2 * modulus.bit_length() + 2
        raise InputError(f"A logarithm modulo {modulus} needs {needed} qubits, too many to simulate.")

    def value(element: Element) -> int:
        return math.prod(pow(factor, part, modulus) for factor, part in zip(factors, element)) % modulus

    oracle = power_oracle([(factor, register_width(modulus - 1)) for factor in factors], modulus)
    result = solve(orders, oracle, value, backend=backend, shots=shots, seed=seed)
    # In normal form the subgroup is spanned by (order of the base, 0) and (x, d); a logarithm needs d = 1.
    logarithm = next((a for a, b in result.generators if b == 1), 0 if modulus == 2 else None)
    notes = [f"{power} is not a power of {base} modulo {modulus}."] * (logarithm is None)
    return replace(result, kind="dlog", logarithm=logarithm, notes=(*result.notes, *notes))
