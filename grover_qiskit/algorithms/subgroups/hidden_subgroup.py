"""Problems that are hidden subgroups of a finite group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ...analysis.results.subgroup_results import SubgroupResult
from ...backends.registry import BackendLike
from ...circuits import bit_oracle
from ...circuits.fourier import register_width
from ...errors import InputError
from ...messages import shorten
from ...problems.function import Function
from .lattice import Element
from .solver import solve

MAX_GROUP_BITS = 64


def checked_orders(group: Any) -> list[int]:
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


def solve_on_group(function: Function, orders: Sequence[int], **options: Any) -> SubgroupResult:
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
        orders = checked_orders([variable.high - variable.low + 1 for variable in function._variables])
        if any(variable.low for variable in function._variables) or list(group or orders) != orders:
            raise InputError("Each variable must range from 0 to one less than the order of its cyclic factor.")
        return solve_on_group(function, orders, backend=backend, shots=shots, seed=seed)
    orders, plain = checked_orders(group), function
    ranges = {f"x{place}": range(order) for place, order in enumerate(orders)}
    traced = Function.from_function(lambda **parts: plain(*parts.values()), **ranges)
    return solve_on_group(traced, orders, backend=backend, shots=shots, seed=seed)
