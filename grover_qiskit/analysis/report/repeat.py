"""The command line that repeats a saved search."""

from __future__ import annotations

import shlex

from ..results.search_result import SearchResult

_FILE_FLAGS = {"dimacs": "--cnf", "graph": "--graph", "table": "--table", "circuit": "--oracle"}


def repeat_command(result: SearchResult) -> str | None:
    """Return the command that repeats a search; None where it involves Python objects."""
    problem, options = result.problem, dict(result.options)
    if problem.get("kind") == "marked":
        words = ["--marked", ",".join(problem["marked"])]
    elif problem.get("kind") == "expression":
        words = [f"--expr={problem['text']}", *(f"--var={name}:{span}" for name, span in problem["variables"].items())]
    elif problem.get("kind") in _FILE_FLAGS and problem["name"] != "the circuit":
        words = [_FILE_FLAGS[problem["kind"]], problem["name"]]
        options |= {key: problem.get(key) for key in ("colors", "where", "decimal", "qubits")}
    else:
        return None
    if options.pop("preparation", None) or options.get("phases"):
        return None
    options |= {"max_qubits": problem.get("max_qubits"), "backend": result.backend, "seed": result.seed}
    for name, value in options.items():
        if value is not None and value is not False:
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return shlex.join(["grover", "run", *words])
