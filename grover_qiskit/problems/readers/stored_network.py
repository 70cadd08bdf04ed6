"""A stored logic network: what remains of a Python function in a result or in the journal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from functools import partial
from typing import Any

from ...logic.evaluate import evaluate
from ...logic.network import dump_network, load_network
from ..statement import Formula, Statement
from ..variables import Variable, total_width


def source_of(statement: Statement) -> dict[str, Any]:
    assert isinstance(statement.logic, Formula)
    return {
        "kind": "network",
        "name": statement.description,
        "variables": [list(astuple(variable)) for variable in statement.variables],
        **dump_network(statement.logic.network, statement.logic.output),
    }


def read(*, name: str, variables: Sequence[Any], nodes: Sequence[Any], output: int) -> Statement:
    declared = tuple(Variable(*values) for values in variables)
    network = load_network(total_width(declared), nodes)
    check_many = partial(evaluate, network, output)
    return Statement(
        description=name,
        variables=declared,
        logic=Formula(network, output),
        check=lambda index: bool(check_many([index])[0]),
        check_many=check_many,
    )
