"""Plots. Each draws on ``ax`` if given, otherwise on a new figure, and returns the axes."""

from .diagrams import plot_circuit, plot_device
from .outcomes import plot_counts, plot_queries, plot_success
from .states import plot_amplitudes, plot_rotation

__all__ = [
    "plot_amplitudes",
    "plot_circuit",
    "plot_counts",
    "plot_device",
    "plot_queries",
    "plot_rotation",
    "plot_success",
]
