"""Cut rewriting: replacing small pieces of a predicate by cheaper ones that compute the same.

A *cut* is a few ANDs below some root, seen as a function of the forms that enter them, its *wires*. Its truth table
is looked up in ``small_circuits``, and the result is taken if it saves more than it adds.

Where another conjunct that depends on those wires alone is false, the whole predicate is false. There the cut may
compute anything: those rows of its table are *don't cares*. In ``x + y == 11`` the lowest bits must differ, so their
carry ``x0 AND y0`` is 0 wherever it matters, and goes.

Fair play: a cut has at most four wires, and fewer than there are inputs. A conjunct that is a bare variable is never
used as a don't care, so no variable is replaced by a value. A small problem can still end up partly solved, and
``oracles.disclosure`` reports that.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..span import Span
from .forms import AndGraph, rebuilt, xors_in
from .small_circuits import ALWAYS, WIRES, Known, Recipe, degree, recipes

MAX_WIRES = 4
MAX_CUT_ANDS = 6
CUTS_PER_ROOT = 24
MAX_REUSED_ANDS = 4
MAX_JOINED_CONJUNCTS = 16
MAX_PASSES = 4


class _Root(NamedTuple):
    """What is to be replaced: a form wherever it occurs, or the AND of two conjuncts."""

    forms: tuple[int, ...]
    occurs_as: int = 0  # a form holds the root if it has all of these signals


def improved(graph: AndGraph, *, and_cost: float, max_wires: int = MAX_WIRES) -> AndGraph:
    """Rewrite cuts until none gains. ``and_cost`` is what an AND is worth in XORs."""
    wires = min(max_wires, graph.num_inputs - 1)
    for _ in range(MAX_PASSES):
        before = graph
        graph = _without_implied_conjuncts(graph, wires)
        position = 0
        while position < len(roots := _roots(graph)):
            better = _rewritten(graph, roots[position], wires, and_cost)
            graph = better or graph
            position += better is None
        if graph is before:
            break
    return graph


def _cost(graph: AndGraph, and_cost: float) -> float:
    return and_cost * graph.count_ands + graph.count_xors


def _without_implied_conjuncts(graph: AndGraph, wires: int) -> AndGraph:
    """Drop a conjunct that is the XOR of a few others: where they hold, so does it."""
    lightest_first = sorted((form for form in graph.conjuncts if not graph.is_input(form)), key=xors_in)
    sums = Span()
    for number, form in enumerate(lightest_first):
        rest, others = sums.reduced(form ^ 1)
        if not rest and others.bit_count() <= wires:
            kept = [conjunct for conjunct in graph.conjuncts if conjunct != form]
            return _without_implied_conjuncts(rebuilt(graph, [], kept, lambda form: form), wires)
        sums.add(form ^ 1, 1 << number)
    return graph


def _roots(graph: AndGraph) -> list[_Root]:
    signals = [1 << signal for signal in range(graph.first_and, graph.first_and + len(graph.ands))]
    roots = [_Root((signal,), signal) for signal in signals]
    for form in dict.fromkeys(graph.forms):
        ands = form >> graph.first_and << graph.first_and
        if ands and xors_in(form):
            roots.append(_Root((form,), form & ~1))
    gates = [form for form in graph.conjuncts if not graph.is_input(form)]
    if len(gates) <= MAX_JOINED_CONJUNCTS:
        roots += [_Root((a, b)) for a, b in combinations(gates, 2) if graph.cone(a) & graph.cone(b) > 1]
    return roots


def _cuts(graph: AndGraph, root: _Root, most_wires: int) -> Iterator[tuple[int, list[int]]]:
    """Yield the ANDs of each cut as a mask, with its wires."""
    queue = [0]
    seen = {0}
    for inside in queue:
        forms = [*root.forms, *(form for signal in graph.ands_in(inside) for form in graph.operands(signal))]
        independent = Span()
        entering = sorted({form & ~inside & ~1 for form in forms}, key=xors_in)
        wires = [form for form in entering if independent.add(form)]
        if len(wires) <= most_wires and (inside or len(root.forms) > 1):
            yield inside, wires
        if len(wires) <= most_wires + 1 and inside.bit_count() < MAX_CUT_ANDS:
            wider = {inside | 1 << signal for wire in wires for signal in graph.ands_in(wire)} - seen
            seen |= wider
            queue += sorted(wider, reverse=True)[: max(0, CUTS_PER_ROOT - len(queue))]


def _dying(graph: AndGraph, root: _Root, inside: int) -> list[int]:
    """Return the cut's ANDs that nothing would read once the root is replaced."""
    if root.occurs_as:
        holders = sum(form & root.occurs_as == root.occurs_as for form in graph.forms)
        lost = Counter(dict.fromkeys(graph.ands_in(root.occurs_as), holders))
    else:
        lost = Counter(signal for form in root.forms for signal in graph.ands_in(form))
    dying = []
    for signal in reversed(list(graph.ands_in(inside))):
        if lost[signal] == graph.readers[signal]:
            dying.append(signal)
            lost.update(operand for form in graph.operands(signal) for operand in graph.ands_in(form))
    return dying


