"""Boolean and integer expressions."""

from __future__ import annotations

import ast
import keyword
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...errors import InputError
from ...logic.formula import Formula
from ...logic.network import Mistake
from ...logic.words import as_word
from ...support.messages import shorten
from ..statement import READING, THIRD_READING, Statement, ValueStatement, condition_on, traced
from ..variables import Domain, Variable, concrete_values, declare, in_shape, natural_order, symbolic_values
from .ambiguity import warn_of_ambiguity
from .division import chain_guards_a_division, guarded
from .evaluation import evaluator
from .mistakes import warn_of_constants, warn_of_logic, warn_of_notation, warn_of_undeclared
from .syntax import has_not_before_a_sign, parse, with_truth_values
from .tree_tools import names


def read(*, text: str, variables: Mapping[str, Domain], reading: int | None = None) -> Statement:
    tree, has_truth_values = _parse(text, variables)
    condition = evaluator(guarded(tree), as_condition=True)
    found = variables_of(variables, tree)
    network, words, in_range = symbolic_values(found)
    holds = as_word(network, condition(words))
    logic = Formula(network, network.all_of([in_range, holds.nonzero]))
    warn_of_logic(network)
    warn_of_constants(tree, words, network, {})

    def check(index: int) -> bool:
        values = concrete_values(found, index)
        return values is not None and bool(condition(values))

    source: dict[str, Any] = {"kind": "expression", "text": text, "variables": _ranges(variables)}
    if has_truth_values or Mistake.INVERTED_BIT in network.mistakes:
        source["reading"] = READING
    if chain_guards_a_division(tree) or has_not_before_a_sign(text):
        source["reading"] = THIRD_READING
    build = partial(condition_on, found, condition)
    return Statement(
        description=shorten(text, 100), variables=found, logic=logic, check=check, build=build, source=source
    )


def read_values(*, text: str, where: str | None, variables: Mapping[str, Domain]) -> ValueStatement:
    tree, _ = _parse(text, variables)
    constraint, _ = _parse("True" if where is None else where, variables)
    allowed = evaluator(guarded(constraint, tree), as_condition=True)
    description = shorten(text if where is None else f"{text} where {where}", 100)
    statement = traced(description, variables_of(variables, tree, constraint), evaluator(tree), allowed)
    warn_of_logic(statement.word.network)
    origin = {"expr": text, "where": where, "variables": _ranges(variables)}
    read_again = partial(read_values, text=text, where=where, variables=variables)
    return replace(statement, origin=origin, read_again=read_again)


def _ranges(domains: Mapping[str, Domain]) -> dict[str, Any]:
    """Return the declarations as JSON values."""
    spans = {variable.name: f"{variable.low}..{variable.high}" for variable in declare(domains)}
    return {name: in_shape(name, domain, lambda leaf, _: spans[leaf]) for name, domain in domains.items()}


def _parse(text: str, domains: Mapping[str, Domain]) -> tuple[ast.expr, bool]:
    """Return the tree, and whether it spells true or false otherwise than Python does."""
    declared = {variable.name: variable for variable in declare(domains)}
    arrays = {
        name: in_shape(name, domain, lambda leaf, _: ast.Name(leaf), ast.List)
        for name, domain in domains.items()
        if name not in declared
    }
    tree = parse(text, arrays)
    mentioned = names(tree)
    tree = with_truth_values(tree, declared)
    warn_of_notation(tree)
    signed = {name for name, variable in declared.items() if variable.low < 0}
    warn_of_ambiguity(text, tree, declared, signed.__contains__)
    return tree, names(tree) != mentioned


def variables_of(domains: Mapping[str, Domain], *trees: ast.expr) -> tuple[Variable, ...]:
    """Return the declared variables in their order, then the others as booleans in natural order."""
    for name in domains:
        if not name.isidentifier() or keyword.iskeyword(name):
            raise InputError(f"{shorten(name)!r} cannot name a variable. Use letters, digits and _.")
    declared = declare(domains)
    others = sorted(set().union(*map(names, trees)) - {variable.name for variable in declared}, key=natural_order)
    for tree in trees:
        warn_of_undeclared(tree, others, has_declared=bool(domains))
    return (*declared, *(Variable(name, 0, 1, is_flag=True) for name in others))
