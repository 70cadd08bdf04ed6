"""Plots of what was measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ... import theory
from ..results.search_result import SearchResult
from ..results.sweep_result import SweepPoint, SweepResult
from ..statistics.intervals import wilson_interval
from .canvas import ACCENT, INK, OTHER, SERIES, SOLUTION, axes, legend_below, plain


def _measured(ax: Axes, places: Sequence[int], totals: Sequence[tuple[int, int]], colour: str, label: str) -> None:
    shares, ends = (np.array([hits / shots for hits, shots in totals]), np.array([wilson_interval(*t) for t in totals]))
    ax.errorbar(
        places,
        shares,
        abs(ends.T - shares),
        fmt="o",
        ms=4,
        capsize=2,
        color=colour,
        label=label,
        zorder=3,
        clip_on=False,
    )


def _theory(ax: Axes, share: float, last: int, label: str | None) -> None:
    steps = np.linspace(0, last, 600)
    ax.plot(steps, np.sin((2 * steps + 1) * theory.angle(share)) ** 2, color=OTHER, lw=1.2, label=label)


def plot_success(result: SearchResult | SweepResult, *, ax: Axes | None = None) -> Axes:
    """Draw success against iterations: theory, prediction and measurement. A sweep is averaged over its strings."""
    ax = axes(ax)
    ax.set(xlabel="iterations", ylabel="success", ylim=(0, 1.03))
    if isinstance(result, SweepResult):
        _draw_sweep(ax, result.points)
    else:
        places = [rung.iterations for rung in result.rungs]
        if guess := result.guess_probability:
            if "preparation" not in result.options:
                share = guess * result.num_candidates / 2**result.num_search_qubits
                last = max(2 * theory.best_iterations(share) + 1, places[-1])
                _theory(
                    ax, share, last, "textbook, no noise" + " (solutions estimated)" * bool(result.estimated_solutions)
                )
            ax.axhline(guess, color=INK, ls=":", lw=1, label="guessing")
        if result.predicted_probability is not None:
            ax.plot(result.iterations, result.predicted_probability, "x", color=ACCENT, ms=8, label="predicted")
        _measured(ax, places, [(rung.hits, rung.shots) for rung in result.rungs], SOLUTION, plain(result.backend))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(ax)
    return ax


def _draw_sweep(ax: Axes, points: Sequence[SweepPoint]) -> None:
    sizes = {point.qubits for point in points}
    by_size = len(sizes) > 1 and len({(p.backend, p.qubits, p.iterations) for p in points}) == len(
        {(p.backend, p.qubits) for p in points}
    )
    series: dict[str, dict[int, list[SweepPoint]]] = defaultdict(lambda: defaultdict(list))
    for point in points:
        name = "no noise" if point.backend in ("aer", "subspace") else point.backend  # `auto` may mix the two
        name += "" if by_size or len(sizes) == 1 else f", {point.qubits} qubits"
        series[name][point.qubits if by_size else point.iterations].append(point)
    guesses = {point.qubits: point.guess for point in points if point.ideal is not None and point.guess}
    if by_size:
        ax.set_xlabel("search qubits")
        ax.plot(sorted(guesses), [guesses[size] for size in sorted(guesses)], color=INK, ls=":", lw=1, label="guessing")
    for number, share in enumerate(() if by_size else guesses.values()):
        _theory(ax, share, max(point.iterations for point in points), None if number else "theory")
        ax.axhline(share, color=INK, ls=":", lw=1, label=None if number else "guessing")
    for number, (name, groups) in enumerate(series.items()):
        places, colour = sorted(groups), SERIES[number % len(SERIES)]
        totals = [(sum(p.hits for p in groups[x]), sum(p.shots for p in groups[x])) for x in places]
        _measured(ax, places, totals, colour, plain(name))
        predicted = [np.mean([np.nan if p.predicted is None else p.predicted for p in groups[x]]) for x in places]
        if not np.isnan(predicted).all():
            ax.plot(places, predicted, color=colour, ls="--", lw=1, label=f"{plain(name)}, predicted")
