"""Simon's problem (Simon, "On the power of quantum computation", 1997): the hidden subgroup {0, s} of bit strings."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import replace
from itertools import pairwise
from typing import Unpack

from qiskit import QuantumCircuit

from ...analysis.results.subgroups import SubgroupResult
from ...backends.options import DeviceOptions, adjusted
from ...backends.registry import BackendLike, is_noiseless
from ...errors import InputError
from ...gates.gate import Gate
from ...logic.helpers import where
from ...problems.function import Function
from ...problems.imported.function import read_own_function
from ...problems.imported.qubit_names import QubitChoice
from ...problems.variables import padded_qubits
from ...support.messages import shorten
from ...support.options import command
from .hidden_subgroup import checked_orders, solve_on_group
from .lattice import Element
from .solver import solve

MAX_TEXTBOOK_BITS = 16
USUAL_SHOTS = 1024
MAX_EASY_BITS = 30
SHOTS_FOR_LONG_SECRETS = 2**15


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
        secret: The function f. A bit string stands for a simple function that hides it; the solver sees only
            that function. A circuit or a ``Path`` is your own oracle, which writes f(x) beside x.
        search_qubits: Which qubits of that circuit are its input, lowest bit first, by number or register name.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        shots: The number of Fourier samples. Under noise and above 30 bits, the default stands for 32,768.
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
    if isinstance(secret, QuantumCircuit | os.PathLike | Function):
        result = _of_function(secret, search_qubits, backend, shots, seed)
    else:
        result = replace(_of_string(secret, backend, shots, seed), arguments=("simon", secret))
    if result.size > 2:
        raise InputError(
            f"The function breaks Simon's promise: it is {result.size}-to-one. Use {command('hsp subgroup')}."
        )
    found = result.generators[0] if result.generators else (0,) * len(result.group)
    return replace(result, kind="simon", secret="".join(map(str, reversed(found))))


def _of_function(
    source: Function | QuantumCircuit | os.PathLike[str],
    search_qubits: QubitChoice | None,
    backend: BackendLike,
    shots: int,
    seed: int | None,
) -> SubgroupResult:
    function = source if isinstance(source, Function) else read_own_function(source, search_qubits, None)
    if isinstance(function, Function) and padded_qubits(function.statement.variables):
        raise InputError("Simon's function is on bit strings: give its variables widths, not ranges.")
    bits = function.num_search_qubits if isinstance(function, Function) else function.num_bits
    shots = _shots_for(bits, backend, shots)
    return solve_on_group(function, checked_orders([2] * bits), backend=backend, shots=shots, seed=seed, is_simons=True)


def _of_string(secret: str, backend: BackendLike, shots: int, seed: int | None) -> SubgroupResult:
    if not isinstance(secret, str) or not secret or secret.strip("01"):
        raise InputError(f"Simon's secret is a bit string such as 110, not {shorten(repr(secret))}.")
    orders = checked_orders([2] * len(secret))
    mask = int(secret, 2)
    if is_noiseless(backend) and len(secret) <= MAX_TEXTBOOK_BITS:
        return _of_function(_textbook_function(mask, len(secret)), None, backend, shots, seed)
    sums = chain_of_sums(mask, len(secret))
    # All the first terms and then all the second ones, so that the CNOTs take two layers.
    gates = [
        Gate("x", (one[term], len(secret) + place)) for term in (0, 1) for place, one in enumerate(sums) if one[term:]
    ]

    def value(element: Element) -> Hashable:
        return tuple(sum(element[bit] for bit in one) % 2 for one in sums)

    oracle = (gates, len(secret) + len(sums))
    shots = _shots_for(len(secret), backend, shots)
    size = 2 if mask else 1
    result = solve(orders, oracle, value, backend=backend, shots=shots, seed=seed, is_simons=True, true_size=size)
    note = "The oracle was built from the secret, which its CNOTs give away. The decoding saw only the samples."
    return replace(result, notes=(*result.notes, note))


def _shots_for(bits: int, backend: BackendLike, shots: int) -> int:
    is_hard = bits > MAX_EASY_BITS and not is_noiseless(backend)
    return SHOTS_FOR_LONG_SECRETS if is_hard and shots == USUAL_SHOTS else shots


def _textbook_function(mask: int, bits: int) -> Function:
    """Of x and x XOR s, return the one that has a 0 where s has its lowest 1."""
    lowest_one = mask & -mask
    return Function.from_function(lambda x: x ^ where((x & lowest_one) != 0, mask, 0), x=bits)


def chain_of_sums(mask: int, bits: int) -> list[tuple[int, ...]]:
    """Return, for each output bit of a function that hides the secret, the input bits whose XOR it is.

    The bits where s is 0 are copied, and each of the others is added to the next of those. So no qubit has more than
    two partners, and the oracle lies along a device's couplers. The textbook's joins one qubit to all the others.

        s = 1101      x0 --- out --- x2 --- out --- x3      x1 --- out
    """
    ones = [bit for bit in range(bits) if mask >> bit & 1]
    return [*pairwise(ones), *((bit,) for bit in range(bits) if bit not in ones)]
