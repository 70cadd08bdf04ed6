"""Time against search size, on an error-corrected machine and by brute force."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from ...errors import InputError
from ...support.messages import TIME_UNITS, YEAR, duration, plural
from ...support.options import option
from ..results.inspection import Estimate
from .canvas import ACCENT, INK, SOLUTION, axes, legend_below, plain

MAX_TICKS = 9


def plot_break_even(result: Estimate, *, ax: Axes | None = None) -> Axes:
    """The heights are powers of ten, since Matplotlib's own logarithmic axis overflows on times like these."""
    found = result.fault_tolerant
    if found is None:
        raise InputError(f"A plot of times needs {option('error_rate')}, such as 0.001.")
    ax = axes(ax)
    bits, quantum, classical = np.array(found.curve).T
    ax.plot(bits, np.log10(quantum), color=SOLUTION, lw=2, label="Grover, on one error-corrected machine")
    label = f"brute force, on {plural(found.assumptions.cores, 'core')}"
    ax.plot(bits, np.log10(classical), color=ACCENT, ls="--", label=label)
    own = np.log10([found.quantum_seconds, found.classical_seconds])
    label = f"this search: {plural(result.num_search_qubits, 'bit')}"
    ax.plot([result.num_search_qubits] * 2, own, "o:", color=INK, label=label)
    crossing = found.break_even
    if crossing and crossing.bits:
        label = f"break-even: {crossing.bits:.0f} bits, {duration(crossing.seconds)}"
        ax.plot(crossing.bits, math.log10(crossing.seconds), "D", color=INK, mfc="white", label=label)
    ticks = _ticks(*ax.get_ylim())
    ax.set_yticks(np.log10(ticks), [duration(seconds).replace("1.0 x ", "") for seconds in ticks])
    ax.grid(axis="y", alpha=0.3)
    ax.set(xlabel="search bits", ylabel="time to find a solution (logarithmic)")
    ax.set_title(f"{plain(result.problem['description'], 36)}, with its oracle at any size", size="medium")
    legend_below(ax, 2)
    return ax


def _ticks(low: float, high: float) -> list[float]:
    """Return round times between two powers of ten, far enough apart to read."""
    round_times = [10.0**power for power in range(-30, -9, 3)] + [size for size, _ in reversed(TIME_UNITS)]
    round_times += [YEAR * 10.0**power for power in range(3, 300, 3)]
    ticks: list[float] = []
    for seconds in round_times:
        is_apart = not ticks or math.log10(seconds / ticks[-1]) >= (high - low) / (2 * MAX_TICKS)
        if low <= math.log10(seconds) <= high and is_apart:
            ticks.append(seconds)
    return ticks
