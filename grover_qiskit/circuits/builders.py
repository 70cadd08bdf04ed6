"""The textbook's circuits. Signs are exact, global phase included, and work qubits come back clean.

Registers come in the order ``data`` (x, searched), ``out`` (y, or the kickback ancilla), ``work``.
Every qubit but those of ``data`` starts at 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from qiskit import QuantumCircuit

from .. import theory
from ..errors import InputError
from ..gates.gate import Gate
from ..oracles.choice import oracle_of, value_oracle_of
from ..problems.function import Function
from ..problems.problem import Problem, items_of
from ..problems.variables import MAX_SEARCH_BITS
from ..support.options import option
from ..support.validation import check_range
from .experiments import Amplification
from .program import Program, unnamed
from .steps import kickback_ancilla, mark_solutions, mark_zero, preparation_gates, reflect_about_start

MAX_DRAWN_ITERATIONS = 1_000_000


def bit_oracle(problem: Problem | Function) -> QuantumCircuit:
    """U_f |x, y, 0> = |x, y XOR f(x), 0>.

    Args:
        problem: A predicate, or an integer-valued ``Function``. Then y holds the value's bits, in two's
            complement if it can be negative.

    Returns:
        The circuit, with y as its ``out`` register.

    Raises:
        InputError: The oracle does not fit the problem's ``max_qubits``.

    Example:
        >>> dict(bit_oracle(Problem.from_marked(["110"])).count_ops())
        {'x': 2, 'mcx': 1}
    """
    oracle = oracle_of(problem) if isinstance(problem, Problem) else value_oracle_of(problem)
    if oracle.own:
        return _draw("U_f", oracle.computation.gates, problem.num_search_qubits, oracle.width - 1)
    outputs = range(oracle.width, oracle.width + len(oracle.computation.outputs))
    return _draw("U_f", oracle.flip(*outputs), problem.num_search_qubits, *outputs)


def phase_oracle(problem: Problem, *, kickback: bool = True, phase: float = math.pi) -> QuantumCircuit:
    """Z_f |x> = (-1)^f(x) |x>.

    Args:
        problem: The predicate f.
        kickback: Build it from U_f with y in the minus state. Otherwise the phase is applied directly.
        phase: Any other than pi gives S_f, which multiplies solutions by exp(i phase) and is always direct.

    Returns:
        The circuit.

    Raises:
        InputError: The oracle does not fit the problem's ``max_qubits``.

    Example:
        >>> from qiskit.quantum_info import Operator
        >>> Operator(phase_oracle(Problem.from_marked(["10"]), kickback=False)).data.diagonal().real.tolist()
        [1.0, 1.0, -1.0, 1.0]
    """
    oracle = oracle_of(problem)
    ancilla = kickback_ancilla(oracle, phase, kickback=kickback)
    gates = mark_solutions(oracle, phase, ancilla)
    return _draw("Z_f" if phase == math.pi else "S_f", gates, problem.num_search_qubits, ancilla)


def z0(num_qubits: int, *, kickback: bool = True, phase: float = math.pi) -> QuantumCircuit:
    """Z_0 = I - 2 |0><0|: the all-zero state is multiplied by -1.

    Args:
        num_qubits: The number of search qubits.
        kickback: Build it from a multi-controlled X onto an ancilla in the minus state.
        phase: Any other than pi gives S_0, which multiplies that state by exp(i phase) and is always direct.

    Returns:
        The circuit.

    Raises:
        InputError: The number of qubits is not from 1 to 1,000.

    Example:
        >>> from qiskit.quantum_info import Operator
        >>> Operator(z0(2, kickback=False)).data.diagonal().real.tolist()
        [-1.0, 1.0, 1.0, 1.0]
    """
    ancilla = _ancilla_after(num_qubits, kickback, phase)
    gates = mark_zero(num_qubits, phase, ancilla)
    return _draw("Z_0" if phase == math.pi else "S_0", gates, num_qubits, ancilla)


def diffusion(
    num_qubits: int, *, kickback: bool = True, preparation: QuantumCircuit | None = None, phase: float = math.pi
) -> QuantumCircuit:
    """D = -H Z_0 H = (2/N) J - I: each amplitude a becomes 2 mean - a.

    Args:
        num_qubits: The number of search qubits.
        kickback: As in ``z0``.
        preparation: A circuit A in place of H, which gives -A Z_0 A^-1.
        phase: As in ``z0``.

    Returns:
        The circuit.

    Raises:
        InputError: The preparation has another width, or is not reversible.

    Example:
        >>> from qiskit.quantum_info import Operator
        >>> Operator(diffusion(2, kickback=False)).data[0].real.round(3).tolist()
        [-0.5, 0.5, 0.5, 0.5]
    """
    ancilla = _ancilla_after(num_qubits, kickback, phase)
    gates = reflect_about_start(preparation_gates(preparation, num_qubits), num_qubits, phase, ancilla)
    return _draw("D", gates, num_qubits, ancilla)


def grover_operator(
    problem: Problem,
    *,
    kickback: bool = True,
    preparation: QuantumCircuit | None = None,
    phases: theory.Phases = theory.GROVER,
) -> QuantumCircuit:
    """G = D Z_f, a rotation by 2 theta towards the solutions. In general, Q = -A S_0 A^-1 S_f.

    Args:
        problem: The predicate f.
        kickback: Get both signs from one ancilla in the minus state.
        preparation: The circuit A; by default H on every search qubit.
        phases: Those of S_f and of S_0, in that order.

    Returns:
        The circuit, with the oracle and the diffusion as two boxes.

    Raises:
        InputError: The preparation has another width, or is not reversible.

    Example:
        >>> [step.name for step in grover_operator(Problem.from_marked(["011"])).data]
        ['Z_f', 'D']
    """
    search = Amplification(problem, 1, phases=(phases,), preparation=preparation, kickback=kickback).program()
    _start, step = search.blocks
    return replace(search, blocks=[step], measured=()).drawing("G")


def grover_circuit(
    problem: Problem,
    iterations: int | None = None,
    *,
    kickback: bool = True,
    preparation: QuantumCircuit | None = None,
    phases: theory.Phases = theory.GROVER,
    measure: bool = True,
) -> QuantumCircuit:
    """The whole search: G^k H |0>, then a measurement. It succeeds with chance sin^2((2k + 1) theta).

    Args:
        problem: The predicate f.
        iterations: k. For marked strings it defaults to the best one for these phases.
        kickback: As in ``grover_operator``.
        preparation: As in ``grover_operator``.
        phases: As in ``grover_operator``.
        measure: End by measuring the search qubits.

    Returns:
        The circuit that ``search`` runs on Aer, given the same ``kickback``, with each Z_f and D as a box.

    Raises:
        InputError: ``iterations`` is missing although the number of solutions is unknown.

    Example:
        >>> dict(grover_circuit(Problem.from_marked(["011"])).count_ops())
        {'h': 3, 'measure': 3, 'Z_f': 2, 'D': 2}
    """
    if iterations is None:
        if problem.num_solutions is None or preparation is not None:
            raise InputError("Give iterations: the best number depends on the share of solutions, not known here.")
        iterations = theory.first_peak(problem.num_solutions / items_of(problem), (phases[0], phases[1]))
    check_range(option("iterations"), iterations, 0, MAX_DRAWN_ITERATIONS)
    search = Amplification(problem, iterations, phases=(phases,), preparation=preparation, kickback=kickback).program()
    if not measure:
        search = replace(search, measured=())
    return search.drawing("Grover")


def _ancilla_after(num_qubits: int, kickback: bool, phase: float) -> int | None:
    check_range("The number of qubits", num_qubits, 1, MAX_SEARCH_BITS)
    return num_qubits if kickback and phase == math.pi else None


def _draw(name: str, gates: Sequence[Gate], num_data: int, *outputs: int | None) -> QuantumCircuit:
    return Program([unnamed(gates)], num_data, [qubit for qubit in outputs if qubit is not None]).drawing(name)
