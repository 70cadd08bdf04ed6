"""Circuit files: OpenQASM 2 and 3, and QPY."""

from __future__ import annotations

import contextlib
import io
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from qiskit import QuantumCircuit, qasm2, qpy
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit.library import get_standard_gate_name_mapping

from ...errors import InputError
from ...support.files import PathLike, read_bytes
from ...support.messages import shorten
from .qasm.includes import read_program

UNNAMED_CIRCUIT = "the circuit"  # what a result calls one that came from no file
MAX_CIRCUIT_QUBITS = 10_000
QPY_MARK = b"QISKIT"
_ROTATIONS = re.compile(r"\b(r[xyz]{0,2}|sx|sxdg|u[23]?|U|ecr)\b\s*(\(|\$\d|\w+(\[\d+\])?\s*[,;])")


@dataclass(frozen=True)
class CircuitFile:
    circuit: QuantumCircuit
    keeps_global_phase: bool = True
    unused_gates: Sequence[str] = ()  # defined, but never applied


def read_circuit(path: PathLike) -> QuantumCircuit:
    return read_circuit_file(path).circuit


def read_circuit_file(path: PathLike) -> CircuitFile:
    """Tell the format from the file's first bytes, whatever its name."""
    raw = read_bytes(path)
    if raw.startswith(QPY_MARK):
        return CircuitFile(_read_qpy(raw, path))
    text = read_program(path)
    if not text.strip():
        raise InputError(f"{path} is empty.")
    defined = re.findall(r"\b(?:gate|def)\s+(\w+)", text)
    mentions = Counter(re.findall(r"\w+", text))
    unused = [name for name in defined if mentions[name] == 1]
    if re.search(r'OPENQASM\s+2|"qelib1\.inc"', text) and not re.search(r"OPENQASM\s+3", text):
        return CircuitFile(_read_qasm2(text, defined, path), False, unused)
    # Qiskit's export leaves the global phase out, and in a transpiled circuit that may be the whole sign.
    return CircuitFile(_read_qasm3(text, defined, path), "gphase" in mentions or not _ROTATIONS.search(text), unused)


def _read_qpy(raw: bytes, path: PathLike) -> QuantumCircuit:
    try:
        circuits = qpy.load(io.BytesIO(raw))
    except Exception as error:  # a damaged file can fail anywhere in the decoder
        raise InputError(f"{path} is not a QPY file that this Qiskit can read: {shorten(str(error), 160)}") from None
    if len(circuits) != 1:
        raise InputError(f"{path} holds {len(circuits)} circuits. Save just one.")
    return circuits[0]


def _check_sizes(text: str, path: PathLike) -> bool:
    """Refuse huge registers before they are allocated. Return whether all their sizes are plain numbers."""
    sizes = re.findall(r"\b(?:[qc]reg\s+\w+|qubit|bit)\s*\[([^\]]*)\]", text)
    plain = [size for size in sizes if re.fullmatch(r"\s*\d{1,100}\s*", size)]
    if sum(map(int, plain)) > MAX_CIRCUIT_QUBITS:
        raise InputError(f"{path}: the registers must hold at most {MAX_CIRCUIT_QUBITS:,} bits in all.")
    return len(plain) == len(sizes)


def _qiskit_gates(text: str, defined: Collection[str]) -> list[QiskitGate]:
    """Return Qiskit's standard gates that the text applies without defining them."""
    applied = set(re.findall(r"[;{}@]\s*(\w+)", text)).difference(defined)
    return [
        gate
        for name, gate in get_standard_gate_name_mapping().items()
        if name in applied and isinstance(gate, QiskitGate)
    ]


def _read_qasm2(text: str, defined: Collection[str], path: PathLike) -> QuantumCircuit:
    _check_sizes(text, path)
    extra = {gate.name: gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined}
    for gate in _qiskit_gates(text, [*defined, *extra]):
        extra[gate.name] = qasm2.CustomInstruction(
            gate.name, len(gate.params), gate.num_qubits, gate.base_class, builtin=True
        )
    try:
        return qasm2.loads(text, include_path=(), custom_instructions=list(extra.values()))
    except Exception as error:  # the parser shares no exception class with what it calls
        raise _invalid(path, getattr(error, "message", None) or str(error)) from None


def _read_qasm3(text: str, defined: Collection[str], path: PathLike) -> QuantumCircuit:
    import openqasm3
    import qiskit_qasm3_import

    from .qasm.interpreter import Unsupported, unrolled

    complaints = io.StringIO()  # the parser prints its reasons instead of raising them
    try:
        with contextlib.redirect_stderr(complaints):
            program = openqasm3.parse(text)
    except Exception as error:
        token = getattr(next(iter(getattr(error.__cause__, "args", ())), None), "offendingToken", None)
        where = f"line {token.line}: unexpected {token.text!r}" if token else "syntax error"
        raise _invalid(path, str(error) or complaints.getvalue() or where) from None

    reason = "it cannot be imported"
    if _check_sizes(text, path) and not re.search(r"\bfor\b", text):  # the importer cannot index by a loop's variable
        try:
            return qiskit_qasm3_import.convert(program)
        except Exception as error:
            reason = getattr(error, "message", None) or reason
    try:
        return qiskit_qasm3_import.convert(_with_ccz(unrolled(program, MAX_CIRCUIT_QUBITS), text, defined))
    except Unsupported as error:
        raise InputError(
            f"{path} is valid OpenQASM 3, but {error} is not supported here. Write out its gates."
        ) from None
    except InputError:
        raise
    except KeyError as error:
        raise _invalid(path, f"{error} is not defined") from None
    except IndexError:
        raise _invalid(path, "an index is out of range") from None
    except Exception as error:
        reason = getattr(error, "message", None) or reason
    missing = re.search(r"gate '(\w+)' is not defined", reason)
    if missing:
        raise InputError(f"{path}: the gate {shorten(missing[1])!r} is not defined. {_how_to_define(missing[1], text)}")
    raise InputError(f"{path} has valid OpenQASM 3 syntax, but is wrong or not supported here: {shorten(reason, 160)}")


def _how_to_define(gate: str, text: str) -> str:
    if re.fullmatch(r"mc[xzt]|c\d+[xz]|c{3,}[xz]", gate):
        return "Write a gate with three controls, say, as `ctrl(3) @ x` or `ctrl(3) @ z`."
    if "stdgates.inc" not in text:
        return 'For the standard gates, put `include "stdgates.inc";` at the top.'
    return "Define it with `gate`, or include the file that does."


def _with_ccz(program: Any, text: str, defined: Collection[str]) -> Any:
    """OpenQASM 3's standard gates lack the one that most oracles need."""
    import openqasm3

    if "ccz" not in defined and re.search(r"\bccz\b", text):
        definition = openqasm3.parse("gate ccz a, b, c { ctrl(2) @ U(0, 0, pi) a, b, c; }").statements
        program.statements[:0] = definition
    return program


def _invalid(path: PathLike, reason: str) -> InputError:
    return InputError(f"{path} is not valid OpenQASM: {shorten(reason.replace('<input>:', 'line '), 160)}")
