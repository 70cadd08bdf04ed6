"""Grover search on Aer and IBM quantum computers, from a stated problem to checked answers."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from ._version import __version__ as __version__

if TYPE_CHECKING:
    from .algorithms.classical import classical_search
    from .algorithms.counting import count
    from .algorithms.minimum import collide, minimum
    from .algorithms.search import amplify, find_all, search
    from .analysis.results.search_result import SearchResult
    from .analysis.tracing import trace
    from .backends.ibm.job_options import IBM
    from .errors import BackendError, GroverError, GroverWarning, InputError
    from .ibm_jobs import cancel, dry_run, fetch, jobs, submit
    from .inspection.compilation import compile_search, list_backends
    from .inspection.verification import estimate, verify
    from .problems import Function, Problem
    from .sweeps import sweep

__all__ = [
    "IBM",
    "BackendError",
    "Function",
    "GroverError",
    "GroverWarning",
    "InputError",
    "Problem",
    "SearchResult",
    "amplify",
    "cancel",
    "classical_search",
    "collide",
    "compile_search",
    "count",
    "dry_run",
    "estimate",
    "fetch",
    "find_all",
    "jobs",
    "list_backends",
    "minimum",
    "search",
    "submit",
    "sweep",
    "trace",
    "verify",
]

# Names load on first use, so that `grover --help` does not wait for Qiskit.
_HOMES = {
    "algorithms.classical": ("classical_search",),
    "inspection.compilation": ("compile_search", "list_backends"),
    "algorithms.counting": ("count",),
    "inspection.verification": ("estimate", "verify"),
    "algorithms.minimum": ("collide", "minimum"),
    "ibm_jobs": ("cancel", "dry_run", "fetch", "jobs", "submit"),
    "algorithms.search": ("amplify", "find_all", "search"),
    "sweeps": ("sweep",),
    "analysis.results.search_result": ("SearchResult",),
    "analysis.tracing": ("trace",),
    "backends.ibm.job_options": ("IBM",),
    "errors": ("BackendError", "GroverError", "GroverWarning", "InputError"),
    "problems": ("Function", "Problem"),
}

if not TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
