"""A device's errors and timings as arrays, without its broken parts and whatever the settings rule out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import rustworkx as rx
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CZGate, RZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target

from ..errors import InputError
from ..support.options import option
from .noise_model import FIELD, NoiseModel
from .settings import DeviceSettings
from .targets import without_fractional_gates

BROKEN = 0.4  # an error this large marks a dead gate or readout
UNLISTED_QUANTILE = 0.9
# Where a calibration lists no error of a kind at all: those of a poor IBM device.
UNLISTED_PULSE_ERROR = 5e-4
UNLISTED_READOUT_ERROR = 3e-2
UNLISTED_EDGE_ERROR = 1e-2
DEFAULT_SETTINGS = DeviceSettings()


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
    uses_rzz: np.ndarray  # qubit by qubit
    neighbours: np.ndarray  # per qubit, padded with -1
    pulse_seconds: float
    typical_edge_seconds: float
    degrees: tuple[int, int]  # the most neighbours on each side of the lattice: (2, 3) on heavy-hex
    has_errors: bool  # or it is only a coupling map, and predicts nothing
    has_rx: bool  # any one-qubit gate then takes one pulse
    is_timed: bool  # waits can be stated as delays
    echoes: bool  # decoupling is wanted, and possible
    twirls: bool
    model: NoiseModel  # under which circuits are chosen

    @property
    def edges(self) -> list[tuple[int, int]]:
        return [(int(a), int(b)) for a, b in np.argwhere(np.isfinite(self.edge_error))]

    @cached_property
    def typical_pulse_error(self) -> float:
        return float(np.median(self.pulse_error[self.usable]))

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
        readouts = np.where(self.usable, self.readout_error, 1)
        target.add_instruction(Measure(), {(q,): InstructionProperties(error=readouts[q]) for q in qubits})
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


def read_calibration(
    target: Target, settings: DeviceSettings = DEFAULT_SETTINGS, model: NoiseModel = FIELD
) -> Calibration:
    may_keep = not settings.twirling
    target = without_fractional_gates(
        target, keep_rx=settings.fractional and may_keep, keep_rzz=settings.rzz and may_keep
    )
    count = target.num_qubits
    pulse = next((name for name in ("sx", "u2", "u", "rx") if name in target), "")
    pulse_error = np.array([_listed_error(target, pulse, (qubit,)) for qubit in range(count)])
    readout_error = np.array([_listed_error(target, "measure", (qubit,)) for qubit in range(count)])
    edge_error, edge_seconds, uses_rzz = _couplers(target)
    times = [lifetimes(target, qubit) for qubit in range(count)]
    t1, t2 = np.array([pair or (np.inf, np.inf) for pair in times]).T

    has_errors = any((np.isfinite(errors) & (errors > 0)).any() for errors in (pulse_error, readout_error, edge_error))
    pulse_error = _completed(pulse_error, UNLISTED_PULSE_ERROR if has_errors else 0.0)
    readout_error = _completed(readout_error, UNLISTED_READOUT_ERROR if has_errors else 0.0)
    edge_error = _completed(edge_error, UNLISTED_EDGE_ERROR if has_errors else 0.0)

    usable = (pulse_error < BROKEN) & (readout_error < BROKEN) & (np.isfinite(t1) | (not any(times)))
    usable[_checked_qubits(settings.avoid_qubits, count)] = False
    working = (edge_error < BROKEN) & np.outer(usable, usable)
    if not usable.any() or (count > 1 and not working.any()):
        remedy = f"Give fewer {option('avoid_qubits')}." if settings.avoid_qubits else "Choose another backend."
        raise InputError(f"The device has no working pair of qubits. {remedy}")
    degree = working.sum(axis=1)
    neighbours = np.full((count, max(1, degree.max())), -1)
    for qubit in range(count):
        neighbours[qubit, : degree[qubit]] = np.flatnonzero(working[qubit])
    pulse_seconds = float(np.median([properties(target, pulse, (qubit,))[1] for qubit in range(count)]))
    is_timed = bool(pulse_seconds and target.dt) and "delay" in target and not settings.twirling
    return Calibration(
        target,
        usable,
        pulse_error,
        readout_error,
        flip_rate=1 / (4 * t1),
        dephasing_rate=1 / (2 * t2) - 1 / (4 * t1),
        edge_error=np.where(working, edge_error, np.inf),
        edge_seconds=edge_seconds,
        uses_rzz=uses_rzz,
        neighbours=neighbours,
        pulse_seconds=pulse_seconds,
        typical_edge_seconds=float(np.median(edge_seconds[working])) if working.any() else 0.0,
        degrees=_side_degrees(working),
        has_errors=has_errors,
        has_rx="rx" in target,
        is_timed=is_timed,
        echoes=settings.decoupling and is_timed and "cz" in target and "x" in target,
        twirls=settings.twirling,
        model=model,
    )


def _listed_error(target: Target, name: str, qubits: tuple[int, ...]) -> float:
    """Return NaN where the target gives none."""
    found = target[name].get(qubits) if name in target else None
    return np.nan if found is None or found.error is None else found.error


def _completed(errors: np.ndarray, fallback: float) -> np.ndarray:
    """Unknown is not perfect: a missing error is taken to be among the worst of its kind that are known."""
    known = errors[errors < BROKEN]
    return np.where(np.isnan(errors), np.quantile(known, UNLISTED_QUANTILE) if known.size else fallback, errors)


def _couplers(target: Target) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each pair's error and duration, and whether its best gate is RZZ, a quarter turn of which makes a CZ."""
    shape = (target.num_qubits, target.num_qubits)
    errors = np.full(shape, np.inf)
    seconds = np.zeros(shape)
    uses_rzz = np.zeros(shape, dtype=bool)
    for name in sorted(target.operation_names, key=lambda name: (name == "rzz", name)):  # RZZ loses a tie
        if getattr(target.operation_from_name(name), "num_qubits", None) != 2:
            continue
        for a, b in filter(None, target[name]):
            error = _listed_error(target, name, (a, b))
            if error < errors[a, b] or errors[a, b] == np.inf:
                both_ways = ([a, b], [b, a])
                errors[both_ways] = error
                seconds[both_ways] = properties(target, name, (a, b))[1]
                uses_rzz[both_ways] = name == "rzz"
    return errors, seconds, uses_rzz


def _checked_qubits(qubits: tuple[int, ...], count: int) -> list[int]:
    for qubit in qubits:
        if not 0 <= qubit < count:
            raise InputError(f"{option('avoid_qubits')} names qubit {qubit}, and the device has 0 to {count - 1}.")
    return list(qubits)


def _side_degrees(working: np.ndarray) -> tuple[int, int]:
    graph = _graph(working)
    degree = working.sum(axis=1)
    sides = rx.two_color(graph)
    if sides is None:
        return int(degree.max()), int(degree.max())
    largest = max(rx.connected_components(graph), key=len)
    low, high = sorted(int(max((degree[q] for q in largest if sides[q] == side), default=0)) for side in (0, 1))
    return low, high
