"""What one job holds: the batch's circuits, in copies if the shots are many, and then two that test the readout.

Every circuit of a job gets the same number of shots. Copies keep that under the device's limit, and hold down what the
readout circuits cost.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.primitives import BitArray
from qiskit_ibm_runtime import IBMBackend

from ...circuits.program import REGISTER
from ...devices.calibration import Calibration
from ..interface import Executable, Readout

USUAL_REPETITION_DELAY = 250e-6
USUAL_MAX_SHOTS = 100_000  # of one circuit, where a device lists no limit
READOUT_SECONDS = 2.0  # the most that the readout circuits should take
MOST_CIRCUITS_BY_CHOICE = 10  # copies make the request larger
LEAST_READOUT_SHOTS = 64  # fewer would say less than the calibration does

Counts = Mapping[str, int]


@dataclass(frozen=True, kw_only=True)
class Payload:
    """The journal stores it. A job of an earlier release has the defaults."""

    num_circuits: int  # of the batch
    shots: int = 0  # that each of those is to get in all
    copies: int = 1
    readout_qubits: Sequence[int] = ()
    listed_errors: Sequence[float] = ()  # of their readout

    @property
    def shots_each(self) -> int:
        return math.ceil(self.shots / self.copies)

    @property
    def num_readout_circuits(self) -> int:
        return 2 if self.readout_qubits else 0

    @property
    def size(self) -> int:
        return self.num_circuits * self.copies + self.num_readout_circuits

    @staticmethod
    def from_request(stored: Mapping[str, Any]) -> Payload:
        return Payload(**stored.get("payload", {"num_circuits": len(stored["circuits"])}))

    def circuits(self, batch: Sequence[Executable], width: int) -> list[QuantumCircuit]:
        """The readout circuits read the qubits as they start, and after an X on each."""
        circuits = [executable.circuit for executable in batch] * self.copies
        for prepared in range(self.num_readout_circuits):
            register = ClassicalRegister(len(self.readout_qubits), REGISTER)
            circuit = QuantumCircuit(QuantumRegister(width, "q"), register, name=f"readout_{prepared}")
            if prepared:
                circuit.x(self.readout_qubits)
            circuit.measure(self.readout_qubits, register)
            circuits.append(circuit)
        return circuits

    def counts(self, results: Sequence[BitArray]) -> list[dict[str, int]]:
        """Return the counts of each circuit of the batch, and then those of the readout circuits."""
        end = self.num_circuits * self.copies
        joined = [
            BitArray.concatenate_shots(results[first : end : self.num_circuits]) for first in range(self.num_circuits)
        ]
        if self.copies > 1:  # the shots may not have divided evenly
            joined = [bits.slice_shots(list(range(min(self.shots, bits.num_shots)))) for bits in joined]
        return [bits.get_counts() for bits in (*joined, *results[end:])]

    def readout(self, counts: Sequence[Counts]) -> Readout | None:
        if len(counts) < self.num_circuits + 2:
            return None
        of_zeros, of_ones = counts[self.num_circuits :]
        rises, falls = _shares_of("1", of_zeros), _shares_of("0", of_ones)
        flips = {qubit: (rises[place], falls[place]) for place, qubit in enumerate(self.readout_qubits)}
        return Readout(flips, dict(zip(self.readout_qubits, self.listed_errors)), sum(of_zeros.values()))


def repetition_delay(device: IBMBackend) -> float:
    return getattr(device, "default_rep_delay", None) or USUAL_REPETITION_DELAY


def payload_of(batch: Sequence[Executable], shots: int, calibration: Calibration, device: IBMBackend) -> Payload:
    needed = math.ceil(shots / (getattr(device.configuration(), "max_shots", None) or USUAL_MAX_SHOTS))
    thrifty = math.ceil(2 * shots * repetition_delay(device) / READOUT_SECONDS)
    room = 1 if calibration.twirls else MOST_CIRCUITS_BY_CHOICE // len(batch)  # a twirled circuit is large
    copies = max(needed, min(thrifty, room, shots // LEAST_READOUT_SHOTS))
    in_use = sorted({qubit for executable in batch for qubit in executable.plan.qubits})
    tested = in_use if shots >= LEAST_READOUT_SHOTS else []
    listed = [float(calibration.readout_error[qubit]) for qubit in tested]
    return Payload(num_circuits=len(batch), shots=shots, copies=copies, readout_qubits=tested, listed_errors=listed)


def _shares_of(bit: str, counts: Counts) -> Mapping[int, float]:
    """Return, for each place from the right, the share of the shots that read this bit there."""
    seen: Counter[int] = Counter()
    for bits, count in counts.items():
        seen.update({place: count for place, read in enumerate(reversed(bits)) if read == bit})
    shots = sum(counts.values())
    return {place: seen[place] / shots for place in range(len(next(iter(counts))))}
