"""Circuit files: OpenQASM 2 and 3, and QPY."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit, qpy

from ...errors import InputError
from ...support.files import PathLike, read_bytes
from ...support.messages import shorten
from ...support.progress import progress
from .qasm.program import read_qasm

UNNAMED_CIRCUIT = "the circuit"  # what a result calls one that came from no file
QPY_MARK = b"QISKIT"


@dataclass(frozen=True)
class CircuitFile:
    circuit: QuantumCircuit
    keeps_global_phase: bool = True
    unused_gates: Sequence[str] = ()  # defined, but never applied


@progress("Reading the circuit")
def read_circuit(path: PathLike) -> QuantumCircuit:
    return read_circuit_file(path).circuit


def read_circuit_file(path: PathLike) -> CircuitFile:
    """Tell the format from the file's first bytes, whatever its name."""
    raw = read_bytes(path)
    if raw.startswith(QPY_MARK):
        return CircuitFile(_read_qpy(raw, path))
    return CircuitFile(*read_qasm(path))


def _read_qpy(raw: bytes, path: PathLike) -> QuantumCircuit:
    try:
        circuits = qpy.load(io.BytesIO(raw))
    except Exception as error:  # a damaged file can fail anywhere in the decoder
        raise InputError(f"{path} is not a QPY file that this Qiskit can read: {shorten(str(error), 160)}") from None
    if len(circuits) != 1:
        raise InputError(f"{path} holds {len(circuits)} circuits. Save just one.")
    return circuits[0]
