"""What a result can do with itself: be drawn, or be written as HTML. Results reach these through ``record.views``."""

from __future__ import annotations

from .plots import plot_counts, plot_success
from .report.page import fragment, page

__all__ = ["fragment", "page", "plot_counts", "plot_success"]
