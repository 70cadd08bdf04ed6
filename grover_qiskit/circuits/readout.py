"""Finding where a user's whole circuit leaves its answer, and measuring just that."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Operation, Qubit
from qiskit.circuit import Gate as QiskitGate

from ..errors import InputError
from ..gates.from_qiskit import MAX_NESTING, read_gates
from ..gates.gate import relabelled
from ..messages import plural
from ..problems.parsing.qubit_names import QubitChoice, chosen_qubits
from .program import REGISTER, Program, unnamed

Bits = Sequence[Qubit] | Sequence[Clbit]


def answer_bits(circuit: QuantumCircuit, num_bits: int, choice: QubitChoice | None) -> Bits:
    """Return the bits that spell an input, lowest first: the chosen ones, the measured ones, or the first qubits."""
    if choice is not None:
        qubits = chosen_qubits(circuit, choice)
        if len(qubits) != num_bits:
            raise InputError(
                f"The problem has {plural(num_bits, 'search bit')}, but {len(qubits)} search qubits are named."
            )
        return [circuit.qubits[qubit] for qubit in qubits]
    if circuit.num_qubits < num_bits:
        raise InputError(
            f"The problem has {num_bits} search bits, and the circuit only {plural(circuit.num_qubits, 'qubit')}."
        )

    written = {step.clbits[0] for step in circuit.data if step.name == "measure"}
    if len(written) == num_bits:
        return [bit for bit in circuit.clbits if bit in written]
    registers = [register for register in circuit.cregs if len(register) == num_bits and written.issuperset(register)]
    if len(registers) == 1 or (registers and registers[0].name == REGISTER):
        return list(registers[0])

    # Nothing is measured, or everything is. Transpiling may have moved the qubits.
    numbers = circuit.layout.final_index_layout() if circuit.layout else range(circuit.num_qubits)
    qubits_in_order = [circuit.qubits[number] for number in numbers]
    measured = {step.qubits[0] for step in circuit.data if step.name == "measure"}
    if len(qubits_in_order) < num_bits or registers or (measured and not measured.issuperset(qubits_in_order)):
        raise InputError(
            f"The problem has {plural(num_bits, 'search bit')}, and the circuit measures {len(written)}. "
            "Say which qubits hold the answer with --search-qubits (in Python, search_qubits=)."
        )
    fitting = [
        register
        for register in circuit.qregs
        if len(register) == num_bits and not isinstance(register, AncillaRegister)
    ]
    if fitting and not circuit.layout:
        return list(fitting[0])
    return qubits_in_order[:num_bits]


def with_plain_collapses(circuit: QuantumCircuit) -> QuantumCircuit:
    """Open the instructions that may hide a measurement or a reset, as ``initialize`` does."""
    for _ in range(MAX_NESTING):
        closed = {step.name for step in circuit.data if _may_hide_a_collapse(step.operation)}
        if not closed:
            break
        circuit = circuit.decompose(sorted(closed))
    return circuit


def _may_hide_a_collapse(operation: Operation) -> bool:
    return not isinstance(operation, QiskitGate) and getattr(operation, "definition", None) is not None


def measuring(circuit: QuantumCircuit, answer: Bits) -> QuantumCircuit:
    """Return the circuit with the answer as its first classical register, and no other measurement at its end."""
    body, final = _split_off_final_measurements(circuit)
    sources = [final.get(bit, bit) for bit in answer]  # each a qubit, or a classical bit that is written midway
    if len(set(sources)) < len(sources):
        raise InputError("The circuit measures one qubit into two bits of the answer. Give --search-qubits.")
    if any(step.clbits or step.name == "reset" for step in body.data):
        return _with_midway_collapses(body, sources)
    gates = read_gates(body)
    searched = [circuit.find_bit(qubit).index for qubit in sources]
    others = sorted({qubit for gate in gates for qubit in gate.qubits}.difference(searched))  # idle qubits are left out
    numbers = {qubit: number for number, qubit in enumerate([*searched, *others])}
    return Program([unnamed(relabelled(gates, numbers))], len(searched), measured=range(len(searched))).circuit()


def _split_off_final_measurements(circuit: QuantumCircuit) -> tuple[QuantumCircuit, dict[Clbit, Qubit]]:
    """Return the circuit without them, its barriers and its opening resets; and the qubit read into each bit."""
    final: dict[Clbit, Qubit] = {}
    used_later: set[Qubit | Clbit] = set()
    kept = []
    for step in reversed(circuit.data):
        if step.name in ("barrier", "delay"):
            continue
        if step.name == "measure" and used_later.isdisjoint([*step.qubits, *step.clbits]):
            final.setdefault(step.clbits[0], step.qubits[0])
        else:
            used_later.update(step.qubits, step.clbits)
            kept.append(step)
    body = circuit.copy_empty_like()
    touched: set[Qubit] = set()
    for step in reversed(kept):
        if step.name != "reset" or step.qubits[0] in touched:
            touched.update(step.qubits)
            body.append(step, copy=False)
    return body, final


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
