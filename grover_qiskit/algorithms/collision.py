"""Collision finding (Brassard, Hoyer and Tapp, "Quantum algorithm for the collision problem", 1997)."""

from __future__ import annotations

import math
from typing import Unpack

import numpy as np

from ..analysis.results.family import CollisionResult
from ..backends.options import DeviceOptions, adjusted
from ..backends.registry import BackendLike
from ..errors import InputError, OverBudget
from ..logic.helpers import one_of
from ..problems.function import Function
from ..problems.problem import Problem
from ..support.options import option
from ..support.randomness import random_inputs
from ..support.validation import check_probability
from .runner import Runner
from .value_search import any_allowed_input, find_solutions, shown_value, value_at, workload_of

MAX_TABLE = 2**13

Pair = tuple[int, int]


def collide(
    function: Function,
    *,
    confidence: float = 0.99,
    backend: BackendLike = "auto",
    seed: int | None = None,
    **device: Unpack[DeviceOptions],
) -> CollisionResult:
    """Find two inputs with one value: in O(N^(1/3)) queries if it is two-to-one (Brassard, Hoyer and Tapp, 1997).

    Evaluate N^(1/3) inputs classically, then search the others for a value in that table. If none is found,
    collisions are rarer than promised: the table is doubled, up to 8,192 entries.

    Args:
        function: Whose values to compare.
        confidence: The chance with which each search must find a partner, if its table has one.
        backend: A name, ``IBM(...)`` or a Qiskit ``BackendV2``. ``"auto"`` takes a noiseless simulator.
        seed: Makes a local run repeatable.
        **device: ``fractional``, ``rzz``, ``decoupling``, ``noise`` and ``avoid_qubits``, as in ``search``.

    Returns:
        The two inputs and their value, or no inputs if none was found.

    Raises:
        InputError: An option is wrong, or the function is too large for the backend or the table.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> collide(Function.from_expression("x % 7", x=3), seed=1).inputs
        ({'x': 0}, {'x': 7})
    """
    backend = adjusted(backend, **device)
    allowed_miss = 1 - check_probability(option("confidence"), confidence)
    runner = Runner(backend, seed, workload_of(any_allowed_input(function)))
    bits = function.num_search_qubits
    size = math.ceil(2 ** (bits / 3))
    if size > MAX_TABLE:
        raise InputError(f"Collision search on {bits} bits needs a table past the limit of {MAX_TABLE:,} entries.")
    largest = min(MAX_TABLE, 2**bits)

    table = _Table(function)
    pair = None
    notes = []
    try:
        while pair is None and len(table.tried) < largest:
            pair = table.fill(min(size, largest), runner.rng)
            if pair:
                notes.append("The pair turned up in the classical table, with no quantum search needed for it.")
            elif table.input_of and not table.is_complete:
                partners = find_solutions(runner, table.partner_problem(), allowed_miss)
                if partners:
                    pair = (table.input_of[value_at(function, partners[0])], partners[0])
            size *= 2
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early. {error}")
    if pair is None:
        notes.append("In the end every input was tried classically." if table.is_complete else "One may still exist.")

    classical_queries = len(table.tried) + len(runner.samples)  # each round's outcome is checked
    return CollisionResult(
        inputs=tuple(function.decode(index) for index in sorted(pair or ())),
        value=shown_value(function, pair[0]) if pair else None,
        classical_queries=classical_queries,
        num_search_qubits=bits,
        function=function.description,
        **runner.result_fields(notes, classical_queries=classical_queries),
    )


class _Table:
    """The inputs that were evaluated classically."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.tried: set[int] = set()
        self.input_of: dict[int, int] = {}  # by value

    @property
    def is_complete(self) -> bool:
        return len(self.tried) == 2**self.function.num_search_qubits

    def fill(self, size: int, rng: np.random.Generator) -> Pair | None:
        """Evaluate new random inputs until so many are tried, or until two of them collide."""
        while len(self.tried) < size:
            (index,) = random_inputs(rng, self.function.num_search_qubits, 1)
            if index in self.tried:
                continue
            self.tried.add(index)
            value = self.function.statement.compute(index)
            if value in self.input_of:
                return self.input_of[value], index
            if value is not None:
                self.input_of[value] = index
        return None

    def partner_problem(self) -> Problem:
        """Return the search for an input outside the table whose value is in it."""
        values = frozenset(self.input_of)
        others = self.function.statement.excluding(frozenset(self.input_of.values()))
        description = f"{self.function.description}, among {len(values)} known values"
        return Problem(others.where(lambda value: one_of(value, values), description))
