"""Which inputs a user's own oracle marks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...gates import bitslice
from ...gates.gate import Gate
from ...gates.signs import signs
from ..statement import OwnOracle

Marker = Callable[[bitslice.Batch], np.ndarray]


def phase_gates(oracle: OwnOracle, num_bits: int) -> list[Gate]:
    """Return Z_f: the user's phase oracle, or their bit oracle with its output in the minus state."""
    if oracle.is_phase:
        return oracle.gates
    x, h = (Gate(name, (num_bits + oracle.num_work - 1,)) for name in "xh")
    return [x, h, *oracle.gates, h, x]


def marker(oracle: OwnOracle, num_bits: int) -> Marker:
    """Return the function that runs the oracle on a batch of inputs and says which it marks."""
    return signs(phase_gates(oracle, num_bits), num_bits, num_bits + oracle.num_work).negated
