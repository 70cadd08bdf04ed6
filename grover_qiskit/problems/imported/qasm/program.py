"""From an OpenQASM file to a circuit, or to a message that says what is wrong with it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from qiskit import QuantumCircuit, qasm2

from ....errors import InputError
from ....support.files import PathLike
from ....support.messages import shorten
from .includes import QUANTINUUM_LIBRARY, read_program
from .library import QUANTINUUM_NAMES, known_gates, qiskit_gates
from .values import Invalid, Unsupported

MAX_CIRCUIT_QUBITS = 10_000
_ROTATIONS = re.compile(r"\b(r[xyz]{0,2}|sx|sxdg|u[23]?|U|ecr)\b\s*(\(|\$\d|\w+(\[\d+\])?\s*[,;])")
_FAULTS: dict[type[Exception], str] = {
    Invalid: "",  # it has its own words
    IndexError: "an index is out of range",
    ZeroDivisionError: "it divides by zero",
    OverflowError: "a number is too large",
    RecursionError: "it is nested too deeply",
    ValueError: "a value is outside the domain of an operator or a function",
    TypeError: "a function has the wrong arguments, or is none",
}


def read_qasm(path: PathLike) -> tuple[QuantumCircuit, bool, list[str]]:
    """Return the circuit, whether the file keeps its global phase, and the gates that it defines and never applies."""
    text = read_program(path)
    if not text.strip():
        raise InputError(f"{path} is empty.")
    defined = re.findall(r"\b(?:gate|def)\s+(\w+)", text)
    mentions = Counter(re.findall(r"\w+", text))
    unused = [name for name in defined if mentions[name] == 1]
    if re.search(r'OPENQASM\s+2|"qelib1\.inc"', text) and not re.search(r"OPENQASM\s+3", text):
        return _read_version_2(text, defined, path), False, unused
    # Qiskit's export leaves the global phase out, and in a transpiled circuit that may be the whole sign.
    return _read_version_3(text, path), "gphase" in mentions or not _ROTATIONS.search(text), unused


def _read_version_2(text: str, defined: Collection[str], path: PathLike) -> QuantumCircuit:
    sizes = re.findall(r"\b[qc]reg\s+\w+\s*\[\s*(\d{1,100})\s*\]", text)
    if sum(map(int, sizes)) > MAX_CIRCUIT_QUBITS:
        raise InputError(f"{path}: the registers must hold at most {MAX_CIRCUIT_QUBITS:,} bits in all.")
    text = _in_qiskits_dialect(text, defined)
    applied = set(re.findall(r"(?:[;{}]|\bif\s*\([^()]*\))\s*(\w+)", text)).difference(defined)
    extra = {gate.name: gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined}
    for name in applied.intersection(qiskit_gates()).difference(extra):
        build, num_params, num_qubits = qiskit_gates()[name]
        extra[name] = qasm2.CustomInstruction(name, num_params, num_qubits, build, builtin=True)
    try:
        return qasm2.loads(text, include_path=(), custom_instructions=list(extra.values()))
    except Exception as error:  # the parser shares no exception class with what it calls
        raise _invalid(path, getattr(error, "message", None) or str(error)) from None


def _in_qiskits_dialect(text: str, defined: Collection[str]) -> str:
    if "gphase" not in defined:  # PennyLane's. No control can reach it, and this version's sign is not trusted anyway.
        text = re.sub(r"\bgphase\s*\([^;\n]*;", "", text)
    if f'"{QUANTINUUM_LIBRARY}"' in text:
        text = text.replace(QUANTINUUM_LIBRARY, "qelib1.inc")
        text = re.sub(r"\bZZ\s*\(\s*\)", "ZZ", text)
        text = re.sub(r"\b[A-Z]\w*", lambda name: QUANTINUUM_NAMES.get(name[0], name[0]), text)
    return text


def _read_version_3(text: str, path: PathLike) -> QuantumCircuit:
    from .interpreter import Interpreter, UndefinedGate  # the parser takes a while to load
    from .parsing import parse

    try:
        program = parse(_in_todays_spelling(text))
    except (Invalid, RecursionError) as error:
        raise _invalid(path, _FAULTS[type(error)] or str(error)) from None
    # Braket includes nothing. But a fragment with neither a version nor an include may have lost its definitions too.
    is_whole = program.version is not None or "include" in text
    interpreter = Interpreter(known_gates() if is_whole else {"U": known_gates()["U"]}, MAX_CIRCUIT_QUBITS)
    physical = [int(number) + 1 for number in re.findall(r"\$(\d{1,100})", text)]
    try:
        return interpreter.run(program, max(physical, default=0))
    except UndefinedGate as error:
        gate = str(error)
        raise InputError(f"{path}: the gate {shorten(gate)!r} is not defined. {_how_to_define(gate)}") from None
    except Unsupported as error:
        raise InputError(
            f"{path} is valid OpenQASM 3, but {error} on line {interpreter.line} is not supported here."
        ) from None
    except InputError:
        raise
    except tuple(_FAULTS) as error:
        raise _invalid(path, f"line {interpreter.line}: {_FAULTS.get(type(error)) or error}") from None


def _in_todays_spelling(text: str) -> str:
    """The drafts of version 3 gave a loop's variable no type, and put a register's size after its name."""
    text = re.sub(r"\bfor(\s+\w+\s+in\b)", r"for int\1", text)
    return re.sub(r"\b(qubit|bit)[ \t]+(\w+)[ \t]*(\[[^][;\n]*\])", r"\1\3 \2", text)


def _how_to_define(gate: str) -> str:
    if gate in known_gates():
        return 'For the standard gates, put `include "stdgates.inc";` at the top.'
    if re.fullmatch(r"mc[xzt]|c\d+[xz]|c{3,}[xz]", gate):
        return "Write a gate with three controls, say, as `ctrl(3) @ x` or `ctrl(3) @ z`."
    return "Define it with `gate`, or include the file that does."


def _invalid(path: PathLike, reason: str) -> InputError:
    return InputError(f"{path} is not valid OpenQASM: {shorten(reason.replace('<input>:', 'line '), 160)}")
