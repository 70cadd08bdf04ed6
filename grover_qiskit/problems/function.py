"""Integer-valued functions, for minimum finding, collisions and hidden subgroups."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..errors import GroverWarning
from ..support.files import PathLike
from ..support.progress import progress
from . import max_cut, maxsat, model, python_function, qubo
from .expressions import reader as expression
from .statement import ValueStatement, check_max_qubits
from .tables import reader as table
from .variables import Domain, decode, total_width


@dataclass(frozen=True, eq=False, repr=False)
class Function:
    """Named variables and a number that depends on them. Build one with a ``from_`` method."""

    statement: ValueStatement  # for the rest of the package; its form may change

    @property
    def description(self) -> str:
        """The function in one line."""
        return self.statement.description

    @property
    def num_search_qubits(self) -> int:
        """The bits of all the variables together."""
        return total_width(self.statement.variables)

    def decode(self, bits: str | int) -> dict[str, int]:
        """Read the variables off an input.

        Args:
            bits: A bit string, or the integer that it spells.

        Returns:
            Each variable's value.

        Raises:
            ValueError: The string is not made of bits.

        Example:
            >>> Function.from_expression("x - y", x=2, y=2).decode("1101")
            {'x': 1, 'y': 3}
        """
        index = int(bits, 2) if isinstance(bits, str) else bits
        return decode(self.statement.variables, index)

    def with_max_qubits(self, max_qubits: int | None) -> Function:
        """Trade gates for width.

        Args:
            max_qubits: The most qubits that an oracle may use. None lifts the limit.

        Returns:
            The same function. A limit that cannot be met is refused when an oracle is compiled.

        Raises:
            InputError: The limit is not a positive whole number.

        Example:
            >>> minimum(Function.from_expression("x ^ 5", x=3).with_max_qubits(12), seed=1).values
            {'x': 5}
        """
        return Function(replace(self.statement, max_qubits=check_max_qubits(max_qubits)))

    @staticmethod
    @progress("Reading the expression")
    def from_expression(text: str, /, *, where: str | None = None, **variables: Domain) -> Function:
        """State a function as an expression.

        Args:
            text: An expression, as in ``Problem.from_expression``.
            where: A condition that the inputs must meet.
            **variables: For each integer, a number of bits or a ``range``; for an array, a list of those.

        Returns:
            The function.

        Raises:
            InputError: A text cannot be read, or passes a limit of size.

        Example:
            >>> Function.from_expression("x * (9 - x)", where="x != 4", x=4)
            <Function: x * (9 - x) where x != 4; 4 search qubits>
        """
        return Function(expression.read_values(text=text, where=where, variables=variables))

    @staticmethod
    @progress("Tracing the function")
    def from_function(function: Callable[..., Any], /, **variables: Domain) -> Function:
        """State a function in Python.

        Args:
            function: It is traced as in ``Problem.from_function``, and returns an integer.
            **variables: For each argument, a number of bits or a ``range``; for a list, a list of those.

        Returns:
            The function.

        Raises:
            InputError: The function does something that a circuit cannot; the message says what to write.

        Example:
            >>> minimum(Function.from_function(lambda x: abs(x - 6), x=3), seed=1).values
            {'x': 6}
        """
        return Function(python_function.read_values(function, variables))

    @staticmethod
    @progress("Reading the table")
    def from_table(
        path: PathLike | table.DataFrame,
        column: str,
        *,
        where: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | int | None = None,
        day_first: bool | None = None,
        header: bool = True,
        cells: str | None = None,
    ) -> Function:
        """Take a column of a table as a function of the row.

        Args:
            path: A CSV, TSV or .xlsx file, or a pandas DataFrame.
            column: The name of a column of numbers. Rows with a gap there are left out.
            where: A condition that the rows must meet.
            encoding: The file's encoding, if it is not Unicode.
            decimal: The decimal mark, ``"."`` or ``","``, if it is in doubt.
            sheet: A workbook's sheet, by name or by number from 1. By default the one that has the columns.
            day_first: Whether 3/4/2026 is in April. It is needed only where no cell settles it.
            header: False if the first row is data. The columns are then ``column1``, ``column2`` and so on.
            cells: The part to read, header included: ``"A5:F15"``, or whole rows as in ``"1:1,3:20"``.

        Returns:
            The function, whose one variable ``row`` counts from 0.

        Raises:
            InputError: The file or the condition cannot be read, or could be read in two ways.

        Example:
            >>> minimum(Function.from_table("configs/data/stock.csv", "quantity"), maximize=True, seed=1).value
            140
        """
        form = table.TableFormat(
            encoding=encoding, sheet=sheet, decimal=decimal, day_first=day_first, header=header, cells=cells
        )
        return Function(table.read_values(path, column, where, form))

    @staticmethod
    @progress("Reading the model")
    def from_model(path: PathLike, *, encoding: str | None = None) -> Function:
        """Take the objective of an integer program, with its constraints and its sense.

        Args:
            path: An LP or MPS file. Its variables are binary or bounded integers, its constraints are linear, and its
                objective may be quadratic.
            encoding: The file's encoding, if it is not Unicode.

        Returns:
            The function. ``minimum`` maximises it if the model says so.

        Raises:
            InputError: The file cannot be read, or a variable is continuous or unbounded.

        Example:
            >>> minimum(Function.from_model("configs/data/knapsack.lp"), seed=1).value
            24.0
        """
        return Function(model.read_file(path, encoding=encoding))

    @staticmethod
    @progress("Reading the formula")
    def from_dimacs(path: PathLike) -> Function:
        """State MaxSAT: the total weight of the clauses that are not satisfied.

        Args:
            path: A CNF file, whose clauses weigh 1 each; or a WCNF file in either format, whose hard clauses must hold.

        Returns:
            The function. Variable 1 is qubit 0, and is named ``x1``.

        Raises:
            InputError: The file cannot be read; the message gives the line.

        Example:
            >>> minimum(Function.from_dimacs("configs/data/party.cnf"), seed=1).value
            0
        """
        return Function(maxsat.read_file(path))

    @staticmethod
    @progress("Reading the graph")
    def from_max_cut(graph: PathLike | Any, *, encoding: str | None = None, decimal: str | None = None) -> Function:
        """State max-cut: the weight of the edges whose ends are on different sides.

        Args:
            graph: A file as in ``Problem.from_graph``, perhaps with weights; a NetworkX or rustworkx graph; or a list
                of ``(a, b)`` or ``(a, b, weight)``.
            encoding: The file's encoding, if it is not Unicode.
            decimal: The decimal mark of its weights, ``"."`` or ``","``, if it is in doubt.

        Returns:
            The function, which ``minimum`` maximises. Each vertex is a variable, 0 or 1; vertex 3 is named ``v3``.

        Raises:
            InputError: The graph cannot be read; for a file, the message gives the line.

        Example:
            >>> minimum(Function.from_max_cut([(0, 1, 2.5), (1, 2, 1), (0, 2, 4)]), seed=1).value
            6.5
        """
        return Function(max_cut.read(graph, encoding=encoding, decimal=decimal))

    @staticmethod
    @progress("Reading the matrix")
    def from_qubo(
        matrix: PathLike | Any,
        *,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | int | None = None,
    ) -> Function:
        """State a QUBO: x^T Q x, for a vector x of bits. Both triangles of Q count.

        Args:
            matrix: Q, as a CSV or .xlsx file, a square array, a DataFrame, or a dict from pairs to numbers.
            encoding: The file's encoding, if it is not Unicode.
            decimal: The decimal mark, ``"."`` or ``","``, if it is in doubt.
            sheet: A workbook's sheet, by name or by number from 1.

        Returns:
            The function. Variables that the matrix does not name are ``x0``, ``x1`` and so on.

        Raises:
            InputError: It is not a square matrix of numbers.

        Example:
            >>> minimum(Function.from_qubo([[-1, 3], [0, -2]]), seed=1).values
            {'x0': 0, 'x1': 1}
        """
        return Function(qubo.read(matrix, encoding=encoding, decimal=decimal, sheet=sheet))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.statement.read_again, self.statement.max_qubits)

    def __repr__(self) -> str:
        return f"<Function: {self.description}; {self.num_search_qubits} search qubits>"


def _unpickled(read_again: Callable[[], ValueStatement], max_qubits: int | None) -> Function:
    with warnings.catch_warnings(action="ignore", category=GroverWarning):  # they were shown when it was first read
        return Function(replace(read_again(), max_qubits=max_qubits))
