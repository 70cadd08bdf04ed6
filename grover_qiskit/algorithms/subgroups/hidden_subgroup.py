"""Problems that are hidden subgroups of a finite group."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...analysis.results.search_result import SubgroupResult
from ...backends.registry import BackendLike
from ...circuits import bit_oracle
from ...circuits.fourier import MAX_DENSE_ORDER, register_width
from ...circuits.modular import power_oracle
from ...errors import InputError, check_range, shorten
from ...logic.helpers import where
from ...problems.function import Function
from .lattice import Element
from .solver import solve

MAX_GROUP_BITS = 64


def _orders(group: Any) -> list[int]:
    is_list = isinstance(group, Sequence) and not isinstance(group, str) and len(group) > 0
    if not is_list or not all(hasattr(order, "__index__") and order > 0 for order in group):
        raise InputError(
            f"{shorten(repr(group))} is not a finite abelian group. Give the orders of its cyclic factors, such as "
            "(4, 6). Fourier sampling does not solve non-abelian groups (S_n, D_n) or infinite ones (Z, the reals)."
        )
    orders = [int(order) for order in group]
    if (bits := sum(map(register_width, orders))) > MAX_GROUP_BITS:
        raise InputError(f"The group alone needs {bits} qubits; the limit is {MAX_GROUP_BITS}.")
    return orders


def _on_group(function: Function, orders: Sequence[int], **options: Any) -> SubgroupResult:
    """Solve for a function whose search qubits are the group's registers, in order."""

    def value(element: Element) -> int | None:
        index = 0
        for part, order in zip(reversed(element), reversed(orders)):
            index = index << register_width(order) | part
        return function._compute(index)

    return solve(orders, bit_oracle(function), value, **options)


def hidden_subgroup(
    function: Callable[..., Any] | Function,
    group: Sequence[int] | None = None,
    *,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
) -> SubgroupResult:
    """Find the subgroup H on whose cosets a function is constant, and between which it differs.

    ``group`` lists the orders of the cyclic factors, and the function takes one argument for each. It
    is traced as in ``Problem.from_function``. A ``Function`` brings its group: its variables' ranges.
    """
    if isinstance(function, Function):
        orders = _orders([variable.high - variable.low + 1 for variable in function._variables])
        if any(variable.low for variable in function._variables) or list(group or orders) != orders:
            raise InputError("Each variable must range from 0 to one less than the order of its cyclic factor.")
        return _on_group(function, orders, backend=backend, shots=shots, seed=seed)
    orders, plain = _orders(group), function
    ranges = {f"x{place}": range(order) for place, order in enumerate(orders)}
    traced = Function.from_function(lambda **parts: plain(*parts.values()), **ranges)
    return _on_group(traced, orders, backend=backend, shots=shots, seed=seed)


def simon(
    secret: str | Function, *, backend: BackendLike = "auto", shots: int = 1024, seed: int | None = None
) -> SubgroupResult:
    """Find s, given that f(x) = f(y) exactly when y is x or x XOR s.

    A bit string stands for a textbook function that hides it; the solver sees only that function.
    """
    function = secret if isinstance(secret, Function) else _hiding(secret)
    if any(v.high - v.low + 1 != 2**v.width for v in function._variables):
        raise InputError("Simon's function is on bit strings: give its variables widths, not ranges.")
    result = _on_group(function, _orders([2] * function.num_search_qubits), backend=backend, shots=shots, seed=seed)
    if result.size > 2:
        raise InputError(f"The function breaks Simon's promise: it is {result.size}-to-one. Use `grover hsp subgroup`.")
    found = result.generators[0] if result.generators else (0,) * function.num_search_qubits
    return replace(result, kind="simon", secret="".join(map(str, reversed(found))))


def _hiding(secret: str) -> Function:
    if not isinstance(secret, str) or not secret or secret.strip("01"):
        raise InputError(f"Simon's secret is a bit string such as 110, not {shorten(repr(secret))}.")
    mask = int(secret, 2)
    return Function.from_function(lambda x: x ^ where((x & (mask & -mask)) != 0, mask, 0), x=len(secret))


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
