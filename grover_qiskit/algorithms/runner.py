"""One backend and one random stream, shared by all the circuits of an algorithm."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.judging.tallies import backend_notes, job_ids, queries
from ..backends.interface import Request, Sample
from ..backends.registry import BackendLike, open_backend
from ..circuits.experiments import Experiment
from ..devices.visibility import forecast, is_drowned
from ..messages import warn
from ..randomness import chosen_seed

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, backend: BackendLike, seed: int | None, workload: Experiment) -> None:
        self.seed = chosen_seed(seed)
        self.rng = np.random.default_rng(self.seed)
        self.backend = open_backend(backend, workload)
        self.samples: list[Sample] = []  # all so far
        self._has_warned, self._is_automatic = False, backend == "auto"

    @property
    def is_noisy(self) -> bool:
        return self.backend.fitter is not None

    def expect(self, workload: Experiment) -> None:
        """Let ``auto`` choose again for a new oracle. Once it has left Aer, it stays away."""
        if self._is_automatic and self.backend.name == "aer":
            self.backend = open_backend("auto", workload)

    def report(self, notes: Sequence[str] = (), *, classical_queries: int = 0) -> dict[str, Any]:
        """Return the fields that every result of a run has."""
        return {
            "backend": self.backend.name,
            "oracle_queries": queries(self.samples) + classical_queries,
            "job_ids": job_ids(self.samples),
            "seed": self.seed,
            "notes": (*backend_notes(self.backend.name), *notes),
        }

    def run(self, experiments: Sequence[Experiment], shots: int, request: Request) -> list[Sample]:
        batch = [self.backend.prepare(experiment) for experiment in experiments]
        plans = [executable.plan for executable in batch]
        if self.is_noisy and not self.backend.is_remote and shots > 1:  # a remote backend has its own checks
            log.info("%s: %s", self.backend.name, forecast(plans))
            if is_drowned(plans, shots) and not self._has_warned:
                self._has_warned = True
                warn(f"{shots:,} shots cannot tell this result from guessing. Use more shots, or a smaller problem.")
        samples = self.backend.run(batch, shots=shots, rng=self.rng, request=request)
        self.samples += samples
        return samples
