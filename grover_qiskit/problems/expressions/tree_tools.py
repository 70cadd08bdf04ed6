"""Walking and rewriting expression trees."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any


def names(tree: ast.expr) -> set[str]:
    """Return the variables that a tree mentions."""
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in called}


def rewritten(tree: ast.expr, change: Callable[[ast.expr], ast.expr | None]) -> ast.expr:
    """Replace, in place and outermost first, each node for which ``change`` returns another.

    Long formulas are too deep for ``ast.NodeTransformer``, which recurses.
    """
    root = ast.Expression(tree)
    stack: list[ast.AST] = [root]

    def visited(child: Any) -> Any:
        replacement = change(child) if isinstance(child, ast.expr) else None
        if replacement is None and isinstance(child, ast.AST):
            stack.append(child)
        return replacement or child

    while stack:
        parent = stack.pop()
        for name, child in ast.iter_fields(parent):
            setattr(parent, name, [visited(item) for item in child] if isinstance(child, list) else visited(child))
    return root.body
