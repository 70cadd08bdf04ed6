"""The groups of options that several commands share, and what each group stands for."""

from __future__ import annotations

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

import grover_qiskit as gq

from ..errors import InputError, shorten

PROBLEM_KINDS = ("marked", "expr", "cnf", "table", "graph", "oracle")


def option(text: str, *names: str, metavar: str = " ", panel: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


def _problem(text: str, metavar: str) -> Any:
    return option(text, metavar=metavar, panel="Problem")


Var = Annotated[list[str] | None, _problem("An integer variable: x:4 (bits) or x:1..9. Repeatable.", "NAME:SIZE")]
Table = Annotated[Path | None, _problem("A CSV or TSV file.", "FILE")]
Where = Annotated[str | None, _problem("The condition that a row, or an input, must meet.", "TEXT")]
Encoding = Annotated[str | None, _problem("The table's encoding, if it is not Unicode.", "NAME")]
Decimal = Annotated[str | None, _problem("The table's decimal mark, if it is in doubt.", ".|,")]
MaxQubits = Annotated[int | None, _problem("Fit the oracle on this many qubits, with more gates.", "N")]
Shots = Annotated[int, option("Shots for each circuit.", metavar="N")]
Seed = Annotated[int | None, option("Makes a local run repeatable.", metavar="N")]
Iterations = Annotated[int | None, option("Exactly this many textbook iterations.", metavar="K")]
NumSolutions = Annotated[int | None, option("The number of solutions, if you know it.", metavar="M")]
Confidence = Annotated[float, option("The chance that the method must succeed with.", metavar="P")]
Kickback = Annotated[bool, option("Keep the minus ancilla instead of the direct phase.")]
MaxQueries = Annotated[int | None, option("Give up after this many queries.", metavar="Q")]
Json = Annotated[bool, option("Print one JSON object instead of text.")]
Plot = Annotated[Path | None, option("Save a plot (.png, .svg, .pdf).", metavar="FILE")]
Report = Annotated[Path | None, option("Save a page of plots.", metavar="FILE.html")]
BackendName = Annotated[str, option("auto, aer, subspace, fake_NAME, ibm_NAME or least_busy.", metavar="NAME")]
Instance = Annotated[
    str | None, option("The instance, by name or CRN. Needed for a paid one.", metavar="NAME", panel="IBM")
]
Account = Annotated[str | None, option("A saved account.", metavar="NAME", panel="IBM")]


def items(values: list[str] | None) -> list[Any]:
    """Flatten a repeatable option whose values may also be joined by commas. A config may give integers."""
    parts = (value.split(",") if isinstance(value, str) else [value] for value in values or ())
    return [item.strip() if isinstance(item, str) else item for part in parts for item in part if item != ""]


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
        if name not in (chosen[0], "max_qubits", *kinds[chosen[0]]):
            raise InputError(f"--{name.replace('_', '-')} does not go with --{chosen[0]}.")
    return chosen[0]


def _needed(value: Any, flag: str, owner: str) -> Any:
    if value is None:
        raise InputError(f"{owner} also needs {flag}.")
    return value


@dataclass(frozen=True)
class ProblemOptions:
    marked: Annotated[list[str] | None, _problem("Bit strings, or integers with --qubits. Repeatable.", "011,101")] = (
        None
    )
    qubits: Annotated[str | None, _problem("The number of searched qubits.", "N")] = None
    expr: Annotated[str | None, _problem("A boolean or integer expression.", "TEXT")] = None
    var: Var = None
    cnf: Annotated[Path | None, _problem("A DIMACS CNF file.", "FILE")] = None
    table: Table = None
    where: Where = None
    encoding: Encoding = None
    decimal: Decimal = None
    graph: Annotated[Path | None, _problem("A DIMACS .col file to colour.", "FILE")] = None
    colors: Annotated[int | None, _problem("The number of colours.", "K")] = None
    oracle: Annotated[Path | None, _problem("Your own oracle, in OpenQASM 2 or 3.", "FILE")] = None
    oracle_kind: Annotated[str | None, _problem("By default, read off its behaviour.", "phase|bit")] = None
    max_qubits: MaxQubits = None

    @property
    def is_given(self) -> bool:
        return any(getattr(self, kind) is not None for kind in PROBLEM_KINDS)

    def build(self) -> gq.Problem:
        companions = (
            ("qubits",),
            ("var",),
            (),
            ("where", "encoding", "decimal"),
            ("colors",),
            ("qubits", "oracle_kind"),
        )
        kind = _chosen_kind(self, dict(zip(PROBLEM_KINDS, companions)))
        source, qubits = (getattr(self, kind), None if self.qubits is None else whole_number(self.qubits, "--qubits"))
        readers = {
            "marked": lambda: gq.Problem.from_marked(items(source), qubits=qubits),
            "expr": lambda: gq.Problem.from_expression(source, **variables(self.var)),
            "cnf": lambda: gq.Problem.from_dimacs(source),
            "table": lambda: gq.Problem.from_table(
                source, _needed(self.where, "--where", "--table"), encoding=self.encoding, decimal=self.decimal
            ),
            "graph": lambda: gq.Problem.from_graph(source, colors=_needed(self.colors, "--colors", "--graph")),
            "oracle": lambda: gq.Problem.from_circuit(source, qubits=qubits, kind=self.oracle_kind),
        }
        return readers[kind]().with_max_qubits(self.max_qubits)


def whole_number(text: str, flag: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{flag} takes whole numbers, not {shorten(text)!r}.") from None


@dataclass(frozen=True)
class FunctionOptions:
    expr: Annotated[str | None, _problem("An integer expression.", "TEXT")] = None
    var: Var = None
    table: Table = None
    column: Annotated[str | None, _problem("The table's column of numbers.", "NAME")] = None
    where: Where = None
    encoding: Encoding = None
    decimal: Decimal = None
    max_qubits: MaxQubits = None

    def build(self) -> gq.Function:
        kind = _chosen_kind(self, {"expr": ("var", "where"), "table": ("column", "where", "encoding", "decimal")})
        source, declared = getattr(self, kind), variables(self.var)
        if "where" in declared:
            raise InputError("A variable cannot be named 'where' here.")
        if kind == "expr":
            function = gq.Function.from_expression(source, where=self.where, **declared)
        else:
            column = _needed(self.column, "--column", "--table")
            function = gq.Function.from_table(
                source, column, where=self.where, encoding=self.encoding, decimal=self.decimal
            )
        return function.with_max_qubits(self.max_qubits)


@dataclass(frozen=True)
class HardwareOptions:
    instance: Instance = None
    account: Account = None
    max_qpu_seconds: Annotated[float, option("The cap on QPU time.", metavar="S", panel="IBM")] = 30
    allow_noise: Annotated[bool, option("Send even what could not be told from guessing.", panel="IBM")] = False
    decoupling: Annotated[bool, option("Dynamical decoupling on the qubits in use.", panel="IBM")] = True
    twirling: Annotated[bool, option("Pauli twirling of gates and readout.", panel="IBM")] = False
    dry_run: Annotated[bool, option("Stop after the checks.", panel="IBM")] = False
    wait: Annotated[bool, option("Wait for the result, or return the job's id.", panel="IBM")] = True

    def backend(self, name: str) -> Any:
        from ..backends.registry import is_ibm

        settings = {key: value for key, value in vars(self).items() if key not in ("dry_run", "wait")}
        return gq.IBM(name.lower(), **settings) if is_ibm(name) else name

    def call(self, algorithm: Any, *arguments: Any, backend: Any, **options: Any) -> Any:
        """Run an algorithm, or only check it, or only send it."""
        options["backend"] = self.backend(backend) if isinstance(backend, str) else backend
        if self.dry_run or not self.wait:
            return (gq.dry_run if self.dry_run else gq.submit)(*arguments, algorithm=algorithm, **options)
        return algorithm(*arguments, **options)
