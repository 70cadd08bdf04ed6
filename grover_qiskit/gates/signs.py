"""What a circuit does to each input: the test that tells an oracle from anything else."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..support.randomness import random_inputs
from . import bitslice
from .gate import Gate, classical_form, on_each
from .statevector import statevector

MAX_DENSE_QUBITS = 24  # for circuits that leave the basis on the way, and so need a statevector
EXHAUSTIVE_BITS = 24
SAMPLED_INPUTS = 2**16
TOLERANCE = 1e-6
EXAMINED_FAULTS = 8


class NotAnOracle(InputError):
    """Carries the input and the qubit that show it; the qubit is None where a phase is wrong."""

    def __init__(self, index: int, qubit: int | None, what: str, num_bits: int) -> None:
        super().__init__(f"on input {index:0{num_bits}b} it {what}")
        self.index = index
        self.qubit = qubit
        self.what = what
        self._arguments = (index, qubit, what, num_bits)

    def __reduce__(self) -> tuple:
        return NotAnOracle, self._arguments  # so that it can come back from another process


@dataclass(frozen=True)
class Signs:
    """A circuit that returns every qubit as it was, and multiplies each input by a phase."""

    marked: Callable[[bitslice.Batch], np.ndarray]  # which inputs differ in sign from input 0
    zero_phase: float  # the phase of input 0

    @property
    def is_real(self) -> bool:
        """Whether the phases are +1 and -1, with no other global phase."""
        return abs(math.sin(self.zero_phase)) <= TOLERANCE

    def negated(self, batch: bitslice.Batch) -> np.ndarray:
        """Return which inputs get -1, for a circuit whose phases are +1 and -1."""
        return self.marked(batch) ^ (abs(self.zero_phase) > math.pi / 2)


def signs(gates: Sequence[Gate], num_bits: int, width: int) -> Signs:
    """Describe a phase oracle, or raise ``NotAnOracle``, here or when ``marked`` meets the input."""
    local = [gate for gate in gates if gate.qubits]
    constant = sum(gate.angle for gate in gates if not gate.qubits)
    classical = classical_form(local)
    found = _dense(local, num_bits, width) if classical is None else _sliced(classical, num_bits, width)
    return Signs(found.marked, math.remainder(found.zero_phase + constant, math.tau))


def marked_share(found: Signs, num_bits: int) -> float:
    """Run the circuit on every input, or on a sample of many, and return the share that it marks."""
    if num_bits <= EXHAUSTIVE_BITS:
        blocks = bitslice.over_all_inputs(num_bits, lambda batch: found.marked(batch).mean(), "Checking the oracle")
        return float(np.mean(list(blocks)))
    inputs = random_inputs(np.random.default_rng(0), num_bits, SAMPLED_INPUTS)
    return float(found.marked(bitslice.batch_of(inputs, num_bits)).mean())


def _refusal(index: int, qubit: int | None, num_bits: int) -> NotAnOracle:
    if qubit is None:
        fault = "gives a phase that is neither +1 nor -1"
    elif qubit < num_bits:
        fault = f"changes search qubit {qubit}"
    else:
        fault = f"leaves work qubit {qubit} dirty"
    return NotAnOracle(index, qubit, fault, num_bits)


def _sliced(gates: Sequence[Gate], num_bits: int, width: int) -> Signs:
    _, origin = bitslice.run(gates, [], width)
    eighths = sum(bool(bit) << place for place, bit in enumerate(origin))
    levelled = [*gates, Gate("p", (), -eighths * math.pi / 4)]

    def marked(batch: bitslice.Batch) -> np.ndarray:
        rows, phase = bitslice.run(levelled, batch.rows, width)
        if fault := bitslice.first_disturbed(batch, rows):
            raise _refusal(*fault, num_bits)
        for fraction in phase[:2]:
            index = batch.first_difference(fraction, False)
            if index is not None:
                raise _refusal(index, None, num_bits)
        return batch.unpacked(phase[2])

    return Signs(marked, eighths * math.pi / 4)


def _dense(gates: Sequence[Gate], num_bits: int, width: int) -> Signs:
    """Send in all inputs at once, with random amplitudes: only an oracle returns each times +1 or -1."""
    if width > MAX_DENSE_QUBITS:
        raise InputError(
            f"The oracle has {width} qubits and gates that need a statevector to check; the limit for that is "
            f"{MAX_DENSE_QUBITS} qubits. Write it with X, Z, S and T gates, with any controls."
        )
    rng = np.random.default_rng(0)
    size = 2**num_bits
    start = np.exp(2j * np.pi * rng.random(size)) * (1 + rng.random(size))
    start /= np.linalg.norm(start)
    factors = statevector(gates, width, start)[:size] / start
    for index in map(int, np.flatnonzero(abs(abs(factors) - 1) > TOLERANCE)[:EXAMINED_FAULTS]):
        alone = abs(statevector([*on_each("x", (q for q in range(num_bits) if index >> q & 1)), *gates], width))
        alone[index] = 0
        if alone.max() > TOLERANCE / 10:
            raise _refusal(index, (int(alone.argmax()) ^ index).bit_length() - 1, num_bits)
    ratios = factors / factors[0]
    is_sign = np.minimum(abs(ratios - 1), abs(ratios + 1)) < TOLERANCE
    if not is_sign.all():
        raise _refusal(int(is_sign.argmin()), None, num_bits)
    table = ratios.real < 0
    return Signs(lambda batch: table[np.asarray(batch.inputs)], cmath.phase(factors[0]))
