"""Writing out an expression's loops, ranges and arrays, so that only plain operators remain."""

from __future__ import annotations

import ast
import copy
from collections.abc import Iterator, Mapping

from ...errors import InputError
from .evaluation import evaluator, list_depth
from .notations import negation
from .tree_tools import names, rewritten

MAX_EXPANDED_NODES = 1_000_000
_LIST_FUNCTIONS = ("range", "len", "zip", "enumerate")
_NOT_A_LIST = "After 'for ... in', write a list or a range of constants, or an array. So too in len, zip and enumerate."

Bindings = Mapping[str, ast.expr]
"""What the names of arrays and of loop variables stand for."""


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


def expanded(tree: ast.expr, arrays: Bindings) -> ast.expr:
    """Write out arrays and comprehensions, and turn ``x in range(...)`` into comparisons."""
    writer = _Writer()

    def change(node: ast.expr) -> ast.expr | None:
        """The writer recurses, so it gets only the parts that need it, and never a whole long formula."""
        match node:
            case ast.ListComp() | ast.GeneratorExp() | ast.SetComp() | ast.Subscript():
                return writer.written(node, arrays)
            case ast.Compare(comparators=[ast.Call(func=ast.Name(id="range"))]):
                return writer.written(node, arrays)
            case ast.Call(func=ast.Name(id=name)) if name in _LIST_FUNCTIONS:
                return writer.written(node, arrays)
            case ast.Name(id=name) if name in arrays:
                return writer.written(node, arrays)
        return None

    return rewritten(tree, change)


class _Writer:
    """Makes new trees, in which each bound name is replaced by a copy of what it stands for."""

    def __init__(self) -> None:
        self.budget = MAX_EXPANDED_NODES

    def spend(self, nodes: int) -> None:
        self.budget -= nodes
        if self.budget < 0:
            raise InputError(f"The expression expands past the limit of {MAX_EXPANDED_NODES:,} terms.")

    def written(self, node: ast.expr, bound: Bindings) -> ast.expr:
        self.spend(1)
        node, bound = self.resolved(node, bound)
        match node:
            case ast.ListComp() | ast.GeneratorExp() | ast.SetComp():
                return ast.List(list(self.unrolled(node.elt, node.generators, bound)))
            case ast.Compare(
                ops=[ast.In() | ast.NotIn() as test], comparators=[ast.Call(func=ast.Name(id="range")) as span]
            ):
                ends = [self.written(end, bound) for end in span.args]
                inside = _within(self.written(node.left, bound), ast.Call(span.func, ends, span.keywords))
                return inside if isinstance(test, ast.In) else negation(inside)
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _LIST_FUNCTIONS:
                return self.applied(name, [self.written(argument, bound) for argument in node.args])
        twin = copy.copy(node)
        for field, child in ast.iter_fields(node):
            if isinstance(child, list):
                setattr(twin, field, [self.written(one, bound) if isinstance(one, ast.expr) else one for one in child])
            elif isinstance(child, ast.expr) and not (field == "func" and isinstance(child, ast.Name)):
                setattr(twin, field, self.written(child, bound))
        return twin

    def resolved(self, node: ast.expr, bound: Bindings) -> tuple[ast.expr, Bindings]:
        """Follow a bound name, or a constant index to a row or to an array's variable, without copying the rest."""
        if isinstance(node, ast.Name) and node.id in bound:
            return bound[node.id], {}
        if not isinstance(node, ast.Subscript):
            return node, bound
        whole, inner = self.resolved(node.value, bound)
        if not isinstance(whole, ast.List | ast.Tuple) or not whole.elts:
            return node, bound
        if isinstance(node.slice, ast.Slice):
            ends = (node.slice.lower, node.slice.upper, node.slice.step)
            start, stop, step = (None if end is None else self.whole_number(end, bound) for end in ends)
            if step == 0:
                raise InputError("A slice's step cannot be 0.")
            return ast.List(whole.elts[start:stop:step]), inner
        if not (list_depth(whole) > 1 or "[" in getattr(whole.elts[0], "id", "")):
            return node, bound
        index = self.written(node.slice, bound)
        if names(index):
            return node, bound
        place = evaluator(index)({})
        if not isinstance(place, int) or not -len(whole.elts) <= place < len(whole.elts):
            raise InputError(f"There is no [{ast.unparse(index)}] among {len(whole.elts)} items, which count from 0.")
        return self.resolved(whole.elts[int(place)], inner)

    def whole_number(self, node: ast.expr, bound: Bindings) -> int:
        written = self.written(node, bound)
        number = None if names(written) else evaluator(written)({})
        if not isinstance(number, int):
            raise InputError("A slice of a list takes whole constants.")
        return int(number)

    def applied(self, function: str, arguments: list[ast.expr]) -> ast.expr:
        if function == "range":
            numbers = constant_range(ast.Call(ast.Name(function), arguments, []))
            if numbers is None:
                raise InputError(_NOT_A_LIST)
            self.spend(max(0, (numbers.stop - numbers.start) // numbers.step))
            return ast.List([ast.Constant(number) for number in numbers])
        if len(arguments) != 1 and function != "zip":
            raise InputError(f"{function} takes one list.")
        lists = list(map(_items, arguments))
        if function == "len":
            return ast.Constant(len(lists[0]))
        if function == "enumerate":
            lists.insert(0, [ast.Constant(place) for place in range(len(lists[0]))])
        if len(set(map(len, lists))) > 1:
            raise InputError(f"The lists in zip differ in length: {', '.join(str(len(one)) for one in lists)}.")
        return ast.List([ast.Tuple(list(items)) for items in zip(*lists)])

    def unrolled(self, element: ast.expr, loops: list[ast.comprehension], bound: Bindings) -> Iterator[ast.expr]:
        if not loops:
            yield self.written(element, bound)
            return
        loop = loops[0]
        for value in _items(self.written(loop.iter, bound)):
            self.spend(1)
            inner = {**bound, **_unpacked(loop.target, value)}
            tests = [self.written(test, inner) for test in loop.ifs]
            if any(map(names, tests)):
                raise InputError("The 'if' of a 'for' may test only constants. Write 'a if c else 0' before the 'for'.")
            if all(evaluator(test, as_condition=True)({}) for test in tests):
                yield from self.unrolled(element, loops[1:], inner)


def _items(node: ast.expr) -> list[ast.expr]:
    if not isinstance(node, ast.List | ast.Tuple | ast.Set):
        raise InputError(_NOT_A_LIST)
    return node.elts


def _unpacked(target: ast.expr, value: ast.expr) -> dict[str, ast.expr]:
    if isinstance(target, ast.Name):
        return {target.id: value}
    if not isinstance(target, ast.Tuple | ast.List):
        raise InputError("A 'for' takes a name, or several as in 'for i, j in'.")
    if not isinstance(value, ast.Tuple | ast.List) or len(value.elts) != len(target.elts):
        raise InputError(f"'for {ast.unparse(target)}' needs {len(target.elts)} values in each item of its list.")
    return {name: part for pair in zip(target.elts, value.elts) for name, part in _unpacked(*pair).items()}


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
