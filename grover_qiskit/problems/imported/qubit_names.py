"""The ways in which a user points at some qubits of their circuit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Qubit

from ...errors import InputError
from ...support.messages import shorten

QubitChoice = str | Sequence[int | str]
"""Qubit numbers and register names, lowest bit first: as a list, or as text with commas."""


def listed(choice: QubitChoice) -> list[int | str]:
    """Return the choice as JSON values."""
    if isinstance(choice, str):
        choice = choice.split(",")
    elif isinstance(choice, QuantumRegister) or not isinstance(choice, Iterable):
        choice = [choice]
    items: list[int | str] = []
    for item in choice:
        text = str(getattr(item, "name", item)).strip()
        items.append(int(text) if re.fullmatch(r"[0-9]{1,9}", text) else text)
    return items


def original_order(circuit: QuantumCircuit) -> list[int]:
    """Return the qubits as they were written, each by where it is at the end. Transpiling moves them."""
    return circuit.layout.final_index_layout() if _was_transpiled(circuit) else list(range(circuit.num_qubits))


def original_registers(circuit: QuantumCircuit) -> dict[QuantumRegister, list[int]]:
    """Return the registers as they were written, each with where its qubits are at the end."""
    if not _was_transpiled(circuit):
        return {register: [circuit.find_bit(qubit).index for qubit in register] for register in circuit.qregs}
    order = original_order(circuit)
    found = {}
    for register in sorted(circuit.layout.initial_layout.get_registers(), key=lambda register: register.name):
        places = [circuit.layout.input_qubit_mapping[qubit] for qubit in register]
        if max(places) < len(order):  # not the transpiler's own spare qubits
            found[register] = [order[place] for place in places]
    return found


def _was_transpiled(circuit: QuantumCircuit) -> bool:
    """A file on physical qubits also gets a layout, but one without registers."""
    return circuit.layout is not None and bool(set(circuit.layout.initial_layout.get_registers()) - {None})


def chosen_qubits(circuit: QuantumCircuit, choice: QubitChoice) -> list[int]:
    """Return the qubits' numbers. A register stands for all its qubits, and ``q[2]`` for one."""
    named: dict[int | str, list[int]] = {number: [number] for number in range(circuit.num_qubits)}
    registers = original_registers(circuit)
    for register, numbers in registers.items():
        named[register.name] = numbers
        for place, number in enumerate(numbers):
            named[f"{register.name}[{place}]"] = [number]
    qubits = []
    for item in listed(choice):
        if item not in named:
            names = shorten(", ".join(register.name for register in registers)) or "none"
            raise InputError(
                f"The search qubits include {shorten(str(item))!r}, but the circuit's qubits are 0 to "
                f"{circuit.num_qubits - 1} and its quantum registers are: {names}."
            )
        qubits += named[item]
    if len(set(qubits)) < len(qubits):
        raise InputError("The search qubits name one qubit twice.")
    return qubits


def qubit_names(circuit: QuantumCircuit, bits: Iterable[Qubit | Clbit]) -> str:
    """Spell bits as the circuit does: a whole register by its name, any others one by one."""
    bits = list(bits)
    for register in (*circuit.qregs, *circuit.cregs):
        if list(register) == bits:
            return f"register {register.name}"
    names = []
    for bit in bits:
        place = circuit.find_bit(bit)
        if place.registers:
            register, position = place.registers[0]
            names.append(f"{register.name}[{position}]")
        else:
            names.append(str(place.index))
    return shorten(" ".join(names), 120)
