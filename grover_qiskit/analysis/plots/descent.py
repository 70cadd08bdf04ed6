"""Minimum finding: the best value so far, beside random sampling."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ..results.family import MinimumResult
from .canvas import ACCENT, SOLUTION, axes, legend_below, plain


def plot_descent(result: MinimumResult, *, ax: Axes | None = None) -> Axes:
    ax = axes(ax)
    total = (result.oracle_queries or 0) + result.checks
    if result.history:
        places = [*result.history_queries, total]
        values = [*result.history, result.history[-1]]
        ax.step(places, values, where="post", color=SOLUTION, lw=2, label=f"this run, on {plain(result.backend)}")
        ax.plot(places[:-1], values[:-1], "o", color=SOLUTION, clip_on=False, zorder=3)
    points = [(one.queries, one.median, one.lucky, one.unlucky) for one in result.sampling]
    queries, median, lucky, unlucky = np.array(points, dtype=float).reshape(-1, 4).T
    ax.step(queries, median, where="post", color=ACCENT, ls="--", label="random sampling, median")
    ax.fill_between(queries, lucky, unlucky, step="post", color=ACCENT, alpha=0.15, lw=0, label="8 of its runs in 10")
    ax.set(
        xscale="log",
        xlim=(0.9, 1.1 * max(total, 10)),
        xlabel="oracle queries and classical checks",
        ylabel=f"{'greatest' if result.maximize else 'least'} value so far",
    )
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set_title(plain(result.function), size="medium")
    legend_below(ax)
    return ax
