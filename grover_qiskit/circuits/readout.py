"""Where a user's whole circuit leaves its answer, and rewriting it so that it measures that first."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Qubit

from ..errors import InputError
from ..gates.from_qiskit import read_gates
from ..gates.gate import relabelled
from ..problems.imported.measurements import split_off_final_measurements
from ..problems.imported.qubit_names import QubitChoice, chosen_qubits, original_order, original_registers
from ..support.messages import plural, warn
from ..support.options import option
from .program import REGISTER, Program, unnamed

Bits = Sequence[Qubit] | Sequence[Clbit]


def answer_bits(circuit: QuantumCircuit, num_bits: int, choice: QubitChoice | None) -> Bits:
    """Return the bits that spell an input, lowest first: the chosen ones, else the measured ones, else by register."""
    if choice is not None:
        return _chosen(circuit, num_bits, choice)
    if circuit.num_qubits < num_bits:
        raise InputError(
            f"The problem has {num_bits} search bits, and the circuit only {plural(circuit.num_qubits, 'qubit')}."
        )
    read_from = {step.clbits[0]: step.qubits[0] for step in circuit.data if step.name == "measure"}
    measured = _measured_answer(circuit, num_bits, read_from)
    if measured:
        return measured
    if read_from and not {circuit.qubits[qubit] for qubit in original_order(circuit)} <= set(read_from.values()):
        raise InputError(
            f"The problem has {num_bits} search bits, and the circuit measures {len(read_from)}. {_how_to_say()}"
        )
    return [circuit.qubits[qubit] for qubit in _likely_qubits(circuit, num_bits)]


def _chosen(circuit: QuantumCircuit, num_bits: int, choice: QubitChoice) -> list[Qubit]:
    numbers = chosen_qubits(circuit, choice)
    if len(numbers) != num_bits:
        raise InputError(
            f"The problem has {plural(num_bits, 'search bit')}, but {len(numbers)} search qubits are named."
        )
    idle = _idle_among(circuit, numbers)
    if idle:
        warn(f"No gate acts on search qubit {idle[0]}. In a transpiled circuit, numbers count the device's qubits.")
    return [circuit.qubits[number] for number in numbers]


def _measured_answer(circuit: QuantumCircuit, num_bits: int, read_from: Mapping[Clbit, Qubit]) -> list[Clbit] | None:
    """Return all the measured bits, or one measured register, if that is the problem's size."""
    if len(read_from) == num_bits:
        return [bit for bit in circuit.clbits if bit in read_from]
    fitting = [
        register for register in circuit.cregs if len(register) == num_bits and read_from.keys() >= set(register)
    ]
    if not fitting:
        return None
    sources = {tuple(read_from[bit] for bit in register) for register in fitting}
    if len(sources) > 1 and fitting[0].name != REGISTER:
        raise InputError(f"Both {fitting[0].name} and {fitting[1].name} could hold the answer. {_how_to_say()}")
    return list(fitting[0])


def _likely_qubits(circuit: QuantumCircuit, num_bits: int) -> list[int]:
    """With nothing or everything measured: the one register of the problem's size, or else the first qubits."""
    fitting = {
        register.name: qubits
        for register, qubits in original_registers(circuit).items()
        if len(qubits) == num_bits and not isinstance(register, AncillaRegister)
    }
    if "data" in fitting:  # as the builders name it
        return fitting["data"]
    if len(fitting) > 1:
        raise InputError(f"Each of the registers {', '.join(fitting)} could hold the answer. {_how_to_say()}")
    if fitting:
        return next(iter(fitting.values()))
    qubits = original_order(circuit)
    if len(qubits) < num_bits or (len(qubits) > num_bits and _idle_among(circuit, qubits[:num_bits])):
        raise InputError(
            f"It is not clear which {num_bits} of the circuit's {len(qubits)} qubits are searched. {_how_to_say()}"
        )
    if len(qubits) > num_bits:
        warn(f"The circuit has {len(qubits)} qubits, and the first {num_bits} are taken as searched. {_how_to_say()}")
    return qubits[:num_bits]


def _idle_among(circuit: QuantumCircuit, qubits: Sequence[int]) -> list[int]:
    busy = {qubit for step in circuit.data if step.name not in ("measure", "barrier") for qubit in step.qubits}
    return [qubit for qubit in qubits if circuit.qubits[qubit] not in busy]


def measuring(circuit: QuantumCircuit, answer: Bits) -> QuantumCircuit:
    """Return the circuit with the answer as its first classical register, and no other measurement at its end."""
    body, final = split_off_final_measurements(circuit)
    sources = [final.get(bit, bit) for bit in answer]  # each a qubit, or a classical bit that is written midway
    if len(set(sources)) < len(sources):
        raise InputError(f"The circuit measures one qubit into two bits of the answer. Give {option('search_qubits')}.")
    if any(step.clbits or step.name == "reset" for step in body.data):
        return _with_midway_collapses(body, sources)
    gates = read_gates(body, may_recast=True)
    searched = [circuit.find_bit(qubit).index for qubit in sources]
    others = sorted({qubit for gate in gates for qubit in gate.qubits}.difference(searched))  # idle qubits are left out
    numbers = {qubit: number for number, qubit in enumerate([*searched, *others])}
    return Program([unnamed(relabelled(gates, numbers))], len(searched), measured=range(len(searched))).circuit()


def _with_midway_collapses(body: QuantumCircuit, sources: Sequence[Qubit | Clbit]) -> QuantumCircuit:
    if body.parameters:
        raise InputError(f"The circuit has the unbound parameter {body.parameters[0].name!r}.")
    answer = ClassicalRegister(len(sources), REGISTER)
    unread = [bit for bit in body.clbits if bit not in sources]
    others = ClassicalRegister(len(unread), "other")
    circuit = QuantumCircuit(QuantumRegister(body.num_qubits, "q"), answer, *([others] if unread else []))
    destination = dict(zip([*sources, *unread], [*answer, *others]))
    circuit.compose(body, clbits=[destination[bit] for bit in body.clbits], inplace=True)
    for source in sources:
        if isinstance(source, Qubit):
            circuit.measure(body.find_bit(source).index, destination[source])
    return circuit


def _how_to_say() -> str:
    return f"Say which qubits hold the answer with {option('search_qubits')}."
