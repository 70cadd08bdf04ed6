"""Expressions in the notations of C, logic courses and SQL, read into the trees that Python's parser makes.

From loosest to tightest: ``c ? a : b``, iff, implies, or, xor, and, not, comparisons; then Python's own order.

A grammar for Lark's LALR parser is little shorter, slows every start, and cannot take ``a == not b`` as this does.
"""

from __future__ import annotations

import ast
import re
import unicodedata
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

XOR = "`xor"  # calls that no user can spell
LIKE = "`like"

_SYNONYMS = {
    "iff": ["<->", "<=>", "\u2194", "\u21d4", "\u27f7", "\u27fa", "\u2261", "iff", "xnor"],
    "implies": ["->", "=>", "\u2192", "\u21d2", "\u27f6", "\u27f9", "implies"],
    "or": ["||", "\\/", "\u2228", "or"],
    "xor": ["\u2295", "\u22bb", "xor"],
    "and": ["&&", "/\\", "\u2227", "and"],
    "not": ["\u00ac", "not"],
    "==": ["="],
    "!=": ["<>", "\u2260"],
    "<=": ["\u2264"],
    ">=": ["\u2265"],
    "in": ["\u2208", "in"],
    "*": ["\u00d7", "\u00b7", "\u22c5"],
    "-": ["\u2212"],
    "%": ["mod"],
    "true": ["\u22a4"],
    "false": ["\u22a5"],
    **{word: [word] for word in ("between", "like", "is", "null", "if", "else")},
}
_MEANINGS = {spelling: meaning for meaning, spellings in _SYNONYMS.items() for spelling in spellings}
_SIGNS = sorted(
    [*(sign for sign in _MEANINGS if not sign.isalpha()), "==", "!=", "<=", ">=", "<<", ">>", "**", "//"], key=len
)
_TOKEN = re.compile(
    r"""\s*(?:(?P<text>'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|(?P<number>\.?\d[\w.]*)|(?P<name>\w+)|"""
    rf"(?P<sign>{'|'.join(map(re.escape, reversed(_SIGNS)))}|\S))"
)

_LOOSE = ("?", "iff", "implies", "or", "xor", "and", "not")
_TIGHT = ("shift", "sum", "product", "sign", "**")
PYTHON_LEVELS = (*_LOOSE, "comparison", "|", "^", "&", *_TIGHT)
C_LEVELS = (*_LOOSE, "|", "^", "&", "comparison", *_TIGHT)
_ARITHMETIC: dict[str, tuple[str, type[ast.operator]]] = {
    "|": ("|", ast.BitOr),
    "^": ("^", ast.BitXor),
    "&": ("&", ast.BitAnd),
    "<<": ("shift", ast.LShift),
    ">>": ("shift", ast.RShift),
    "+": ("sum", ast.Add),
    "-": ("sum", ast.Sub),
    "*": ("product", ast.Mult),
    "/": ("product", ast.Div),
    "//": ("product", ast.FloorDiv),
    "%": ("product", ast.Mod),
    "**": ("**", ast.Pow),
}
_TESTS: dict[str, type[ast.cmpop]] = {
    "==": ast.Eq,
    "!=": ast.NotEq,
    "<": ast.Lt,
    "<=": ast.LtE,
    ">": ast.Gt,
    ">=": ast.GtE,
    "in": ast.In,
}
_PREFIXES: dict[str, type[ast.unaryop]] = {"!": ast.Not, "~": ast.Invert, "-": ast.USub, "+": ast.UAdd}
_COMPARING = (*_TESTS, "not", "between", "like", "is")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Unreadable(Exception):
    def __init__(self, position: int) -> None:
        self.position = position


class _Token(NamedTuple):
    kind: str  # "text", "number", "name", "end", or the meaning of a sign or keyword
    text: str
    position: int


def parse_notation(line: str, levels: Sequence[str] = PYTHON_LEVELS) -> ast.expr:
    """Return the tree, or raise ``Unreadable``."""
    parser = _Parser(line, levels)
    tree = parser.expression()
    parser.expect("end")
    return tree


def _tokens(line: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(line):
        kind = match.lastgroup or ""
        text = match[kind]
        if kind == "sign":
            kind = _MEANINGS.get(text, text)
        elif kind == "name":
            kind = _MEANINGS.get(text.lower(), kind)
        yield _Token(kind, text, match.end() - len(text))
    yield _Token("end", "", len(line))


def negation(node: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.Not(), node)


def call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), list(arguments), [])


