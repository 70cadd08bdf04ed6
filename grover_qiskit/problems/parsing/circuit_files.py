"""Circuit files: OpenQASM 2 and 3, and QPY."""

from __future__ import annotations

import contextlib
import io
import re

from qiskit import QuantumCircuit, qasm2, qasm3, qpy

from ...errors import InputError
from ...files.reading import read_bytes, read_text
from ...files.writing import PathLike
from ...messages import shorten

UNNAMED_CIRCUIT = "the circuit"  # what a result calls one that came from no file
MAX_QUBITS = 10_000
QPY_MARK = b"QISKIT"


def read_circuit(path: PathLike) -> QuantumCircuit:
    """Tell the format from the file's first bytes, whatever its name."""
    raw = read_bytes(path)
    if not raw.startswith(QPY_MARK):
        return _read_qasm(path)
    try:
        circuits = qpy.load(io.BytesIO(raw))
    except Exception as error:  # a damaged file can fail anywhere in the decoder
        raise InputError(f"{path} is not a QPY file that this Qiskit can read: {shorten(str(error), 160)}") from None
    if len(circuits) != 1:
        raise InputError(f"{path} holds {len(circuits)} circuits. Save just one.")
    return circuits[0]


def _read_qasm(path: PathLike) -> QuantumCircuit:
    text = re.sub(r"//[^\n]*", "", read_text(path))
    if not text.strip():
        raise InputError(f"{path} is empty.")
    sizes = re.findall(r"\b(?:[qc]reg\s+\w+|qubit|bit)\s*\[([^\]]*)\]", text)
    if not all(re.fullmatch(r"\s*\d{1,9}\s*", size) for size in sizes) or sum(map(int, sizes)) > MAX_QUBITS:
        raise InputError(f"{path}: register sizes must be plain numbers, and at most {MAX_QUBITS:,} in all.")
    is_version_2 = re.search(r'OPENQASM\s+2|"qelib1\.inc"', text) and not re.search(r"OPENQASM\s+3", text)
    complaints = io.StringIO()  # the OpenQASM 3 parser prints its reasons instead of raising them
    try:
        with contextlib.redirect_stderr(complaints):
            if not is_version_2:
                return qasm3.loads(text)
            # Qiskit's extra gates are offered by name, unless the file gives that name its own meaning.
            own = set(re.findall(r"\bgate\s+(\w+)", text))
            extra = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in own]
            return qasm2.loads(text, include_path=(), custom_instructions=extra)
    except Exception as error:  # the parsers share no exception class
        token = getattr(next(iter(getattr(error.__cause__, "args", ())), None), "offendingToken", None)
        where = f"line {token.line}: unexpected {token.text!r}" if token else "syntax error"
        reason = getattr(error, "message", None) or str(error) or complaints.getvalue() or where
        raise InputError(f"{path} is not valid OpenQASM: {shorten(reason.replace('<input>:', 'line '), 160)}") from None
