"""A search problem, and the ways to state one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit

from ..errors import InputError
from ..support.files import PathLike, absolute, read_text
from ..support.messages import shorten
from ..support.options import option
from ..support.progress import progress
from ..support.validation import check_kind, check_range
from . import dimacs, graph, python_function
from . import marked as marked_list
from .expressions import reader as expression
from .imported import oracle as own_oracle
from .imported.qubit_names import QubitChoice
from .statement import SYNTHESES, Statement, check_max_qubits
from .tables import reader as table
from .variables import Domain, decode, index_of, total_width

ANSWERS_KNOWN = " (enumerated: the answers were known beforehand)"


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Named variables and a predicate on them. Build one with a ``from_`` method.

    Qubit 0 is the rightmost character of a bit string, and the first variable takes the lowest qubits.
    """

    statement: Statement  # for the rest of the package; its form may change

    @property
    def description(self) -> str:
        """The problem in one line."""
        is_enumerated = self.statement.synthesis == "enumerated"
        return self.statement.description + (ANSWERS_KNOWN if is_enumerated else "")

    @property
    def num_solutions(self) -> int | None:
        """Known only where the statement gives it away, as a list of marked strings does."""
        return len(self.statement.marked) or None

    @property
    def num_search_qubits(self) -> int:
        """The bits of all the variables together."""
        return total_width(self.statement.variables)

    @property
    def num_candidates(self) -> int:
        """The inputs within the variables' ranges. Any other bit strings are padding, and never solutions."""
        candidates = math.prod(variable.num_values for variable in self.statement.variables)
        for qubits, ones in self.statement.counts or ():
            candidates = (candidates >> len(qubits)) * math.comb(len(qubits), ones)
        return candidates

    def is_solution(self, bits: str | int) -> bool:
        """Check an input against the predicate, without any circuit.

        Args:
            bits: A bit string, or the integer that it spells.

        Returns:
            Whether the predicate holds.

        Raises:
            InputError: The input has the wrong length.

        Example:
            >>> Problem.from_expression("x * x == 9", x=3).is_solution("011")
            True
        """
        return bool(self.statement.check(index_of(bits, self.num_search_qubits)))

    def decode(self, bits: str | int) -> dict[str, int]:
        """Read the variables off an input.

        Args:
            bits: A bit string, or the integer that it spells.

        Returns:
            Each variable's value.

        Raises:
            InputError: The input has the wrong length.

        Example:
            >>> Problem.from_expression("x < y", x=2, y=2).decode("1101")
            {'x': 1, 'y': 3}
        """
        return decode(self.statement.variables, index_of(bits, self.num_search_qubits))

    def with_max_qubits(self, max_qubits: int | None) -> Problem:
        """Trade gates for width.

        Args:
            max_qubits: The most qubits that the oracle may use, its output included. None lifts the limit.

        Returns:
            The same problem. A limit that cannot be met is refused when the oracle is compiled.

        Raises:
            InputError: The limit is not a positive whole number.

        Example:
            >>> problem = Problem.from_expression("x * y == 15", x=3, y=3).with_max_qubits(20)
            >>> estimate(problem).oracle.qubits <= 20
            True
        """
        return Problem(replace(self.statement, max_qubits=check_max_qubits(max_qubits)))

    def with_synthesis(self, synthesis: str | None) -> Problem:
        """Choose how the predicate becomes an oracle.

        Args:
            synthesis: ``"optimised"``, the default, rewrites the logic for fewer gates, which may solve part of a
                small problem. ``"blind"`` makes one circuit for any constant after ``==`` or ``!=``, and for any signs
                in a CNF. ``"literal"`` keeps the logic as it was stated. ``"enumerated"`` solves the problem
                classically and marks the answers, so it shows what a device can do, and is no search. None changes
                nothing.

        Returns:
            The same problem.

        Raises:
            InputError: There is no such synthesis.

        Example:
            >>> problem = Problem.from_expression("x + y == 11", x=3, y=3)
            >>> estimate(problem).toffolis < estimate(problem.with_synthesis("literal")).toffolis
            True
        """
        synthesis = "optimised" if synthesis == "optimized" else synthesis
        if synthesis in (None, self.statement.synthesis):
            return self
        if synthesis not in SYNTHESES:
            raise InputError(f"{option('synthesis')} is one of {', '.join(SYNTHESES)}; not {shorten(repr(synthesis))}.")
        return Problem(replace(self.statement, synthesis=synthesis))

    @staticmethod
    def from_marked(marked: Iterable[str | int] | str | int, *, qubits: int | None = None) -> Problem:
        """Search for given bit strings.

        Args:
            marked: One or several bit strings of one length, or integers.
            qubits: The number of search qubits. Integers need it.

        Returns:
            The problem, with its one variable named ``x``.

        Raises:
            InputError: The list is empty, or an item does not fit the qubits.

        Example:
            >>> Problem.from_marked(["011", 6], qubits=3)
            <Problem: marked 011, 110; 3 search qubits>
        """
        items = [marked] if isinstance(marked, str | int) else list(marked)
        return Problem(marked_list.read(marked=items, qubits=qubits))

    @staticmethod
    @progress("Reading the expression")
    def from_expression(text: str, /, **variables: Domain) -> Problem:
        """Search for values that make an expression true.

        Args:
            text: The expression. It is parsed, never evaluated as Python.
            **variables: For each integer, a number of bits or a ``range``; for an array, a list of those.
                Other names are single bits, which follow in natural order.

        Returns:
            The problem.

        Raises:
            InputError: The text cannot be read, or passes a limit of size.

        Example:
            >>> problem = Problem.from_expression("x * x == 9", x=4)
            >>> search(problem, seed=1).solutions[0].values
            {'x': 3}
        """
        return Problem(expression.read(text=text, variables=variables))

    @staticmethod
    @progress("Reading the formula")
    def from_dimacs(path: PathLike) -> Problem:
        """Search for a model of a formula in conjunctive normal form.

        Args:
            path: A DIMACS CNF file. Variable 1 is qubit 0, and is named ``x1``.

        Returns:
            The problem.

        Raises:
            InputError: The file cannot be read; the message gives the line.

        Example:
            >>> Problem.from_dimacs("configs/data/party.cnf").num_search_qubits
            6
        """
        statement = dimacs.read(text=read_text(path), name=Path(path).name)
        return Problem(replace(statement, origin={"cnf": absolute(path)}))

    @staticmethod
    @progress("Reading the graph")
    def from_graph(path: PathLike, *, colors: int, encoding: str | None = None) -> Problem:
        """Search for a colouring in which no edge joins two vertices of one colour.

        Args:
            path: A DIMACS ``.col`` file, or a list of edges with two vertices a line. Vertex 1 is named ``v1``.
            colors: The number of colours, which count from 0.
            encoding: The file's encoding, if it is not Unicode.

        Returns:
            The problem.

        Raises:
            InputError: The file cannot be read; the message gives the line.

        Example:
            >>> Problem.from_graph("configs/data/australia.col", colors=3).num_candidates
            729
        """
        return Problem(graph.read_file(path, colors=colors, encoding=encoding))

    @staticmethod
    @progress("Reading the table")
    def from_table(
        path: PathLike | table.DataFrame,
        where: str,
        *,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | int | None = None,
        day_first: bool | None = None,
        header: bool = True,
        cells: str | None = None,
    ) -> Problem:
        """Search a table for the rows that meet a condition.

        Args:
            path: A CSV, TSV or .xlsx file, or a pandas DataFrame.
            where: An expression in the names of the columns.
            encoding: The file's encoding, if it is not Unicode.
            decimal: The decimal mark, ``"."`` or ``","``, if it is in doubt.
            sheet: A workbook's sheet, by name or by number from 1. By default the one that has the columns.
            day_first: Whether 3/4/2026 is in April. It is needed only where no cell settles it.
            header: False if the first row is data. The columns are then ``column1``, ``column2`` and so on.
            cells: The part to read, header included: ``"A5:F15"``, or whole rows as in ``"1:1,3:20"``.

        Returns:
            The problem, whose one variable ``row`` counts from 0.

        Raises:
            InputError: The file or the condition cannot be read, or could be read in two ways.

        Example:
            >>> problem = Problem.from_table("configs/data/stock.csv", "price > 1000")
            >>> search(problem, seed=1).solutions[0].values
            {'row': 10}
        """
        form = table.TableFormat(
            encoding=encoding, sheet=sheet, decimal=decimal, day_first=day_first, header=header, cells=cells
        )
        return Problem(table.read_file(path, where, form))

    @staticmethod
    @progress("Tracing the function")
    def from_function(function: Callable[..., Any], /, **variables: Domain) -> Problem:
        """Search for arguments that make a Python function true.

        Args:
            function: It is called on symbolic integers, so it cannot branch on them.
                ``grover_qiskit.logic`` has helpers that stand in for ``if``, ``in`` and indexing.
            **variables: For each argument, a number of bits or a ``range``; for a list, a list of those.

        Returns:
            The problem.

        Raises:
            InputError: The function does something that a circuit cannot; the message says what to write.

        Example:
            >>> problem = Problem.from_function(lambda key: (key * 5) % 16 == 3, key=4)
            >>> search(problem, seed=1).solutions[0].values
            {'key': 7}
        """
        return Problem(python_function.read(function, variables))

    @staticmethod
    @progress("Reading the oracle")
    def from_circuit(
        circuit: QuantumCircuit | PathLike,
        *,
        qubits: int | None = None,
        kind: str | None = None,
        search_qubits: QubitChoice | None = None,
        marks: str | None = None,
    ) -> Problem:
        """Search with your own oracle.

        Args:
            circuit: A circuit, or an OpenQASM or QPY file.
            search_qubits: Qubit numbers or register names, lowest bit first. The rest start at 0. By default they
                are worked out from the circuit, and the problem's description says how it was read.
            qubits: Instead, how many of its first qubits are searched.
            marks: Which inputs of a phase oracle are the solutions: those that get -1 (``"negative"``), or those with
                the rarer sign (``"minority"``). The latter is the default where the file cannot keep a global phase.
            kind: ``"phase"`` or ``"bit"``. By default it is read off what the circuit does.

        Returns:
            The problem, with its one variable named ``x``.

        Raises:
            InputError: The circuit is not an oracle; the message gives an input that shows it.

        Example:
            >>> from qiskit import QuantumCircuit
            >>> oracle = QuantumCircuit(2)
            >>> _ = oracle.cz(0, 1)
            >>> search(Problem.from_circuit(oracle), iterations=1).counts
            {'11': 1024}
        """
        return Problem(own_oracle.adopt(circuit, search_qubits=search_qubits, qubits=qubits, kind=kind, marks=marks))

    def __repr__(self) -> str:
        return f"<Problem: {self.description}; {self.num_search_qubits} search qubits>"

    def _repr_html_(self) -> str:
        names = ", ".join(str(variable) for variable in self.statement.variables)
        return (
            f"<div><b>Problem:</b> <code>{escape(self.description)}</code><br>{self.num_search_qubits} "
            f"search qubits, {self.num_candidates:,} candidates<br>Variables: {escape(names)}</div>"
        )


def items_of(problem: Problem) -> int:
    """Return N, the number of bit strings. This is also where anything but a problem is refused."""
    check_kind(problem, Problem)
    return int(2**problem.num_search_qubits)


def stated_share(problem: Problem, num_solutions: int | None) -> float | None:
    """Return M / N where the user gives M, as a number or as a list of marked strings."""
    items = items_of(problem)
    if num_solutions is None:
        return problem.num_solutions / items if problem.num_solutions else None
    check_range(option("num_solutions"), num_solutions, 1, items)
    if problem.num_solutions not in (None, num_solutions):
        raise InputError(
            f"{option('num_solutions')} is {num_solutions}, but the marked list has {problem.num_solutions}."
        )
    return num_solutions / items
