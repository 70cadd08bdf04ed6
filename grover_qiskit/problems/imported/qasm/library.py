"""The gates that a program may apply without defining them: Qiskit's standard ones, and those of other tools."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Gate, library

from .values import Invalid, Unsupported

MAX_MATRIX_QUBITS = 8


class GateKind(NamedTuple):
    build: Callable[..., Gate]
    num_params: int
    num_qubits: int


_OTHER_NAMES = {
    **{"U": "u", "CX": "cx", "phase": "p", "cphase": "cp"},  # OpenQASM 3's own
    # Amazon Braket:
    **{"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "cv": "csx", "cnot": "cx", "ccnot": "ccx"},
    **{"phaseshift": "p", "cphaseshift": "cp", "xx": "rxx", "yy": "ryy", "zz": "rzz", "prx": "r"},
}
QUANTINUUM_NAMES = {"Rz": "rz", "U1q": "r", "RZZ": "rzz", "ZZ": "rzz(pi/2)", "Rxxyyzz": "rxxyyzz"}
"""What pytket writes under ``hqslib1.inc``. OpenQASM 2 allows no capital there, so these are replaced in the text."""


def _phase_of(state: str, angle: float) -> Gate:
    """Give a phase to one state of two qubits. Braket spells it with the first qubit on the left."""
    circuit = QuantumCircuit(2, name=f"cphaseshift{state}")
    zeros = [qubit for qubit, bit in enumerate(state) if bit == "0"]
    circuit.x(zeros)
    circuit.cp(angle, 0, 1)
    circuit.x(zeros)
    return circuit.to_gate()


def _phased_swap(angle: float) -> Gate:
    circuit = QuantumCircuit(2, name="pswap")
    circuit.swap(0, 1)
    circuit.p(angle, [0, 1])
    circuit.cp(-2 * angle, 0, 1)
    return circuit.to_gate()


def _molmer_sorensen(first: float, second: float, angle: float) -> Gate:
    circuit = QuantumCircuit(2, name="ms")
    circuit.rz(-first, 0)
    circuit.rz(-second, 1)
    circuit.rxx(angle, 0, 1)
    circuit.rz(first, 0)
    circuit.rz(second, 1)
    return circuit.to_gate()


def _about_three_axes(xx: float, yy: float, zz: float) -> Gate:
    circuit = QuantumCircuit(2, name="rxxyyzz")
    circuit.rxx(xx, 0, 1)
    circuit.ryy(yy, 0, 1)
    circuit.rzz(zz, 0, 1)
    return circuit.to_gate()


@cache
def qiskit_gates() -> dict[str, GateKind]:
    """Also one of pytket's. In OpenQASM 2 no other name has an agreed meaning."""
    gates = {
        gate.name: GateKind(gate.constructor, gate.num_params, gate.num_qubits)
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if gate.name != "delay"
    }
    for name, gate in library.get_standard_gate_name_mapping().items():
        if isinstance(gate, Gate) and gate.num_qubits:
            gates.setdefault(name, GateKind(gate.base_class, len(gate.params), gate.num_qubits))
    return gates | {"rxxyyzz": GateKind(_about_three_axes, 3, 2)}


@cache
def known_gates() -> dict[str, GateKind]:
    gates = qiskit_gates()
    return {
        **gates,
        **{name: gates[standard] for name, standard in _OTHER_NAMES.items()},
        **{f"cphaseshift{state}": GateKind(partial(_phase_of, state), 1, 2) for state in ("00", "01", "10")},
        "xy": GateKind(lambda angle: library.XXPlusYYGate(-angle), 1, 2),
        "gpi": GateKind(lambda axis: library.UGate(math.pi, axis, math.pi - axis), 1, 1),
        "gpi2": GateKind(partial(library.RGate, math.pi / 2), 1, 1),
        "pswap": GateKind(_phased_swap, 1, 2),
        "ms": GateKind(_molmer_sorensen, 3, 2),
    }


def gate_of_pragma(command: str) -> tuple[Gate, list[str]] | None:
    """Braket writes a gate that is given by its matrix as a pragma. Return it, with its operands in Qiskit's order."""
    words = re.findall(r"\w+", command)
    if words[:1] != ["braket"] or words[1:2] in (["result"], ["verbatim"]):
        return None
    found = re.fullmatch(r"\s*braket\s+unitary\s*\((\[.*\])\)(.*)", command)
    if not found:
        raise Unsupported("the pragma")
    operands = [operand.strip() for operand in found[2].split(",")]
    if len(operands) > MAX_MATRIX_QUBITS:
        raise Unsupported(f"a matrix on more than {MAX_MATRIX_QUBITS} qubits")
    try:
        rows = re.findall(r"\[([^][]*)\]", found[1].replace(" ", "").replace("im", "j"))
        matrix = np.array([[complex(entry) for entry in row.split(",")] for row in rows])
        is_diagonal = np.array_equal(matrix, np.diag(matrix.diagonal()))
        gate = library.DiagonalGate(list(matrix.diagonal())) if is_diagonal else library.UnitaryGate(matrix)
    except Exception:  # NumPy and Qiskit share no exception class
        raise Invalid("the pragma's matrix is not unitary") from None
    return gate, operands[::-1]
