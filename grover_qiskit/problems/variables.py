"""Named variables, and how they share the search qubits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..logic.network import Network
from ..logic.words import PLAIN_TYPES, Kind, Word, as_word, check_width
from ..support.messages import shorten
from ..support.randomness import random_inputs
from ..support.validation import check_range

MAX_SEARCH_BITS = 1000
MAX_DIMENSIONS = 8

Domain = int | range | str | list[Any] | tuple[Any, ...]
"""A number of bits (``4``), a range of values (``range(1, 5)``), either as text (``"4"``, ``"1..4"``), or a list of
those for an array of variables."""


@dataclass(frozen=True)
class Variable:
    """An integer from low to high, stored as its distance from low. A flag is a boolean."""

    name: str
    low: int
    high: int
    is_flag: bool = False

    @property
    def num_values(self) -> int:
        return self.high - self.low + 1

    @property
    def width(self) -> int:
        return max(1, (self.high - self.low).bit_length())

    @property
    def kind(self) -> Kind:
        if self.is_flag:
            return Kind.FLAG
        return Kind.BIT if (self.low, self.high) == (0, 1) else Kind.WIDE

    def __str__(self) -> str:
        return self.name if self.is_flag else f"{self.name} in {self.low}..{self.high}"


def declare(domains: Mapping[str, Domain]) -> list[Variable]:
    """An array's variables are named ``q[0]``, ``q[1]`` and so on."""
    variables: list[Variable] = []

    def add(name: str, domain: Domain) -> None:
        if len(variables) == MAX_SEARCH_BITS:
            raise InputError(f"The problem has more search bits than the limit of {MAX_SEARCH_BITS:,}.")
        variables.append(_declared(name, domain))

    for name, domain in domains.items():
        in_shape(name, domain, add)
    return variables


def in_shape(name: str, domain: Domain, leaf: Callable[[str, Any], Any], join: Callable[[list], Any] = list) -> Any:
    """Return ``leaf(name, domain)`` for a variable, and for an array the same for each of its variables, joined."""
    if not isinstance(domain, list | tuple):
        return leaf(name, domain)
    if not domain or name.count("[") >= MAX_DIMENSIONS:
        raise InputError(
            f"The array {shorten(name)} must hold a variable, and have at most {MAX_DIMENSIONS} dimensions."
        )
    return join([in_shape(f"{name}[{place}]", part, leaf, join) for place, part in enumerate(domain)])


def _declared(name: str, domain: Any) -> Variable:
    if isinstance(domain, str):
        if ends := re.fullmatch(r"\s*(-?\d{1,300})\s*\.\.\s*(-?\d{1,300})\s*", domain):
            domain = range(int(ends[1]), int(ends[2]) + 1)
        elif re.fullmatch(r"\s*\d{1,300}\s*", domain):
            domain = int(domain)
        else:
            raise InputError(f"{name}:{shorten(domain)} is neither a width (x:4) nor a range (x:1..9).")
    if not isinstance(domain, range):
        return Variable(name, 0, 2 ** check_range(f"The width of {name}", domain, 1, MAX_SEARCH_BITS) - 1)
    if domain.step != 1 or domain.start >= domain.stop:
        raise InputError(f"The range of {name} must rise in steps of 1 and hold at least one value.")
    check_width(max(-domain.start, domain.stop).bit_length())
    return Variable(name, domain.start, domain.stop - 1)


def total_width(variables: Sequence[Variable]) -> int:
    return check_search_bits(sum(variable.width for variable in variables))


def check_search_bits(count: int) -> int:
    if count == 0:
        raise InputError("The problem has no variables, so there is nothing to search.")
    if count > MAX_SEARCH_BITS:
        raise InputError(f"The problem has {count:,} search bits; the limit is {MAX_SEARCH_BITS:,}.")
    return count


def _placed(variables: Sequence[Variable]) -> Iterator[tuple[Variable, int]]:
    first = 0
    for variable in variables:
        yield variable, first
        first += variable.width


def padded_qubits(variables: Sequence[Variable]) -> set[int]:
    """Return the qubits of the variables whose bits can spell a value outside their range."""
    padded = ((variable, first) for variable, first in _placed(variables) if variable.num_values < 2**variable.width)
    return {first + place for variable, first in padded for place in range(variable.width)}


def index_of(bits: str | int, width: int) -> int:
    """Return an input as an integer, given either that or its bit string."""
    if not isinstance(bits, str):
        return check_range("An input", bits, 0, 2**width - 1)
    if len(bits) != width or bits.strip("01"):
        raise InputError(f"{bits!r} is not a string of {width} bits.")
    return int(bits, 2)


def decode(variables: Sequence[Variable], index: int) -> dict[str, int]:
    values = {}
    for variable, first in _placed(variables):
        offset = (index >> first) % 2**variable.width
        values[variable.name] = variable.low + offset
    return values


def concrete_values(variables: Sequence[Variable], index: int) -> dict[str, Any] | None:
    """Return the variables' values, or None where the bits spell a value outside its range."""
    values: dict[str, Any] = decode(variables, index)
    for variable in variables:
        value = values[variable.name]
        if value > variable.high:
            return None
        values[variable.name] = PLAIN_TYPES[variable.kind](value)
    return values


def _is_within(network: Network, variable: Variable, first: int) -> int:
    stored = Word(network, network.inputs[first : first + variable.width], 0, 2**variable.width - 1)
    return as_word(network, variable.high - variable.low).is_less(stored) ^ 1


def without_range_checks(network: Network, output: int, variables: Sequence[Variable]) -> int:
    """Return a predicate that agrees with the output on every input within the variables' ranges."""
    checks = network.all_of([_is_within(network, variable, first) for variable, first in _placed(variables)])
    return network.all_of(set(network.conjuncts(output)).difference(network.conjuncts(checks)))


def symbolic_values(
    variables: Sequence[Variable], network: Network | None = None
) -> tuple[Network, dict[str, Word], int]:
    """Return the network, by default a new one; each variable's word; and the literal that says all are in range."""
    network = network or Network(total_width(variables))
    words = {}
    in_range = []
    for variable, first in _placed(variables):
        bits = network.inputs[first : first + variable.width]
        span = variable.high - variable.low
        in_range.append(_is_within(network, variable, first))
        if variable.low:
            words[variable.name] = Word(network, bits, 0, span) + variable.low
        else:
            words[variable.name] = Word(network, bits, 0, span, variable.kind)
    return network, words, network.all_of(in_range)


def random_candidates(variables: Sequence[Variable], rng: np.random.Generator, count: int) -> list[int]:
    """Draw inputs uniformly among those within the variables' ranges."""
    inputs = [0] * count
    for variable, first in _placed(variables):
        offsets: list[int] = []
        while len(offsets) < count:
            drawn = random_inputs(rng, variable.width, count - len(offsets))
            offsets += [offset for offset in drawn if offset < variable.num_values]
        inputs = [index | offset << first for index, offset in zip(inputs, offsets)]
    return inputs


def nth_candidates(variables: Sequence[Variable], ranks: np.ndarray) -> np.ndarray:
    """Return the inputs at these places in the rising list of those within the variables' ranges."""
    inputs = np.zeros_like(ranks)
    for variable, first in _placed(variables):
        ranks, offsets = np.divmod(ranks, variable.num_values)
        inputs |= offsets << first
    return inputs


def natural_order(name: str) -> list[Any]:
    """Sort key that puts x2 before x10."""
    return [(len(part), part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]
