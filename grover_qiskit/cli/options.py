"""The groups of options that several commands share, and what each group stands for."""

from __future__ import annotations

import re
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..support.messages import shorten

CITIES = ("aachen", "berlin", "boston", "fez", "kingston", "marrakesh", "miami", "pittsburgh")


def option(text: str, *names: str, metavar: str = " ", panel: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


def _backend_names() -> list[str]:
    devices = [f"{kind}_{city}" for kind in ("fake", "ibm") for city in CITIES]
    return ["auto", "aer", "subspace", "least_busy", "best", *devices]


def problem_option(text: str, metavar: str) -> Any:
    return option(text, metavar=metavar, panel="Problem")


Var = Annotated[
    list[str] | None, problem_option("An integer: x:4 (bits), x:1..9, or an array q[4]:0..3. Repeatable.", "NAME:SIZE")
]
Table = Annotated[Path | None, problem_option("A CSV, TSV or .xlsx file.", "FILE")]
Where = Annotated[str | None, problem_option("The condition that a row, or an input, must meet.", "TEXT")]
Encoding = Annotated[str | None, problem_option("The file's encoding, if it is not Unicode.", "NAME")]
Decimal = Annotated[str | None, problem_option("The file's decimal mark, if it is in doubt.", ".|,")]
SheetName = Annotated[str | None, problem_option("A workbook's sheet, by name or number.", "NAME")]
CellRange = Annotated[str | None, problem_option("The part of the table to read, header included.", "A5:F15")]
DayFirst = Annotated[bool | None, problem_option("Whether 3/4/2026 is in April, if that is in doubt.", " ")]
Header = Annotated[bool | None, problem_option("Without one, the columns are column1, column2, ...", " ")]
SearchQubits = Annotated[
    list[str] | None,
    problem_option("Of your oracle or circuit, lowest bit first; or register names.", "1,2"),
]
MaxQubits = Annotated[int | None, problem_option("Fit the oracle on this many qubits, with more gates.", "N")]
Shots = Annotated[int, option("Shots for each circuit.", metavar="N")]
Seed = Annotated[int | None, option("Makes a local run repeatable.", metavar="N")]
Iterations = Annotated[int | None, option("Exactly this many textbook iterations.", metavar="K")]
NumSolutions = Annotated[int | None, option("The number of solutions, if you know it.", metavar="M")]
Confidence = Annotated[float, option("The chance that the method must succeed with.", metavar="P")]
Kickback = Annotated[bool, option("Keep the minus ancilla instead of the direct phase.")]
MaxQueries = Annotated[int | None, option("Give up after this many queries.", metavar="Q")]
Json = Annotated[bool, option("Print one JSON object instead of text.", panel="Output")]
Plot = Annotated[Path | None, option("Save a plot (.png, .svg, .pdf).", metavar="FILE", panel="Output")]
Report = Annotated[Path | None, option("Save a page of plots.", metavar="FILE.html", panel="Output")]
BackendName = Annotated[
    str,
    typer.Option(
        help="aer, subspace, fake_NAME, ibm_NAME, least_busy or best.", metavar="NAME", autocompletion=_backend_names
    ),
]
Fractional = Annotated[bool, option("Use the RX gate, where the device has it.", panel="Device")]
Rzz = Annotated[bool, option("Let RZZ stand in for CZ, where it is listed as better.", panel="Device")]
Decoupling = Annotated[bool, option("Echo waiting qubits, where that pays.", panel="Device")]
Noise = Annotated[str, option("What fake_NAME simulates: calibration or field.", metavar="MODEL", panel="Device")]
AvoidQubits = Annotated[list[str] | None, option("Keep off these qubits.", metavar="12,13", panel="Device")]
Instance = Annotated[
    str | None, option("The instance, by name or CRN. Needed for a paid one.", metavar="NAME", panel="IBM")
]
Account = Annotated[str | None, option("A saved account.", metavar="NAME", panel="IBM")]


def items(values: list[str] | None) -> list[Any]:
    """Flatten a repeatable option whose values may also be joined by commas. A config may give integers."""
    parts = (value.split(",") if isinstance(value, str) else [value] for value in values or ())
    return [item.strip() if isinstance(item, str) else item for part in parts for item in part if item != ""]


def qubit_list(values: list[str] | None) -> list[int] | None:
    return [whole_number(item, "--avoid-qubits") for item in items(values)] or None


def whole_number(text: str, flag: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{flag} takes whole numbers, not {shorten(text)!r}.") from None


def large_count(name: str, text: str | None) -> int | None:
    """Read a whole number as it is written where it is large: 1000, 1,000, 1e12, 2^40 or 2**40."""
    if text is None:
        return None
    if power := re.fullmatch(r"(\d{1,3})(?:\^|\*\*)(\d{1,3})", text):
        return int(int(power[1]) ** int(power[2]))
    if re.fullmatch(r"\d{1,3}(,\d{3}){1,50}|\d{1,150}(\.\d{1,50})?([eE]\+?\d{1,3})?", text):
        number = Fraction(text.replace(",", ""))
        if number.denominator == 1:
            return number.numerator
    raise InputError(
        f"--{name.replace('_', '-')} takes a whole number, such as 1000, 1e12 or 2^40, not {shorten(text)!r}."
    )
