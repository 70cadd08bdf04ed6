"""The command line that repeats a saved search."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from typing import Any

from ...problems.parsing.circuit_files import UNNAMED_CIRCUIT
from ..results.search_options import SearchOptions
from ..results.search_result import SearchResult

_FILE_FLAGS = {"dimacs": "--cnf", "graph": "--graph", "table": "--table", "circuit": "--oracle"}


def repeat_command(result: SearchResult) -> str | None:
    """Return the command that repeats a search; None where it involves Python objects."""
    options = SearchOptions.from_json(result.options)
    problem_words = _problem_words(result.problem)
    if problem_words is None or options.preparation or options.phases or options.circuit == UNNAMED_CIRCUIT:
        return None
    words = ["grover", "run", *problem_words]
    for name, value in result.options.items():
        words += _flag(name, value)
    return shlex.join([*words, *_flag("backend", result.backend), *_flag("seed", result.seed)])


def _problem_words(problem: Mapping[str, Any]) -> list[str] | None:
    kind = problem.get("kind")
    if kind == "marked":
        words = _flag("marked", problem["marked"])
    elif kind == "expression":
        words = [f"--expr={problem['text']}", *(f"--var={name}:{span}" for name, span in problem["variables"].items())]
    elif kind in _FILE_FLAGS and problem["name"] != UNNAMED_CIRCUIT:
        words = [_FILE_FLAGS[kind], problem["name"]]
        for name in ("colors", "where", "decimal", "qubits"):
            words += _flag(name, problem.get(name))
    else:
        return None
    return words + _flag("max_qubits", problem.get("max_qubits"))


def _flag(name: str, value: Any) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if value is None or value is False:
        return []
    if value is True:
        return [flag]
    return [flag, ",".join(map(str, value)) if isinstance(value, list) else str(value)]