def _rewritten(graph: AndGraph, root: _Root, most_wires: int, and_cost: float) -> AndGraph | None:
    """Return the graph after the root's most promising rewrite, if that is a gain."""
    changed = _changed_by(graph, root)
    options = []
    for inside, wires in _cuts(graph, root, most_wires):
        dying = _dying(graph, root, inside)
        saved_ands = len(dying) + len(root.forms) - 1
        old_forms = [*root.forms, *(form for signal in dying for form in graph.operands(signal))]
        saved = and_cost * saved_ands + sum(map(xors_in, old_forms))
        for recipe in _recipes_in(graph, root, inside, wires, dying, changed):
            options.append((and_cost * len(recipe.new_ands) + recipe.xors - saved, recipe))
    for change, recipe in sorted(options)[:2]:
        if change < 0:
            candidate = _replaced(graph, root, recipe)
            if _cost(candidate, and_cost) < _cost(graph, and_cost):
                return candidate
    return None


def _changed_by(graph: AndGraph, root: _Root) -> int:
    """Return the ANDs whose value the rewrite may change. The new piece must not rely on them."""
    changed = 0
    for signal, pair in enumerate(graph.ands, start=graph.first_and):
        if any(_is_affected(form, root, changed) for form in pair):
            changed |= 1 << signal
    return changed


def _is_affected(form: int, root: _Root, changed: int) -> bool:
    return bool(form & changed or (root.occurs_as and form & root.occurs_as == root.occurs_as))


def _recipes_in(
    graph: AndGraph, root: _Root, inside: int, wires: Sequence[int], dying: Collection[int], changed: int
) -> Iterable[Recipe]:
    tables = Span()  # XOR is linear, so the truth tables of a few forms give those of all their sums
    tables.add(1, ALWAYS)
    known = [Known(wire, table) for wire, table in zip(wires, WIRES)]
    for entry in known:
        tables.add(*entry)
    reach = inside | 1
    for wire in wires:
        reach |= wire
    for signal, (a, b) in enumerate(graph.ands, start=graph.first_and):
        if (a | b) & ~reach or (changed & ~inside) >> signal & 1:
            continue
        first = tables.label_of(a)
        second = tables.label_of(b)
        if first is not None and second is not None and tables.add(1 << signal, first & second):
            reach |= 1 << signal
            is_reusable = signal not in dying and not _is_affected(1 << signal, root, changed)
            if is_reusable and len(known) < len(wires) + MAX_REUSED_ANDS:
                known.append(Known(1 << signal, first & second))
    table = ALWAYS
    for form in root.forms:
        found = tables.label_of(form)
        if found is None:
            return ()
        table &= found
    if any(_is_affected(wire, root, changed) for wire in wires):
        return ()
    care = ALWAYS
    for conjunct in graph.conjuncts:
        is_safe = conjunct not in root.forms and not _is_affected(conjunct, root, changed)
        if is_safe and not graph.is_input(conjunct) and (holds := tables.label_of(conjunct)) is not None:
            care &= holds
    saved_ands = len(dying) + len(root.forms) - 1
    if care == ALWAYS and len(known) == len(wires) and degree(table) > saved_ands:
        return ()  # it has as few ANDs as it can
    return recipes(table, care, known, saved_ands, graph.first_and + len(graph.ands))


def _replaced(graph: AndGraph, root: _Root, recipe: Recipe) -> AndGraph:
    if not root.occurs_as:
        kept = [form for form in graph.conjuncts if form not in root.forms]
        return rebuilt(graph, recipe.new_ands, [*kept, recipe.form], lambda form: form)
    difference = root.forms[0] ^ recipe.form

    def change(form: int) -> int:
        return form ^ difference if form & root.occurs_as == root.occurs_as else form

    return rebuilt(graph, recipe.new_ands, graph.conjuncts, change)
