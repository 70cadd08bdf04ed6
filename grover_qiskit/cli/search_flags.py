"""The options of ``grover run`` that say how to search, and the call that they stand for."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import grover_qiskit as gq

from ..algorithms.strategies import STRATEGIES
from ..errors import InputError
from .options import Confidence, Iterations, Kickback, MaxQueries, NumSolutions, items, option

_AMPLIFY = "Amplitude amplification"
_OWN = "Your own whole circuit"


@dataclass(frozen=True)
class SearchFlags:
    iterations: Iterations = None
    num_solutions: NumSolutions = None
    strategy: Annotated[str, option(f"One of {', '.join(STRATEGIES)}.", metavar="NAME")] = "grover"
    min_solutions: Annotated[int | None, option("For fixed-point: at least this many.", metavar="M")] = None
    max_queries: MaxQueries = None
    all: Annotated[bool, option("Keep searching until all solutions are found.")] = False
    confidence: Confidence = 0.99
    kickback: Kickback = False
    mitigate: Annotated[bool, option("Also report the success with readout error undone.")] = False
    preparation: Annotated[
        Path | None, option("The circuit A, in OpenQASM or QPY.", metavar="FILE", panel=_AMPLIFY)
    ] = None
    phases: Annotated[list[str] | None, option("Of S_f and S_0, in radians.", metavar="A,B", panel=_AMPLIFY)] = None
    start_probability: Annotated[float | None, option("A's chance of a solution.", metavar="P", panel=_AMPLIFY)] = None
    circuit: Annotated[
        Path | None, option("Run this OpenQASM or QPY file, and judge it by the problem.", metavar="FILE", panel=_OWN)
    ] = None
    queries: Annotated[
        int | None, option("Its oracle calls, to compare with a classical search.", metavar="Q", panel=_OWN)
    ] = None

    def call_on(self, problem: gq.Problem, search_qubits: list[str] | None) -> Callable[..., Any]:
        """Return the function that the flags ask for, with all filled in but its backend, shots and seed."""
        algorithm, deciding_flag = self._algorithm()
        accepted = inspect.signature(algorithm).parameters
        arguments = {}
        for name in self._given():
            if name in accepted:
                arguments[name] = self._value(name)
            elif name != deciding_flag:
                raise InputError(_misplaced(name, deciding_flag))
        if self.circuit and search_qubits:
            arguments["search_qubits"] = items(search_qubits)
        return partial(algorithm, problem=problem, **arguments)

    def check_traceable(self, problem: gq.Problem) -> None:
        from ..analysis.tracing import check_traceable

        check_traceable(problem, self.iterations)
        if self.preparation or self.phases or self.circuit or self.strategy not in ("grover", "bbht"):
            raise InputError(
                "--trace follows the textbook search, whose amplitudes are real: no other phases, start or circuit."
            )

    def _given(self) -> list[str]:
        return [flag.name for flag in fields(self) if getattr(self, flag.name) not in (flag.default, [])]

    def _algorithm(self) -> tuple[Callable[..., Any], str | None]:
        """Return the function, and the flag that chose it."""
        if self.circuit:
            return gq.run_circuit, "circuit"
        if self.all:
            return gq.find_all, "all"
        for name in ("preparation", "phases", "start_probability"):
            if name in self._given():
                return gq.amplify, name
        return gq.search, None

    def _value(self, name: str) -> Any:
        value = getattr(self, name)
        return _angles(value) if name == "phases" else value


def _misplaced(name: str, deciding_flag: str | None) -> str:
    flag = f"--{name.replace('_', '-')}"
    if deciding_flag is None:
        return f"{flag} goes with --circuit."
    message = f"{flag} does not go with --{deciding_flag.replace('_', '-')}."
    if (name, deciding_flag) == ("iterations", "circuit"):
        message += " The circuit runs as it is; --queries states its oracle calls."
    return message


def _angles(phases: list[str]) -> tuple[float, ...]:
    try:
        return tuple(_angle(str(item)) for item in items(phases))
    except (ValueError, ZeroDivisionError):
        raise InputError("--phases takes two angles in radians, such as 1.57,pi/2.") from None


def _angle(text: str) -> float:
    multiple = re.fullmatch(r"(-?)([\d.]*)\*?pi(?:/([\d.]+))?", text)
    if not multiple:
        return float(text)
    sign, factor, divisor = multiple.groups()
    return float(sign + (factor or "1")) * math.pi / float(divisor or 1)
