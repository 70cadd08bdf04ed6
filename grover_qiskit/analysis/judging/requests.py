"""What each kind of result needs to know besides its samples. The journal stores these, so they only gain fields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...backends.interface import Request
from ...circuits.experiments import Amplification
from ...circuits.steps import preparation_gates
from ...gates.gate import Gate, dump_gates, load_gates
from ...problems.problem import Problem
from ..results.search import SearchOptions


@dataclass(frozen=True, kw_only=True)
class SearchRequest(Request):
    algorithm: str = "search"
    problem: Problem = field()
    options: SearchOptions
    seed: int
    miss_probability: float | None = None  # what the algorithm guarantees, should nothing (more) be found
    notes: tuple[str, ...] = ()
    rungs_planned: int = 1  # the iteration counts that might have run, had the search not stopped early
    preparation: Sequence[Gate] | None = None

    def stored_settings(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "options": self.options.to_json(),
            "miss_probability": self.miss_probability,
            "notes": list(self.notes),
            "rungs_planned": self.rungs_planned,
            "preparation": None if self.preparation is None else dump_gates(self.preparation),
        }

    @staticmethod
    def from_stored(problem: Problem, settings: Mapping[str, Any]) -> SearchRequest:
        preparation = settings.get("preparation")
        return SearchRequest(
            problem=problem,
            options=SearchOptions.from_json(settings["options"]),
            seed=settings["seed"],
            miss_probability=settings.get("miss_probability"),
            notes=tuple(settings.get("notes", ())),
            rungs_planned=settings.get("rungs_planned", 1),
            preparation=None if preparation is None else load_gates(preparation),
        )


@dataclass(frozen=True, kw_only=True)
class CountRequest(Request):
    algorithm: str = "count"
    problem: Problem = field()
    method: str
    seed: int
    has_preparation: bool = False

    def stored_settings(self) -> dict[str, Any]:
        return {"seed": self.seed, "method": self.method, "has_preparation": self.has_preparation}

    @staticmethod
    def from_stored(problem: Problem, settings: Mapping[str, Any]) -> CountRequest:
        return CountRequest(
            problem=problem,
            method=settings["method"],
            seed=settings["seed"],
            has_preparation=settings.get("has_preparation", False),
        )


def search_request(experiment: Amplification, options: SearchOptions, seed: int) -> SearchRequest:
    """Return the request for a search that starts as this experiment does."""
    problem = experiment.whole or experiment.problem
    preparation = None
    if experiment.has_users_start:
        preparation = preparation_gates(experiment.preparation, problem.num_search_qubits)
    return SearchRequest(problem=problem, options=options, seed=seed, preparation=preparation)
