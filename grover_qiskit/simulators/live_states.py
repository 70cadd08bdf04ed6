"""Hidden subgroups without a statevector.

The oracle and the modular multipliers only permute basis states. So their circuits are run on the states that are
alive, and the Fourier transform is applied exactly. Neither the order nor the subgroup is known to any of this.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from ..circuits.fourier import FourierSampling, register_width
from ..circuits.modular import OrderFinding
from ..errors import BackendError, InputError
from ..gates import bitslice
from ..gates.gate import Gate
from ..support.options import option
from ..support.progress import progress
from .permutations import Permutation

MAX_GROUP_BITS = 22
MAX_MODULUS_BITS = 20
LABEL_BITS = 32  # of the oracle's output, taken at a time
EIGHTHS = 8
MAX_TRANSFORMED = 2**24  # elements, over all the level sets that differ in shape

_moves: WeakKeyDictionary[OrderFinding, list[np.ndarray]] = WeakKeyDictionary()


def can_sample(experiment: FourierSampling) -> bool:
    return experiment.superposed_bits <= MAX_GROUP_BITS and experiment.oracle_gates is not None


def sample_characters(experiment: FourierSampling, shots: int, rng: np.random.Generator) -> dict[int, int]:
    """Measuring the oracle's output leaves one level set. Sets that are shifts of each other transform alike."""
    if not can_sample(experiment):
        raise InputError(
            f"The subspace backend takes groups of up to {MAX_GROUP_BITS} bits, and oracles that keep to basis "
            f"states. Use {option('backend', 'aer')}."
        )
    orders = tuple(experiment.orders)
    offsets = np.cumsum([0, *map(register_width, orders[:-1])])

    def register_values(elements: np.ndarray) -> np.ndarray:
        return np.asarray(sum(part << offset for part, offset in zip(np.unravel_index(elements, orders), offsets)))

    inputs = register_values(np.arange(math.prod(orders)))
    labels, phases = (column[inputs] for column in _outputs(experiment))
    by_label = np.argsort(labels, kind="stable")
    ends = np.cumsum(np.bincount(labels))
    shapes: Counter[bytes] = Counter()
    for label, times in Counter(labels[rng.integers(len(labels), size=shots)].tolist()).items():
        members = by_label[ends[label - 1] if label else 0 : ends[label]]
        shifted = [(part - part[0]) % order for part, order in zip(np.unravel_index(members, orders), orders)]
        turns = (phases[members] - phases[members[0]]) % EIGHTHS
        shapes[np.sort(np.ravel_multi_index(shifted, orders) * EIGHTHS + turns).tobytes()] += times

    drawn: Counter[int] = Counter()
    for shape, times in shapes.items():
        members, turns = np.divmod(np.frombuffer(shape, np.int64), EIGHTHS)
        amplitudes = np.exp(2j * np.pi * turns / EIGHTHS)
        if len(shapes) * len(labels) > MAX_TRANSFORMED and len(orders) > 1:
            elements = [_axis_by_axis(members, amplitudes, orders, rng) for _ in range(times)]
            drawn.update(register_values(np.array(elements)).tolist())
            continue
        state = np.zeros(len(labels), complex)
        state[members] = amplitudes
        weights = abs(np.fft.ifftn(state.reshape(orders)).ravel()) ** 2
        drawn.update(register_values(rng.choice(len(weights), size=times, p=weights / weights.sum())).tolist())
    return drawn


def _axis_by_axis(members: np.ndarray, amplitudes: np.ndarray, orders: Sequence[int], rng: np.random.Generator) -> int:
    """Draw one transformed element, without transforming the whole group.

    The first register's reading is the same whether or not the others have been measured. So it is drawn from one line
    of the state. Given that reading, the rest is a state on the other registers.
    """
    readings = []
    for axis, order in enumerate(orders):
        along, across = np.divmod(members, math.prod(orders[axis + 1 :]))
        on_line = across == rng.choice(across, p=abs(amplitudes) ** 2 / (abs(amplitudes) ** 2).sum())
        line = np.zeros(order, complex)
        line[along[on_line]] = amplitudes[on_line]
        weights = abs(np.fft.ifft(line)) ** 2
        readings.append(rng.choice(order, p=weights / weights.sum()))
        turned = amplitudes * np.exp(2j * np.pi * along * readings[-1] / order)
        members, places = np.unique(across, return_inverse=True)
        amplitudes = np.bincount(places, turned.real) + 1j * np.bincount(places, turned.imag)
    return int(np.ravel_multi_index(readings, orders))


