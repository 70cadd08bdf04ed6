"""From an experiment to a circuit that a device can run, with its predicted success."""

from __future__ import annotations

from dataclasses import replace

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from ..circuits.deferral import deferred
from ..circuits.experiments import Amplification, Experiment, PhaseEstimation
from ..circuits.plan import Plan, with_guesses
from ..errors import InputError
from ..gates.cost import CircuitSize
from ..messages import plural
from .calibration import read_calibration
from .candidates import Candidate, device_circuit
from .selection import SearchCandidates, best_for_program
from .synthesis.schedule import describe

MAX_DEVICE_GATES = 2_000_000


class Fitter:
    """Compiles experiments for one device, reusing the work for a search across its iteration counts."""

    def __init__(self, target: Target) -> None:
        self.calibration = read_calibration(target)
        self._latest: tuple[tuple, SearchCandidates] | None = None

    def choose(self, experiment: Experiment) -> Candidate:
        if isinstance(experiment, PhaseEstimation):
            return best_for_program(experiment.program(), self.calibration)
        if not isinstance(experiment, Amplification):
            return best_for_program(deferred(experiment.circuit), self.calibration)
        if experiment.adaptable and experiment.share and experiment.iterations:
            return self._candidates_for(experiment).adapted(experiment.iterations, experiment.share)
        return self._candidates_for(experiment).at(experiment.iterations)

    def _candidates_for(self, experiment: Amplification) -> SearchCandidates:
        key = (experiment.problem, tuple(experiment.phases), id(experiment.preparation), experiment.kickback)
        if self._latest is None or self._latest[0] != key:
            self._latest = (key, SearchCandidates(experiment, self.calibration))
        return self._latest[1]

    def fidelity(self, experiment: Amplification) -> float:
        """Predict the share of shots that noise leaves alone, without writing the circuit out."""
        return self._candidates_for(experiment).at(experiment.iterations, thorough=False).fidelity

    def fit(self, experiment: Experiment) -> tuple[QuantumCircuit, Plan]:
        chosen = self.choose(experiment)
        length = sum(len(ops) * repeats for ops, repeats in chosen.draft.blocks)
        if length > MAX_DEVICE_GATES:
            raise InputError(
                f"The device circuit would have {length:,} gates, and return pure noise. Use fewer iterations."
            )
        is_search = isinstance(experiment, Amplification)
        circuit = device_circuit(chosen, self.calibration, check_work=is_search)
        read = [chosen.layout[qubit] for qubit in chosen.draft.measured]
        plan = Plan(
            iterations=chosen.draft.iterations if is_search else experiment.iterations,
            size=CircuitSize(len(chosen.layout), chosen.usage.gates.total(), circuit.depth()),
            fidelity=chosen.fidelity,
            qubits=(*read, *sorted(set(chosen.layout.values()) - set(read))),
            readout_errors=tuple(float(self.calibration.readout_error[qubit]) for qubit in read),
            seconds=float(chosen.usage.seconds),
        )
        if isinstance(experiment, Amplification):
            plan = self._with_prediction(plan, experiment, chosen)
        return circuit, plan

    def _with_prediction(self, plan: Plan, experiment: Amplification, chosen: Candidate) -> Plan:
        bits = experiment.problem.num_search_qubits
        count = plan.iterations
        steps = plural(count, "iteration")
        if chosen.draft.diffusers:
            steps = f"{count} oracle calls with diffusers {describe(chosen.draft.diffusers, bits)}"
        plan = replace(plan, schedule=f"{steps}, using {chosen.draft.method}" if count else steps)
        if experiment.share is None:
            return plan
        plan = with_guesses(plan, experiment)
        guess = experiment.share if plan.guess is None else plan.guess
        ideal = replace(experiment, iterations=count).success(experiment.share)
        if chosen.draft.diffusers or count != experiment.iterations:
            textbook = self._candidates_for(experiment).at(experiment.iterations, thorough=False)
            predicted = textbook.success(experiment.success(experiment.share), guess)
            reason = f"under noise, the textbook's {experiment.iterations} iterations would reach {predicted:.3f}"
            plan = replace(plan, schedule=f"{plan.schedule}; {reason}")
        return replace(plan, ideal=chosen.draft.ideal or ideal, predicted=chosen.success(ideal, guess))
