"""The benchmark: success against size, and what each option gained."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..results.benchmark import VARIANTS, BenchmarkResult
from ..text.benchmark import OPTIONS
from .canvas import INK, SERIES, axes, legend_below, plain

SIDE_BY_SIDE = 0.08  # in qubits, so that the variants' bars do not hide each other


def plot_benchmark(result: BenchmarkResult, *, ax: Axes | None = None) -> Axes:
    ax = axes(ax)
    for number, ((variant, name), colour) in enumerate(zip(VARIANTS.items(), SERIES)):
        rows = [row for row in result.rows if row.variant == variant]
        if not rows:
            continue
        sizes = np.array([row.num_search_qubits for row in rows])
        success = np.array([row.success_probability for row in rows])
        spread = abs(np.array([row.success_interval for row in rows]).T - success)
        ax.errorbar(sizes + SIDE_BY_SIDE * number, success, spread, fmt="o", ms=4, capsize=2, color=colour, label=name)
        if variant == "decoupled":
            ax.plot(
                sizes, [row.classical_probability for row in rows], ":", color=INK, label="classical, as many queries"
            )
        if variant == "decoupled" and all(row.expected_interval for row in rows):
            low, high = np.array([row.expected_interval for row in rows]).T
            ax.fill_between(sizes, low, high, color=colour, alpha=0.15, lw=0, label="ours, expected on the device")
            predicted = np.array([row.predicted_probability for row in rows])
            ax.plot(sizes, predicted, "--", lw=1, color=colour, label="ours, by the calibration")
    ax.set(
        xlabel="search qubits",
        ylabel="success",
        ylim=(0, 1),
        xticks=sorted({row.num_search_qubits for row in result.rows}),
    )
    ax.set_title(plain(result.backend) + (" (simulated)" if result.simulated else ""), size="medium")
    legend_below(ax, columns=2)
    return ax


def plot_options(result: BenchmarkResult, *, ax: Axes | None = None) -> Axes:
    """A bar that misses the zero line is larger than the shot noise."""
    ax = axes(ax)
    source = "simulated" if result.simulated else "measured"
    places = range(len(result.comparisons))
    low, high = np.array([one.difference_interval for one in result.comparisons]).T
    ax.errorbar((low + high) / 2, places, xerr=(high - low) / 2, fmt="o", capsize=3, color=SERIES[0], label=source)
    predicted = [np.nan if one.predicted_difference is None else one.predicted_difference for one in result.comparisons]
    ax.plot(predicted, places, "x", color=SERIES[1], label="predicted by the field model")
    ax.axvline(0, color=INK, lw=1)
    ax.set_yticks(places, [OPTIONS[one.option] for one in result.comparisons])
    ax.set(xlabel="success with the first, minus success with the second", ylim=(len(places) - 0.5, -0.5))
    legend_below(ax, columns=2)
    return ax
