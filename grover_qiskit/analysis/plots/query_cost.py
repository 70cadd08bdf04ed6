"""Grover's queries beside a classical search's."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ... import theory
from ...support.messages import plural
from ...support.options import option
from ...support.validation import check_range
from .canvas import ACCENT, SOLUTION, axes


def plot_queries(num_search_qubits: int, *, num_solutions: int = 1, ax: Axes | None = None) -> Axes:
    """Draw the queries that Grover's search and a classical one need, with this size of problem marked.

    Args:
        num_search_qubits: The size to mark.
        num_solutions: M.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Raises:
        InputError: A number is out of range.

    Example:
        >>> plot_queries(20).get_yscale()
        'log'
    """
    check_range("num_search_qubits", num_search_qubits, 1, 1000)
    check_range(option("num_solutions"), num_solutions, 1, 2**num_search_qubits)
    ax = axes(ax)
    first = max(1, (num_solutions - 1).bit_length())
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
