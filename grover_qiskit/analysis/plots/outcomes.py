"""Success against iterations, or against size."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ... import theory
from ...errors import InputError
from ..results.search import SearchOptions, SearchResult
from ..results.sweep import SweepPoint, SweepResult
from ..statistics.intervals import proportion_interval
from .canvas import ACCENT, INK, OTHER, SERIES, SOLUTION, axes, legend_below, plain

CURVE_POINTS = 600


def plot_success(result: SearchResult | SweepResult, *, ax: Axes | None = None) -> Axes:
    """Draw success against iterations: theory, prediction and measurement.

    Args:
        result: A search, or a sweep. A sweep is averaged over its strings, and is drawn against size if each size
            has one iteration count.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The search ran the user's own circuit, with no stated number of queries.

    Example:
        >>> plot_success(sweep(Problem.from_marked(["011"]), iterations=range(5))).get_xlabel()
        'iterations'
    """
    if isinstance(result, SearchResult) and not result.rungs:
        raise InputError("The circuit's number of queries was not stated, so it has no place on this plot.")
    ax = axes(ax)
    ax.set(xlabel="iterations", ylabel="success", ylim=(0, 1.03))
    if isinstance(result, SweepResult):
        _draw_sweep(ax, result.points)
    else:
        _draw_search(ax, result)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(ax)
    return ax


def _draw_search(ax: Axes, result: SearchResult) -> None:
    places = [rung.iterations for rung in result.rungs]
    has_preparation = SearchOptions.from_json(result.options).preparation
    number = result.num_solutions if result.estimated_solutions is None else result.estimated_solutions
    if result.guess_probability:
        if number and not has_preparation:
            share = number / (result.num_candidates if "counts" in result.problem else 2**result.num_search_qubits)
            last = max(2 * theory.best_iterations(share) + 1, places[-1])
            label = "textbook, no noise"
            if result.estimated_solutions:
                label += " (solutions estimated)"
            _theory(ax, share, last, label)
        ax.axhline(
            result.guess_probability, color=INK, ls=":", lw=1, label="sampling A" if has_preparation else "guessing"
        )
    if result.predicted_probability is not None and result.iterations is not None:
        ax.plot(result.iterations, result.predicted_probability, "x", color=ACCENT, ms=8, label="predicted")
    _measured(ax, places, [(rung.hits, rung.shots) for rung in result.rungs], SOLUTION, plain(result.backend))


def _draw_sweep(ax: Axes, points: Sequence[SweepPoint]) -> None:
    sizes = {point.qubits for point in points}
    settings = {(point.backend, point.qubits) for point in points}
    circuits = {(point.backend, point.qubits, point.iterations) for point in points}
    by_size = len(sizes) > 1 and len(circuits) == len(settings)  # each size has one iteration count

    guesses = {point.qubits: point.guess for point in points if point.ideal is not None and point.guess}
    if by_size:
        ax.set_xlabel("search qubits")
        ax.plot(sorted(guesses), [guesses[size] for size in sorted(guesses)], color=INK, ls=":", lw=1, label="guessing")
    else:
        for number, (size, guess) in enumerate(guesses.items()):
            _sweep_theory(ax, [point for point in points if point.qubits == size], guess, None if number else "theory")
            ax.axhline(guess, color=INK, ls=":", lw=1, label=None if number else "guessing")

    series: dict[str, dict[int, list[SweepPoint]]] = defaultdict(lambda: defaultdict(list))
    for point in points:
        name = "no noise" if point.backend in ("aer", "subspace") else point.backend  # `auto` may mix the two
        if len(sizes) > 1 and not by_size:
            name += f", {point.qubits} qubits"
        series[name][point.qubits if by_size else point.iterations].append(point)
    for (name, groups), colour in zip(series.items(), itertools.cycle(SERIES)):
        _draw_series(ax, groups, colour, plain(name))


def _sweep_theory(ax: Axes, points: Sequence[SweepPoint], guess: float, label: str | None) -> None:
    """With padding the curve does not start at the guessing rate, and only the rows' own ideals are known."""
    ideals = {point.iterations: point.ideal for point in points if point.ideal is not None}
    if all(math.isclose(theory.success_probability(guess, k), ideal, abs_tol=1e-4) for k, ideal in ideals.items()):
        _theory(ax, guess, max(point.iterations for point in points), label)
    else:
        ax.plot(sorted(ideals), [ideals[k] for k in sorted(ideals)], color=OTHER, lw=1.2, label=label)


def _draw_series(ax: Axes, groups: Mapping[int, list[SweepPoint]], colour: str, name: str) -> None:
    places = sorted(groups)
    totals = []
    predicted = []
    for place in places:
        group = groups[place]
        totals.append((sum(point.hits for point in group), sum(point.shots for point in group)))
        predicted.append(np.mean([np.nan if point.predicted is None else point.predicted for point in group]))
    _measured(ax, places, totals, colour, name)
    if not np.isnan(predicted).all():
        ax.plot(places, predicted, color=colour, ls="--", lw=1, label=f"{name}, predicted")


def _measured(ax: Axes, places: Sequence[int], totals: Sequence[tuple[int, int]], colour: str, label: str) -> None:
    shares = np.array([hits / shots for hits, shots in totals])
    ends = np.array([proportion_interval(hits, shots) for hits, shots in totals])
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
    steps = np.linspace(0, last, CURVE_POINTS)
    ax.plot(steps, np.sin((2 * steps + 1) * theory.angle(share)) ** 2, color=OTHER, lw=1.2, label=label)
