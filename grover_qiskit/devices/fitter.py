"""From an experiment to a circuit that a device can run, with its predicted success."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from qiskit import QuantumCircuit

from .. import theory
from ..circuits.deferral import deferred
from ..circuits.experiments import Amplification, Experiment, PhaseEstimation, WholeCircuit
from ..circuits.fourier import FourierSampling
from ..circuits.plan import Plan, with_guesses
from ..circuits.starts import started_inside
from ..errors import InputError
from ..gates.cost import CircuitSize
from ..oracles.choice import marked_terms, oracle_of
from ..oracles.compiler import Term
from ..oracles.disclosure import Rewriting, rewriting_of
from ..oracles.logic_choice import is_kept_as_stated, stated_logic
from ..oracles.reading import with_logic_read
from ..problems.problem import Problem, items_of
from ..support.messages import plural, probability
from .calibration import Calibration
from .candidates import Candidate
from .native import device_circuit
from .noise_model import CALIBRATION
from .prediction.loss import predicted_success
from .selection import SearchCandidates, best_for_program, candidates_for_any_string
from .trees.builder import MAX_STRINGS
from .trees.schedule import describe

MAX_DEVICE_GATES = 2_000_000

AnyExperiment = TypeVar("AnyExperiment", bound=Experiment)


class Fitter:
    """Compiles experiments for one device, reusing the work for a search across its iteration counts."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._latest: tuple[tuple, SearchCandidates] | None = None
        self._latest_inside: tuple[tuple, SearchCandidates | None] | None = None

    def choose(self, experiment: Experiment) -> Candidate:
        experiment = _with_logic_read(experiment)
        if isinstance(experiment, PhaseEstimation):
            program = experiment.program(oracle_of(experiment.problem).for_any_data)
            return best_for_program(program, self.calibration)
        if isinstance(experiment, FourierSampling):
            return best_for_program(experiment.program(), self.calibration)
        if not isinstance(experiment, Amplification):
            return best_for_program(deferred(experiment.circuit), self.calibration)
        if experiment.adaptable and experiment.share and experiment.iterations:
            return self._most_successful(experiment, experiment.share)
        return self._for_fixed_count(experiment, thorough=True)

    def _most_successful(self, experiment: Amplification, share: float) -> Candidate:
        whole = self._candidates_for(experiment).adapted(experiment.iterations, share, share)
        inside = self._inside(experiment)
        share_inside = min(1.0, share * _padding_factor(experiment))
        if inside is None or not theory.best_iterations(share_inside):
            return whole
        other = inside.adapted(theory.best_iterations(share_inside), share_inside, share)
        other = _started_inside(other, theory.success_probability(share_inside, other.draft.iterations))
        ideal = theory.success_probability(share, whole.draft.iterations)
        return max(whole, other, key=lambda candidate: candidate.success(ideal, share))

    def _for_fixed_count(self, experiment: Amplification, *, thorough: bool) -> Candidate:
        """With M unknown, a start among the candidates wins if its larger signal outweighs any further loss."""
        candidates = self._candidates_for(experiment)
        inside = self._inside(experiment) if experiment.share is None else None
        if inside is not None:
            one_step, one_inside = (option.at(1, thorough=False).fidelity for option in (candidates, inside))
            if one_inside * _padding_factor(experiment) > one_step:
                return _started_inside(inside.at(experiment.iterations, thorough=thorough), None)
        return candidates.at(experiment.iterations, thorough=thorough)

    def _inside(self, experiment: Amplification) -> SearchCandidates | None:
        is_plain = experiment.is_textbook and self.calibration.has_errors
        if not is_plain or not experiment.may_start_inside or is_kept_as_stated(experiment.problem):
            return None
        if experiment.problem.statement.synthesis == "enumerated":
            return None
        key = (experiment.problem, experiment.kickback)
        if self._latest_inside is None or self._latest_inside[0] != key:
            narrowed = started_inside(experiment)
            candidates = None if narrowed is None else SearchCandidates(narrowed, self.calibration)
            self._latest_inside = (key, candidates)
        return self._latest_inside[1]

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
            self._latest = (key, SearchCandidates(hidden, self.calibration, hides_string=hidden is not experiment))
        return self._latest[1]

    def fidelity(self, experiment: Amplification) -> float:
        """Predict the share of shots that a real device leaves alone, without writing the circuit out."""
        return self._for_fixed_count(_with_logic_read(experiment), thorough=False).fidelity

    def fit(self, experiment: Experiment, chosen: Candidate | None = None) -> tuple[QuantumCircuit, Plan]:
        experiment = _with_logic_read(experiment)
        chosen = chosen or self.choose(experiment)
        length = sum(len(ops) * repeats for ops, repeats in chosen.draft.blocks)
        if length > MAX_DEVICE_GATES:
            raise InputError(
                f"The device circuit would have {length:,} gates, and return pure noise. Use fewer iterations."
            )
        is_search = isinstance(experiment, Amplification)
        circuit = device_circuit(chosen, self.calibration, check_work=is_search, data=_data_of(experiment))
        read = [chosen.layout[qubit] for qubit in chosen.draft.measured]
        depth = circuit.depth(lambda step: step.name != "delay") if self.calibration.echoes else circuit.depth()
        plan = Plan(
            iterations=chosen.draft.iterations if is_search else experiment.iterations,
            size=CircuitSize(len(chosen.layout), chosen.usage.gates.total(), depth),
            fidelity=chosen.fidelity_under(CALIBRATION, self.calibration),
            qubits=(*read, *sorted(set(chosen.layout.values()) - set(read))),
            readout_errors=tuple(float(self.calibration.readout_error[qubit]) for qubit in read),
            seconds=float(chosen.usage.seconds),
            rewriting=_rewriting(experiment, chosen),
            starts_inside=chosen.draft.starts_inside,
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
        method = chosen.draft.method
        if plan.starts_inside:
            method += f", starting inside the {'constraints' if experiment.problem.statement.counts else 'ranges'}"
        plan = replace(plan, schedule=f"{steps}, using {method}" if count else steps)
        if experiment.share is None:
            return plan
        plan = with_guesses(plan, experiment)
        guess = experiment.share if plan.guess is None else plan.guess

        ideal = chosen.draft.ideal or replace(experiment, iterations=count).success(experiment.share)
        if (chosen.draft.diffusers or count != experiment.iterations) and self.calibration.has_errors:
            textbook = self._candidates_for(experiment).at(experiment.iterations, thorough=False)
            predicted = textbook.success(experiment.success(experiment.share), guess)  # under the model that chose
            textbook_steps = plural(experiment.iterations, "iteration")
            reason = f"by the field model, the textbook's {textbook_steps} would reach {probability(predicted)}"
            plan = replace(plan, schedule=f"{plan.schedule}; {reason}")
        marked = experiment.problem.statement.marked
        return replace(
            plan,
            ideal=ideal,
            predicted=predicted_success(chosen.fidelity_under(CALIBRATION, self.calibration), ideal, guess),
            field_predicted=chosen.success(ideal, guess),
            marked=tuple(f"{index:0{bits}b}" for index in marked) if len(marked) <= MAX_STRINGS else (),
        )


def _with_logic_read(experiment: AnyExperiment) -> AnyExperiment:
    if isinstance(experiment, Amplification | PhaseEstimation):
        return replace(experiment, problem=with_logic_read(experiment.problem))
    return experiment


def _padding_factor(experiment: Amplification) -> float:
    return items_of(experiment.problem) / experiment.problem.num_candidates


def _started_inside(candidate: Candidate, ideal: float | None) -> Candidate:
    return replace(candidate, draft=replace(candidate.draft, starts_inside=True, ideal=ideal))


def _data_of(experiment: Experiment) -> Sequence[bool]:
    """Return what enters the circuit only now, after every choice: the marked string, or a blind formula's data."""
    if string := _one_string(experiment):
        return [value for _, value in sorted(string)]
    logic = None if isinstance(experiment, WholeCircuit) else stated_logic(experiment.problem)
    return logic.data if logic else ()


def _rewriting(experiment: Experiment, chosen: Candidate) -> Rewriting | None:
    if isinstance(experiment, WholeCircuit):
        return None
    # One string is compiled as if it were all zeros, so the draft's logic is not this problem's.
    is_one_string = _one_string(experiment) and chosen.draft.iterations
    return rewriting_of(
        experiment.problem, oracle_of(experiment.problem).logic if is_one_string else chosen.draft.logic
    )


def _one_string(experiment: Experiment) -> Term | None:
    """Return the marked string, if the oracle is no more than one."""
    terms = marked_terms(experiment.problem) if isinstance(experiment, Amplification) else None
    return terms[0] if terms and len(terms) == 1 else None
