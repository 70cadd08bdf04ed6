"""A device's errors and timings as arrays, with its broken parts left out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import rustworkx as rx
from qiskit.circuit import Parameter
from qiskit.circuit.library import CZGate, RZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target

from ..errors import InputError

BROKEN = 0.4  # an error this large marks a dead gate or readout


@dataclass(frozen=True, eq=False)
class Calibration:
    target: Target
    usable: np.ndarray  # per qubit
    pulse_error: np.ndarray
    readout_error: np.ndarray
    flip_rate: np.ndarray  # per second of waiting, the chance of an X error; Y is as likely
    dephasing_rate: np.ndarray  # the same for Z
    edge_error: np.ndarray  # qubit by qubit; infinite where there is no working coupler
    edge_seconds: np.ndarray
    neighbours: np.ndarray  # per qubit, padded with -1
    pulse_seconds: float
    typical_edge_seconds: float
    degrees: tuple[int, int]  # the most neighbours on each side of the lattice: (2, 3) on heavy-hex

    @property
    def edges(self) -> list[tuple[int, int]]:
        return [(int(a), int(b)) for a, b in np.argwhere(np.isfinite(self.edge_error))]

    @cached_property
    def has_errors(self) -> bool:
        """Whether the target lists any, or is only a coupling map."""
        on_couplers = self.edge_error[np.isfinite(self.edge_error)]
        return bool(on_couplers.any() or self.pulse_error.any() or self.readout_error.any())

    @cached_property
    def connected(self) -> int:
        """The most qubits that one circuit can use."""
        return max(map(len, rx.connected_components(_graph(np.isfinite(self.edge_error)))))

    @cached_property
    def routing_target(self) -> Target:
        """The working part of the device, with CZ on every coupler whatever its native gate."""
        target = Target(num_qubits=len(self.usable))
        qubits = range(len(self.usable))
        target.add_instruction(RZGate(Parameter("angle")), {(q,): InstructionProperties(error=0) for q in qubits})
        for gate in (SXGate(), XGate()):
            errors = np.where(self.usable, self.pulse_error, 1)
            target.add_instruction(gate, {(q,): InstructionProperties(error=errors[q]) for q in qubits})
        couplers = {edge: InstructionProperties(error=self.edge_error[edge]) for edge in self.edges}
        target.add_instruction(CZGate(), couplers)
        return target


def _graph(working: np.ndarray) -> rx.PyGraph:
    return rx.PyGraph.from_adjacency_matrix(working.astype(float))


def lifetimes(target: Target, qubit: int) -> tuple[float, float] | None:
    """Return T1 and T2, with T2 capped at the physical limit of 2 T1; None where either is missing."""
    known = target.qubit_properties[qubit] if target.qubit_properties else None
    return (known.t1, min(known.t2, 2 * known.t1)) if known and known.t1 and known.t2 else None


def properties(target: Target, name: str, qubits: tuple[int, ...]) -> tuple[float, float]:
    """Return an instruction's error and duration, as 0 where the target does not give them."""
    found = (target[name].get(qubits) if name in target else None) or InstructionProperties()
    return found.error or 0.0, found.duration or 0.0


def read_calibration(target: Target) -> Calibration:
    count = target.num_qubits
    pulse = next((name for name in ("sx", "u2", "u", "rx") if name in target), "")
    pulse_error, pulse_seconds = np.array([properties(target, pulse, (q,)) for q in range(count)]).T
    readout_error = np.array([properties(target, "measure", (q,))[0] for q in range(count)])
    times = [lifetimes(target, qubit) for qubit in range(count)]
    t1, t2 = np.array([pair or (np.inf, np.inf) for pair in times]).T
    usable = (pulse_error < BROKEN) & (readout_error < BROKEN) & (np.isfinite(t1) | (not any(times)))

    edge_error = np.full((count, count), np.inf)
    edge_seconds = np.zeros((count, count))
    for name in target.operation_names:
        if getattr(target.operation_from_name(name), "num_qubits", None) == 2:
            for a, b in filter(None, target[name]):
                error, seconds = properties(target, name, (a, b))
                if error < min(BROKEN, edge_error[a, b]) and usable[a] and usable[b]:
                    edge_error[[a, b], [b, a]] = error
                    edge_seconds[[a, b], [b, a]] = seconds
    working = np.isfinite(edge_error)
    if not usable.any() or (count > 1 and not working.any()):
        raise InputError("The device's calibration lists no working pair of qubits. Choose another backend.")
    degree = working.sum(axis=1)
    neighbours = np.full((count, max(1, degree.max())), -1)
    for qubit in range(count):
        neighbours[qubit, : degree[qubit]] = np.flatnonzero(working[qubit])
    return Calibration(
        target,
        usable,
        pulse_error,
        readout_error,
        flip_rate=1 / (4 * t1),
        dephasing_rate=1 / (2 * t2) - 1 / (4 * t1),
        edge_error=edge_error,
        edge_seconds=edge_seconds,
        neighbours=neighbours,
        pulse_seconds=float(np.median(pulse_seconds)),
        typical_edge_seconds=float(np.median(edge_seconds[working])) if working.any() else 0.0,
        degrees=_side_degrees(working),
    )


def _side_degrees(working: np.ndarray) -> tuple[int, int]:
    graph = _graph(working)
    degree = working.sum(axis=1)
    sides = rx.two_color(graph)
    if sides is None:
        return int(degree.max()), int(degree.max())
    largest = max(rx.connected_components(graph), key=len)
    low, high = sorted(int(max((degree[q] for q in largest if sides[q] == side), default=0)) for side in (0, 1))
    return low, high
