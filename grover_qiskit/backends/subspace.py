"""A classical simulation that needs no statevector.

The oracle circuit is run on every basis input. Amplification then keeps the state in the plane of the
marked inputs and the others, so its outcome can be sampled exactly. Work qubits cost no exponential memory.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit

from .. import theory
from ..circuits.experiments import Amplification, Experiment, PhaseEstimation, WholeCircuit
from ..circuits.fourier import FourierSampling
from ..circuits.modular import OrderFinding
from ..circuits.plan import Plan, noiseless_plan
from ..circuits.steps import preparation_gates
from ..errors import InputError
from ..gates.cost import CircuitSize
from ..gates.gate import Gate
from ..gates.statevector import statevector
from ..problems.counts import drawn_candidates
from ..problems.problem import Problem
from ..simulators.live_states import sample_characters, sample_phases
from ..simulators.marking import is_run_in_stages, logic_run, marking_of, values_of
from ..support.options import command, option
from ..support.progress import progress
from .interface import Backend, Executable, Request, Sample

MAX_BITS = 36
MOST_DRAWN = 2**14  # at once; each takes a byte in every node of the network
MAX_PREPARED_BITS = 26  # a preparation of the user's own needs its statevector


def check_size(bits: int) -> None:
    if bits > MAX_BITS:
        raise InputError(
            f"The problem has {bits} search bits, too many to simulate: the limit is {MAX_BITS}. "
            f"{command('estimate')} counts its resources without running it."
        )


def start_probabilities(preparation: Sequence[Gate], bits: int) -> np.ndarray:
    if bits > MAX_PREPARED_BITS:
        raise InputError(f"A preparation can be simulated on at most {MAX_PREPARED_BITS} qubits, not {bits}.")
    return abs(statevector(preparation, bits)) ** 2


def _size(experiment: Amplification | PhaseEstimation) -> CircuitSize:
    """A search in stages is not compiled whole. Nearly all of it is U_f and its inverse, and no result shows it."""
    problem = experiment.problem
    if problem.statement.stages is None or not is_run_in_stages(problem):
        return experiment.size()
    _, once = values_of(problem.statement.stages.function, problem.num_search_qubits)
    calls = 2 * experiment.iterations
    return CircuitSize(once.qubits, calls * once.two_qubit_gates, calls * once.depth)


class SubspaceBackend(Backend):
    is_noisy = False

    def __init__(self, name: str = "subspace") -> None:
        self.name = name
        self._start: tuple[QuantumCircuit, np.ndarray] | None = None

    @progress("Building the circuit")
    def prepare(self, experiment: Experiment) -> Executable:
        if isinstance(experiment, FourierSampling | OrderFinding):
            return Executable(experiment, Plan(experiment.iterations, experiment.size(), is_fourier=True))
        if isinstance(experiment, WholeCircuit):
            raise InputError(
                f"The subspace backend runs this toolkit's own circuits only. Use {option('backend', 'aer')}."
            )
        check_size(experiment.problem.num_search_qubits)
        return Executable(experiment, noiseless_plan(experiment, _size(experiment), logic_run(experiment.problem)))

    @progress("Simulating")
    def run(
        self, batch: Sequence[Executable], *, shots: int, rng: np.random.Generator, request: Request
    ) -> list[Sample]:
        samples = []
        for executable in batch:
            experiment = executable.experiment
            if isinstance(experiment, FourierSampling):
                drawn = sample_characters(experiment, shots, rng)
                width = experiment.superposed_bits
            elif isinstance(experiment, OrderFinding):
                drawn = sample_phases(experiment, shots, rng)
                width = experiment.precision
            elif isinstance(experiment, PhaseEstimation):
                drawn = self._estimate_phase(experiment, shots, rng)
                width = experiment.precision
            else:
                assert isinstance(experiment, Amplification)
                drawn = self._amplify(experiment, shots, rng)
                width = experiment.problem.num_search_qubits
            samples.append(Sample(executable.plan, {f"{index:0{width}b}": drawn[index] for index in sorted(drawn)}))
        return samples

    def _amplify(self, experiment: Amplification, shots: int, rng: np.random.Generator) -> dict[int, int]:
        if experiment.whole is not None:
            return _amplify_inside(experiment, experiment.whole, shots, rng)
        marking = marking_of(experiment.problem)
        if experiment.preparation is None:
            share = marking.total / 2**marking.bits
            success = experiment.success(share) if 0 < share < 1 else share
            hits = int(rng.binomial(shots, success))
            return marking.draw(True, hits, rng) | marking.draw(False, shots - hits, rng)
        start = self._start_of(experiment.preparation, marking.bits)
        mask = marking.mask()
        good = float(start[mask].sum())
        bad = float(start[~mask].sum())
        success = experiment.success(good / (good + bad))
        # Amplification scales all the solutions by one factor, and all the others by another.
        good_factor = success / good if good else 0
        bad_factor = (1 - success) / bad if bad else 0
        weights = start * np.where(mask, good_factor, bad_factor)
        return _tally(weights, shots, rng)

    def _estimate_phase(self, experiment: PhaseEstimation, shots: int, rng: np.random.Generator) -> dict[int, int]:
        marking = marking_of(experiment.problem)
        share = marking.total / 2**marking.bits
        if experiment.preparation is not None:
            share = min(1.0, float(self._start_of(experiment.preparation, marking.bits)[marking.mask()].sum()))
        readings = np.arange(2**experiment.precision)
        return _tally(theory.phase_reading_probability(theory.angle(share), readings, experiment.precision), shots, rng)

    def _start_of(self, preparation: QuantumCircuit, bits: int) -> np.ndarray:
        if self._start is None or self._start[0] is not preparation:
            self._start = (preparation, start_probabilities(preparation_gates(preparation, bits), bits))
        return self._start[1]


def _amplify_inside(experiment: Amplification, whole: Problem, shots: int, rng: np.random.Generator) -> dict[int, int]:
    """The start is uniform over the candidates, among which the oracle marks what the whole problem's does."""
    marking = marking_of(whole)
    share = marking.total / whole.num_candidates
    hits = int(rng.binomial(shots, experiment.success(share) if 0 < share < 1 else share))
    misses = np.zeros(0, np.int64)
    while len(misses) < shots - hits:
        drawn = drawn_candidates(whole, rng, min(MOST_DRAWN, math.ceil(2 * (shots - hits) / (1 - share))))
        misses = np.append(misses, drawn[~whole.statement.screen(drawn)])
    return marking.draw(True, hits, rng) | Counter(misses[: shots - hits].tolist())


def _tally(weights: np.ndarray, shots: int, rng: np.random.Generator) -> dict[int, int]:
    drawn, times = np.unique(rng.choice(len(weights), size=shots, p=weights / weights.sum()), return_counts=True)
    return dict(zip(drawn.tolist(), times.tolist()))
