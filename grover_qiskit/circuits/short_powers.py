"""Modular powers in as few gates as can be found, for a device.

Each exponent qubit controls a multiplication by a power a^(2^j), which is computed classically. Only those factors and
the modulus are used here: never an order, a divisor, a logarithm, or which values the register reaches. Every
multiplier after the first is right for all the values from 1 to N - 1. The savings are:

- A multiplication by 1 is left out.
- The first one acts on the known value 1, so it is a few CNOTs.
- Modulo 2^n - 1, a power of two rotates the bits, and -1 inverts them.
- Up to a modulus of 33, a circuit is searched for. The value is then held as a sign and a size, since x and -x are
  multiplied alike.
- Gates that meet their inverse cancel. Those that come last and need no control only relabel the values, and go too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from ..gates.cost import two_qubit_gates
from ..gates.gate import Gate, inverse, on_each, relabelled
from .modular import multiply
from .permutation import MAX_QUBITS, controlled_permutation

CONTROL = 0  # of a multiplier on its own; its register follows

Multiplier = Callable[[int], list[Gate] | None]
"""For a factor, the controlled multiplication by it; None if no circuit is known."""


def short_power_oracle(bases: Sequence[tuple[int, int]], modulus: int) -> tuple[list[Gate], int]:
    """|a, b, ..., 0> -> |a, b, ..., a label of g^a h^b ... mod m>, as ``power_oracle`` but for the labels."""
    factors = [pow(base, 2**place, modulus) for base, width in bases for place in range(width)]
    ways: list[tuple[Callable[[int], int], Multiplier]] = [(int, partial(_in_binary, modulus=modulus))]
    if _signed_width(modulus) <= MAX_QUBITS:
        ways.append((partial(signed_label, modulus=modulus), partial(_searched, modulus=modulus)))
    circuits = (circuit for label, multiplier in ways for circuit in _circuits(factors, modulus, label, multiplier))
    gates = min(circuits, key=two_qubit_gates)
    return gates, max([len(factors), *(max(gate.qubits) for gate in gates)]) + 1


def _circuits(
    factors: Sequence[int], modulus: int, label: Callable[[int], int], multiplier: Multiplier
) -> Iterator[list[Gate]]:
    """Yield a circuit for each choice of the factor that goes first."""
    first_qubit = len(factors)

    def qubits_of(value: int) -> list[int]:
        return [first_qubit + place for place in range(value.bit_length()) if value >> place & 1]

    def kin(control: int) -> int:  # a factor and its inverse have mirrored circuits, which cancel in part
        return min(factors[control], pow(factors[control], -1, modulus))

    controls = sorted((control for control, factor in enumerate(factors) if factor != 1 % modulus), key=kin)
    if not controls:
        yield []
    for first in {factors[control]: control for control in controls}.values():
        gates = on_each("x", qubits_of(label(1)))
        gates += [Gate("x", (first, qubit)) for qubit in qubits_of(label(1) ^ label(factors[first]))]
        for control in (control for control in controls if control != first):
            own = multiplier(factors[control])
            if own is None:
                break
            gates += relabelled(own, [control, *range(first_qubit, first_qubit + 2 * modulus.bit_length() + 2)])
        else:
            yield _without_relabelling(_cancelled(gates), first_qubit)


def _in_binary(factor: int, modulus: int) -> list[Gate]:
    width = modulus.bit_length()
    register = range(CONTROL + 1, CONTROL + 1 + width)
    if modulus == 2**width - 1 and factor.bit_count() == 1:
        return _rotation(register, factor.bit_length() - 1)
    if modulus == 2**width - 1 and (modulus - factor).bit_count() == 1:
        return [*(Gate("x", (CONTROL, qubit)) for qubit in register), *_in_binary(modulus - factor, modulus)]
    return multiply(factor, modulus, CONTROL, register[0])


def _rotation(register: Sequence[int], places: int) -> list[Gate]:
    """Move each bit up by so many places, and the top ones round to the bottom, in controlled swaps."""
    gates = []
    held = list(register)  # for each place, the qubit whose bit is there now
    for place, qubit in enumerate(register):
        source = held.index(register[(place - places) % len(register)])
        if source != place:
            other = register[source]
            gates += [Gate("x", (other, qubit)), Gate("x", (CONTROL, qubit, other)), Gate("x", (other, qubit))]
            held[place], held[source] = held[source], held[place]
    return gates


def _signed_width(modulus: int) -> int:
    return (modulus // 2 - 1).bit_length() + 1


def signed_label(value: int, modulus: int) -> int:
    """Write a value from 1 to N - 1 as a size from 1 to N / 2, with a sign on top. The largest may wrap to 0."""
    sizes = 2 ** (_signed_width(modulus) - 1)
    return int(min(value, modulus - value) % sizes + sizes * (2 * value > modulus))


@cache
def _searched(factor: int, modulus: int) -> list[Gate] | None:
    opposite = pow(factor, -1, modulus)
    if opposite < factor:
        backwards = _searched(opposite, modulus)
        return backwards and inverse(backwards)
    table = tuple((signed_label(x, modulus), signed_label(x * factor % modulus, modulus)) for x in range(1, modulus))
    return controlled_permutation(table, CONTROL, range(CONTROL + 1, CONTROL + 1 + _signed_width(modulus)))


def _cancelled(gates: Sequence[Gate]) -> list[Gate]:
    """Drop each pair of equal X gates with nothing between them on their qubits."""
    kept: dict[int, Gate] = {}
    history: dict[int, list[int]] = {}  # for each qubit, the places of its kept gates
    for place, gate in enumerate(gates):
        stacks = [history.setdefault(qubit, [-1]) for qubit in gate.qubits]
        last = {stack[-1] for stack in stacks}
        if len(last) == 1 and kept.get(min(last)) == gate:
            del kept[min(last)]
            for stack in stacks:
                stack.pop()
        else:
            kept[place] = gate
            for stack in stacks:
                stack.append(place)
    return list(kept.values())


def _without_relabelling(gates: Sequence[Gate], num_controls: int) -> list[Gate]:
    """The register is never read, so a last gate that no exponent qubit depends on changes no reading."""
    matter = set(range(num_controls))
    kept = []
    for gate in reversed(gates):
        if not matter.isdisjoint(gate.qubits):
            matter.update(gate.qubits)
            kept.append(gate)
    return kept[::-1]
