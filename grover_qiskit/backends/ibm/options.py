"""How to use an IBM device."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from ...errors import InputError

MAX_JOB_SECONDS = 10_800


@dataclass(frozen=True)
class IBM:
    """An IBM device with options, for any ``backend=`` argument. A bare name takes the defaults."""

    name: str = "least_busy"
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
    twirling: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.max_qpu_seconds < float("inf"):
            raise InputError(f"max_qpu_seconds must be at least 1, not {self.max_qpu_seconds}.")
