"""Fourier samples, beside the ideal peaks and the noise floor."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..results.subgroups import FourierRun, SubgroupResult
from ..statistics.intervals import wilson_interval
from ..text.summaries import summarise
from .canvas import ACCENT, INK, SOLUTION, axes, legend_below, plain

MAX_LABELS = 64
FEW_READINGS = 16
NEGLIGIBLE = 1e-9  # among many readings, marks for those that never occur would hide the bars


def plot_readings(result: FourierRun, *, ax: Axes | None = None) -> Axes:
    ax = axes(ax)
    ax.set_title(_title(result), size="medium")
    readings = result.readings
    if not readings:
        ax.set_axis_off()
        ax.text(0.5, 0.5, "No circuit had to run.", ha="center", transform=ax.transAxes)
        return ax
    shots = sum(reading.count for reading in readings)
    places = np.arange(len(readings))
    shares = np.array([reading.count / shots for reading in readings])
    is_few = len(readings) <= FEW_READINGS
    ax.bar(places, shares, width=0.7 if len(readings) <= MAX_LABELS else 2.0, color=SOLUTION, label="measured")
    if is_few:
        low, high = np.array([wilson_interval(reading.count, shots) for reading in readings]).T
        ax.vlines(places, low, high, color=INK, lw=1)
    if readings[0].ideal is not None:
        ideal = np.array([reading.ideal for reading in readings], float)
        ideal[ideal < (0 if is_few else NEGLIGIBLE)] = np.nan
        ax.plot(places, ideal, "D", ms=6 if is_few else 3, color=INK, mfc="white", label="without noise", clip_on=False)
    floor = [reading.floor for reading in readings]
    ax.hlines(floor, places - 0.5, places + 0.5, color=ACCENT, ls="--" if is_few else "-", lw=1.2, label="random bits")
    shown = places[:: 1 if len(readings) <= MAX_LABELS else len(readings) // FEW_READINGS]
    is_crowded = sum(len(readings[place].label) + 1 for place in shown) > MAX_LABELS
    ax.set_xticks(shown, [readings[place].label for place in shown], rotation=90 if is_crowded else 0)
    ax.tick_params(axis="x", labelsize=7 if is_crowded else None)
    ax.set(xlabel="reading" if isinstance(result, SubgroupResult) else "phase reading", ylabel="share of shots")
    ax.set_ylim(bottom=0)
    legend_below(ax)
    return ax


def _title(result: FourierRun) -> str:
    verdict = f"; interference {result.interference}" if result.interference else ""
    return f"{plain(summarise(result).headline)}\n{plain(result.backend)}{verdict}"
