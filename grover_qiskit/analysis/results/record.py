"""What all results share: JSON in and out, and enough context to repeat the run."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib import metadata
from types import ModuleType
from typing import Any

from ..._version import __version__
from ...problems.problem import Problem
from ...problems.storage import dump_problem
from ...support.files import PathLike, write_atomically

SCHEMA = 1
MAX_EMBEDDED_CHARACTERS = 200_000


def views() -> ModuleType:
    """The one door from results to the code that shows them. It opens late, because that code imports them."""
    from .. import views

    return views


@cache
def _versions() -> dict[str, str]:
    names = ("qiskit", "qiskit-aer", "qiskit-ibm-runtime", "numpy")
    return {"grover-qiskit": __version__, **{name: metadata.version(name) for name in names}}


@dataclass(frozen=True, kw_only=True)
class Record:
    versions: Mapping[str, str] = field(default_factory=lambda: dict(_versions()), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``--json`` prints, as plain dicts, lists and numbers."""
        values = json.loads(json.dumps(asdict(self)))
        versions = values.pop("versions")
        return {"schema": SCHEMA, **values, "versions": versions}

    def save(self, path: PathLike) -> None:
        """Write the JSON object to a file, atomically."""
        write_atomically(path, json.dumps(self.to_dict(), indent=2) + "\n")

    def __str__(self) -> str:
        text: str = views().plain_text(self)
        return text

    def _repr_html_(self) -> str:
        html: str = views().fragment(self)
        return html


def problem_record(problem: Problem) -> dict[str, Any]:
    """Return the problem as JSON values. Contents that would swamp the result give way to their SHA-256."""
    stored = dump_problem(problem)
    for key in ("text", "nodes", "gates", "shape"):
        content = json.dumps(stored.get(key))
        if len(content) > MAX_EMBEDDED_CHARACTERS:
            stored[key] = None
            stored["sha256"] = hashlib.sha256(content.encode()).hexdigest()
    return stored


@dataclass(frozen=True, kw_only=True)
class Run(Record):
    """What any algorithm that uses a backend reports."""

    backend: str
    oracle_queries: int | None  # None only for a user's own circuit, unless they state its queries
    job_ids: tuple[str, ...]
    seed: int
    notes: tuple[str, ...] = ()
    charged_qpu_seconds: float | None = None  # by IBM, over all the jobs, once it has said
    charged_resource_units: float | None = None
