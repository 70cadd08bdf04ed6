"""Problems as JSON values, for results, the journal and sweeps."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..errors import GroverWarning, InputError
from ..logic.counting import Count
from . import dimacs, graph, marked, stored_network
from .expressions import reader as expression
from .imported import oracle as own_oracle
from .problem import Problem
from .statement import Statement
from .tables import reader as table

READERS: dict[str, Callable[..., Statement]] = {
    "marked": marked.read,
    "expression": expression.read,
    "dimacs": dimacs.read,
    "graph": graph.read,
    "table": table.read,
    "circuit": own_oracle.read,
    "network": stored_network.read,
}
"""For each kind of source, the function that builds the statement from the source's other keys."""


WORDING = ("description", "origin", "roles")
"""The keys that say how a problem is shown or where it came from, and not what it is."""


def dump_problem(problem: Problem) -> dict[str, Any]:
    """Return JSON values from which ``load_problem`` rebuilds the problem, with no other file."""
    statement = problem.statement
    source = statement.source or stored_network.source_of(statement)
    stored = {**source, "description": problem.description, "max_qubits": statement.max_qubits}
    if statement.synthesis != "optimised":
        stored["synthesis"] = statement.synthesis
    if statement.counts:
        stored["counts"] = [{"qubits": list(qubits), "ones": ones} for qubits, ones in statement.counts]
    if statement.origin:
        stored["origin"] = {flag: value for flag, value in statement.origin.items() if value is not None}
    return stored


def load_problem(stored: Mapping[str, Any]) -> Problem:
    if stored.get("kind") not in READERS:
        raise InputError(f"Unknown kind of problem {stored.get('kind')!r}. Upgrade grover-qiskit to open it.")
    shared = ("kind", "description", "origin", "max_qubits", "synthesis", "counts")
    source = {key: value for key, value in stored.items() if key not in shared}
    with warnings.catch_warnings(action="ignore", category=GroverWarning):  # they were shown when it was first read
        statement = READERS[stored["kind"]](**source)
    counts = tuple(Count(tuple(count["qubits"]), count["ones"]) for count in stored.get("counts", ()))
    problem = Problem(replace(statement, origin=stored.get("origin", {}), counts=counts or None))
    return problem.with_max_qubits(stored.get("max_qubits")).with_synthesis(stored.get("synthesis"))


def pickled(problem: Problem) -> tuple[Callable[..., Problem], tuple[Any, ...]]:
    """Return what ``pickle`` needs. A Python function is stored as blind, which keeps its data apart for later."""
    return _unpickled, (dump_problem(problem.with_synthesis("blind")), problem.statement.synthesis)


def _unpickled(stored: Mapping[str, Any], synthesis: str) -> Problem:
    return load_problem(stored).with_synthesis(synthesis)
