"""Judging Fourier samples against an answer that has been checked: the verdict, its words, and the readings to show."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from ... import theory
from ...backends.interface import Sample
from ...circuits.fourier import register_width
from ...support.options import either
from ..results.subgroups import Reading
from ..statistics.interference import Interference, shows_interference
from ..statistics.verdicts import beats_uniform_noise

MAX_SHOWN_PHASE_BITS = 8
MAX_SHOWN_BITS = 6
SMALL_PRODUCTS = 2**31  # below this, products of two numbers fit a machine word

_NO_CLAIM = "The answer is owed to the classical checks, so no quantum step is claimed."
NO_SIGNAL = (
    f"The samples are no better than chance: they are too few or too noisy to tell from random bits. {_NO_CLAIM}"
)
NO_INTERFERENCE = (
    "The samples are no better than chance: they are too few or too noisy to tell from a run without coherence. "
    + _NO_CLAIM
)


class FourierFields(TypedDict):
    interference: Interference | None
    counts: Mapping[str, int]
    readings: tuple[Reading, ...]
    device_qubits: tuple[int, ...]
    predicted_fidelity: float | None
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Judgement:
    beats_chance: bool
    interference: Interference | None
    notes: tuple[str, ...]
    readings: tuple[Reading, ...]
    fitting: int = 0  # samples

    def fields(self, sample: Sample, **options: Any) -> FourierFields:
        return FourierFields(
            interference=self.interference,
            counts=dict(sorted(sample.counts.items())),
            readings=self.readings,
            device_qubits=tuple(sample.plan.qubits),
            predicted_fidelity=sample.plan.fidelity,
            options={**options, **sample.plan.device_options},
        )


def _cannot_show(reason: str) -> str:
    example = either(command_line="`grover hsp order 2 7`", python="hsp.order(2, 7)")
    return (
        f"Such a run cannot show interference, on any device: {reason} So its samples are no better than chance. "
        f"{_NO_CLAIM} For a case that can show it, try {example}."
    )


def _under_noise(is_shown: bool, impossible: str | None, readings: tuple[Reading, ...], fitting: int = 0) -> Judgement:
    if impossible:
        return Judgement(False, "cannot be shown", (_cannot_show(impossible),), readings, fitting)
    if is_shown:
        return Judgement(True, "shown", (), readings, fitting)
    return Judgement(False, "not shown", (NO_INTERFERENCE,), readings, fitting)


def readings_of(counts: Mapping[str, int], registers: Sequence[int]) -> np.ndarray:
    """Return a row for each shot, and a column for each register. ``registers`` are their numbers of values."""
    whole = np.repeat(np.array([int(bits, 2) for bits in counts], np.uint64), list(counts.values()))
    widths = list(map(register_width, registers))
    firsts = np.cumsum([0, *widths[:-1]]).tolist()
    return np.column_stack([whole >> first & 2**width - 1 for first, width in zip(firsts, widths)]).astype(np.int64)


def judge_order(sample: Sample, order: int, rng: np.random.Generator) -> Judgement:
    bits = len(next(iter(sample.counts)))
    readings = _order_readings(sample, order, bits)
    if not sample.is_noisy:
        beats_chance = is_near_peaks(sample.counts, order)
        return Judgement(beats_chance, None, () if beats_chance else (NO_SIGNAL,), readings)
    if order >= 2**bits and order.bit_count() > 1:
        return _under_noise(False, f"no two exponents below 2^{bits} give the same power.", readings)
    if order.bit_count() == 1:
        reason = (
            f"the order, {order}, is a power of two. Each phase bit that a multiplier touches is then a coin flip, "
            "with coherence or without, and any other stays 0."
        )
        return _under_noise(False, reason, readings)
    ideal = theory.order_reading_probability(order, np.arange(2**bits), bits)
    phases = readings_of(sample.counts, [2**bits])
    return _under_noise(shows_interference(phases, [2**bits], lambda parts: ideal[parts[0]], rng), None, readings)


def _peaks(order: int, size: int) -> set[int]:
    """Without noise, four readings in five are next to some 2^t j / r."""
    return {size * j // order for j in range(order)} | {-(-size * j // order) % size for j in range(order)}


def is_near_peaks(counts: Mapping[str, int], order: int) -> bool:
    """Tell whether more readings are next to a peak than random bits would be. 0 fits any order, so is left out."""
    size = 2 ** len(next(iter(counts)))
    peaks = _peaks(order, size)
    seen = {int(bits, 2): times for bits, times in counts.items()}
    if order > 1:
        peaks.discard(0)
        seen.pop(0, None)
        size -= 1
    fitting = sum(times for reading, times in seen.items() if reading in peaks)
    return beats_uniform_noise(fitting, sum(seen.values()), len(peaks) / size)


def _order_readings(sample: Sample, order: int, bits: int) -> tuple[Reading, ...]:
    size = 2**bits
    seen = {int(string, 2): times for string, times in sample.counts.items()}
    if bits <= MAX_SHOWN_PHASE_BITS:
        ideal = theory.order_reading_probability(order, np.arange(size), bits).tolist()
        return tuple(Reading(str(reading), seen.get(reading, 0), ideal[reading], 1 / size) for reading in range(size))
    peaks = _peaks(order, size)
    on_peaks = float(theory.order_reading_probability(order, np.array(list(peaks)), bits).sum())
    fitting = sum(times for reading, times in seen.items() if reading in peaks)
    return _in_two_groups("next to a peak", fitting, sample.shots, min(1.0, on_peaks), len(peaks) / size)


def _in_two_groups(label: str, fitting: int, shots: int, ideal: float | None, floor: float) -> tuple[Reading, ...]:
    others = Reading("all others", shots - fitting, None if ideal is None else 1 - ideal, 1 - floor)
    return Reading(label, fitting, ideal, floor), others


@dataclass(frozen=True)
class Characters:
    """How readings stand for the characters of a group. A register may have been rounded up to a power of two."""

    orders: Sequence[int]
    registers: Sequence[int]

    @property
    def is_exact(self) -> bool:
        return list(self.orders) == list(self.registers)

    def nearest(self, axis: int, column: np.ndarray) -> np.ndarray:
        """Return the coordinate that each reading of one register is nearest to."""
        order, register = self.orders[axis], self.registers[axis]
        return column if order == register else (2 * order * column + register) // (2 * register) % order

    def fit(self, columns: Mapping[int, np.ndarray], generators: Sequence[Sequence[int]], shots: int) -> np.ndarray:
        """Tell which readings are characters that are trivial on the generators."""
        whole = math.lcm(*self.orders)
        fits = np.ones(shots, bool)
        for axis, column in columns.items():
            if self.registers[axis] != 2 ** register_width(self.registers[axis]):
                fits &= column < self.registers[axis]
        for generator in generators:
            turns = np.zeros(shots, np.int64 if whole < SMALL_PRODUCTS else object)
            for axis in (axis for axis in columns if generator[axis]):
                coordinate = self.nearest(axis, columns[axis]).astype(turns.dtype, copy=False)
                turns += coordinate * (generator[axis] * whole // self.orders[axis] % whole)
            fits &= turns % whole == 0
        return fits


def judge_subgroup(
    sample: Sample, characters: Characters, generators: Sequence[Sequence[int]], size: int, rng: np.random.Generator
) -> Judgement:
    registers = characters.registers
    table = readings_of(sample.counts, registers)
    fitting = int(characters.fit(dict(enumerate(table.T)), generators, sample.shots).sum())
    bits = sum(map(register_width, registers))
    readings_each = math.prod(-(-register // order) for register, order in zip(registers, characters.orders))  # at most
    chance = min(1.0, math.prod(characters.orders) // size * readings_each / 2**bits)
    readings = _subgroup_readings(sample, characters, generators, fitting, chance)
    if size == 1:
        note = "A trivial subgroup gives uniform samples, as noise does, so they are no better than chance."
        return Judgement(False, "cannot be shown" if sample.is_noisy else None, (note,), readings, fitting)
    if not sample.is_noisy:
        beats_chance = beats_uniform_noise(fitting, sample.shots, chance)
        return Judgement(beats_chance, None, () if beats_chance else (NO_SIGNAL,), readings, fitting)
    is_along_axes = all(sum(map(bool, generator)) == 1 for generator in generators)
    if is_along_axes and all(order.bit_count() == 1 for order in characters.orders):
        reason = "the function just ignores some of its input bits. Those stay 0, and the others are coin flips."
        return _under_noise(False, reason, readings, fitting)
    axes = [axis for axis in range(len(registers)) if any(generator[axis] for generator in generators)]

    def fit(columns: list[np.ndarray]) -> np.ndarray:
        return characters.fit(dict(zip(axes, columns)), generators, len(columns[0]))

    is_shown = shows_interference(table[:, axes], [registers[axis] for axis in axes], fit, rng)
    return _under_noise(is_shown, None, readings, fitting)


def _subgroup_readings(
    sample: Sample, characters: Characters, generators: Sequence[Sequence[int]], fitting: int, chance: float
) -> tuple[Reading, ...]:
    bits = sum(map(register_width, characters.registers))
    if bits > MAX_SHOWN_BITS:
        return _in_two_groups("fit the answer", fitting, sample.shots, 1.0 if characters.is_exact else None, chance)
    strings = [f"{number:0{bits}b}" for number in range(2**bits)]
    table = readings_of(dict.fromkeys(strings, 1), characters.registers)
    fits = characters.fit(dict(enumerate(table.T)), generators, len(strings))
    ideal = fits / fits.sum() if characters.is_exact else _rounded_up_ideal(characters, generators, table)
    is_of_bits = set(characters.registers) == {2}
    labels = strings if is_of_bits else [",".join(map(str, row)) for row in table.tolist()]
    return tuple(
        Reading(label, sample.counts.get(string, 0), float(share), 2.0**-bits)
        for label, string, share in zip(labels, strings, ideal)
    )


def _rounded_up_ideal(characters: Characters, generators: Sequence[Sequence[int]], table: np.ndarray) -> np.ndarray:
    """Each fitting character is equally likely, and each register then estimates its coordinate as a phase."""
    exact = Characters(characters.orders, characters.orders)
    group = np.indices(characters.orders).reshape(len(characters.orders), -1)
    fitting = group[:, exact.fit(dict(enumerate(group)), generators, group.shape[1])]
    chances = np.ones((len(table), fitting.shape[1]))
    for readings, coordinates, order, register in zip(table.T, fitting, characters.orders, characters.registers):
        offsets = (readings[:, None] / register - coordinates / order + 1 / 2) % 1 - 1 / 2
        chances *= (np.sinc(register * offsets) / np.sinc(offsets)) ** 2
    return np.asarray(chances.mean(axis=1))
