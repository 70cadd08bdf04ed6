"""The command line that repeats a saved search."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from ...problems.imported.files import UNNAMED_CIRCUIT
from ...problems.tables.reader import UNNAMED_TABLE
from ..results.benchmark import BenchmarkResult
from ..results.family import MinimumResult
from ..results.inspection import Estimate
from ..results.search import SearchOptions, SearchResult
from ..results.subgroups import FourierRun

_FILE_FLAGS = {"dimacs": "cnf", "graph": "graph", "table": "table", "circuit": "oracle"}
_READING_FLAGS = ("colors", "where", "decimal", "day_first", "header", "max_qubits", "synthesis")
_NAMED_BACKENDS = re.compile(r"aer|subspace|(fake|ibm)_\w+")


def repeat_command(result: SearchResult) -> str | None:
    """Return the command that repeats a search; None where it involves Python objects."""
    options = SearchOptions.from_json(result.options)
    problem_flags = _problem_flags(result.problem)
    is_own_start = options.preparation and not options.preparation_file
    if problem_flags is None or is_own_start or options.circuit == UNNAMED_CIRCUIT:
        return None
    if not _NAMED_BACKENDS.fullmatch(result.backend):
        return None
    flags = {**problem_flags, **result.options, "backend": result.backend, "seed": result.seed}
    flags["preparation"] = flags.pop("preparation_file", None)
    return _command("run", flags)


def minimum_command(result: MinimumResult) -> str | None:
    if not result.options or not _NAMED_BACKENDS.fullmatch(result.backend):
        return None
    return _command("minimum", {**result.options, "backend": result.backend, "seed": result.seed})


def fourier_command(result: FourierRun) -> str | None:
    if not result.arguments or not _NAMED_BACKENDS.fullmatch(result.backend):
        return None
    return _command("hsp", {**result.options, "backend": result.backend, "seed": result.seed}, result.arguments)


def estimate_command(result: Estimate) -> str | None:
    problem_flags = _problem_flags(result.problem)
    return None if problem_flags is None else _command("estimate", {**problem_flags, **result.options})


def benchmark_command(result: BenchmarkResult) -> str | None:
    flags = {"backend": result.backend, **result.options, "shots": result.shots, "seed": result.seed}
    return _command("benchmark", flags)


def _command(name: str, flags: Mapping[str, Any], arguments: Sequence[str] = ()) -> str | None:
    """Return None for an array whose variables differ in range, which no flag can state."""
    declared = [_declaration(*pair) for pair in flags.get("variables", {}).items()]
    if None in declared:
        return None
    pairs = (("var", declared) if flag == "variables" else (flag, value) for flag, value in flags.items())
    return shlex.join(["grover", name, *arguments, *(word for pair in pairs for word in _words(*pair))])


def _declaration(name: str, span: Any) -> str | None:
    if isinstance(span, str):
        return f"{name}:{span}"
    return _declaration(f"{name}[{len(span)}]", span[0]) if span == [span[0]] * len(span) else None


def _problem_flags(problem: Mapping[str, Any]) -> dict[str, Any] | None:
    kind = problem.get("kind")
    if kind == "marked":
        flags = {"marked": problem["marked"]}
    elif kind == "expression" and problem["text"] is not None:
        flags = {"expr": problem["text"], "variables": problem["variables"]}
    elif kind in _FILE_FLAGS and problem["name"] not in (UNNAMED_CIRCUIT, UNNAMED_TABLE):
        # An older result has only the file's name.
        flags = dict(problem.get("origin") or {_FILE_FLAGS[kind]: problem["name"], "qubits": problem.get("qubits")})
    else:
        return None
    return flags | {name: problem.get(name) for name in _READING_FLAGS}


def _words(name: str, value: Any) -> list[str]:
    flag = name.replace("_", "-")
    if value is None or value == []:
        return []
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    return [f"--{flag}", ",".join(map(str, value)) if isinstance(value, list) else str(value)]
