"""A stored logic network: what remains of a Python function in a result or in the journal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from functools import partial
from typing import Any

from ..logic.evaluate import evaluate
from ..logic.formula import Formula
from ..logic.network import Network, dump_network, load_network
from .statement import Statement
from .variables import Variable, total_width


def source_of(statement: Statement) -> dict[str, Any]:
    assert isinstance(statement.logic, Formula)
    source = {
        "kind": "network",
        "name": statement.description,
        "variables": [list(astuple(variable)) for variable in statement.variables],
        **dump_network(statement.logic.network, statement.logic.output),
    }
    shape = statement.shape if statement.synthesis == "blind" else None
    if shape:
        source["shape"] = {**dump_network(shape.network, shape.output), "data": list(shape.data)}
    return source


def read(
    *, name: str, variables: Sequence[Any], nodes: Sequence[Any], output: int, shape: Mapping[str, Any] | None = None
) -> Statement:
    declared = tuple(Variable(*values) for values in variables)
    network = load_network(total_width(declared), nodes)
    check_many = partial(evaluate, network, output)
    return Statement(
        description=name,
        variables=declared,
        logic=Formula(network, output),
        check=lambda index: bool(check_many([index])[0]),
        check_many=check_many,
        build=partial(_rebuilt, shape) if shape else None,
    )


def _rebuilt(shape: Mapping[str, Any], network: Network) -> int:
    inputs = [*network.inputs, *map(network.datum, shape["data"])]
    return load_network(len(inputs), shape["nodes"]).copied(shape["output"], inputs, network.add_folded)
