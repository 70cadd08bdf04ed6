"""Plots of what was measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ... import theory
from ...errors import check_range, plural
from ..results.search_result import Point, SearchResult, SweepResult
from ..statistics.intervals import wilson_interval
from ..text.search_summary import percent
from .canvas import ACCENT, INK, OTHER, SERIES, SOLUTION, axes, legend_below, plain

ALL_BARS_BITS = 5
TOP_BARS = 14


def _bars(ax: Axes, places: Sequence[int], counts: Sequence[int], shots: int, **style: object) -> None:
    if places:
        shares, ends = np.array(counts) / shots, np.array([wilson_interval(count, shots) for count in counts])
        ax.bar(places, shares, yerr=abs(ends.T - shares), error_kw={"lw": 0.9, "ecolor": INK}, **style)  # type: ignore[arg-type]


def plot_counts(result: SearchResult, *, ax: Axes | None = None) -> Axes:
    """Draw the counts with 95% intervals. Above 5 bits, the most frequent strings stand beside the pooled rest."""
    ax, bits, counts = axes(ax), result.num_search_qubits, result.counts
    solutions = {solution.bits for solution in result.solutions}
    if bits <= ALL_BARS_BITS:
        shown = [format(index, f"0{bits}b") for index in range(2**bits)]
    else:
        shown = sorted(counts, key=lambda string: (string not in solutions, -counts[string]))[:TOP_BARS]
    labels = [string if bits <= 24 else f"{string[:8]}...{string[-12:]}" for string in shown]
    for is_solution, colour, name in ((True, SOLUTION, "solution"), (False, OTHER, "not a solution")):
        places = [place for place, string in enumerate(shown) if (string in solutions) == is_solution]
        _bars(ax, places, [counts.get(shown[place], 0) for place in places], result.shots, color=colour, label=name)
        if rest := [count for s, count in counts.items() if (s in solutions) == is_solution and s not in shown]:
            style = {"color": colour, "hatch": "//", "edgecolor": "white", "label": None if places else name}
            _bars(ax, [len(labels)], [sum(rest)], result.shots, **style)
            labels.append(f"{len(rest):,} more, pooled")
    ax.axhline(
        2.0**-bits,
        color=ACCENT,
        ls="--",
        lw=1.2,
        label=f"guessing one string: {percent(2.0**-bits)}",
        clip_on=False,
        zorder=3,
    )
    ax.set_xticks(
        range(len(labels)), labels, rotation=0 if bits <= 3 else 90, family="monospace", size=9 if bits <= 12 else 7
    )
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set(xlabel="measured string (qubit 0 on the right)", ylabel="share of shots")
    ran = f"{result.backend}, {plural(result.iterations, 'iteration')}: {percent(result.success_probability)} success"
    ax.set_title(f"{plain(result.problem.get('description', ''))}\n{plain(ran)}", size="medium")
    legend_below(ax)
    return ax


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


def _draw_sweep(ax: Axes, points: Sequence[Point]) -> None:
    sizes = {point.qubits for point in points}
    by_size = len(sizes) > 1 and len({(p.backend, p.qubits, p.iterations) for p in points}) == len(
        {(p.backend, p.qubits) for p in points}
    )
    series: dict[str, dict[int, list[Point]]] = defaultdict(lambda: defaultdict(list))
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


def plot_queries(num_search_qubits: int, *, num_solutions: int = 1, ax: Axes | None = None) -> Axes:
    """Draw the queries that Grover's search and a classical one need, with this size of problem marked."""
    check_range("num_search_qubits", num_search_qubits, 1, 1000)
    check_range("num_solutions", num_solutions, 1, 2**num_search_qubits)
    ax, first = axes(ax), max(1, (num_solutions - 1).bit_length())
    sizes = np.arange(first, min(1000, num_search_qubits + max(5, num_search_qubits // 4)) + 1)
    lines: dict[tuple[str, str], list[float]] = {
        ("classical, on average", ACCENT): [(2.0**n + 1) / (num_solutions + 1) for n in sizes],
        ("Grover", SOLUTION): [max(1.0, theory.best_iterations(num_solutions / 2.0**n)) for n in sizes],
    }
    for ((name, colour), queries), offset in zip(lines.items(), ((-6, 6), (6, -12))):
        here = queries[num_search_qubits - first]
        ax.plot(sizes, queries, color=colour, label=name)
        ax.plot(num_search_qubits, here, "o", color=colour)
        text = f"{here:.3g}" if here < 100 or here > 1e12 else f"{here:,.0f}"
        side = "right" if offset[0] < 0 else "left"
        ax.annotate(text, (num_search_qubits, here), offset, textcoords="offset points", ha=side, color=colour)
    ax.set(yscale="log", xlabel="search qubits", ylabel=f"oracle queries, with {plural(num_solutions, 'solution')}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(frameon=False)
    return ax
