"""The textbook's circuits. Signs are exact, global phase included, and work qubits come back clean.

Registers come in the order ``data`` (x, searched), ``out`` (y, or the kickback ancilla), ``work``.
Every qubit but those of ``data`` starts at 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister

from .. import theory
from ..errors import InputError
from ..gates.gate import Gate
from ..gates.to_qiskit import append_gates
from ..oracles.choice import oracle_of, value_oracle_of
from ..problems.function import Function
from ..problems.problem import Problem
from ..problems.variables import MAX_SEARCH_BITS
from ..validation import check_range
from .program import REGISTER
from .steps import mark_solutions, mark_zero, preparation_gates, reflect_about_start

MAX_DRAWN_ITERATIONS = 1_000_000


def _circuit(name: str, gates: Sequence[Gate], num_inputs: int, outputs: Sequence[int] = ()) -> QuantumCircuit:
    work = sorted({qubit for gate in set(gates) for qubit in gate.qubits if qubit >= num_inputs} - set(outputs))
    registers = [
        QuantumRegister(num_inputs, "data"),
        QuantumRegister(len(outputs), "out"),
        AncillaRegister(len(work), "work"),
    ]
    circuit = QuantumCircuit(*(register for register in registers if len(register)), name=name)
    return append_gates(circuit, gates, dict(zip([*range(num_inputs), *outputs, *work], circuit.qubits)))


def bit_oracle(problem: Problem | Function) -> QuantumCircuit:
    """U_f |x, y, 0> = |x, y XOR f(x), 0>.

    For an integer-valued ``Function``, y holds its bits, in two's complement if it can be negative.
    """
    oracle = oracle_of(problem) if isinstance(problem, Problem) else value_oracle_of(problem)
    if oracle.own:
        return _circuit("U_f", oracle.computation.gates, problem.num_search_qubits, [oracle.width - 1])
    outputs = range(oracle.width, oracle.width + len(oracle.computation.outputs))
    return _circuit("U_f", oracle.flip(*outputs), problem.num_search_qubits, outputs)


def phase_oracle(problem: Problem, *, kickback: bool = True, phase: float = math.pi) -> QuantumCircuit:
    """Z_f |x> = (-1)^f(x) |x>: U_f with y in the minus state or, without kickback, a direct phase.

    Any other ``phase`` gives S_f, which multiplies solutions by exp(i phase) and is always direct.
    """
    oracle = oracle_of(problem)
    outputs = [oracle.width] if kickback and phase == math.pi and not oracle.own else []
    gates = mark_solutions(oracle, phase, outputs[0] if outputs else None)
    return _circuit("Z_f" if phase == math.pi else "S_f", gates, problem.num_search_qubits, outputs)


def _ancilla(num_qubits: int, kickback: bool, phase: float) -> int | None:
    check_range("The number of qubits", num_qubits, 1, MAX_SEARCH_BITS)
    return num_qubits if kickback and phase == math.pi else None


def z0(num_qubits: int, *, kickback: bool = True, phase: float = math.pi) -> QuantumCircuit:
    """Z_0 = I - 2 |0><0|: the all-zero state is multiplied by -1, or by exp(i phase) for S_0."""
    ancilla = _ancilla(num_qubits, kickback, phase)
    gates = mark_zero(num_qubits, phase, ancilla)
    return _circuit("Z_0" if phase == math.pi else "S_0", gates, num_qubits, [ancilla] if ancilla else [])


def diffusion(
    num_qubits: int, *, kickback: bool = True, preparation: QuantumCircuit | None = None, phase: float = math.pi
) -> QuantumCircuit:
    """D = -H Z_0 H = (2/N) J - I: each amplitude a becomes 2 mean - a.

    With a preparation A in place of H, it is -A S_0(phase) A^-1.
    """
    ancilla = _ancilla(num_qubits, kickback, phase)
    gates = reflect_about_start(preparation_gates(preparation, num_qubits), num_qubits, phase, ancilla)
    return _circuit("D", gates, num_qubits, [ancilla] if ancilla else [])


def grover_operator(
    problem: Problem,
    *,
    kickback: bool = True,
    preparation: QuantumCircuit | None = None,
    phases: theory.Phases = theory.GROVER,
) -> QuantumCircuit:
    """G = D Z_f, a rotation by 2 theta towards the solutions. In general Q = -A S_0 A^-1 S_f.

    ``phases`` are those of S_f and of S_0, in that order.
    """
    oracle = phase_oracle(problem, kickback=kickback, phase=phases[0])
    has_ancilla = any(register.name == "out" for register in oracle.qregs)
    reflection = diffusion(problem.num_search_qubits, kickback=has_ancilla, preparation=preparation, phase=phases[1])
    circuit = QuantumCircuit(*oracle.qregs, name="G")
    for part in (oracle, reflection):
        circuit.append(part.to_gate(), circuit.qubits[: part.num_qubits])
    return circuit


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

    For marked strings ``iterations`` defaults to the best k.
    """
    bits = problem.num_search_qubits
    if iterations is None:
        if problem.num_solutions is None or preparation is not None:
            raise InputError("Give iterations: the best number depends on the share of solutions, not known here.")
        iterations = theory.best_iterations(problem.num_solutions / 2**bits)
    check_range("iterations", iterations, 0, MAX_DRAWN_ITERATIONS)
    step = grover_operator(problem, kickback=kickback, preparation=preparation, phases=phases)
    circuit = append_gates(QuantumCircuit(*step.qregs, name="Grover"), preparation_gates(preparation, bits))
    for _ in range(iterations):
        circuit.compose(step, inplace=True, copy=False)
    if measure:
        circuit.add_register(ClassicalRegister(bits, REGISTER))
        circuit.measure(circuit.qubits[:bits], circuit.clbits)
    return circuit
