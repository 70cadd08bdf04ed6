"""The options that state a problem or a function, and what they stand for."""

from __future__ import annotations

import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import grover_qiskit as gq

from ..errors import InputError
from ..support.messages import shorten
from .options import (
    CellRange,
    DayFirst,
    Decimal,
    Encoding,
    Header,
    MaxQubits,
    SearchQubits,
    SheetName,
    Table,
    Var,
    Where,
    items,
    problem_option,
    whole_number,
)

LONGEST_ARRAY = 10_000  # far more than any problem may have, so a longer one is refused just the same
TABLE_FLAGS = ("encoding", "decimal", "sheet", "day_first", "header", "range")
COMPANIONS = {
    "marked": ("qubits",),
    "expr": ("var",),
    "cnf": (),
    "table": ("where", *TABLE_FLAGS),
    "graph": ("colors", "encoding"),
    "oracle": ("qubits", "oracle_kind", "oracle_marks", "search_qubits"),
}
"""The flag for each kind of problem, and the flags that may go with it."""
FUNCTION_COMPANIONS = {
    "expr": ("var", "where"),
    "table": ("column", "where", *TABLE_FLAGS),
    "model": ("encoding",),
    "cnf": (),
    "max_cut": ("encoding", "decimal"),
    "qubo": ("encoding", "decimal", "sheet"),
}
PROBLEM_KINDS = tuple(COMPANIONS)


