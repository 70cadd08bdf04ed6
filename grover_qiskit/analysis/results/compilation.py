"""A compiled search, as a record and as a file."""

from __future__ import annotations

import io
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit, qasm3, qpy

from ...errors import InputError
from ...gates.cost import CircuitSize
from ...support.files import PathLike, check_writable, write_atomically
from ..statistics.intervals import Interval
from .record import SCHEMA, Record


@dataclass(frozen=True, kw_only=True)
class CompiledSearch(Record):
    """A circuit for one backend. Its first register holds the searched bits."""

    circuit: QuantumCircuit = field(repr=False)
    backend: str
    iterations: int
    size: CircuitSize
    predicted_probability: float | None
    field_probability: float | None = None
    expected_interval: Interval | None = None
    ideal_probability: float | None
    guess_probability: float | None
    num_solutions: int | None  # where None, the probabilities assume one solution
    synthesis: str | None = None
    solved_bits: int | None = None  # by the compiler
    schedule: str | None
    device_qubits: tuple[int, ...]
    problem: dict[str, Any] = field(repr=False)
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``--json`` prints. There ``circuit`` is the circuit's size."""
        values = {name: value for name, value in vars(self).items() if name != "size"}
        values["notes"] = list(self.notes)
        values["expected_interval"] = self.expected_interval and list(self.expected_interval)
        return {"schema": SCHEMA, **values, "circuit": asdict(self.size), "device_qubits": list(self.device_qubits)}

    def save(self, path: PathLike) -> None:
        """Write the circuit as QPY (``.qpy``) or OpenQASM 3 (``.qasm``)."""
        if circuit_format(path) == ".qasm":
            write_atomically(path, qasm3.dumps(self.circuit))
        else:
            stream = io.BytesIO()
            qpy.dump(self.circuit, stream)
            write_atomically(path, stream.getvalue())


def circuit_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".qpy", ".qasm"):
        raise InputError(f"Cannot tell a circuit format from {path}. End it in .qpy or .qasm.")
    check_writable(path)
    return suffix