class _Parser:
    """Precedence climbing: ``expression(level)`` takes the operators that bind at least as tightly as that level."""

    def __init__(self, line: str, levels: Sequence[str]) -> None:
        self.tokens = deque(_tokens(line))
        self.levels = {name: level for level, name in enumerate(levels)}

    @property
    def next(self) -> str:
        return self.tokens[0].kind

    def accept(self, kind: str) -> bool:
        if self.next != kind:
            return False
        self.tokens.popleft()
        return True

    def expect(self, kind: str) -> _Token:
        if self.next != kind:
            raise Unreadable(self.tokens[0].position)
        return self.tokens.popleft()

    def tighter_than(self, name: str) -> ast.expr:
        return self.expression(self.levels[name] + 1)

    def expression(self, least: int = 0) -> ast.expr:
        left = self.operand()
        while self.levels.get(_level_of(self.next), -1) >= least:
            left = self.comparison(left) if self.next in _COMPARING else self.infix(left)
        return left

    def infix(self, left: ast.expr) -> ast.expr:
        sign = self.tokens.popleft().kind
        match sign:
            case "?":
                if_true = self.expression()
                self.expect(":")
                return ast.IfExp(left, if_true, self.expression())
            case "if":
                test = self.tighter_than("?")
                self.expect("else")
                return ast.IfExp(test, left, self.expression())
            case "iff":
                return ast.Compare(negation(left), [ast.Eq()], [negation(self.tighter_than("iff"))])
            case "implies":  # groups to the right
                return ast.BoolOp(ast.Or(), [negation(left), self.expression(self.levels["implies"])])
            case "xor":
                return call(XOR, left, self.tighter_than("xor"))
            case "and" | "or":
                operands = [left, self.tighter_than(sign)]
                while self.accept(sign):
                    operands.append(self.tighter_than(sign))
                return ast.BoolOp(ast.And() if sign == "and" else ast.Or(), operands)
        name, operation = _ARITHMETIC[sign]
        right = self.expression(self.levels["sign"]) if sign == "**" else self.tighter_than(name)
        return ast.BinOp(left, operation(), right)

    def comparison(self, left: ast.expr) -> ast.expr:
        if self.accept("is"):
            test: ast.cmpop = ast.IsNot() if self.accept("not") else ast.Is()
            return ast.Compare(left, [test], [self.tighter_than("comparison")])
        if self.accept("not"):
            if self.next not in ("in", "between", "like"):
                raise Unreadable(self.tokens[0].position)
            if self.accept("in"):
                return ast.Compare(left, [ast.NotIn()], [self.collection()])
            return negation(self.comparison(left))
        if self.accept("like"):
            return call(LIKE, left, self.tighter_than("comparison"))
        if self.accept("between"):
            low = self.tighter_than("comparison")
            self.expect("and")
            between = ast.Compare(low, [ast.LtE(), ast.LtE()], [left, self.tighter_than("comparison")])
            vars(between)["is_between"] = True  # so that it is not taken for a chain that the user wrote
            return between
        chain = ast.Compare(left, [], [])
        while self.next in _TESTS:
            sign = self.tokens.popleft().kind
            chain.ops.append(_TESTS[sign]())
            chain.comparators.append(self.collection() if sign == "in" else self.tighter_than("comparison"))
        return chain

    def collection(self) -> ast.expr:
        """After ``in``, brackets make a list even around one item."""
        return ast.List(self.items(")")) if self.accept("(") else self.tighter_than("comparison")

    def items(self, closing: str) -> list[ast.expr]:
        found = []
        while not self.accept(closing):
            found.append(self.expression())
            if self.next != closing:
                self.expect(",")
        return found

    def operand(self) -> ast.expr:
        if self.accept("not"):
            return negation(self.expression(self.levels["not"]))
        if self.next in _PREFIXES:
            prefix = _PREFIXES[self.tokens.popleft().kind]
            return ast.UnaryOp(prefix(), self.expression(self.levels["sign"]))
        node = self.atom()
        while self.next in ("(", "[", "."):
            if self.accept("("):
                node = ast.Call(node, self.items(")"), [])
            elif self.accept("["):
                node = ast.Subscript(node, self.expression())
                self.expect("]")
            else:
                self.expect(".")
                node = ast.Attribute(node, self.expect("name").text)
        return node

    def atom(self) -> ast.expr:
        token = self.tokens.popleft()
        if token.kind in _CLOSING:
            items = self.items(_CLOSING[token.kind])
            return items[0] if token.kind == "(" and len(items) == 1 else ast.List(items)
        match token.kind:
            case "name":
                return ast.Name(unicodedata.normalize("NFKC", token.text))  # as Python does
            case "true" | "false":
                return ast.Constant(token.kind == "true")
            case "null":
                return ast.Constant(None)
            case "text" | "number":
                with suppress(SyntaxError, ValueError):
                    return ast.Constant(ast.literal_eval(token.text))
        raise Unreadable(token.position)


def _level_of(kind: str) -> str:
    """Return the name of an infix operator's level, or "" for any other token."""
    if kind in _COMPARING:
        return "comparison"
    if kind in _ARITHMETIC:
        return _ARITHMETIC[kind][0]
    if kind == "if":
        return "?"
    return kind if kind in _LOOSE else ""
