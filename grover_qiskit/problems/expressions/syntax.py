"""From an expression's text to a tree. The language is a small part of Python's, and is never passed to ``eval``."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Collection

from ...errors import InputError
from ...support.messages import shorten
from .expansion import Bindings, expanded
from .notations import Unreadable, parse_notation
from .tree_tools import rewritten

MAX_CHARACTERS = 1_000_000

_HINTS = {
    "invalid syntax": " The operators include == & | ^ ~ and or not. In a table, `back quotes` enclose any name.",
    "invalid decimal literal": " Write a product as 2*x.",
    "leading zeros": " Write bits as 0b011, and a date in 'quotes'.",
}
_PLAIN_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")
_TOO_DEEP = "The expression is nested too deeply, or chains over 2,000 operators. Group it with parentheses."


def parse(text: str, arrays: Bindings | None = None) -> ast.expr:
    """Read Python's notation or, where the text is not that, those of ``notations``."""
    if not isinstance(text, str) or not text.strip():
        raise InputError("The expression is empty.")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The expression is longer than the limit of {MAX_CHARACTERS:,} characters.")
    line = re.sub("[\r\n\u00a0]", " ", text.strip())
    try:
        with warnings.catch_warnings(action="ignore"):
            return expanded(_tree_of(line), arrays or {})
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None


def _tree_of(line: str) -> ast.expr:
    try:
        tree = ast.parse(line, mode="eval").body
    except SyntaxError as error:
        return _in_another_notation(line, error)
    except ValueError:
        raise InputError(_TOO_DEEP) from None
    if "#" in line and "#" in line.encode()[tree.end_col_offset :].decode():
        raise InputError("An expression cannot hold a # comment.")
    if any(_is_sql_not(node, line) for node in ast.walk(tree)):
        return _in_another_notation(line, SyntaxError("invalid syntax"))
    return tree


def _is_sql_not(node: ast.AST, line: str) -> bool:
    """Python takes ``NOT (a)`` for a call, and ``NOT -x`` for a subtraction."""
    match node:
        case ast.Call(func=ast.Name(id=name)):
            return name.lower() == "not"
        case ast.BinOp(left=ast.Name(id=name)):
            return name.lower() == "not" and has_not_before_a_sign(line)
    return False


def has_not_before_a_sign(text: str) -> bool:
    """With a space after the sign too, as in ``NOT - 1``, it may be a variable of that name."""
    return bool(re.search(r"\b(?!not)(?i:not)\s+[-+]\S", text))


def _in_another_notation(line: str, error: SyntaxError) -> ast.expr:
    try:
        return parse_notation(line if "'" in line or '"' in line else line.translate(_PLAIN_QUOTES))
    except Unreadable as unreadable:
        position = unreadable.position
    reason = error.msg.split(";")[0] if position <= (error.offset or 0) else "invalid syntax"
    hint = next((text for sign, text in _HINTS.items() if sign in reason), "")
    near = shorten(line[max(0, position - 14) :], 40)
    raise InputError(f"Cannot read the expression near {near!r}: {shorten(reason, 90)}.{hint}")


def with_truth_values(tree: ast.expr, taken: Collection[str]) -> ast.expr:
    """Read true and false, in any letter case, as constants, unless something has that name."""

    def change(node: ast.expr) -> ast.expr | None:
        if isinstance(node, ast.Name) and node.id.lower() in ("true", "false") and node.id not in taken:
            return ast.Constant(node.id.lower() == "true")
        return None

    return rewritten(tree, change)
