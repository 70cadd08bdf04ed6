"""A stored logic network: what remains of a Python function in a result or in the journal."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from ...logic.evaluate import evaluate
from ...logic.network import load_network
from ..problem import Formula, Problem
from ..variables import Variable, total_width


def read(*, name: str, variables: Sequence[Any], nodes: Sequence[Any], output: int) -> Problem:
    declared = tuple(Variable(*fields) for fields in variables)
    network = load_network(total_width(declared), nodes)
    check = partial(evaluate, network, output)
    return Problem(name, declared, Formula(network, output), lambda index: bool(check([index])[0]), _check_many=check)
