"""Simon's problem."""

from __future__ import annotations

from dataclasses import replace

from ...analysis.results.subgroup_results import SubgroupResult
from ...backends.registry import BackendLike
from ...errors import InputError
from ...logic.helpers import where
from ...messages import shorten
from ...problems.function import Function
from .hidden_subgroup import checked_orders, solve_on_group


def simon(
    secret: str | Function, *, backend: BackendLike = "auto", shots: int = 1024, seed: int | None = None
) -> SubgroupResult:
    """Find s, given that f(x) = f(y) exactly when y is x or x XOR s.

    A bit string stands for a textbook function that hides it; the solver sees only that function.
    """
    function = secret if isinstance(secret, Function) else _hiding(secret)
    if any(v.high - v.low + 1 != 2**v.width for v in function._variables):
        raise InputError("Simon's function is on bit strings: give its variables widths, not ranges.")
    result = solve_on_group(
        function, checked_orders([2] * function.num_search_qubits), backend=backend, shots=shots, seed=seed
    )
    if result.size > 2:
        raise InputError(f"The function breaks Simon's promise: it is {result.size}-to-one. Use `grover hsp subgroup`.")
    found = result.generators[0] if result.generators else (0,) * function.num_search_qubits
    return replace(result, kind="simon", secret="".join(map(str, reversed(found))))


def _hiding(secret: str) -> Function:
    if not isinstance(secret, str) or not secret or secret.strip("01"):
        raise InputError(f"Simon's secret is a bit string such as 110, not {shorten(repr(secret))}.")
    mask = int(secret, 2)
    return Function.from_function(lambda x: x ^ where((x & (mask & -mask)) != 0, mask, 0), x=len(secret))
