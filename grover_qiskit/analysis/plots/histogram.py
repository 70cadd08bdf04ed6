"""The histogram of what was measured."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...errors import InputError
from ...problems.storage import load_problem
from ...support.messages import probability
from ..results.search import SearchResult
from ..statistics.intervals import proportion_interval
from ..text.search import what_ran
from ..text.wording import named
from .canvas import ACCENT, INK, OTHER, SOLUTION, axes, legend_below, plain

ALL_BARS_BITS = 5
TOP_BARS = 14
UPRIGHT_CHARACTERS = 3  # longer labels are turned on their side,
LARGE_TYPE_CHARACTERS = 12  # then set smaller,
WHOLE_LABEL_CHARACTERS = 24  # and then shortened


def plot_counts(result: SearchResult, *, ax: Axes | None = None) -> Axes:
    """Draw the counts with 95% intervals. Above 5 bits, the most frequent strings stand beside the pooled rest.

    Args:
        result: A search.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Example:
        >>> len(plot_counts(search(Problem.from_marked(["011"]))).patches)
        8
    """
    ax = axes(ax)
    bits = result.num_search_qubits
    counts = result.counts
    solutions = {solution.bits for solution in result.solutions}
    if bits <= ALL_BARS_BITS:
        shown = [format(index, f"0{bits}b") for index in range(2**bits)]
    else:
        shown = sorted(counts, key=lambda string: (string not in solutions, -counts[string]))[:TOP_BARS]
    labels, meaning = _labels(result, shown)
    longest = max(map(len, labels))
    for is_solution, colour, name in ((True, SOLUTION, "solution"), (False, OTHER, "not a solution")):
        places = [place for place, string in enumerate(shown) if (string in solutions) == is_solution]
        _bars(ax, places, [counts.get(shown[place], 0) for place in places], result.shots, color=colour, label=name)
        rest = [counts[string] for string in counts.keys() - shown if (string in solutions) == is_solution]
        if rest:
            label = None if places else name
            _bars(
                ax, [len(labels)], [sum(rest)], result.shots, color=colour, hatch="//", edgecolor="white", label=label
            )
            labels.append(f"{len(rest):,} more, pooled")
    guess = 1 / result.num_candidates
    ax.axhline(
        guess, color=ACCENT, ls="--", lw=1.2, label=f"guessing one input: {probability(guess)}", clip_on=False, zorder=3
    )
    rotation = 0 if longest <= UPRIGHT_CHARACTERS else 90
    ax.set_xticks(
        range(len(labels)),
        labels,
        rotation=rotation,
        family="monospace",
        size=9 if longest <= LARGE_TYPE_CHARACTERS else 7,
    )
    ax.set(xlabel=meaning, ylabel="share of shots")
    ran = f"{result.backend}, {what_ran(result)}: {probability(result.success_probability)} success"
    ax.set_title(f"{plain(result.problem.get('description', ''))}\n{plain(ran)}", size="medium")
    legend_below(ax)
    return ax


def _labels(result: SearchResult, strings: Sequence[str]) -> tuple[list[str], str]:
    """Return each bar's label and the axis's: the variables by name where the problem has names, or else the bits."""
    if result.problem.get("kind") == "table":
        return [str(int(string, 2)) for string in strings], "row"
    if result.problem.get("kind") in ("expression", "graph", "network", "dimacs") and "sha256" not in result.problem:
        with suppress(InputError, TypeError):
            values = list(map(load_problem(result.problem).decode, strings))
            named_values = [named(one) for one in values]
            if max(map(len, named_values)) <= WHOLE_LABEL_CHARACTERS:
                return list(map(plain, named_values)), "measured values"
            bare = [" ".join(map(str, one.values())) for one in values]
            if max(map(len, bare)) <= WHOLE_LABEL_CHARACTERS:
                return bare, plain(f"measured values of {' '.join(values[0])}")
    short = [one if len(one) <= WHOLE_LABEL_CHARACTERS else f"{one[:8]}...{one[-12:]}" for one in strings]
    return short, "measured string (qubit 0 on the right)"


def _bars(ax: Axes, places: Sequence[int], counts: Sequence[int], shots: int, **style: Any) -> None:
    if not places:
        return
    shares = np.array(counts) / shots
    ends = np.array([proportion_interval(count, shots) for count in counts])
    ax.bar(places, shares, yerr=abs(ends.T - shares), error_kw={"lw": 0.9, "ecolor": INK}, **style)
