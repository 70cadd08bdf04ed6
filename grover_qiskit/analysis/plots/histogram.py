"""The histogram of what was measured."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...messages import plural
from ..results.search_result import SearchResult
from ..statistics.intervals import wilson_interval
from ..text.wording import percent
from .canvas import ACCENT, INK, OTHER, SOLUTION, axes, legend_below, plain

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
