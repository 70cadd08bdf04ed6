"""The results of the hidden subgroup algorithms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ...gates.cost import CircuitSize
from ...support.files import PathLike, write_atomically
from ..statistics.interference import Interference
from .record import Run, views

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Reading:
    """One outcome of the Fourier transform or, where there are many, a group of them."""

    label: str
    count: int
    ideal: float | None  # its chance without noise, given the answer
    floor: float  # its chance among random bits


@dataclass(frozen=True, kw_only=True)
class FourierRun(Run):
    """What the algorithms with a Fourier transform share. In factoring, it is the last order finding's."""

    interference: Interference | None = None  # None without noise
    counts: Mapping[str, int] = field(default_factory=dict, repr=False)
    readings: tuple[Reading, ...] = field(default=(), repr=False)
    device_qubits: tuple[int, ...] = ()
    predicted_fidelity: float | None = None  # the share of shots that noise leaves alone, by the calibration
    arguments: tuple[str, ...] = field(default=(), repr=False)  # of the `grover hsp` command, where one can repeat it
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the readings beside the ideal peaks and the noise floor.

        Args:
            ax: Where to draw; by default a new figure.

        Returns:
            The axes.

        Example:
            >>> hsp.simon("110", seed=1).plot().get_ylabel()
            'share of shots'
        """
        drawn: Axes = views().plot_readings(self, ax=ax)
        return drawn

    def report(self, path: PathLike) -> None:
        """Write one HTML page, with that plot, that needs no other file.

        Args:
            path: The file to write.

        Raises:
            InputError: The file cannot be written.

        Example:
            >>> hsp.simon("110", seed=1).report("simon.html")
        """
        write_atomically(path, views().fourier_page(self))


@dataclass(frozen=True, kw_only=True)
class SubgroupResult(FourierRun):
    """A hidden subgroup of a product of cyclic groups. Every generator was checked against the function."""

    kind: Literal["subgroup", "simon", "dlog"] = "subgroup"
    group: tuple[int, ...]
    generators: tuple[tuple[int, ...], ...]
    size: int
    consistent_share: float  # of the samples; 1 without noise, unless the registers were rounded up
    beats_chance: bool  # more of them fit the answer than chance would; under noise, that interference is shown
    secret: str | None = None  # in Simon's problem
    logarithm: int | None = None  # for a discrete logarithm; None if there is none
    circuit: CircuitSize


@dataclass(frozen=True, kw_only=True)
class OrderResult(FourierRun):
    """The least r > 0 with base^r = 1 modulo the modulus."""

    order: int
    base: int
    modulus: int
    beats_chance: bool  # as for a subgroup
    precision: int | None = None  # the phase bits
    circuit: CircuitSize


@dataclass(frozen=True)
class FactoringStep:
    quantum: bool
    text: str


@dataclass(frozen=True, kw_only=True)
class FactorResult(FourierRun):
    """The prime factors, with multiplicity, and which steps found them."""

    factors: tuple[int, ...]
    number: int
    steps: tuple[FactoringStep, ...]
    circuit: CircuitSize | None = None
