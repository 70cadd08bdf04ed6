"""Boolean and integer expressions."""

from __future__ import annotations

import ast
import keyword
from collections.abc import Mapping, Sequence

from ...errors import InputError
from ...logic.words import as_word
from ...messages import shorten, warn
from ..parsing import syntax
from ..statement import Formula, Statement, ValueStatement
from ..variables import Domain, Variable, concrete_values, declare, natural_order, symbolic_values
from .python_function import traced


def read(*, text: str, variables: Mapping[str, Domain]) -> Statement:
    tree = syntax.parse(text)
    condition = syntax.evaluator(tree, as_condition=True)
    found = variables_of(variables, tree)
    network, words, in_range = symbolic_values(found)
    output = network.all_of([in_range, as_word(network, condition(words)).nonzero])

    def check(index: int) -> bool:
        values = concrete_values(found, index)
        return values is not None and bool(condition(values))

    ranges = {variable.name: f"{variable.low}..{variable.high}" for variable in found if not variable.is_flag}
    source = {"kind": "expression", "text": text, "variables": ranges}
    return Statement(
        description=shorten(text, 100), variables=found, logic=Formula(network, output), check=check, source=source
    )


def read_values(*, text: str, where: str | None, variables: Mapping[str, Domain]) -> ValueStatement:
    tree = syntax.parse(text)
    constraint = syntax.parse("True" if where is None else where)
    value = syntax.evaluator(tree)
    allowed = syntax.evaluator(constraint, as_condition=True)
    description = shorten(text if where is None else f"{text} where {where}", 100)
    return traced(description, variables_of(variables, tree, constraint), value, allowed)


def variables_of(domains: Mapping[str, Domain], *trees: ast.expr) -> tuple[Variable, ...]:
    """Return the declared variables in their order, then the others as booleans in natural order."""
    for name in domains:
        if not name.isidentifier() or keyword.iskeyword(name):
            raise InputError(f"{shorten(name)!r} cannot name a variable. Use letters, digits and _.")
    others = sorted(set().union(*map(syntax.names, trees)) - set(domains), key=natural_order)
    for tree in trees:
        _warn_of_slips(tree, others, bool(domains))
    return (*declare(domains), *(Variable(name, 0, 1, is_flag=True) for name in others))


def _warn_of_slips(tree: ast.expr, undeclared: Sequence[str], has_declared: bool) -> None:
    """Point out what is valid here, and in Python, but is seldom meant."""
    arithmetic: set[str] = set()
    for node in ast.walk(tree):
        match node:
            case ast.Compare(comparators=[ast.BinOp(op=ast.BitAnd() | ast.BitOr()), _, *_]):
                warn("& and | bind tighter than comparisons. To join comparisons, write `and` and `or`.")
            case ast.BinOp(op=ast.BitXor(), left=left, right=ast.Constant(value=2 | 3) as right):
                if left.end_col_offset == right.col_offset - 1:
                    warn("^ is XOR. For a power, write **.")
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Mod()):
                # Adding up booleans is a way to count them, unless integers are about.
                sides = (side.id for side in (node.left, node.right) if isinstance(side, ast.Name))
                arithmetic.update(sides if has_declared or not isinstance(node.op, ast.Add) else ())
            case ast.Compare(left=ast.Name(id=name), comparators=[ast.Constant(value=int() as number), *_]):
                if number > 1:
                    arithmetic.add(name)
    if bits := [name for name in undeclared if name in arithmetic]:
        warn(f"Undeclared variables are single bits: {shorten(', '.join(bits))}. For more, add --var {bits[0]}:4.")
