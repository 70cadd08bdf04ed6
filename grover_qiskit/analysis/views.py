"""How a result is drawn, printed or written as HTML. Results reach these through ``record.views``."""

from __future__ import annotations

from .plots import plot_counts, plot_success
from .plots.benchmark import plot_benchmark
from .plots.break_even import plot_break_even
from .plots.descent import plot_descent
from .plots.readings import plot_readings
from .report.page import benchmark_page, estimate_page, fourier_page, fragment, minimum_page, page
from .text.summaries import plain_text

__all__ = [
    "benchmark_page",
    "estimate_page",
    "fourier_page",
    "fragment",
    "minimum_page",
    "page",
    "plain_text",
    "plot_benchmark",
    "plot_break_even",
    "plot_counts",
    "plot_descent",
    "plot_readings",
    "plot_success",
]
