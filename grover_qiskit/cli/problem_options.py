"""The options that state a problem or a function, and what they stand for."""

from __future__ import annotations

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
PROBLEM_KINDS = tuple(COMPANIONS)


def variables(declarations: list[str] | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for declaration in map(str, items(declarations)):
        name, colon, domain = (part.strip() for part in declaration.partition(":"))
        if not colon:
            raise InputError(f"--var {shorten(declaration)} needs a width or a range, as in x:4 or x:1..9.")
        if name in found:
            raise InputError(f"--var declares {name} twice.")
        found[name] = domain
    return found


def _chosen_kind(given: Any, kinds: dict[str, tuple[str, ...]]) -> str:
    """Return the one kind of input that was given, and refuse options that belong to another."""
    names = [field.name for field in fields(given) if getattr(given, field.name) is not None]
    chosen = [kind for kind in kinds if kind in names]
    if len(chosen) != 1:
        got = f", not both --{chosen[0]} and --{chosen[1]}" if chosen else ""
        raise InputError(f"State the problem with one of {', '.join(f'--{kind}' for kind in kinds)}{got}.")
    for name in names:
        if name not in (chosen[0], "max_qubits", "synthesis", *kinds[chosen[0]]):
            raise InputError(f"--{name.replace('_', '-')} does not go with --{chosen[0]}.")
    return chosen[0]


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
    expr: Annotated[str | None, problem_option("An integer expression.", "TEXT")] = None
    var: Var = None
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
        kind = _chosen_kind(self, {"expr": ("var", "where"), "table": ("column", "where", *TABLE_FLAGS)})
        source = getattr(self, kind)
        declared = variables(self.var)
        if "where" in declared:
            raise InputError("A variable cannot be named 'where' here.")
        if kind == "expr":
            function = gq.Function.from_expression(source, where=self.where, **declared)
        else:
            column = _needed(self.column, "--column", "--table")
            function = gq.Function.from_table(source, column, where=self.where, **_table_format(self))
        return function.with_max_qubits(self.max_qubits)
