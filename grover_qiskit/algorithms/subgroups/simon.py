"""Simon's problem (Simon, "On the power of quantum computation", 1997): the hidden subgroup {0, s} of bit strings."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Unpack

from qiskit import QuantumCircuit

from ...analysis.results.subgroups import SubgroupResult
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike
from ...errors import InputError
from ...logic.helpers import where
from ...problems.function import Function
from ...problems.imported.function import OwnFunction, read_own_function
from ...problems.imported.qubit_names import QubitChoice
from ...support.messages import shorten
from ...support.options import command
from .hidden_subgroup import checked_orders, solve_on_group


def simon(
    secret: str | Function | QuantumCircuit | os.PathLike[str],
    *,
    search_qubits: QubitChoice | None = None,
    backend: BackendLike = "auto",
    shots: int = 1024,
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> SubgroupResult:
    """Find s, given that f(x) = f(y) exactly when y is x or x XOR s (Simon, 1997).

    Each shot gives a random y with y . s = 0 modulo 2, so about n of them determine s.

    Args:
        secret: The function f. A bit string stands for a textbook function that hides it; the solver sees only
            that function. A circuit or a ``Path`` is your own oracle, which writes f(x) beside x.
        search_qubits: Which qubits of that circuit are its input, lowest bit first, by number or register name.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: The number of Fourier samples.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        A result whose ``secret`` is s.

    Raises:
        InputError: The function breaks Simon's promise, or is too large for the backend.
        BackendError: The samples were too few or too noisy.

    Example:
        >>> hsp.simon("110", seed=1).secret
        '110'
    """
    backend = adjusted(backend, **device)
    function: Function | OwnFunction
    if isinstance(secret, QuantumCircuit | os.PathLike):
        function = read_own_function(secret, search_qubits, None)
        bits = function.num_bits
    else:
        function = secret if isinstance(secret, Function) else _function_hiding(secret)
        if any(variable.num_values != 2**variable.width for variable in function.statement.variables):
            raise InputError("Simon's function is on bit strings: give its variables widths, not ranges.")
        bits = function.num_search_qubits
    result = solve_on_group(function, checked_orders([2] * bits), backend=backend, shots=shots, seed=seed)
    if result.size > 2:
        raise InputError(
            f"The function breaks Simon's promise: it is {result.size}-to-one. Use {command('hsp subgroup')}."
        )
    found = result.generators[0] if result.generators else (0,) * bits
    return replace(result, kind="simon", secret="".join(map(str, reversed(found))))


def _function_hiding(secret: str) -> Function:
    """Of x and x XOR s, return the one that has a 0 where s has its lowest 1."""
    if not isinstance(secret, str) or not secret or secret.strip("01"):
        raise InputError(f"Simon's secret is a bit string such as 110, not {shorten(repr(secret))}.")
    mask = int(secret, 2)
    lowest_one = mask & -mask
    return Function.from_function(lambda x: x ^ where((x & lowest_one) != 0, mask, 0), x=len(secret))
