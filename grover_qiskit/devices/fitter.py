"""From an experiment to a circuit that a device can run, with its predicted success."""

from __future__ import annotations

from dataclasses import replace

from qiskit import QuantumCircuit

from ..circuits.deferral import deferred
from ..circuits.experiments import Amplification, Experiment, PhaseEstimation
from ..circuits.plan import Plan, with_guesses
from ..errors import InputError
from ..gates.cost import CircuitSize
from ..messages import plural
from ..oracles.compiler import Term
from ..problems.problem import Problem
from .calibration import Calibration
from .candidates import Candidate
from .loss import predicted_success
from .native import device_circuit
from .selection import SearchCandidates, best_for_program, candidates_for_any_string
from .settings import CALIBRATION
from .synthesis.schedule import describe
from .synthesis.tree_drafts import MAX_STRINGS, marked_terms

MAX_DEVICE_GATES = 2_000_000


class Fitter:
    """Compiles experiments for one device, reusing the work for a search across its iteration counts."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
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
        problem = experiment.problem
        phases = tuple(experiment.phases)
        if _one_string(experiment) and experiment.preparation is None:
            return candidates_for_any_string(problem.num_search_qubits, phases, experiment.kickback, self.calibration)
        key = (problem, phases, id(experiment.preparation), experiment.kickback)
        if self._latest is None or self._latest[0] != key:
            hidden = experiment
            if _one_string(experiment):
                hidden = replace(experiment, problem=Problem.from_marked([0], qubits=problem.num_search_qubits))
            self._latest = (key, SearchCandidates(hidden, self.calibration))
        return self._latest[1]

    def fidelity(self, experiment: Amplification) -> float:
        """Predict the share of shots that a real device leaves alone, without writing the circuit out."""
        return self._candidates_for(experiment).at(experiment.iterations, thorough=False).fidelity

    def fit(self, experiment: Experiment, chosen: Candidate | None = None) -> tuple[QuantumCircuit, Plan]:
        chosen = chosen or self.choose(experiment)
        length = sum(len(ops) * repeats for ops, repeats in chosen.draft.blocks)
        if length > MAX_DEVICE_GATES:
            raise InputError(
                f"The device circuit would have {length:,} gates, and return pure noise. Use fewer iterations."
            )
        is_search = isinstance(experiment, Amplification)
        circuit = device_circuit(chosen, self.calibration, check_work=is_search, string=_one_string(experiment))
        read = [chosen.layout[qubit] for qubit in chosen.draft.measured]
        depth = circuit.depth(lambda step: step.name != "delay") if self.calibration.echoes else circuit.depth()
        plan = Plan(
            iterations=chosen.draft.iterations if is_search else experiment.iterations,
            size=CircuitSize(len(chosen.layout), chosen.usage.gates.total(), depth),
            fidelity=chosen.fidelity_under(CALIBRATION, self.calibration),
            qubits=(*read, *sorted(set(chosen.layout.values()) - set(read))),
            readout_errors=tuple(float(self.calibration.readout_error[qubit]) for qubit in read),
            seconds=float(chosen.usage.seconds),
        )
        if isinstance(experiment, Amplification):
            plan = self._with_prediction(plan, experiment, chosen)
        if not self.calibration.has_errors:  # a bare coupling map predicts nothing
            plan = replace(plan, predicted=None, field_predicted=None, fidelity=None)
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

        def by_calibration(candidate: Candidate, ideal: float) -> float:
            return predicted_success(candidate.fidelity_under(CALIBRATION, self.calibration), ideal, guess)

        ideal = chosen.draft.ideal or replace(experiment, iterations=count).success(experiment.share)
        if (chosen.draft.diffusers or count != experiment.iterations) and self.calibration.has_errors:
            textbook = self._candidates_for(experiment).at(experiment.iterations, thorough=False)
            predicted = by_calibration(textbook, experiment.success(experiment.share))
            reason = f"under noise, the textbook's {experiment.iterations} iterations would reach {predicted:.3f}"
            plan = replace(plan, schedule=f"{plan.schedule}; {reason}")
        marked = experiment.problem.statement.marked
        return replace(
            plan,
            ideal=ideal,
            predicted=by_calibration(chosen, ideal),
            field_predicted=chosen.success(ideal, guess),
            marked=tuple(f"{index:0{bits}b}" for index in marked) if len(marked) <= MAX_STRINGS else (),
        )


def _one_string(experiment: Experiment) -> Term | None:
    """Return the marked string, if the oracle is no more than one."""
    terms = marked_terms(experiment) if isinstance(experiment, Amplification) else None
    return terms[0] if terms and len(terms) == 1 else None
