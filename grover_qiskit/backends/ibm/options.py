"""How to use an IBM device, and what is known of a job before it is sent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

from ...devices.settings import DeviceSettings, qubit_numbers
from ...errors import InputError
from ...support.options import option

StopAfter = Literal["checks", "sending"]
MAX_JOB_SECONDS = 10_800


@dataclass(frozen=True)
class IBM:
    """An IBM device with options, for any ``backend=`` argument. A bare name takes the defaults.

    Example:
        >>> IBM("ibm_kingston", max_qpu_seconds=60).max_qpu_seconds
        60
    """

    name: str = "least_busy"
    """A device; ``least_busy`` for the shortest queue; or ``best`` for the highest predicted success."""
    _: KW_ONLY
    instance: str | None = None
    """A CRN or an instance's name. A paid instance is used only if named here or in the account."""
    account: str | None = None
    """The name of a saved account; by default the environment's, then the saved default."""
    max_qpu_seconds: float = 30
    """The cap on QPU time, over all the jobs of one algorithm."""
    allow_noise: bool = False
    """Submit even when the result could not be told from guessing."""
    decoupling: bool = True
    """Add echo pulses against slow drift, where they gain more than they cost."""
    twirling: bool = False
    """Twirl gates and readout, which turns systematic errors into random ones. It rules out decoupling, RX and RZZ."""
    fractional: bool = True
    """Use the device's RX gate, if it has one."""
    avoid_qubits: Sequence[int] = ()
    """Keep off these qubits of the device."""
    rzz: bool = False
    """Let RZZ stand in for CZ where its listed error is lower. That figure is not measured as CZ's is."""

    def __post_init__(self) -> None:
        if not 1 <= self.max_qpu_seconds < float("inf"):
            raise InputError(f"{option('max_qpu_seconds')} must be at least 1, not {self.max_qpu_seconds}.")
        object.__setattr__(self, "avoid_qubits", qubit_numbers(self.avoid_qubits))


def settings_of(options: IBM) -> DeviceSettings:
    return DeviceSettings(
        fractional=options.fractional,
        rzz=options.rzz,
        decoupling=options.decoupling,
        twirling=options.twirling,
        avoid_qubits=tuple(options.avoid_qubits),
    )


@dataclass(frozen=True)
class Checks:
    """What was found before sending."""

    backend: str
    instance: str
    plan: str
    queue: int
    circuits: int
    shots: int
    estimated_qpu_seconds: float
    remaining_qpu_seconds: float | None
    remaining_resource_units: float | None
    predicted_probability: float | None
    forecast: str
    expected_interval: tuple[float, float] | None = None
    readout_circuits: int = 0  # sent after the others, and counted in the QPU seconds

    def __str__(self) -> str:
        tests = f" and {self.readout_circuits} readout circuits" if self.readout_circuits else ""
        left = "" if self.remaining_qpu_seconds is None else f" of the {self.remaining_qpu_seconds:g} s left"
        if self.remaining_resource_units is not None:
            left += f" ({self.remaining_resource_units:g} resource units left)"
        return (
            f"{self.backend} on instance {self.instance} ({self.plan} plan), {self.queue} jobs in the queue\n"
            f"{self.circuits} x {self.shots} shots{tests}, about {self.estimated_qpu_seconds:.1f} QPU seconds{left}; "
            f"{self.forecast}"
        )

    def to_dict(self) -> dict[str, Any]:
        return {"schema": 1, **asdict(self), "job_ids": []}
