"""Plots. Each draws on ``ax`` if given, otherwise on a new figure, and returns the axes."""

from .device_map import plot_device
from .diagrams import plot_circuit
from .histogram import plot_counts
from .outcomes import plot_success
from .query_cost import plot_queries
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
