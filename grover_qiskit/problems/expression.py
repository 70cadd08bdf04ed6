"""Boolean and integer expressions."""

from __future__ import annotations

import ast
import keyword
from collections.abc import Mapping

from ..errors import InputError, shorten, warn
from ..logic.network import FALSE
from ..logic.words import as_word
from . import syntax
from .problem import Formula, Problem
from .variables import Domain, Variable, concrete_values, declare, natural_order, symbolic_values


def read(*, text: str, variables: Mapping[str, Domain]) -> Problem:
    tree = syntax.parse(text)
    condition = syntax.evaluator(tree, as_condition=True)
    found = variables_of(variables, tree)
    network, words, in_range = symbolic_values(found)
    output = network.all_of([in_range, as_word(network, condition(words)).nonzero])
    if output == FALSE and len(found) > len(variables) and _has_numbers(tree):
        warn(f"Undeclared variables are single bits. To give one a width, add --var {found[-1].name}:4.")

    def check(index: int) -> bool:
        values = concrete_values(found, index)
        return values is not None and bool(condition(values))

    ranges = {variable.name: f"{variable.low}..{variable.high}" for variable in found if not variable.is_flag}
    source = {"kind": "expression", "text": text, "variables": ranges}
    return Problem(shorten(text, 100), found, Formula(network, output), check, source)


def variables_of(domains: Mapping[str, Domain], *trees: ast.expr) -> tuple[Variable, ...]:
    """Return the declared variables in their order, then the others as booleans in natural order."""
    for name in domains:
        if not name.isidentifier() or keyword.iskeyword(name):
            raise InputError(f"{shorten(name)!r} cannot name a variable. Use letters, digits and _.")
    others = sorted(set().union(*map(syntax.names, trees)) - set(domains), key=natural_order)
    return (*declare(domains), *(Variable(name, 0, 1, is_flag=True) for name in others))


def _has_numbers(tree: ast.expr) -> bool:
    return any(isinstance(node, ast.Constant) for node in ast.walk(tree))
