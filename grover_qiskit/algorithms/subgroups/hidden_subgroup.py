"""The hidden subgroup of any function on a finite abelian group."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, Unpack

from qiskit import QuantumCircuit

from ...analysis.results.subgroups import SubgroupResult
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike
from ...circuits.builders import bit_oracle
from ...circuits.fourier import register_width
from ...errors import InputError
from ...problems.function import Function
from ...problems.imported.function import OwnFunction, read_own_function
from ...problems.imported.qubit_names import QubitChoice
from ...support.files import PathLike
from ...support.messages import shorten
from .lattice import Element
from .solver import solve

MAX_GROUP_BITS = 64


def hidden_subgroup(
    function: Callable[..., Any] | Function | QuantumCircuit | PathLike,
    group: Sequence[int] | None = None,
    *,
    search_qubits: QubitChoice | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> SubgroupResult:
    """Find the subgroup H on whose cosets a function is constant, and between which it differs.

    Fourier sampling gives random y with sum(x_j y_j / m_j) whole for every x in H, and a few of those determine H
    (Kitaev, "Quantum measurements and the abelian stabilizer problem", 1995).

    Args:
        function: It takes one argument for each cyclic factor, and is traced as in ``Problem.from_function``.
            A ``Function`` brings its own group: its variables' ranges. Or your own oracle, as a circuit or a file,
            which writes f(x) beside x.
        group: The orders m_j of the cyclic factors.
        search_qubits: Which qubits of that circuit are its input, lowest bit first, by number or register name.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: The number of Fourier samples.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        Generators of H, each checked against the function, and its size.

    Raises:
        InputError: The group is not finite and abelian, or the function hides no subgroup.
        BackendError: The samples were too few or too noisy.

    Example:
        >>> hsp.hidden_subgroup(lambda a, b: (a + b) % 2, (4, 6), seed=1).size
        12
    """
    backend = adjusted(backend, **device)
    if isinstance(function, Function):
        variables = function.statement.variables
        orders = checked_orders([variable.num_values for variable in variables])
        if any(variable.low for variable in variables) or list(group or orders) != orders:
            raise InputError("Each variable must range from 0 to one less than the order of its cyclic factor.")
        return solve_on_group(function, orders, backend=backend, shots=shots, seed=seed)
    orders = checked_orders(group)
    if isinstance(function, QuantumCircuit | str | os.PathLike):
        own = read_own_function(function, search_qubits, sum(map(register_width, orders)))
        return solve_on_group(own, orders, backend=backend, shots=shots, seed=seed)
    ranges = {f"x{place}": range(order) for place, order in enumerate(orders)}
    traced = Function.from_function(lambda **parts: function(*parts.values()), **ranges)
    return solve_on_group(traced, orders, backend=backend, shots=shots, seed=seed)


def checked_orders(group: Any) -> list[int]:
    is_list = isinstance(group, Sequence) and not isinstance(group, str) and len(group) > 0
    if not is_list or not all(hasattr(order, "__index__") and order > 0 for order in group):
        raise InputError(
            f"{shorten(repr(group))} is not a finite abelian group. Give the orders of its cyclic factors, such as "
            "(4, 6). Fourier sampling does not solve non-abelian groups (S_n, D_n) or infinite ones (Z, the reals)."
        )
    orders = [int(order) for order in group]
    bits = sum(map(register_width, orders))
    if bits > MAX_GROUP_BITS:
        raise InputError(f"The group alone needs {bits} qubits; the limit is {MAX_GROUP_BITS}.")
    return orders


def solve_on_group(
    function: Function | OwnFunction,
    orders: Sequence[int],
    *,
    backend: BackendLike,
    shots: int,
    seed: int | None,
    is_simons: bool = False,
) -> SubgroupResult:
    """Solve for a function whose search qubits are the group's registers, in order."""
    compute = function.statement.compute if isinstance(function, Function) else function.compute

    def value(element: Element) -> Hashable:
        index = 0
        for part, order in zip(reversed(element), reversed(orders)):
            index = (index << register_width(order)) + part
        return compute(index)

    oracle = bit_oracle(function) if isinstance(function, Function) else function.circuit
    result = solve(orders, oracle, value, backend=backend, shots=shots, seed=seed, is_simons=is_simons)
    return result if isinstance(function, Function) else replace(result, notes=(function.description, *result.notes))
