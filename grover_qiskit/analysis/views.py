"""What a result can do with itself: be drawn, or be written as HTML. Results reach these through ``record.views``."""

from __future__ import annotations

from .plots import plot_counts, plot_success
from .plots.benchmark_plot import plot_benchmark
from .report.page import benchmark_page, fragment, page

__all__ = ["benchmark_page", "fragment", "page", "plot_benchmark", "plot_counts", "plot_success"]
