"""The record that every kind of input becomes."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..files.reading import read_text
from ..files.writing import PathLike
from ..gates.gate import Gate
from ..logic.network import Network, dump_network
from ..validation import check_kind, check_range
from .variables import Domain, Variable, decode, total_width

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

KINDS = ("marked", "expression", "dimacs", "graph", "table", "circuit", "network")
_MODULES = {"circuit": "own_oracle", "network": "stored_network"}
"""Each is a module here whose ``read(**source)`` builds the problem from JSON values."""


@dataclass(frozen=True)
class Formula:
    """A predicate as one output of a logic network."""

    network: Network
    output: int


@dataclass(frozen=True)
class OwnOracle:
    """A user's checked circuit, on the search qubits and then its work qubits."""

    gates: list[Gate]
    num_work: int
    is_phase: bool  # otherwise a bit oracle, whose output is its last work qubit


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Named variables and a predicate on them. Build one with a ``from_`` method.

    Qubit 0 is the rightmost character of a bit string, and the first variable takes the lowest qubits.
    """

    description: str
    _variables: tuple[Variable, ...]
    _logic: Formula | OwnOracle
    _check: Callable[[int], bool]  # evaluates the predicate as stated, without the circuit
    _source: Mapping[str, Any] | None = None
    num_solutions: int | None = None
    """Known only where the statement gives it away, as a list of marked strings does."""
    _record: Callable[[int], dict[str, str]] | None = None
    _check_many: Callable[[Sequence[int]], Any] | None = None  # where checking one input costs as much as many
    _max_qubits: int | None = None
    _cache: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def num_search_qubits(self) -> int:
        return total_width(self._variables)

    @property
    def num_candidates(self) -> int:
        """The inputs within the variables' ranges. Any other bit strings are padding, and never solutions."""
        return math.prod(variable.high - variable.low + 1 for variable in self._variables)

    def is_solution(self, bits: str | int) -> bool:
        """Check a bit string, or the integer it spells, against the predicate."""
        return bool(self._check(self._index(bits)))

    def decode(self, bits: str | int) -> dict[str, int]:
        """Return each variable's value."""
        return decode(self._variables, self._index(bits))

    def with_max_qubits(self, max_qubits: int | None) -> Problem:
        """Return the same problem, to be compiled on at most this many qubits at the price of more gates."""
        if max_qubits is not None:
            check_range("max_qubits", max_qubits, 1, 10**9)
        return replace(self, _max_qubits=max_qubits)

    def _index(self, bits: str | int) -> int:
        width = self.num_search_qubits
        if not isinstance(bits, str):
            return check_range("An input", bits, 0, 2**width - 1)
        if len(bits) != width or bits.strip("01"):
            raise InputError(f"{bits!r} is not a string of {width} bits.")
        return int(bits, 2)

    @staticmethod
    def from_marked(marked: Iterable[str | int] | str | int, *, qubits: int | None = None) -> Problem:
        """Search for bit strings, or for integers on the given number of qubits."""
        items = [marked] if isinstance(marked, str | int) else list(marked)
        return _read("marked", marked=items, qubits=qubits)

    @staticmethod
    def from_expression(text: str, /, **variables: Domain) -> Problem:
        """Search for values that make an expression true: ``from_expression("x * x == 9", x=4)``.

        A variable is a number of bits or a ``range``. Undeclared ones are booleans, in natural order.
        """
        return _read("expression", text=text, variables=variables)

    @staticmethod
    def from_dimacs(path: PathLike) -> Problem:
        """Search for a model of a DIMACS CNF file. Variable 1 is qubit 0."""
        return _read("dimacs", text=read_text(path), name=Path(path).name)

    @staticmethod
    def from_graph(path: PathLike, *, colors: int) -> Problem:
        """Search for a proper colouring of a DIMACS ``.col`` graph, with colours numbered from 0."""
        return _read("graph", text=read_text(path), name=Path(path).name, colors=colors)

    @staticmethod
    def from_table(path: PathLike, where: str, *, encoding: str | None = None, decimal: str | None = None) -> Problem:
        """Search a CSV or TSV file for the rows that meet a condition. Rows are numbered from 0."""
        text = read_text(path, encoding=encoding, report_guess=True)
        return _read("table", text=text, name=Path(path).name, where=where, decimal=decimal)

    @staticmethod
    def from_function(function: Callable[..., Any], /, **variables: Domain) -> Problem:
        """Trace a Python function on symbolic words, and search for arguments that make it true."""
        from .function import Function

        traced = Function.from_function(function, **variables)
        return traced._where(lambda value: value != 0, traced.description)

    @staticmethod
    def from_circuit(
        circuit: QuantumCircuit | PathLike, *, qubits: int | None = None, kind: str | None = None
    ) -> Problem:
        """Search with your own oracle: a circuit, or an OpenQASM 2 or 3 file.

        The first ``qubits`` are searched (by default the first register), and the rest start at 0.
        ``kind`` is ``"phase"`` or ``"bit"``; by default it is read off the circuit's behaviour.
        """
        from .readers.own_oracle import adopt

        return adopt(circuit, qubits=qubits, kind=kind)

    def __repr__(self) -> str:
        return f"<Problem: {self.description}; {self.num_search_qubits} search qubits>"

    def _repr_html_(self) -> str:
        names = ", ".join(v.name if v.is_flag else f"{v.name} in {v.low}..{v.high}" for v in self._variables)
        return (
            f"<div><b>Problem:</b> <code>{escape(self.description)}</code><br>{self.num_search_qubits} "
            f"search qubits, {self.num_candidates:,} candidates<br>Variables: {escape(names)}</div>"
        )


def _read(kind: str, /, **source: Any) -> Problem:
    problem: Problem = importlib.import_module(f"{__package__}.readers.{_MODULES.get(kind, kind)}").read(**source)
    return problem


def dump_problem(problem: Problem) -> dict[str, Any]:
    """Return JSON values from which ``load_problem`` rebuilds the problem, with no other file."""
    source = problem._source
    if source is None:  # a Python function cannot be stored, but the network traced from it can
        assert isinstance(problem._logic, Formula)
        source = {
            "kind": "network",
            "name": problem.description,
            "variables": [[v.name, v.low, v.high, v.is_flag] for v in problem._variables],
            **dump_network(problem._logic.network, problem._logic.output),
        }
    return {**source, "description": problem.description, "max_qubits": problem._max_qubits}


def load_problem(stored: Mapping[str, Any]) -> Problem:
    source = {key: value for key, value in stored.items() if key not in ("kind", "description", "max_qubits")}
    if stored.get("kind") not in KINDS:
        raise InputError(f"Unknown kind of problem {stored.get('kind')!r}. Upgrade grover-qiskit to open it.")
    return _read(stored["kind"], **source).with_max_qubits(stored.get("max_qubits"))


def items_of(problem: Problem) -> int:
    check_kind(problem, Problem)
    return int(2**problem.num_search_qubits)