def variables(declarations: list[str] | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for declaration in map(str, items(declarations)):
        name, colon, domain = (part.strip() for part in declaration.partition(":"))
        if not colon:
            raise InputError(f"--var {shorten(declaration)} needs a width or a range, as in x:4 or x:1..9.")
        name, domain = _as_array(name, domain)
        if name in found:
            raise InputError(f"--var declares {name} twice.")
        found[name] = domain
    return found


def _as_array(name: str, domain: Any) -> tuple[str, Any]:
    """``q[2][3]`` declares two lists of three variables."""
    while last := re.fullmatch(r"(.+)\[\s*(\d{1,9})\s*\]", name):
        name = last[1].rstrip()
        domain = [domain] * min(int(last[2]), LONGEST_ARRAY)
    return name, domain


def _chosen_kind(given: Any, kinds: dict[str, tuple[str, ...]]) -> str:
    """Return the one kind of input that was given, and refuse options that belong to another."""
    names = [field.name for field in fields(given) if getattr(given, field.name) is not None]
    chosen = [kind for kind in kinds if kind in names]
    if len(chosen) != 1:
        got = f", not both {_flag(chosen[0])} and {_flag(chosen[1])}" if chosen else ""
        raise InputError(f"State the problem with one of {', '.join(map(_flag, kinds))}{got}.")
    for name in names:
        if name not in (chosen[0], "max_qubits", "synthesis", *kinds[chosen[0]]):
            raise InputError(f"{_flag(name)} does not go with {_flag(chosen[0])}.")
    return chosen[0]


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _table_format(given: Any) -> dict[str, Any]:
    same = {name: getattr(given, name) for name in ("encoding", "decimal", "sheet", "day_first")}
    return same | {"header": given.header is not False, "cells": given.range}


def _needed(value: Any, flag: str, owner: str) -> Any:
    if value is None:
        raise InputError(f"{owner} also needs {flag}.")
    return value


@dataclass(frozen=True)
class ProblemOptions:
    marked: Annotated[
        list[str] | None, problem_option("Bit strings, or integers with --qubits. Repeatable.", "011,101")
    ] = None
    qubits: Annotated[str | None, problem_option("The number of searched qubits.", "N")] = None
    expr: Annotated[str | None, problem_option("A boolean or integer expression.", "TEXT")] = None
    var: Var = None
    cnf: Annotated[Path | None, problem_option("A DIMACS CNF file.", "FILE")] = None
    table: Table = None
    where: Where = None
    encoding: Encoding = None
    decimal: Decimal = None
    sheet: SheetName = None
    day_first: DayFirst = None
    header: Header = None
    range: CellRange = None
    graph: Annotated[Path | None, problem_option("A DIMACS .col file, or a list of edges, to colour.", "FILE")] = None
    colors: Annotated[int | None, problem_option("The number of colours.", "K")] = None
    oracle: Annotated[Path | None, problem_option("Your own oracle, in OpenQASM or QPY.", "FILE")] = None
    oracle_kind: Annotated[str | None, problem_option("phase or bit; by default, read off its behaviour.", "KIND")] = (
        None
    )
    oracle_marks: Annotated[
        str | None, problem_option("Which sign marks a solution: minority or negative.", "SIGN")
    ] = None
    search_qubits: SearchQubits = None
    max_qubits: MaxQubits = None
    synthesis: Annotated[
        str | None,
        problem_option("optimised (the default), blind to the data, literal, or enumerated from the answers.", "HOW"),
    ] = None

    @property
    def is_given(self) -> bool:
        return any(getattr(self, kind) is not None for kind in PROBLEM_KINDS)

    def build(self) -> gq.Problem:
        kind = _chosen_kind(self, COMPANIONS)
        return self._read(kind, getattr(self, kind)).with_max_qubits(self.max_qubits).with_synthesis(self.synthesis)

    def _read(self, kind: str, source: Any) -> gq.Problem:
        qubits = None if self.qubits is None else whole_number(self.qubits, "--qubits")
        match kind:
            case "marked":
                return gq.Problem.from_marked(items(source), qubits=qubits)
            case "expr":
                return gq.Problem.from_expression(source, **variables(self.var))
            case "cnf":
                return gq.Problem.from_dimacs(source)
            case "table":
                where = _needed(self.where, "--where", "--table")
                return gq.Problem.from_table(source, where, **_table_format(self))
            case "graph":
                colors = _needed(self.colors, "--colors", "--graph")
                return gq.Problem.from_graph(source, colors=colors, encoding=self.encoding)
        return gq.Problem.from_circuit(
            source,
            qubits=qubits,
            kind=self.oracle_kind,
            marks=self.oracle_marks,
            search_qubits=items(self.search_qubits) or None,
        )


@dataclass(frozen=True)
class FunctionOptions:
    expr: Annotated[str | None, problem_option("An expression, with integers or decimals.", "TEXT")] = None
    var: Var = None
    model: Annotated[Path | None, problem_option("An LP or MPS file, with its own sense.", "FILE")] = None
    cnf: Annotated[Path | None, problem_option("MaxSAT: a CNF or WCNF file.", "FILE")] = None
    max_cut: Annotated[Path | None, problem_option("A graph, perhaps with weights, to cut.", "FILE")] = None
    qubo: Annotated[Path | None, problem_option("A matrix Q, for x^T Q x.", "FILE")] = None
    table: Table = None
    column: Annotated[str | None, problem_option("The table's column of numbers.", "NAME")] = None
    where: Where = None
    encoding: Encoding = None
    decimal: Decimal = None
    sheet: SheetName = None
    day_first: DayFirst = None
    header: Header = None
    range: CellRange = None
    max_qubits: MaxQubits = None

    def build(self) -> gq.Function:
        kind = _chosen_kind(self, FUNCTION_COMPANIONS)
        return self._read(kind, getattr(self, kind)).with_max_qubits(self.max_qubits)

    def _read(self, kind: str, source: Any) -> gq.Function:
        match kind:
            case "expr":
                declared = variables(self.var)
                if "where" in declared:
                    raise InputError("A variable cannot be named 'where' here.")
                return gq.Function.from_expression(source, where=self.where, **declared)
            case "model":
                return gq.Function.from_model(source, encoding=self.encoding)
            case "cnf":
                return gq.Function.from_dimacs(source)
            case "max_cut":
                return gq.Function.from_max_cut(source, encoding=self.encoding, decimal=self.decimal)
            case "qubo":
                return gq.Function.from_qubo(source, encoding=self.encoding, decimal=self.decimal, sheet=self.sheet)
        column = _needed(self.column, "--column", "--table")
        return gq.Function.from_table(source, column, where=self.where, **_table_format(self))
