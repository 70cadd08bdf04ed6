"""Writing out an expression's loops and ranges, so that only plain operators remain."""

from __future__ import annotations

import ast
import copy
from collections.abc import Iterator

from ...errors import InputError
from .evaluation import evaluator
from .notations import negation
from .tree_tools import names, rewritten

MAX_EXPANDED_NODES = 1_000_000


def constant_range(node: ast.expr) -> range | None:
    """Return the range that a call of ``range`` on constants spells; None for any other node."""
    if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "range"):
        return None
    if any(map(names, node.args)):
        return None
    try:
        return range(*(int(evaluator(argument)({})) for argument in node.args))
    except (TypeError, ValueError):
        raise InputError("range takes a stop; a start and a stop; or those and a step that is not 0.") from None


def expanded(tree: ast.expr) -> ast.expr:
    """Write out comprehensions over constants, and turn ``x in range(...)`` into comparisons."""
    budget = MAX_EXPANDED_NODES

    def spend(nodes: int) -> None:
        nonlocal budget
        budget -= nodes
        if budget < 0:
            raise InputError(f"The expression expands past the limit of {MAX_EXPANDED_NODES:,} terms.")

    def listed(node: ast.expr) -> list[ast.expr]:
        numbers = constant_range(node)
        if numbers is not None:
            spend(max(0, (numbers.stop - numbers.start) // numbers.step))
            return [ast.Constant(number) for number in numbers]
        if not isinstance(node, ast.List | ast.Tuple | ast.Set):
            raise InputError("After 'for ... in', write a list or a range of constants.")
        return node.elts

    def unrolled(element: ast.expr, loops: list[ast.comprehension]) -> Iterator[ast.expr]:
        if not loops:
            yield rewritten(element, change)
            return
        loop = loops[0]
        if not isinstance(loop.target, ast.Name):
            raise InputError("A 'for' takes one name.")
        rest = ast.ListComp(element, [ast.comprehension(loop.target, ast.List([]), loop.ifs, 0), *loops[1:]])
        for value in listed(loop.iter):
            spend(sum(1 for _ in ast.walk(rest)))
            bound = _substituted(rest, loop.target.id, value)
            assert isinstance(bound, ast.ListComp)
            tests = bound.generators[0].ifs
            if any(map(names, tests)):
                raise InputError("The 'if' of a 'for' may test only constants. Write 'a if c else 0' before the 'for'.")
            if all(evaluator(test, as_condition=True)({}) for test in tests):
                yield from unrolled(bound.elt, bound.generators[1:])

    def change(node: ast.expr) -> ast.expr | None:
        match node:
            case ast.ListComp() | ast.GeneratorExp() | ast.SetComp():
                return ast.List(list(unrolled(node.elt, node.generators)))
            case ast.Compare(
                ops=[ast.In() | ast.NotIn() as test], comparators=[ast.Call(func=ast.Name(id="range")) as span]
            ):
                inside = rewritten(_within(node.left, span), change)
                return inside if isinstance(test, ast.In) else negation(inside)
            case ast.Call(func=ast.Name(id="range")):
                return ast.List(listed(node))
        return None

    return rewritten(tree, change)


def _substituted(tree: ast.expr, name: str, value: ast.expr) -> ast.expr:
    def change(node: ast.expr) -> ast.expr | None:
        is_use = (
            isinstance(node, ast.Name) and node.id == name and not isinstance(getattr(node, "ctx", None), ast.Store)
        )
        return copy.deepcopy(value) if is_use else None

    return rewritten(copy.deepcopy(tree), change)


def _within(value: ast.expr, span: ast.Call) -> ast.expr:
    numbers = constant_range(span)
    if numbers is None:
        if len(span.args) not in (1, 2):
            raise InputError("A range whose ends are variables cannot have a step.")
        start, stop = span.args if len(span.args) == 2 else (ast.Constant(0), *span.args)
        return ast.Compare(start, [ast.LtE(), ast.Lt()], [value, stop])
    if numbers.step < 0:
        numbers = numbers[::-1]
    inside = ast.Compare(ast.Constant(numbers.start), [ast.LtE(), ast.Lt()], [value, ast.Constant(numbers.stop)])
    if numbers.step == 1:
        return inside
    remainder = ast.BinOp(copy.deepcopy(value), ast.Mod(), ast.Constant(numbers.step))
    return ast.BoolOp(
        ast.And(), [inside, ast.Compare(remainder, [ast.Eq()], [ast.Constant(numbers.start % numbers.step)])]
    )
