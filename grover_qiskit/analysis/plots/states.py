"""Plots of the state as the search goes on."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc

from ...support.messages import plural, probability
from ...support.validation import check_range
from ..tracing import Stage, Trace
from .canvas import ACCENT, INK, OTHER, SOLUTION, axes, legend_below

ALL_BARS = 32
MAX_ARROWS = 11
MIN_ARROW_GAP = 0.25  # radians


_STEPS = {"flip": "the oracle flips the solutions", "invert": "inversion about the mean"}


def _title(stage: Stage) -> str:
    what = f"Iteration {stage.iteration}: {_STEPS[stage.step]}" if stage.iteration else "Start"
    return f"{what}\nsuccess {probability(stage.success_probability)}"


def plot_amplitudes(trace: Trace, stage: int = -1, *, ax: Axes | None = None) -> Axes:
    """Draw the signed amplitudes and their mean.

    Args:
        trace: From ``trace``.
        stage: 0 is the start, 2k - 1 the k-th flip, and 2k the k-th inversion. By default the last.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The trace has no such stage.

    Example:
        >>> print(plot_amplitudes(trace(Problem.from_marked(["011"])), 2).get_title())
        Iteration 1: inversion about the mean
        success 0.781
    """
    check_range("stage", stage, -len(trace.stages), len(trace.stages) - 1)
    ax = axes(ax)
    state = trace.stages[stage]
    marked = trace.is_solution
    if len(marked) <= ALL_BARS:
        bits = len(marked).bit_length() - 1
        ax.bar(range(len(marked)), trace.amplitudes(stage), color=np.where(marked, SOLUTION, OTHER))
        labels = [format(index, f"0{bits}b") for index in range(len(marked))]
        ax.set_xticks(range(len(marked)), labels, rotation=90 if bits > 3 else 0, family="monospace", size="small")
        top = 1.05 * max(max(abs(s.solution_amplitude), abs(s.other_amplitude)) for s in trace.stages)
    else:  # equal amplitudes need one bar each, and a scale that follows them
        heights = [state.solution_amplitude, state.other_amplitude]
        names = [plural(int(marked.sum()), "solution"), plural(int((~marked).sum()), "other input")]
        ax.bar_label(
            ax.bar(names, heights, color=[SOLUTION, OTHER], width=0.5), [f"{h:.3g} each" for h in heights], padding=3
        )
        top = 1.25 * max(map(abs, heights))
    ax.axhline(0, color=INK, lw=0.8)
    ax.axhline(state.mean, color=ACCENT, ls="--", lw=1.2, label=f"mean {state.mean:.3g}")
    ax.set(ylim=(-top, top), ylabel="amplitude")
    ax.set_title(_title(state), size="medium")
    legend_below(ax)
    return ax


def plot_rotation(trace: Trace, *, ax: Axes | None = None) -> Axes:
    """Draw the state in the plane of the non-solutions and the solutions: each iteration turns it by 2 theta.

    Args:
        trace: From ``trace``.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Example:
        >>> plot_rotation(trace(Problem.from_marked(["011"]))).get_title()
        'Each iteration turns the state by 41.4°'
    """
    ax = axes(ax, (5, 4.6))
    marked = trace.is_solution
    scale = np.sqrt([(~marked).sum(), marked.sum()])
    points = np.array([scale * (stage.other_amplitude, stage.solution_amplitude) for stage in trace.stages])
    last = trace.stages[-1].iteration
    ax.add_patch(Arc((0, 0), 2, 2, color=OTHER, lw=0.8))
    turn = 2 * np.arctan2(points[0, 1], points[0, 0])
    arrows = min(last + 1, MAX_ARROWS, 2 + int(last * turn / MIN_ARROW_GAP))
    drawn: list[np.ndarray] = []
    for k in np.unique(np.linspace(0, last, arrows).round().astype(int)):
        tip = points[2 * k]
        colour = SOLUTION if k == last else INK
        ax.annotate(
            "", tuple(tip), (0, 0), arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        )
        crowded = sum(np.linalg.norm(tip - other) < 0.12 for other in drawn)
        x, y = (1.12 + 0.13 * crowded) * tip
        ax.text(x, y, f"{k}", ha="center", va="center", color=colour, size="small")
        drawn.append(tip)
    if 0 < last <= 3:
        for number, (x, y) in enumerate(points[1::2]):
            ax.plot([0, x], [0, y], color=ACCENT, ls=":", label=None if number else "after a flip")
        ax.legend(loc="lower left", frameon=False, fontsize="small")
    ax.axhline(0, color=OTHER, lw=0.6)
    ax.axvline(0, color=OTHER, lw=0.6)
    ax.set(xlim=(-1.35, 1.35), ylim=(-1.35, 1.35), aspect="equal", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    ax.set(xlabel="amplitude of the non-solutions", ylabel="amplitude of the solutions")
    ax.set_title(f"Each iteration turns the state by {np.degrees(turn):.3g}°", size="medium")
    return ax
