"""The ways in which a user points at some qubits of their circuit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, Qubit

from ...errors import InputError
from ...messages import shorten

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


def chosen_qubits(circuit: QuantumCircuit, choice: QubitChoice) -> list[int]:
    """Return the qubits' numbers. A register stands for all its qubits, and ``q[2]`` for one."""
    named: dict[int | str, list[int]] = {number: [number] for number in range(circuit.num_qubits)}
    for register in circuit.qregs:
        numbers = [circuit.find_bit(qubit).index for qubit in register]
        named[register.name] = numbers
        for place, number in enumerate(numbers):
            named[f"{register.name}[{place}]"] = [number]
    qubits = []
    for item in listed(choice):
        if item not in named:
            registers = shorten(", ".join(register.name for register in circuit.qregs)) or "none"
            raise InputError(
                f"The search qubits include {shorten(str(item))!r}, but the circuit's qubits are 0 to "
                f"{circuit.num_qubits - 1} and its quantum registers are: {registers}."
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
