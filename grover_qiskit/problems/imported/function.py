"""The user's own oracle for a hidden subgroup: a circuit that writes f(x) beside x."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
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
from ...support.messages import plural, warn
from ...support.options import option
from .checks import depends_on
from .oracle import open_oracle, starts_with_hadamards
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
    """The input is on the chosen qubits; else on the first ``num_bits``; else ``_likely_inputs`` decides."""
    file, name = open_oracle(source)
    circuit = file.circuit
    gates = read_gates(circuit, may_recast=True)
    if search_qubits is not None:
        inputs = chosen_qubits(circuit, search_qubits)
    elif num_bits is not None:
        inputs = list(range(num_bits))
    else:
        inputs = _likely_inputs(circuit, gates)
    if num_bits not in (None, len(inputs)) or not 0 < len(inputs) < circuit.num_qubits:
        raise InputError(
            f"{name} has {plural(circuit.num_qubits, 'qubit')}, which must be the {num_bits or len(inputs)} of the "
            f"input and at least one for the value. Check {option('search_qubits')}."
        )
    try:
        ordered, width, values = _with_inputs_first(gates, inputs)
    except NotAnOracle as fault:
        advice = f"{option('search_qubits')} says which are its input."
        if starts_with_hadamards(gates, inputs):
            advice = "It starts with H gates, as the whole algorithm does. Keep only the gates between its layers of H."
        raise InputError(f"Not an oracle: {name} fails, since {fault}. {advice}") from None
    description = (
        f"The input of {name} is {qubit_names(circuit, [circuit.qubits[qubit] for qubit in inputs])}, lowest bit first."
    )
    if search_qubits is None and (doubt := _doubt(circuit, gates, inputs, is_counted=num_bits is not None)):
        warn(f"{description} That is a guess: {doubt}. If it is wrong, give {option('search_qubits')}.")
    return OwnFunction(append_gates(QuantumCircuit(width), ordered), len(inputs), values.__getitem__, description)


def _usual_inputs(circuit: QuantumCircuit) -> list[int]:
    """The textbook's layout: the first register, or the first half of the only one."""
    return list(range(len(circuit.qregs[0]) if len(circuit.qregs) > 1 else circuit.num_qubits // 2))


def _likely_inputs(circuit: QuantumCircuit, gates: list[Gate]) -> list[int]:
    """Return the first of these that holds every qubit that is only read, and that the circuit leaves unchanged."""
    usual = _usual_inputs(circuit)
    read = _only_read(gates)
    up_to_the_last = list(range(max(read, default=-1) + 1))
    for inputs in (usual, up_to_the_last, sorted(read)):
        if read.issubset(inputs) and len(inputs) < circuit.num_qubits and _values_if_kept(gates, inputs):
            return inputs
    return usual


def _only_read(gates: list[Gate]) -> set[int]:
    """Return the qubits that control others and are controlled by none. Rotations show none."""
    flips = [gate.qubits for gate in classical_form(gate for gate in gates if gate.qubits) or [] if gate.name == "x"]
    controls = {qubit for qubits in flips for qubit in qubits[:-1]}
    return controls - {qubits[-1] for qubits in flips if len(qubits) > 1}


def _doubt(circuit: QuantumCircuit, gates: list[Gate], inputs: list[int], *, is_counted: bool) -> str | None:
    left_out = sorted(_only_read(gates).difference(inputs))
    if left_out:
        return f"{qubit_names(circuit, [circuit.qubits[left_out[0]]])} is only ever read, as an input is"
    if is_counted:
        return None
    if inputs != _usual_inputs(circuit):
        return "the gates only read them, but that is not the usual layout"
    following = len(inputs)
    wider = _values_if_kept(gates, [*inputs, following]) if following + 1 < circuit.num_qubits else None
    # An idle qubit is usual at the start of the value's register, or of the second half.
    is_usual = len(circuit.qregs) > 1 or circuit.num_qubits % 2 == 0
    if wider and len(circuit.qregs) != 2 and (_matters(wider, following) or not is_usual):
        return f"{qubit_names(circuit, [circuit.qubits[following]])} would do as an input too"
    return None


def _matters(values: Sequence[Hashable], bit: int) -> bool:
    numbers = {value: number for number, value in enumerate(set(values))}
    return depends_on(np.array([numbers[value] for value in values]), bit)


def _values_if_kept(gates: list[Gate], inputs: list[int]) -> Sequence[Hashable] | None:
    with suppress(InputError):
        return _with_inputs_first(gates, inputs)[2] if inputs else None
    return None


def _with_inputs_first(gates: list[Gate], inputs: list[int]) -> tuple[list[Gate], int, Sequence[Hashable]]:
    """Return the renumbered gates, their width without idle qubits, and the function's values."""
    used = {qubit for gate in gates for qubit in gate.qubits}
    order = [*inputs, *sorted(used.difference(inputs))]
    ordered = relabelled(gates, {qubit: place for place, qubit in enumerate(order)})
    return ordered, len(order), _values(ordered, len(inputs), len(order))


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
