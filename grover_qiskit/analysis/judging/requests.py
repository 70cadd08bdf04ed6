"""What each kind of result needs to know besides its samples. The journal stores these, so they only gain fields."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...backends.interface import Request
from ...problems.problem import Problem
from ..results.search_options import SearchOptions


@dataclass(frozen=True, kw_only=True)
class SearchRequest(Request):
    algorithm: str = "search"
    problem: Problem = field()
    options: SearchOptions
    seed: int
    miss_probability: float | None = None  # what the algorithm guarantees, should nothing (more) be found
    notes: tuple[str, ...] = ()

    def stored_settings(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "options": self.options.to_json(),
            "miss_probability": self.miss_probability,
            "notes": list(self.notes),
        }

    @staticmethod
    def from_stored(problem: Problem, settings: Mapping[str, Any]) -> SearchRequest:
        return SearchRequest(
            problem=problem,
            options=SearchOptions.from_json(settings["options"]),
            seed=settings["seed"],
            miss_probability=settings.get("miss_probability"),
            notes=tuple(settings.get("notes", ())),
        )


@dataclass(frozen=True, kw_only=True)
class CountRequest(Request):
    algorithm: str = "count"
    problem: Problem = field()
    method: str
    seed: int

    def stored_settings(self) -> dict[str, Any]:
        return {"seed": self.seed, "method": self.method}

    @staticmethod
    def from_stored(problem: Problem, settings: Mapping[str, Any]) -> CountRequest:
        return CountRequest(problem=problem, method=settings["method"], seed=settings["seed"])
