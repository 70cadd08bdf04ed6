"""A search as a device would run it, without running it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..algorithms.grover import planned_start, with_iterations
from ..analysis.judging.baselines import count_notes
from ..analysis.results.compilation import CompiledSearch
from ..analysis.results.record import problem_record
from ..backends.options import adjusted
from ..backends.registry import BackendLike, is_noiseless, open_backend
from ..circuits.experiments import Amplification
from ..devices.prediction.expectation import expected_interval
from ..devices.prediction.visibility import drowned_warning, is_drowned
from ..oracles.disclosure import solved_bits, synthesis_notes, synthesis_used
from ..problems.problem import Problem, items_of, stated_share
from ..support.messages import warn
from ..support.progress import progress
from ..support.validation import check_kind

USUAL_SHOTS = 1024


@progress("Compiling")
def compile_search(
    problem: Problem,
    backend: BackendLike,
    *,
    iterations: int | None = None,
    num_solutions: int | None = None,
    kickback: bool = False,
    fractional: bool = False,
    rzz: bool = False,
    decoupling: bool = False,
    avoid_qubits: Iterable[int] | None = None,
    synthesis: str | None = None,
) -> CompiledSearch:
    """Build a search's circuit for a backend, and submit nothing.

    Args:
        problem: What to search for.
        backend: What to build it for, as in ``search``.
        iterations: Exactly this many textbook iterations, instead of what is predicted to do best.
        num_solutions: M, if you know it. An unknown number is taken as one.
        kickback: Keep the minus ancilla in the circuit that runs, instead of the equivalent direct phase.
        fractional: Use the device's RX gate. Off by default, so that the circuit runs on its plain target.
        rzz: As in ``search``.
        decoupling: Add echo pulses and delays. With this and ``fractional``, it is the circuit that a run sends.
        avoid_qubits: Keep off these qubits of the device.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.

    Returns:
        The Qiskit circuit, with its size, its schedule and its predicted success.

    Raises:
        InputError: An option is wrong, or the circuit does not fit the backend.
        BackendError: An IBM device could not be reached.

    Example:
        >>> compile_search(Problem.from_marked(["0110"]), "fake_kingston", iterations=1).size.two_qubit_gates
        25
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    backend = "aer" if backend in ("auto", "subspace") else backend
    experiment = planned_search(
        problem, iterations, num_solutions, kickback=kickback, has_noise=not is_noiseless(backend)
    )
    problem = experiment.whole or experiment.problem
    backend = adjusted(backend, fractional=fractional, rzz=rzz, decoupling=decoupling, avoid_qubits=avoid_qubits)
    opened = open_backend(backend, experiment)
    executable = opened.prepare(experiment)
    plan = executable.plan
    if is_drowned([plan], USUAL_SHOTS):
        warn(drowned_warning([plan], USUAL_SHOTS))
    return CompiledSearch(
        circuit=executable.circuit,
        backend=opened.name,
        iterations=plan.iterations,
        size=plan.size,
        predicted_probability=plan.ideal if plan.predicted is None else plan.predicted,
        field_probability=plan.field_predicted,
        expected_interval=expected_interval(plan),
        ideal_probability=plan.ideal,
        guess_probability=plan.guess_in_range,
        num_solutions=num_solutions or problem.num_solutions,
        synthesis=synthesis_used(problem, plan.rewriting),
        solved_bits=solved_bits(problem, plan.rewriting),
        schedule=plan.schedule,
        device_qubits=plan.qubits,
        problem=problem_record(problem),
        notes=(*synthesis_notes(problem, plan.rewriting, on_device=bool(plan.qubits)), *count_notes(problem, [plan])),
    )


def planned_search(
    problem: Problem,
    iterations: int | None,
    num_solutions: int | None,
    *,
    kickback: bool = False,
    has_noise: bool = True,
) -> Amplification:
    share = stated_share(problem, num_solutions) or 1 / items_of(problem)
    start = planned_start(problem, iterations, share, has_noise=has_noise)
    return with_iterations(replace(start, kickback=kickback), iterations)
