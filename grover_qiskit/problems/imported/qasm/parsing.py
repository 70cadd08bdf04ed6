"""OpenQASM 3's syntax tree, from the reference grammar.

``openqasm3.parse`` prints its complaints to standard error, and is over ten times slower than it need be. So its
parser is set up here.
"""

from __future__ import annotations

import threading
from typing import Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.ErrorListener import ErrorListener
from antlr4.error.Errors import ParseCancellationException
from antlr4.error.ErrorStrategy import BailErrorStrategy
from openqasm3 import ast as qasm
from openqasm3 import parser as reference

from ....support.messages import shorten
from .values import Invalid

_parsing = threading.Lock()  # all ANTLR parsers of one grammar share their tables


class _Refuse(ErrorListener):
    def syntaxError(self, _lexer: Any, _symbol: Any, line: int, _column: int, reason: str, _error: Any) -> None:
        raise Invalid(f"line {line}: {shorten(reason)}")


def parse(text: str) -> qasm.Program:
    with _parsing:
        try:
            tree = _tree(text, PredictionMode.SLL)
        except Invalid:  # the quick mode may reject what is valid, but accepts nothing that is not
            tree = _tree(text, PredictionMode.LL)
    try:
        program: qasm.Program = reference.QASMNodeVisitor().visitProgram(tree)
    except reference.QASM3ParsingError as error:
        raise Invalid(str(error)) from None
    if program.version is not None and program.version.split(".")[0] != "3":
        raise Invalid(f"version {program.version} is neither 2 nor 3")
    return program


def parse_operand(text: str) -> Any:
    statement: Any = parse(f"reset {text};").statements[0]
    return statement.qubits


def _tree(text: str, mode: PredictionMode) -> Any:
    lexer = reference.qasm3Lexer(InputStream(text))
    lexer.removeErrorListeners()
    lexer.addErrorListener(_Refuse())
    parser = reference.qasm3Parser(CommonTokenStream(lexer))
    parser.removeErrorListeners()
    parser._errHandler = BailErrorStrategy()  # noqa: SLF001 (ANTLR's Python runtime has no setters)
    parser._interp.predictionMode = mode  # noqa: SLF001
    try:
        return parser.program()
    except ParseCancellationException as error:
        token = error.args[0].offendingToken
        raise Invalid(f"line {token.line}: unexpected {shorten(token.text)!r}") from None
