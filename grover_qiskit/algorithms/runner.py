"""One backend and one random stream, shared by all the circuits of an algorithm."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.judging.tallies import JobFields, backend_notes, job_fields, total_queries
from ..backends.interface import Executable, Request, Sample
from ..backends.registry import BackendLike, open_backend
from ..circuits.experiments import Experiment
from ..circuits.plan import Plan
from ..devices.prediction.visibility import drowned_warning, forecast, is_drowned
from ..support.messages import warn
from ..support.randomness import chosen_seed

log = logging.getLogger(__name__)


class RunFields(JobFields):
    """The fields that every result of a run has."""

    backend: str
    oracle_queries: int
    seed: int
    notes: tuple[str, ...]


class Runner:
    def __init__(self, backend: BackendLike, seed: int | None, workload: Experiment) -> None:
        """Open the backend. ``workload`` is never run: it costs about as much as all that will, for ``auto``."""
        self.seed = chosen_seed(seed)
        self.rng = np.random.default_rng(self.seed)
        self.backend = open_backend(backend, workload)
        self.samples: list[Sample] = []  # all so far
        self._is_automatic = backend == "auto"
        self._has_warned = False

    def run(self, experiments: Sequence[Experiment], shots: int, request: Request) -> list[Sample]:
        """Run the experiments as one batch, which on IBM is one job."""
        for experiment in experiments:
            self.backend.check_size(experiment, shots)
        return self.run_prepared([self.backend.prepare(experiment) for experiment in experiments], shots, request)

    def run_prepared(self, batch: Sequence[Executable], shots: int, request: Request) -> list[Sample]:
        if shots > 1 and not self.backend.is_remote:  # a remote backend has checks of its own
            self._announce_noise([executable.plan for executable in batch], shots)
        samples = self.backend.run(batch, shots=shots, rng=self.rng, request=request)
        samples = [replace(sample, is_noisy=self.backend.is_noisy) for sample in samples]
        self.samples += samples
        return samples

    def choose_backend_again(self, workload: Experiment) -> None:
        """Let ``auto`` choose again for a new oracle. Once it has left Aer, it stays away."""
        if self._is_automatic and self.backend.name == "aer":
            self.backend = open_backend("auto", workload)

    def result_fields(self, notes: Sequence[str] = (), *, classical_queries: int = 0) -> RunFields:
        return RunFields(
            backend=self.backend.name,
            oracle_queries=total_queries(self.samples) + classical_queries,
            **job_fields(self.samples),
            seed=self.seed,
            notes=(*backend_notes(self.backend.name, self.samples), *notes),
        )

    def _announce_noise(self, plans: list[Plan], shots: int) -> None:
        if not any(plan.iterations and plan.fidelity is not None for plan in plans):
            return
        log.info("%s: %s", self.backend.name, forecast(plans))
        if is_drowned(plans, shots) and not self._has_warned:
            self._has_warned = True
            warn(drowned_warning(plans, shots))
