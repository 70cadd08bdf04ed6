"""The user's choices for a device."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from ..errors import InputError
from ..support.messages import shorten
from ..support.options import option
from .noise_model import NOISE_MODELS


@dataclass(frozen=True, kw_only=True)
class DeviceSettings:
    fractional: bool = True  # use RX where the device has it
    rzz: bool = False  # let RZZ stand in for CZ where its listed error is lower
    decoupling: bool = True  # echo waiting qubits where that gains more than it costs
    twirling: bool = False  # IBM's client will twirl the circuit, which rules out the three above
    avoid_qubits: tuple[int, ...] = ()
    noise: str = "calibration"  # the model that a snapshot simulates

    def __post_init__(self) -> None:
        if self.noise not in NOISE_MODELS:
            raise InputError(f"{option('noise')} is 'calibration' or 'field', not {shorten(repr(self.noise))}.")
        object.__setattr__(self, "avoid_qubits", qubit_numbers(self.avoid_qubits))

    def changed(self) -> dict[str, Any]:
        """Return the settings that are not the defaults, as JSON values."""
        values = {one.name: getattr(self, one.name) for one in fields(self) if getattr(self, one.name) != one.default}
        if self.avoid_qubits:
            values["avoid_qubits"] = list(self.avoid_qubits)
        return values


def qubit_numbers(qubits: Iterable[int] | int) -> tuple[int, ...]:
    try:
        numbers = sorted(set(map(operator.index, qubits if isinstance(qubits, Iterable) else [qubits])))
    except TypeError:
        raise InputError(
            f"{option('avoid_qubits')} takes the device's qubit numbers, not {shorten(repr(qubits))}."
        ) from None
    return tuple(numbers)
