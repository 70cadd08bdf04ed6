"""The user's own oracle for a hidden subgroup: a circuit that writes f(x) beside x."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit

from ...errors import InputError
from ...gates import bitslice
from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, classical_form, relabelled
from ...gates.signs import MAX_DENSE_QUBITS, TOLERANCE, NotAnOracle
from ...gates.statevector import statevector
from ...gates.to_qiskit import append_gates
from ...support.files import PathLike
from ...support.messages import plural
from ...support.options import option
from .oracle import open_oracle
from .qubit_names import QubitChoice, chosen_qubits, qubit_names

MAX_INPUT_BITS = 20


@dataclass(frozen=True, eq=False)
class OwnFunction:
    """Its input is on the first qubits. All the others count as its value, since they all affect the interference."""

    circuit: QuantumCircuit
    num_bits: int
    compute: Callable[[int], Hashable]
    description: str


def read_own_function(
    source: QuantumCircuit | PathLike, search_qubits: QubitChoice | None, num_bits: int | None
) -> OwnFunction:
    """The input is on the chosen qubits; else on the first ``num_bits``, the first register, or the first half."""
    file, name = open_oracle(source)
    circuit = file.circuit
    gates = read_gates(circuit, may_widen=True)
    if search_qubits is not None:
        inputs = chosen_qubits(circuit, search_qubits)
    elif num_bits is not None:
        inputs = list(range(num_bits))
    else:
        inputs = list(range(len(circuit.qregs[0]) if len(circuit.qregs) > 1 else circuit.num_qubits // 2))
    if num_bits not in (None, len(inputs)) or not 0 < len(inputs) < circuit.num_qubits:
        raise InputError(
            f"{name} has {plural(circuit.num_qubits, 'qubit')}, which must be the {num_bits or len(inputs)} of the "
            f"input and at least one for the value. Check {option('search_qubits')}."
        )
    used = {qubit for gate in gates for qubit in gate.qubits}
    order = [*inputs, *sorted(used.difference(inputs))]
    gates = relabelled(gates, {qubit: place for place, qubit in enumerate(order)})
    try:
        values = _values(gates, len(inputs), len(order))
    except NotAnOracle as fault:
        raise InputError(
            f"Not an oracle: {name} fails, since {fault}. {option('search_qubits')} says which are its input."
        ) from None
    description = (
        f"The input of {name} is {qubit_names(circuit, [circuit.qubits[qubit] for qubit in inputs])}, lowest bit first."
    )
    return OwnFunction(append_gates(QuantumCircuit(len(order)), gates), len(inputs), values.__getitem__, description)


def _values(gates: list[Gate], num_bits: int, width: int) -> Sequence[Hashable]:
    """Return the state of the other qubits on each input, once the input is known to be kept, without a phase."""
    if num_bits > MAX_INPUT_BITS:
        raise InputError(f"The oracle has {num_bits} input bits; the limit is {MAX_INPUT_BITS}.")
    classical = classical_form([gate for gate in gates if gate.qubits])
    if classical is None:
        return _values_from_statevector(gates, num_bits, width)
    batch = bitslice.batch_of(range(2**num_bits), num_bits)
    rows, phase = bitslice.run(classical, batch.rows, width)
    disturbed = bitslice.first_disturbed(batch, rows[:num_bits])
    if disturbed:
        raise NotAnOracle(*disturbed, "changes its input", num_bits)
    for row in map(batch.unpacked, phase):
        if row.any() and not row.all():
            raise NotAnOracle(int((row != row[0]).argmax()), None, "adds a phase", num_bits)
    outputs = np.array([batch.unpacked(row) for row in (*rows[num_bits:], False)])
    return [column.tobytes() for column in outputs.T]


def _values_from_statevector(gates: list[Gate], num_bits: int, width: int) -> Sequence[Hashable]:
    if width > MAX_DENSE_QUBITS:
        raise InputError(f"The oracle needs a statevector of {width} qubits to check; the limit is {MAX_DENSE_QUBITS}.")
    size = 2**num_bits
    start = np.exp(2j * np.pi * np.random.default_rng(0).random(size)) / math.sqrt(size)
    state = statevector(gates, width, start).reshape(-1, size)
    values = abs(state).argmax(axis=0)
    factors = state[values, np.arange(size)] / start
    is_wrong = (abs(factors - factors[0]) > TOLERANCE) | (abs(abs(factors) - 1) > TOLERANCE)
    if is_wrong.any():
        raise NotAnOracle(int(is_wrong.argmax()), None, "changes its input, or adds a phase", num_bits)
    return list(values.tolist())
