"""How many phase bits order finding gets on a device.

With t bits, only an order below 2^t makes two exponents meet, and so interfere. But each further bit costs a
multiplier. The order is unknown, so every possible one counts the same, and t is chosen to show the most of them.
"""

from __future__ import annotations

import numpy as np

from ... import theory
from ...backends.interface import Backend, Executable
from ...circuits.fourier import FourierSampling
from ...circuits.short_powers import short_power_oracle
from ...devices.noise_model import FIELD
from ...errors import InputError

MOST_BITS = 10
CLEAR_SIGNAL = 25  # the square of a signal, in standard errors, that is nearly always seen
WORTHWHILE_GAIN = 1.05  # for one more bit


def phase_estimation(base: int, modulus: int, precision: int) -> FourierSampling:
    return FourierSampling([2**precision], *short_power_oracle([(base, precision)], modulus))


def most_telling(backend: Backend, base: int, modulus: int, shots: int) -> Executable:
    """Add phase bits while that promises more, and while the next would have anything to multiply by."""
    limit = min(MOST_BITS, 2 * modulus.bit_length())
    useful = next((bits for bits in range(1, limit) if pow(base, 2**bits, modulus) == 1), limit)
    best = backend.prepare(phase_estimation(base, modulus, min(useful, 2)))
    if best.plan.fidelity is None:  # nothing is known of its noise
        return backend.prepare(phase_estimation(base, modulus, min(useful, modulus.bit_length() + 1)))
    most = _orders_shown(best.plan.fidelity, 2, modulus, shots)
    for bits in range(3, useful + 1):
        if _orders_shown(1.0, bits, modulus, shots) <= WORTHWHILE_GAIN * most:
            break
        try:
            longer = backend.prepare(phase_estimation(base, modulus, bits))
        except InputError:  # it is too long or too wide for the device
            break
        shown = _orders_shown(longer.plan.fidelity or 0.0, bits, modulus, shots)
        if shown <= WORTHWHILE_GAIN * most:
            break
        best, most = longer, shown
    return best


def _orders_shown(fidelity: float, bits: int, modulus: int, shots: int) -> float:
    """Add up, over the possible orders, roughly the chance that their peaks would stand out of the noise."""
    size = 2**bits
    total = 0.0
    for order in range(3, min(modulus, size)):
        if order.bit_count() > 1:
            contrast = size * (theory.order_reading_probability(order, np.arange(size), bits) ** 2).sum() - 1
            total += min(1.0, shots * fidelity ** (2 * FIELD.scale) * contrast / CLEAR_SIGNAL)
    return total
