"""What a reader makes of an input, and what the rest of the package works from.

``Problem`` and ``Function`` are the public faces of these two records.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..gates.gate import Gate
from ..logic.counting import Count
from ..logic.decimals import Scaled
from ..logic.evaluate import evaluate
from ..logic.formula import Formula, ShapeNetwork
from ..logic.network import Network
from ..logic.words import Word, as_word
from ..support.options import option
from ..support.validation import check_range
from .variables import Variable, concrete_values, symbolic_values, total_width

Values = Mapping[str, Any]

SYNTHESES = ("optimised", "literal", "enumerated", "blind")
READING = 2
"""Goes into a source whose text release 0.1.0 read otherwise, so that a sweep does not take up that release's rows."""
THIRD_READING = 3
"""The same, for a text that was read otherwise in the release after that one too."""


@dataclass(frozen=True)
class OwnOracle:
    """A user's checked circuit, on the search qubits and then its work qubits."""

    gates: list[Gate]
    num_work: int
    is_phase: bool  # otherwise a bit oracle, whose output is its last work qubit


@dataclass(frozen=True)
class Stages:
    """A predicate in two parts, of which many searches share the first."""

    function: ValueStatement
    test: Callable[[Any], Any]


@dataclass(frozen=True, eq=False, kw_only=True)
class Statement:
    """A predicate, held twice: as logic that becomes the circuit, and as plain Python that checks the answers."""

    description: str
    variables: tuple[Variable, ...]
    logic: Formula | OwnOracle
    check: Callable[[int], bool]
    check_many: Callable[[Any], np.ndarray] | None = None  # where one input costs as much as many
    build: Callable[[Network], int] | None = None  # states the predicate again, on a network that may hide its data
    source: Mapping[str, Any] | None = None  # JSON values from which the reader builds it again
    origin: Mapping[str, Any] = field(default_factory=dict)  # the flags with which its file was read
    marked: tuple[int, ...] = ()  # the solutions, where the user listed them
    record: Callable[[int], dict[str, str]] | None = None  # a table's cells in a row
    max_qubits: int | None = None
    synthesis: str = "optimised"
    stages: Stages | None = None  # where it tests a function's value
    counts: tuple[Count, ...] | None = None  # that every candidate meets; None until they have been looked for
    read_from: OwnOracle | None = None  # where the logic was read out of the user's gates

    @property
    def is_table(self) -> bool:
        return self.record is not None

    @cached_property
    def shape(self) -> Formula | None:
        """The logic with its data left open; None if it has no data."""
        if self.build is None:
            return None
        network = ShapeNetwork(total_width(self.variables))
        shape = network.shape(self.build(network))
        return shape if shape.data else None

    def screen(self, inputs: Sequence[int] | np.ndarray) -> np.ndarray:
        """Evaluate the predicate classically on many inputs at once, by its logic where it has any."""
        if isinstance(self.logic, Formula):
            return evaluate(self.logic.network, self.logic.output, inputs)
        assert self.check_many is not None
        return self.check_many(inputs)


@dataclass(frozen=True, eq=False, kw_only=True)
class ValueStatement:
    """An integer function, held twice in the same way."""

    description: str
    variables: tuple[Variable, ...]
    word: Word
    allowed: int  # the literal for "within range, and meets the constraint"
    compute: Callable[[int], int | None]  # None where the input is not allowed
    scale: int = 1  # decimals are held as whole multiples of 1 / scale
    record: Callable[[int], dict[str, str]] | None = None
    max_qubits: int | None = None
    maximize: bool = False  # its own sense, where it comes from a model
    origin: Mapping[str, Any] = field(default_factory=dict)  # the flags that state it; none for Python's objects
    read_again: Callable[[], ValueStatement] | None = None  # can be pickled, which ``compute`` cannot

    def excluding(self, inputs: frozenset[int]) -> ValueStatement:
        """Return the same function, with these inputs no longer allowed."""
        network = self.word.network
        is_listed = network.parity(network.equals(network.inputs, index) for index in sorted(inputs))

        def compute(index: int) -> int | None:
            return None if index in inputs else self.compute(index)

        return replace(self, allowed=network.all_of([self.allowed, is_listed ^ 1]), compute=compute, read_again=None)

    def where(self, test: Callable[[Any], Any], description: str, counts: tuple[Count, ...] | None = ()) -> Statement:
        """Return the search for an allowed input whose value passes a test."""
        network = self.word.network
        passes = as_word(network, test(self.word)).nonzero

        def check(index: int) -> bool:
            value = self.compute(index)
            return value is not None and bool(test(value))

        return Statement(
            description=description,
            variables=self.variables,
            logic=Formula(network, network.all_of([self.allowed, passes])),
            check=check,
            record=self.record,
            max_qubits=self.max_qubits,
            stages=Stages(self, test),
            counts=counts,
        )


def condition_on(variables: Sequence[Variable], condition: Callable[[Values], Any], network: Network) -> int:
    """Return the literal for "within range, and meets the condition"."""
    _, words, in_range = symbolic_values(variables, network)
    return network.all_of([in_range, as_word(network, condition(words)).nonzero])


def traced(
    description: str,
    variables: tuple[Variable, ...],
    value: Callable[[Values], Any],
    allowed: Callable[[Values], Any],
) -> ValueStatement:
    """Call ``value`` and ``allowed`` on symbolic words for the circuit, and keep them for checking answers."""
    network, words, in_range = symbolic_values(variables)
    returned = value(words)
    scale = returned.scale if isinstance(returned, Scaled) else 1
    returned = _units_of(returned)
    if not hasattr(returned, "__index__"):
        raise InputError(f"{description} returned {type(returned).__name__}, not an integer or a condition.")
    constraint = network.all_of([in_range, as_word(network, allowed(words)).nonzero])

    def compute(index: int) -> int | None:
        values = concrete_values(variables, index)
        if values is None or not allowed(values):
            return None
        return int(operator.index(_units_of(value(values))))

    return ValueStatement(
        description=description,
        variables=variables,
        word=+as_word(network, returned),  # from here on it is a plain number
        allowed=constraint,
        compute=compute,
        scale=scale,
    )


def _units_of(value: Any) -> Any:
    """A decimal's scale follows from the expression alone, so it is the same for every input."""
    return value.units if isinstance(value, Scaled) else value


def check_max_qubits(max_qubits: int | None) -> int | None:
    return None if max_qubits is None else check_range(option("max_qubits"), max_qubits, 1, 10**9)
