"""What the plots share: colours, axes, and saving without a screen."""

from __future__ import annotations

import io
from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from ...errors import InputError
from ...support.files import PathLike, check_writable, write_atomically
from ...support.messages import shorten

SOLUTION = "#0f62fe"
OTHER = "#a2a9b0"
ACCENT = "#d9480f"
INK = "#343a3f"
SERIES = (SOLUTION, ACCENT, "#198038", "#8a3ffc", "#007d79", "#b28600", "#d02670", INK)
SIZE = (7.2, 4.2)
DOTS_PER_INCH = 130
FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def axes(ax: Axes | None, size: tuple[float, float] = SIZE) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plain(text: str, limit: int = 70) -> str:
    """Keep a user's text from being read as mathematics."""
    return "".join(filter(str.isprintable, shorten(text, limit))).replace("$", r"\$")


def legend_below(ax: Axes, columns: int = 3, *, marker_scale: float = 1) -> None:
    """Put the legend under the axis label, where it covers no data."""
    box = ax.xaxis.get_tightbbox()
    drop = (ax.bbox.y0 - box.y0) / ax.figure.dpi if box else 0
    below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=columns,
        frameon=False,
        markerscale=marker_scale,
        fontsize="small",
    )


def rendered(draw: Callable[..., object], kind: str, size: tuple[float, float] = SIZE) -> bytes:
    figure = Figure(figsize=size, layout="constrained")
    draw(ax=figure.add_subplot())
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=DOTS_PER_INCH)
    return stream.getvalue()


def picture_format(path: PathLike) -> str:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"Cannot tell a picture format from {path}. End it in .png, .svg or .pdf.")
    check_writable(path)
    return kind


def save_plot(draw: Callable[..., object], path: PathLike) -> None:
    write_atomically(path, rendered(draw, picture_format(path)))
