"""The results of the hidden subgroup algorithms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...gates.cost import CircuitSize
from .record import Run


@dataclass(frozen=True, kw_only=True)
class SubgroupResult(Run):
    """A hidden subgroup of a product of cyclic groups. Every generator was checked against the function."""

    kind: Literal["subgroup", "simon", "dlog"] = "subgroup"
    group: tuple[int, ...]
    generators: tuple[tuple[int, ...], ...]
    size: int
    consistent_share: float  # of the samples; 1 without noise
    beats_chance: bool  # more of them fit the answer than random bits would
    secret: str | None = None  # in Simon's problem
    logarithm: int | None = None  # for a discrete logarithm; None if there is none
    circuit: CircuitSize


@dataclass(frozen=True, kw_only=True)
class OrderResult(Run):
    """The least r > 0 with base^r = 1 modulo the modulus."""

    order: int
    base: int
    modulus: int
    beats_chance: bool  # more readings fit the order than random bits would
    circuit: CircuitSize


@dataclass(frozen=True)
class FactoringStep:
    quantum: bool
    text: str


@dataclass(frozen=True, kw_only=True)
class FactorResult(Run):
    """The prime factors, with multiplicity, and which steps found them."""

    factors: tuple[int, ...]
    number: int
    steps: tuple[FactoringStep, ...]
