"""One iteration as a textbook draws it: named variables, an output qubit in the minus state, and the gates shown."""

from __future__ import annotations

import re

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate as Box

from ..gates.cost import depth_of
from ..gates.gate import Gate, inverse, on_each
from ..gates.to_qiskit import append_gates
from ..oracles.choice import oracle_of
from ..problems.problem import Problem

MAX_OPEN_LAYERS = 26
MAX_OPEN_QUBITS = 14
MAX_NAME_CHARACTERS = 10


def one_iteration(problem: Problem) -> QuantumCircuit:
    """An oracle that would not fit a page stays a box, without its work qubits."""
    bits = problem.num_search_qubits
    oracle = oracle_of(problem)
    flip = oracle.flip(oracle.width)
    is_open = oracle.width < MAX_OPEN_QUBITS and depth_of([(flip, 1)], oracle.width + 1) <= MAX_OPEN_LAYERS
    is_open = is_open and oracle.own is None
    width = oracle.width if is_open else bits
    searched = range(bits)
    out = width

    registers = _variable_registers(problem)
    if width > bits:
        registers.append(AncillaRegister(width - bits, "work"))
    circuit = QuantumCircuit(*registers, QuantumRegister(1, "out"), ClassicalRegister(bits, "read"))
    circuit.h(searched)
    circuit.x(out)
    circuit.h(out)
    circuit.barrier(label="oracle")
    if is_open:
        append_gates(circuit, flip, relative=False)
    else:
        circuit.append(Box("oracle", bits + 1, [], label="$U_f$"), [*searched, out])
    circuit.barrier(label="diffuser")
    frame = [*on_each("h", searched), *on_each("x", searched)]
    append_gates(circuit, [*frame, Gate("x", (*searched, out)), *inverse(frame)])
    circuit.barrier()
    circuit.measure(searched, searched)
    return circuit


def _variable_registers(problem: Problem) -> list[QuantumRegister]:
    """A drawing sets names as mathematics, so only plain ones are used."""
    variables = problem.statement.variables
    names = [variable.name for variable in variables]
    are_plain = all(re.fullmatch(rf"[A-Za-z][A-Za-z0-9]{{0,{MAX_NAME_CHARACTERS}}}", name) for name in names)
    if not are_plain or {"work", "out", "read"} & set(names):
        return [QuantumRegister(problem.num_search_qubits, "x")]
    return [QuantumRegister(variable.width, variable.name) for variable in variables]