def _outputs(experiment: FourierSampling) -> tuple[np.ndarray, np.ndarray]:
    """Return, for every input, a number that stands for what the oracle leaves beside it; and its phase in eighths."""
    bits = experiment.superposed_bits
    gates = experiment.oracle_gates or []
    beside = range(bits, experiment.width)
    phases = np.zeros(2**bits, np.int64)
    if all(gate.name == "x" for gate in gates):
        circuit = Permutation(gates, experiment.width, bits, beside)
        words = np.hstack(list(circuit.on_all_blocks(lambda rows: rows, "Running the oracle")))
        rows = list(words.view(np.uint8))
    else:
        batch = bitslice.batch_of(range(2**bits), bits)
        final, phase = bitslice.run(gates, batch.rows, experiment.width)
        if bitslice.first_disturbed(batch, final[:bits]):
            raise BackendError("The oracle changes its input.")
        rows = [batch.filled(final[qubit]) for qubit in beside]
        phases = _numbers(batch, phase)
    labels = np.zeros(2**bits, np.int64)
    for number, row in enumerate((row for row in rows if row.any()), start=1):
        labels = 2 * labels + np.unpackbits(row, count=2**bits, bitorder="little")
        if number % LABEL_BITS == 0:
            labels = np.unique(labels, return_inverse=True)[1]
    return np.unique(labels, return_inverse=True)[1], phases


def _numbers(batch: bitslice.Batch, rows: Sequence[bitslice.Row]) -> np.ndarray:
    total = np.zeros(len(batch.inputs), np.int64)
    for place, row in enumerate(rows):
        if row is not False:
            total |= batch.unpacked(row).astype(np.int64) << place
    return total


def sample_phases(experiment: OrderFinding, shots: int, rng: np.random.Generator) -> dict[int, int]:
    """Measure the control after each multiplier, with its phase steered by the bits so far, as the circuit does."""
    if experiment not in _moves:
        _moves[experiment] = list(_moves_of(experiment.multipliers, experiment.width))
    drawn: Counter[int] = Counter()
    with progress("Estimating the phase", shots) as advance:
        for _ in range(shots):
            state = np.ones(1, complex)
            reading = 0
            for place, goals in enumerate(_moves[experiment]):
                multiplied = np.zeros(max(len(state), goals.max() + 1), complex)
                multiplied[goals] = state * np.exp(-1j * np.pi * reading / 2**place)
                unchanged = np.pad(state, (0, len(multiplied) - len(state)))
                bit = int(rng.random() < np.linalg.norm(unchanged - multiplied) ** 2 / 4)
                state = unchanged - multiplied if bit else unchanged + multiplied
                state /= np.linalg.norm(state)
                reading |= bit << place
            drawn[reading] += 1
            advance()
    return drawn


def _moves_of(multipliers: Sequence[Sequence[Gate]], width: int) -> Iterator[np.ndarray]:
    """Yield where each multiplier's circuit takes each live state. States are numbered as they first appear."""
    live = np.array([1])  # what the qubits after the control hold
    with progress("Running the multipliers", len(multipliers)) as advance:
        for gates in multipliers:
            batch = bitslice.batch_of(np.concatenate([2 * live, 2 * live + 1]), width)  # type: ignore[arg-type]
            off, on = np.split(_numbers(batch, bitslice.run(gates, batch.rows, width)[0]), 2)
            if (off != 2 * live).any() or not (on & 1).all():
                raise BackendError("A multiplier acts without its control. Please report this.")
            live = np.concatenate([live, np.setdiff1d(on >> 1, live)])
            order = np.argsort(live)
            yield order[np.searchsorted(live, on >> 1, sorter=order)].astype(np.int32)
            advance()
