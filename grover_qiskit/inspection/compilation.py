"""A search as a device would run it, without running it; and which device would run it best."""

from __future__ import annotations

from ..algorithms.grover import planned, stated_share
from ..analysis.results.compiled_search import CompiledSearch
from ..analysis.results.record import problem_record
from ..backends.registry import BackendLike, open_backend
from ..circuits.experiments import Amplification
from ..problems.problem import Problem, items_of


def planned_search(
    problem: Problem, iterations: int | None, num_solutions: int | None, kickback: bool
) -> Amplification:
    share = stated_share(problem, num_solutions) or 1 / items_of(problem)
    experiment = planned(Amplification(problem, 0, kickback=kickback, share=share), iterations)
    assert experiment is not None
    return experiment


def compile_search(
    problem: Problem,
    backend: BackendLike,
    *,
    iterations: int | None = None,
    num_solutions: int | None = None,
    kickback: bool = False,
) -> CompiledSearch:
    """Return the circuit that ``search`` would run, and submit nothing. An unknown count is taken as one."""
    experiment = planned_search(problem, iterations, num_solutions, kickback)
    opened = open_backend("aer" if backend in ("auto", "subspace") else backend, experiment)
    ready = opened.prepare(experiment)
    plan = ready.plan
    return CompiledSearch(
        circuit=ready.circuit,
        backend=opened.name,
        iterations=plan.iterations,
        size=plan.size,
        predicted_probability=plan.ideal if plan.predicted is None else plan.predicted,
        ideal_probability=plan.ideal,
        guess_probability=plan.guess,
        num_solutions=num_solutions or problem.num_solutions,
        schedule=plan.schedule,
        device_qubits=plan.qubits,
        problem=problem_record(problem),
    )
