"""Collision finding."""

from __future__ import annotations

import math

from ..analysis.results.family_results import CollisionResult
from ..backends.registry import BackendLike
from ..errors import InputError, OverBudget
from ..logic.helpers import one_of
from ..problems.function import Function
from ..problems.problem import Problem
from ..randomness import random_inputs
from ..validation import check_probability
from .runner import Runner
from .value_search import any_allowed_input, find_solutions, shown_value, workload_of

MAX_TABLE = 2**13


def collide(
    function: Function, *, confidence: float = 0.99, backend: BackendLike = "auto", seed: int | None = None
) -> CollisionResult:
    """Find two inputs with one value (Brassard, Hoyer and Tapp, 1997): O(N^1/3) queries if it is two-to-one.

    Evaluate N^1/3 inputs classically, then search the others for a value in that table. If none is
    found, collisions are rarer than promised: the table is doubled, up to 8,192 entries.
    """
    miss = 1 - check_probability("confidence", confidence)
    runner, bits = Runner(backend, seed, workload_of(any_allowed_input(function))), function.num_search_qubits
    size, largest = math.ceil(2 ** (bits / 3)), min(MAX_TABLE, 2**bits)
    if size > MAX_TABLE:
        raise InputError(f"Collision search on {bits} bits needs a table past the limit of {MAX_TABLE:,} entries.")
    table: dict[int, int] = {}  # value to input
    tried: set[int] = set()
    pair: tuple[int, ...] = ()
    notes = []
    try:
        while not pair and len(tried) < largest:
            if pair := _fill(table, tried, min(size, largest), function, runner):
                notes.append("The pair turned up in the classical table, with no quantum search needed for it.")
            elif table and len(tried) < 2**bits and (found := find_solutions(runner, _partners(function, table), miss)):
                pair = (table[function._compute(found[0]) or 0], found[0])
            size *= 2
    except OverBudget as error:
        if not runner.samples:
            raise
        notes.append(f"Stopped early. {error}")
    if not pair:
        is_certain = len(tried) == 2**bits
        notes.append("In the end every input was tried classically." if is_certain else "One may still exist.")
    classical = len(tried) + len(runner.samples)
    return CollisionResult(
        inputs=tuple(function.decode(index) for index in sorted(pair)),
        value=shown_value(function, function._compute(pair[0]) or 0) if pair else None,
        classical_queries=classical,
        num_search_qubits=bits,
        function=function.description,
        **runner.report(notes, classical_queries=classical),
    )


def _fill(table: dict[int, int], tried: set[int], size: int, function: Function, runner: Runner) -> tuple[int, ...]:
    """Evaluate new random inputs until so many are tried, or until two of them collide."""
    while len(tried) < size:
        (index,) = random_inputs(runner.rng, function.num_search_qubits, 1)
        if index not in tried:
            tried.add(index)
            value = function._compute(index)
            if value is not None and table.setdefault(value, index) != index:
                return table[value], index
    return ()


def _partners(function: Function, table: dict[int, int]) -> Problem:
    """Return the search for an input outside the table whose value is in it."""
    values = frozenset(table)
    others = function._excluding(frozenset(table.values()))
    return others._where(
        lambda value: one_of(value, values), f"{function.description}, among {len(table)} known values"
    )
